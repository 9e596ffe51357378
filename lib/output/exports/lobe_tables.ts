/** Lobes on the grids of Zemax's and FRED's tables. Angles are in degrees. */
import { significant } from "../../base/rounding.ts";
import { fromSpecularFrame, type Polar } from "../../formats/bsdf/specular_frame.ts";
import { zemaxDirection } from "../../formats/bsdf/zemax.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { crowded, distinct } from "./angle_grid.ts";
import type { ExportedLobe } from "./exported_lobe.ts";
import { tabulate, type Tabulated } from "./tabulate.ts";

/** The widest steps from a pole, and about it. */
const [POLAR_STEP, AZIMUTH_STEP] = [2, 5];
/** The distances from specular at which the centre of a lobe is looked at: 1e-7° to 1°. */
const PROBES = [-7, -6, -5, -4, -3, -2, -1].flatMap((power) =>
  [1, 2, 5].map((n) => +`${n}e${power}`)
);
/** The centre is flat as far as it is within this share of its value. */
const FLAT = 0.01;
/** FRED's last row, at 90°, has the value here. */
const NEAR_HORIZON = 90 - 1e-4;

/** How many directions stand for a lobe, and the azimuths that they are chosen from. */
const TYPICAL = { count: 99, azimuths: 12 };

/** The distance from specular within which a table needs no angles. */
export function flatRadius({ specular, bsdf }: ExportedLobe): number {
  const [centre] = bsdf([{ theta: specular, phi: 0 }]);
  const probes = [...PROBES, 1];
  const end = probes.findIndex((radial) =>
    bsdf(
      [0, 45, 90, 135, 180].map((azimuth) => fromSpecularFrame(specular, radial, azimuth))
        .filter(({ theta }) => theta < 90),
    ).some((value) => Math.abs(value - centre) > FLAT * centre)
  );
  return end < 0 ? 1 : probes[Math.max(0, end - 1)];
}

/** One grid about the specular ray, for lobes on one side. */
export function tabulateZemax(lobes: ExportedLobe[], mirrored: boolean): Tabulated {
  const farthest = 90 + Math.max(...lobes.map(({ specular }) => specular));
  // A peak of backscattering has a cell of its own.
  const backward = lobes.flatMap(({ side, specular }) =>
    side === "reflected" ? [2 * specular] : []
  );
  const radials = crowded(Math.min(...lobes.map(flatRadius)), POLAR_STEP, Math.ceil(farthest));
  const azimuths = crowded(AZIMUTH_STEP, AZIMUTH_STEP, mirrored ? 180 : 360);
  const charts = lobes.map(({ specular, side, bsdf }) => ({
    direction: (radial: number, azimuth: number) => zemaxDirection(side, specular, radial, azimuth),
    bsdf,
  }));
  return tabulate(charts, [distinct([...radials, ...backward]), azimuths]);
}

/** A grid about the normal, which crowds toward the specular ray in both angles. */
export function tabulateFred(lobe: ExportedLobe, mirrored: boolean): Tabulated {
  const { specular } = lobe;
  const first = flatRadius(lobe);
  const polars = crowded(first, POLAR_STEP, 90).flatMap((
    step,
  ) => [specular - step, specular + step])
    .filter((polar) => polar > 0 && polar < 90);
  const turn = Math.min(significant(first / math.sin(toRadians(specular)), 3), AZIMUTH_STEP);
  const chart = {
    direction: (theta: number, phi: number) => ({
      theta: theta < 90 ? theta : Math.max(NEAR_HORIZON, specular),
      phi,
    }),
    bsdf: mirrored ? lobe.bsdf : folded(lobe),
  };
  return tabulate([chart], [distinct([0, ...polars, 90]), crowded(turn, AZIMUTH_STEP, 180)]);
}

/** Directions that each stand for an equal share of the lobe's power. */
export function typicalDirections(lobe: ExportedLobe): Polar[] {
  const radials = crowded(flatRadius(lobe), POLAR_STEP, 180);
  const cells = radials.slice(1).flatMap((outer, i) => {
    const radial = (radials[i] + outer) / 2;
    const area = (outer - radials[i]) * math.sin(toRadians(radial));
    return Array.from({ length: TYPICAL.azimuths }, (_, j) => {
      const { theta, phi } = fromSpecularFrame(lobe.specular, radial, 360 * j / TYPICAL.azimuths);
      return { theta, phi, weight: area * math.cos(toRadians(theta)) };
    });
  }).filter(({ theta }) => theta < 90);
  let power = 0;
  const sums = lobe.bsdf(cells).map((value, i) => power += value * cells[i].weight);
  return Array.from({ length: power > 0 ? TYPICAL.count : 0 }, (_, n) => {
    const { theta, phi } = cells[sums.findIndex((sum) => sum >= power * (n + 0.5) / TYPICAL.count)];
    return { theta, phi };
  });
}

/** The mean of the two sides of the plane of incidence, which has the lobe's power. */
export function folded({ bsdf }: ExportedLobe): ExportedLobe["bsdf"] {
  return (directions: Polar[]) => {
    const other = bsdf(directions.map(({ theta, phi }) => ({ theta, phi: -phi })));
    return bsdf(directions).map((value, i) => (value + other[i]) / 2);
  };
}
