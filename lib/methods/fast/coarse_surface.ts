/** A surface on a grid that is too coarse for the answer, but will do for a correction to it. */
import type { Pair } from "../../numerics/complex.ts";
import { fft2 } from "../../numerics/fft/fft.ts";
import { smoothSize } from "../../numerics/fft/fft_size.ts";
import type { Sampling } from "../../numerics/separable/separable_operator.ts";
import type { Profile } from "../../surface/moments.ts";

/** The fewest points for each mode along an axis. They leave room for the powers of ζ. */
const LEAST_POINTS = 1.5;
/** The share of the surface's rms that may alias along one axis. */
const MOST_ALIASED = 7e-3;
/** Lengths are multiples of this, since others transform more slowly. */
const LENGTH_STEP = 8;
/** A grid that keeps a larger share of the points does not repay its tables. */
const MOST_KEPT = 0.8;

/** For each axis, the power of the surface in the harmonics ±m along it. */
function marginalPowers({ points: [n1, n2], packed }: Profile): Float64Array[] {
  const [across, down] = [n1, n2].map((n) => new Float64Array((n >> 1) + 1));
  for (let m2 = 0; m2 < n2; m2++) {
    const [row, opposite] = [m2 * n1, (n2 - m2) % n2 * n1];
    let sum = 0;
    for (let m1 = 0; m1 < n1; m1++) {
      const plus = 2 * (row + m1), minus = 2 * (opposite + (m1 && n1 - m1));
      const re = packed[plus] + packed[minus], im = packed[plus + 1] - packed[minus + 1];
      across[Math.min(m1, n1 - m1)] += re * re + im * im;
      sum += re * re + im * im;
    }
    down[Math.min(m2, n2 - m2)] += sum;
  }
  return [across, down];
}

/** On N points, the harmonics past N − `span` alias to a difference of two modes. */
function coarseLength(power: Float64Array, span: number, points: number): number {
  const allowed = MOST_ALIASED ** 2 * power.reduce((sum, one) => sum + one);
  let reach = power.length - 1;
  for (let tail = power[reach]; reach > 0 && tail <= allowed;) tail += power[--reach];
  const least = Math.max(span + reach, LEAST_POINTS * span);
  return Math.min(points, LENGTH_STEP * smoothSize(least / LENGTH_STEP));
}

/** The harmonics that fit on `grid`, summed there. Tests hold this to `resample`. */
function heightsOn(grid: Pair, { points: [n1, n2], packed, peak }: Profile): Float64Array {
  const field = new Float64Array(2 * grid[0] * grid[1]);
  const [most1, most2] = grid.map((n) => (n - 1) >> 1);
  for (let m2 = -most2; m2 <= most2; m2++) {
    const [from, to] = [(m2 + n2) % n2 * n1, (m2 + grid[1]) % grid[1] * grid[0]];
    field.set(packed.subarray(2 * from, 2 * (from + most1 + 1)), 2 * to);
    field.set(
      packed.subarray(2 * (from + n1 - most1), 2 * (from + n1)),
      2 * (to + grid[0] - most1),
    );
  }
  fft2(field, grid, 1);
  const heights = new Float64Array(grid[0] * grid[1]);
  for (let i = 0; i < heights.length; i++) heights[i] = field[2 * i] * peak;
  return heights;
}

/** For a lattice that is `span` modes wide. Null if the surface has too much fine detail. */
export function coarseSurface(profile: Profile, span: Pair): Sampling | null {
  const { points } = profile;
  const [n1, n2] = marginalPowers(profile).map((power, axis) =>
    coarseLength(power, span[axis], points[axis])
  );
  if (n1 * n2 > MOST_KEPT * points[0] * points[1]) return null;
  return { grid: [n1, n2], heights: heightsOn([n1, n2], profile) };
}
