/** How much the gap between two of a stack's surfaces varies. */
import type { Pair } from "../numerics/complex.ts";
import { harmonicSteps } from "./dimensions.ts";
import { harmonicVariance } from "./spectrum_measures.ts";
import { type StackSurface, toNoises } from "./stack.ts";

/** Harmonics are summed in runs of about this share of their index. */
const RUN = 1 / 12;

/** The middles of the runs that cover −most…most, each with its length. */
function runs(most: number): Pair[] {
  const found: Pair[] = [[0, 1]];
  for (let first = 1; first <= most;) {
    const length = Math.min(1 + Math.floor(RUN * first), most + 1 - first);
    const middle = first + (length >> 1);
    found.push([middle, length], [-middle, length]);
    first += length;
  }
  return found;
}

/** The rms height and slope of each gap's upper surface less its lower. Undefined is a flat one. */
export function gapMeasures(
  surfaces: StackSurface[],
  gaps: [upper?: number, lower?: number][],
  size: Pair,
  points: Pair,
): { inside: number; slope: number }[] {
  const spectra = [...new Set(surfaces.map(({ spectrum }) => spectrum))];
  const variances = spectra.map((spectrum) => harmonicVariance(spectrum, size));
  const [[step1, step2], width] = [harmonicSteps(size), gaps.length];
  const signs = Float64Array.from({ length: surfaces.length * width }, (_, at) => {
    const [surface, [upper, lower]] = [Math.floor(at / width), gaps[at % width]];
    return Number(surface === upper) - Number(surface === lower);
  });
  const sums = gaps.map(() => ({ height: 0, slope: 0 }));
  const [along1, along2] = points.map((n) => runs((n - 1) >> 1));
  for (const [m2, length2] of along2) {
    for (const [m1, length1] of along1) {
      const squared = (m1 * step1) ** 2 + (m2 * step2) ** 2;
      const [roots, effects] = [variances.map((one) => Math.sqrt(one(m1, m2))), signs.slice()];
      const each = surfaces.map(({ spectrum }) => roots[spectra.indexOf(spectrum)]);
      toNoises(surfaces, each, Math.sqrt(squared), effects, width);
      for (let at = 0; at < effects.length; at++) {
        const variance = length1 * length2 * effects[at] * effects[at];
        sums[at % width].height += variance;
        sums[at % width].slope += variance * squared;
      }
    }
  }
  return sums.map(({ height, slope }) => ({ inside: Math.sqrt(height), slope: Math.sqrt(slope) }));
}
