/** An average's unpolarized diffuse light on one side, as a ray tracer wants it. */
import { canonical } from "../../base/rounding.ts";
import type { Polar } from "../../formats/bsdf/specular_frame.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { Lobe } from "../../statistics/continuum/lobe.ts";
import { specularAngle } from "../../statistics/continuum/plane_angles.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import { channelIndex, intensities } from "../../statistics/polarization.ts";
import type { PreparedScan } from "../../surface/source.ts";
import { lightOn } from "../common/side.ts";

const UNPOLARIZED = channelIndex("unpolarized", "all");

export interface ExportedLobe {
  side: Side;
  /** Whether the light has left through the back face. */
  inAir: boolean;
  /** The angle of incidence, and the specular ray's angle from the normal, in degrees. */
  incidence: number;
  specular: number;
  /** As the summary gives it: a fraction of the incident power. */
  power: Estimate;
  /** Whether it comes from realizations, and not from first-order theory. */
  isSampled: boolean;
  /** In 1/sr. Azimuths are taken from the specular ray's. */
  bsdf(directions: Polar[]): Float64Array;
}

/** Undefined where total reflection leaves no specular ray on that side. */
export function exportedLobe(
  average: Average,
  side: Side,
  scan?: PreparedScan,
): ExportedLobe | undefined {
  const { problem } = average.ensemble;
  const { theta: incidence, phi: azimuth } = problem.incidence;
  const specular = specularAngle(problem, side);
  if (specular === undefined) return undefined;
  const lobe = new Lobe(average.ensemble, side, scan);
  const channels = intensities([]);
  const values = new Float64Array(channels.count);
  return {
    side,
    inAir: false,
    incidence,
    specular: canonical(specular),
    power: lightOn(average, side).power[UNPOLARIZED].incoherent,
    isSampled: average.realizations > 0,
    bsdf: (directions) =>
      Float64Array.from(directions, ({ theta, phi }) => {
        const radius = lobe.index * math.sin(toRadians(theta));
        lobe.brdf(channels, radius, toRadians(azimuth + phi), values);
        return values[UNPOLARIZED];
      }),
  };
}
