/** A surface as the rigorous method sees it. Lengths are in λ/2π and wave vectors in ω/c. */
import type { Pair } from "../../numerics/complex.ts";
import { fft2 } from "../../numerics/fft/fft.ts";
import { modeSpacing } from "../../optics/geometry/lattice.ts";
import { momentIndex, momentTable, type Profile } from "../../surface/moments.ts";

/** The least and the greatest height. They include zero, where the flat interface lies. */
export interface Extent {
  low: number;
  high: number;
}

/** ζ and its slopes on a grid. */
export interface Relief extends Extent {
  heights: Float64Array;
  slopes: readonly [Float64Array, Float64Array];
}

function rangeOf(heights: Float64Array, scale: number): Extent {
  let low = 0;
  let high = 0;
  for (let i = 0; i < heights.length; i++) {
    if (heights[i] < low) low = heights[i];
    else if (heights[i] > high) high = heights[i];
  }
  return { low: scale * low, high: scale * high };
}

/** Whether a grid holds a harmonic. */
export const holds = (grid: Pair, m1: number, m2: number): boolean =>
  2 * Math.abs(m1) < grid[0] && 2 * Math.abs(m2) < grid[1];

/** An even line's last harmonic is half +N/2 and half −N/2. */
const shareOf = (m: number, points: number): number => 2 * Math.abs(m) === points ? 0.5 : 1;

/** A surface's Fourier series. */
export class Series {
  readonly range: Extent;
  readonly #table: ReturnType<typeof momentTable>;
  readonly #spacing: Pair;
  readonly #scale: number;
  readonly #known = new Map<string, number[]>();

  constructor(private readonly profile: Profile, wavelength: number) {
    const [n1, n2] = profile.points;
    this.#table = momentTable(profile, 1, [n1 >> 1, n2 >> 1]);
    this.#spacing = modeSpacing({ wavelength, size: profile.size });
    this.#scale = 2 * Math.PI * profile.peak / wavelength;
    this.range = rangeOf(profile.heights, 2 * Math.PI / wavelength);
  }

  /** Tells `visit` each harmonic's indices, wave vector and coefficient. */
  forEach(
    visit: (m1: number, m2: number, q1: number, q2: number, re: number, im: number) => void,
  ): void {
    const [{ reach, values }, [n1, n2], spacing] = [
      this.#table,
      this.profile.points,
      this.#spacing,
    ];
    for (let m2 = -reach[1]; m2 <= reach[1]; m2++) {
      for (let m1 = -reach[0]; m1 <= reach[0]; m1++) {
        const at = momentIndex(this.#table, m1, m2);
        const scale = shareOf(m1, n1) * shareOf(m2, n2) * this.#scale;
        visit(m1, m2, m1 * spacing[0], m2 * spacing[1], scale * values[at], scale * values[at + 1]);
      }
    }
  }

  /** Writes one harmonic's coefficient at an index. It is zero from the map's Nyquist limit on. */
  put(m1: number, m2: number, into: Float64Array, at: number): void {
    const isHeld = 2 * Math.abs(m1) < this.profile.points[0] &&
      2 * Math.abs(m2) < this.profile.points[1];
    const from = momentIndex(this.#table, m1, m2);
    into[at] = isHeld ? this.#scale * this.#table.values[from] : 0;
    into[at + 1] = isHeld ? this.#scale * this.#table.values[from + 1] : 0;
  }

  /** Σ |c(Q)|² |Q|ⁿ for n = 0 to 3, over the harmonics that `grid` cannot hold, or over all. */
  sums(grid: Pair = [0, 0]): number[] {
    return this.#moments(grid, Infinity);
  }

  /** Σ |c(Q)|² over 0 < |Q| ≤ `band`. */
  variance(band: number): number {
    return this.#moments([1, 1], band)[0];
  }

  /** Those sums, up to |Q| = `band`. It is `forEach` written out, and each is found once. */
  #moments(grid: Pair, band: number): number[] {
    const key = `${grid} ${band}`;
    if (this.#known.has(key)) return this.#known.get(key)!;
    const [{ reach, values }, [n1, n2], [step1, step2]] = [
      this.#table,
      this.profile.points,
      this.#spacing,
    ];
    const sums = new Float64Array(4);
    for (let m2 = -reach[1]; m2 <= reach[1]; m2++) {
      for (let m1 = -reach[0]; m1 <= reach[0]; m1++) {
        const squared = m1 * step1 * (m1 * step1) + m2 * step2 * (m2 * step2);
        if (squared > band * band || holds(grid, m1, m2)) continue;
        const scale = shareOf(m1, n1) * shareOf(m2, n2) * this.#scale;
        const at = momentIndex(this.#table, m1, m2);
        const re = scale * values[at], im = scale * values[at + 1], q = Math.sqrt(squared);
        for (let n = 0, term = re * re + im * im; n < sums.length; n++, term *= q) sums[n] += term;
      }
    }
    this.#known.set(key, [...sums]);
    return [...sums];
  }

  /** The harmonics that a grid holds, on that grid. */
  relief(grid: Pair): Relief {
    const [n1, n2] = grid;
    // One transform holds ζ + i ∂₁ζ, and the other ∂₂ζ.
    const [first, second] = [0, 1].map(() => new Float64Array(2 * n1 * n2));
    this.forEach((m1, m2, q1, q2, re, im) => {
      if (!holds(grid, m1, m2)) return;
      const at = 2 * ((m2 + n2) % n2 * n1 + (m1 + n1) % n1);
      first[at] = re * (1 - q1);
      first[at + 1] = im * (1 - q1);
      second[at] = -im * q2;
      second[at + 1] = re * q2;
    });
    for (const values of [first, second]) fft2(values, [n1, n2], 1);
    const [heights, along1, along2] = [0, 1, 2].map(() => new Float64Array(n1 * n2));
    for (let i = 0; i < heights.length; i++) {
      heights[i] = first[2 * i];
      along1[i] = first[2 * i + 1];
      along2[i] = second[2 * i];
    }
    // Where the grid holds no harmonic at all, the slabs still need a thickness.
    const range = rangeOf(heights, 1);
    return { heights, slopes: [along1, along2], ...range.high > range.low ? range : this.range };
  }
}
