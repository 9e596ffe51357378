/** How many realizations a point has, and what is estimated from them. */
import { methodOf } from "../../methods/choose_method.ts";
import type { Solver } from "../../optics/geometry/problem.ts";
import { BLOCK_REALIZATIONS, type Cone, type Polarization } from "../../statistics/ensemble.ts";
import { fail, type Located } from "../values/located.ts";
import { resolveDirections } from "./directions.ts";
import type { Point } from "./point.ts";
import type { Settings } from "../schema/study_schema.ts";

const DEFAULT_MOST = 10_000;

type Resolved = Pick<
  Point,
  "realizations" | "precision" | "estimator" | "polarizations" | "cones" | "directions"
>;

/** `tiles` is their number, where the realizations are a scan's own tiles. */
export function resolveEnsemble(
  settings: Settings,
  solver: Solver,
  tiles: number | undefined,
  source: Located,
): Resolved {
  const { estimator = "mean", polarizations = [] } = settings;
  if (tiles !== undefined && estimator !== "mean") {
    fail(source, ["estimator"], `${estimator} needs a known spectrum: set surface.use to spectrum`);
  }
  return {
    ...methodOf(solver).needsRealizations ? counts(settings, tiles, source) : { realizations: 0 },
    estimator,
    polarizations: [...new Set(polarizations.filter((one): one is Polarization => one !== null))],
    cones: cones(settings, source),
    ...settings.directions && { directions: resolveDirections(settings, source) },
  };
}

function counts(
  settings: Settings,
  tiles: number | undefined,
  source: Located,
): Pick<Point, "realizations" | "precision"> {
  const { realizations, precision: error, max_realizations: limit } = settings;
  if (tiles !== undefined && (realizations ?? 0) > tiles) {
    const message = `${realizations} realizations need as many tiles, and the scan is cut into ` +
      `${tiles}: set surface.tiles, or draw any number with surface.use: spectrum`;
    fail(source, ["realizations"], message);
  }
  if (error === undefined) {
    if (limit !== undefined) {
      fail(source, ["max_realizations"], "max_realizations limits precision, which is not set");
    }
    return { realizations: realizations ?? tiles ?? BLOCK_REALIZATIONS };
  }
  if (limit !== undefined && limit < (realizations ?? 0)) {
    fail(source, ["max_realizations"], `max_realizations is below realizations, ${realizations}`);
  }
  const most = Math.min(limit ?? Math.max(DEFAULT_MOST, realizations ?? 0), tiles ?? Infinity);
  const least = BLOCK_REALIZATIONS * Math.ceil((realizations ?? 1) / BLOCK_REALIZATIONS);
  return { realizations: Math.min(least, most), precision: { error, most } };
}

function cones({ cones = [], transmission }: Settings, source: Located): Cone[] {
  return cones.map(({ theta, phi = 0, half_angle: halfAngle, side = "reflected" }, i) => {
    const refuse = (key: string, cause: string) =>
      fail(source, ["cones", i, key], `cones.${i}.${key} ${cause}`);
    if (theta < 0 || theta > 90) refuse("theta", `must be from 0° to 90°: got ${theta}°`);
    if (halfAngle <= 0 || halfAngle > 90) {
      refuse("half_angle", `must be above 0° and at most 90°: got ${halfAngle}°`);
    }
    if (side === "transmitted" && !transmission) refuse("side", "needs transmission: true");
    return { side, theta, phi, halfAngle };
  });
}
