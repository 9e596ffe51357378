/** Makes a piece of a scan periodic, so that its edges do not scatter as cliffs would. */
import * as math from "../numerics/math.ts";
import { eachHarmonic, toHarmonics, toSurface } from "../surface/harmonics.ts";
import { heightStatistics } from "../surface/height_statistics.ts";
import type { Surface } from "../surface/surface.ts";

/** The part of each side over which "taper" fades the heights. */
export const TAPER = 0.1;
/** The same for a spectrum's window. A shorter fade leaks long waves into a steep spectrum. */
const WINDOW = 0.3;

/** What each treatment subtracts. "tilt" is for a tile that is periodic but for a plane. */
const PARTS = {
  smooth: smoothPart,
  taper: fadedPart,
  tilt: tiltedPart,
  periodic: ({ heights }: Surface) => new Float64Array(heights.length),
};

/** Treats the edges and subtracts the mean, in place. Returns the variance of the change. */
export function treatEdges(tile: Surface, method: keyof typeof PARTS): number {
  const { heights } = tile;
  const { mean } = heightStatistics(heights);
  const change = PARTS[method](tile, mean);
  const offset = mean - heightStatistics(change).mean;
  let squares = 0;
  for (let i = 0; i < heights.length; i++) {
    heights[i] -= change[i] + offset;
    squares += (change[i] + offset) ** 2;
  }
  return squares / heights.length;
}

/** The step from a line's first point to its last, and on by the rise that its two ends' slopes give. */
function edgeStep(z: Float64Array, first: number, last: number, stride: number): number {
  // A profile has no edges across its line.
  if (first === last) return 0;
  const rise = (z[first + stride] - z[first] + z[last] - z[last - stride]) / 2;
  return z[last] + rise - z[first];
}

/** The plane that has the tile's mean steps between opposite edges. */
function tiltedPart({ points: [n1, n2], heights }: Surface): Float64Array {
  let [steps1, steps2] = [0, 0];
  for (let i2 = 0; i2 < n2; i2++) steps1 += edgeStep(heights, i2 * n1, i2 * n1 + n1 - 1, 1);
  for (let i1 = 0; i1 < n1; i1++) steps2 += edgeStep(heights, i1, (n2 - 1) * n1 + i1, n1);
  return heights.map((_, at) => (steps1 * (at % n1) + steps2 * Math.floor(at / n1)) / (n1 * n2));
}

/**
 * The harmonic function that has the tile's steps between opposite edges: L. Moisan, "Periodic plus
 * smooth image decomposition", J. Math. Imaging Vis. 39, 161 (2011). Here a step leaves out the
 * rise that the slopes on its two sides account for. A plane is then removed exactly, and a smooth
 * periodic surface is left nearly alone.
 */
function smoothPart({ points, size, heights }: Surface): Float64Array {
  const [n1, n2] = points;
  const [w1, w2] = [(n1 / size[0]) ** 2, n2 > 1 ? (n2 / size[1]) ** 2 : 0];
  const sources = new Float64Array(heights.length);
  const addStep = (first: number, last: number, stride: number, weight: number) => {
    const step = weight * edgeStep(heights, first, last, stride);
    sources[first] += step;
    sources[last] -= step;
  };
  for (let i2 = 0; i2 < n2; i2++) addStep(i2 * n1, i2 * n1 + n1 - 1, 1, w1);
  for (let i1 = 0; i1 < n1; i1++) addStep(i1, (n2 - 1) * n1 + i1, n1, w2);

  const harmonics = toHarmonics({ points, size, heights: sources });
  const eigenvalues = (n: number, weight: number) =>
    Float64Array.from({ length: n }, (_, m) => -4 * weight * math.sin(Math.PI * m / n) ** 2);
  const [along1, along2] = [eigenvalues(n1, w1), eigenvalues(n2, w2)];
  eachHarmonic(points, (m1, m2, at) => {
    const inverse = at === 0 ? 0 : 1 / (along1[Math.abs(m1)] + along2[Math.abs(m2)]);
    harmonics.coefficients[at] *= inverse;
    harmonics.coefficients[at + 1] *= inverse;
  });
  return toSurface(harmonics).heights;
}

/**
 * Prepares a tile for its periodogram, in place: fades its edges with a Tukey window, scaled so
 * that the variance is unbiased. Returns the variance of the change.
 */
export function applyWindow({ points: [n1, n2], heights }: Surface): number {
  const [along1, along2] = [n1, n2].map((n) => {
    const window = tukey(n, WINDOW);
    const rms = Math.sqrt(window.reduce((sum, w) => sum + w * w, 0) / n);
    return window.map((w) => w / rms);
  });
  const weight = (at: number) => along1[at % n1] * along2[Math.floor(at / n1)];
  let [sum, weights, squares] = [0, 0, 0];
  for (let at = 0; at < heights.length; at++) {
    sum += weight(at) * heights[at];
    weights += weight(at);
  }
  for (let at = 0; at < heights.length; at++) {
    const z = weight(at) * (heights[at] - sum / weights);
    squares += (z - heights[at]) ** 2;
    heights[at] = z;
  }
  return squares / heights.length;
}

function tukey(n: number, fade: number): Float64Array {
  return Float64Array.from({ length: n }, (_, i) => {
    const inward = Math.min(i + 0.5, n - i - 0.5) / (fade * n);
    return math.sin(Math.min(inward, 1) * Math.PI / 2) ** 2;
  });
}

/** What a Tukey window takes away. */
function fadedPart({ points: [n1, n2], heights }: Surface, mean: number): Float64Array {
  const [along1, along2] = [tukey(n1, TAPER), tukey(n2, TAPER)];
  return heights.map((z, at) => (z - mean) * (1 - along1[at % n1] * along2[Math.floor(at / n1)]));
}
