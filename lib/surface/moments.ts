/** The Fourier coefficients cₙ(Q) of the powers ζⁿ of a surface: the paper's ζ̂⁽ⁿ⁾/L². */
import type { Pair } from "../numerics/complex.ts";
import { fft2 } from "../numerics/fft/fft.ts";
import { resample } from "./resample.ts";
import type { Surface } from "./surface.ts";

/**
 * The first two moments. How many more are needed depends on the material, so
 * {@link momentTable} continues the series when it is known.
 */
export interface Moments {
  /** The surface on the quadrature grid, or null if it was there already. */
  regridded: Surface | null;
  /** max |ζ|, in metres. */
  peak: number;
  /** The coefficients of h + ih², where h = ζ/peak. One transform holds two real signals. */
  packed: Float64Array;
  /** Those of the buried surfaces. */
  lower?: Moments[];
}

/** A surface on its quadrature grid, with its first moments. */
export interface Profile extends Omit<Surface, "buried">, Pick<Moments, "peak" | "packed"> {
  /** Those of the buried surfaces. */
  lower?: Profile[];
}

function packedPair({ points, heights }: Surface, peak: number, power: number): Float64Array {
  const packed = new Float64Array(2 * heights.length);
  for (let i = 0; peak > 0 && i < heights.length; i++) {
    const h = heights[i] / peak;
    let value = 1 / heights.length;
    for (let n = 0; n < power; n++) value *= h;
    packed[2 * i] = value;
    packed[2 * i + 1] = value * h;
  }
  fft2(packed, points, -1);
  return packed;
}

const buriedOf = ({ points, size, buried = [] }: Surface): Surface[] =>
  buried.map((heights) => ({ points, size, heights }));

export function computeMoments(surface: Surface, grid: Pair): Moments {
  const gridded = resample(surface, grid);
  let peak = 0;
  for (let i = 0; i < gridded.heights.length; i++) {
    peak = Math.max(peak, Math.abs(gridded.heights[i]));
  }
  if (!Number.isFinite(peak)) throw new Error("The surface has a height that is not a number");
  return {
    regridded: gridded === surface ? null : gridded,
    peak,
    packed: packedPair(gridded, peak, 1),
    ...surface.buried && { lower: buriedOf(surface).map((one) => computeMoments(one, grid)) },
  };
}

export function profileOf(surface: Surface, { regridded, peak, packed, lower }: Moments): Profile {
  const { points, size, heights } = regridded ?? surface;
  const below = lower && buriedOf(surface).map((one, i) => profileOf(one, lower[i]));
  return { points, size, heights, peak, packed, ...below && { lower: below } };
}

/** The profiles of all of a realization's surfaces, from the top. */
export const profilesOf = (top: Profile): Profile[] => [top, ...top.lower ?? []];

/** The coefficients of h, h², …, h^terms for the harmonics |m₁| ≤ reach₁ and |m₂| ≤ reach₂. */
export interface MomentTable {
  terms: number;
  reach: Pair;
  /** Interleaved. The power runs fastest, then m₁, then m₂. */
  values: Float64Array;
}

/** At least `least` moments of h = ζ/peak. Harmonics past the grid's alias, as in any FFT. */
export function momentTable(profile: Profile, least: number, reach: Pair): MomentTable {
  const [n1, n2] = profile.points;
  const terms = least + least % 2;
  const values = new Float64Array(2 * terms * (2 * reach[0] + 1) * (2 * reach[1] + 1));
  const wrap = (m: number, n: number): number => (m % n + n) % n;
  for (let power = 1; power < terms; power += 2) {
    const packed = power === 1 ? profile.packed : packedPair(profile, profile.peak, power);
    let to = 2 * (power - 1);
    for (let m2 = -reach[1]; m2 <= reach[1]; m2++) {
      for (let m1 = -reach[0]; m1 <= reach[0]; m1++, to += 2 * terms) {
        const plus = 2 * (wrap(m2, n2) * n1 + wrap(m1, n1));
        const minus = 2 * (wrap(-m2, n2) * n1 + wrap(-m1, n1));
        values[to] = (packed[plus] + packed[minus]) / 2;
        values[to + 1] = (packed[plus + 1] - packed[minus + 1]) / 2;
        values[to + 2] = (packed[plus + 1] + packed[minus + 1]) / 2;
        values[to + 3] = (packed[minus] - packed[plus]) / 2;
      }
    }
  }
  return { terms, reach, values };
}

/** Where the harmonic (m₁, m₂) starts in a table's values. */
export function momentIndex({ terms, reach }: MomentTable, m1: number, m2: number): number {
  return 2 * terms * ((m2 + reach[1]) * (2 * reach[0] + 1) + m1 + reach[0]);
}
