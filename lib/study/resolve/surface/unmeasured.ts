/** Directions that are lit only by waves that a table or a scan has not measured. */
import { formatLength } from "../../../base/lengths.ts";
import { significant } from "../../../base/rounding.ts";
import { toRadians } from "../../../numerics/angles.ts";
import type { Pair } from "../../../numerics/complex.ts";
import * as math from "../../../numerics/math.ts";
import { incidentVector } from "../../../optics/geometry/lattice.ts";
import { type Problem, refractiveIndex, sidesOf } from "../../../optics/geometry/problem.ts";
import { LEVELLED } from "../../../statistics/detectors/unresolved.ts";
import type { Detector } from "../../../statistics/ensemble.ts";
import type { Spectrum } from "../../../surface/spectrum.ts";
import type { Settings } from "../../schema/study_schema.ts";
import { type Context, warn } from "../../values/context.ts";
import type { Point } from "../point.ts";
import type { Roughness } from "./roughness.ts";

/** The |Q| between which a spectrum is known in all directions, in rad/m. */
function measuredBand(spectrum: Spectrum): Pair {
  switch (spectrum.kind) {
    case "table":
      return [spectrum.q[0], spectrum.q[spectrum.q.length - 1]];
    case "grid": {
      const { step, half } = spectrum;
      return [LEVELLED * Math.max(...step), Math.min(step[0] * half[0], step[1] * half[1])];
    }
    case "sum": {
      const bands = spectrum.parts.map(measuredBand);
      return [Math.min(...bands.map(([low]) => low)), Math.max(...bands.map(([, high]) => high))];
    }
    default:
      return [0, Infinity];
  }
}

/** The |Q| of the waves that scatter once into a detector's centre, in rad/m. */
function harmonicOf(problem: Problem, { side, inAir, theta, phi }: Detector): number {
  const radius = (inAir ? 1 : refractiveIndex(problem.media, side)) * math.sin(toRadians(theta));
  const [[k1, k2], angle] = [incidentVector(problem), toRadians(phi)];
  return math.hypot(radius * math.cos(angle) - k1, radius * math.sin(angle) - k2) * 2 * Math.PI /
    problem.wavelength;
}

export function warnOfUnmeasured(
  { exports }: Settings,
  { problem, directions = [] }: Point,
  { parts, spectrum }: Roughness,
  context: Context,
): void {
  const bands = (parts ?? [{ spectrum }]).map((part) => measuredBand(part.spectrum));
  const low = Math.max(...bands.map(([low]) => low));
  const high = Math.min(...bands.map(([, high]) => high));
  const perMetre = 2 * Math.PI / problem.wavelength;
  const reach = math.hypot(...incidentVector(problem)) +
    Math.max(...sidesOf(problem).map((side) => refractiveIndex(problem.media, side)));
  const ends = [
    { edge: low, periods: "over", light: "nearer", lacks: (q: number) => q < low },
    { edge: high, periods: "under", light: "further", lacks: (q: number) => q > high },
  ];
  for (const { edge, periods, light, lacks } of ends) {
    if (!lacks(0) && !lacks(reach * perMetre)) continue;
    const cause = `the spectrum is not measured at periods ${periods} ` +
      formatLength(2 * Math.PI / edge, 2);
    const found = directions.filter((one) => lacks(harmonicOf(problem, one)));
    if (found.length > 0) {
      const [theta, phi] = [found[0].theta, found[0].phi].map((one) => significant(one, 5));
      warn(
        context,
        ["directions"],
        `${cause}, so the BRDF is likely too low, or zero, at ${found.length} of ` +
          `${directions.length} directions, such as θ = ${theta}°, φ = ${phi}°`,
      );
    }
    if (exports) {
      warn(
        context,
        ["exports"],
        `${cause}, so the exports lack light ${light} than ` +
          `${significant(edge / perMetre, 2)} from the beam, in n sin θ`,
      );
    }
  }
}
