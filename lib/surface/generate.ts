import seedrandom from "seedrandom";
import * as math from "../numerics/math.ts";
import type { Pair } from "../numerics/complex.ts";
import { fft2 } from "../numerics/fft/fft.ts";
import { smoothSize } from "../numerics/fft/fft_size.ts";
import type { Spectrum } from "./spectrum.ts";
import { harmonicVariance } from "./spectrum_measures.ts";
import type { Surface } from "./surface.ts";
import { isOneDimensional } from "./dimensions.ts";

export interface SurfaceRecipe {
  spectrum: Spectrum;
  /** For a profile, `[L, 0]`, with `[N, 1]` points. */
  size: Pair;
  /** The surface has the harmonics that these points resolve: |m| ≤ ⌊(N − 1)/2⌋. */
  points: Pair;
  seed: number;
  realization: number;
  /** Another number gives independent noise. Default 0. */
  stream?: number;
}

/** An ensemble draws from one spectrum again and again. */
let recent: { key: string; variances: Float64Array } | undefined;
const RECENT_HARMONICS = 1_000_000;

/** Room for `count` variances, with any that the last surface left. A zero is not yet known. */
function knownVariances({ spectrum, size, points }: SurfaceRecipe, count: number): Float64Array {
  // A tabulated spectrum would make too long a key.
  if (!("rms" in spectrum) || count > RECENT_HARMONICS) return new Float64Array(count);
  const key = JSON.stringify([spectrum, size, points]);
  if (recent?.key !== key) recent = { key, variances: new Float64Array(count) };
  return recent.variances;
}

/**
 * One realization of a Gaussian random surface, by Fourier filtering. It is sampled on the first
 * grid from `points` up that the SIMD transform takes: 320 for 319.
 *
 * White noise is drawn in Fourier space, shell by shell from the origin, so more points add finer
 * detail to the same surface. The heights are not rescaled to their sample rms, nor is their mean
 * removed: either would change the ensemble.
 */
export function generateSurface(recipe: SurfaceRecipe): Surface {
  const { size, points, seed, realization, stream } = recipe;
  if (recipe.spectrum.kind === "sinusoid") return sinusoid(recipe.spectrum, size, points);
  const varianceOf = harmonicVariance(recipe.spectrum, size);
  const random = seedrandom(`${seed}/${realization}/roughlight${stream ? `/${stream}` : ""}`).quick;
  const [n1, n2] = points.map(smoothSize);
  const [most1, most2] = points.map((n) => Math.floor((n - 1) / 2));
  const field = new Float64Array(2 * n1 * n2);
  const known = knownVariances(recipe, n1 * (most2 + 1));

  // The surface is the real part of a sum over half of the plane.
  const draw = (m1: number, m2: number): void => {
    let u: number, v: number, radius: number;
    do { // Marsaglia's polar method
      u = 2 * random() - 1;
      v = 2 * random() - 1;
      radius = u * u + v * v;
    } while (radius >= 1 || radius === 0);
    if (Math.abs(m1) > most1 || m2 > most2) return;
    const harmonic = m2 * n1 + (m1 < 0 ? m1 + n1 : m1);
    const variance = known[harmonic] ||= varianceOf(m1, m2) * (m1 || m2 ? 2 : 1);
    const factor = Math.sqrt(-2 * math.log(radius) / radius * variance);
    field[2 * harmonic] = u * factor;
    field[2 * harmonic + 1] = v * factor;
  };
  draw(0, 0);
  for (let shell = 1; shell <= Math.max(most1, most2); shell++) {
    draw(shell, 0);
    if (isOneDimensional(size)) continue;
    for (let m2 = 1; m2 < shell; m2++) draw(shell, m2);
    for (let m1 = shell; m1 >= -shell; m1--) draw(m1, shell);
    for (let m2 = shell - 1; m2 > 0; m2--) draw(-shell, m2);
  }
  fft2(field, [n1, n2], 1);
  const heights = new Float64Array(n1 * n2);
  for (let i = 0; i < heights.length; i++) heights[i] = field[2 * i];
  return { points: [n1, n2], size, heights };
}

/** A grating, with a crest at x₁ = 0. */
function sinusoid(
  { rms, period }: Spectrum & { kind: "sinusoid" },
  size: Pair,
  points: Pair,
): Surface {
  const length = smoothSize(points[0]);
  const step = 2 * Math.PI * Math.round(size[0] / period) / length;
  const heights = Float64Array.from({ length }, (_, i) => Math.SQRT2 * rms * math.cos(step * i));
  return { points: [length, 1], size, heights };
}
