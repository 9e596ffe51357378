/**
 * A field in a stack of slabs, as plain data: what a back end needs to apply the rigorous method's
 * operator. Numbers in brackets are the equations of docs/rigorous.md.
 */
import type { Complex, Pair } from "../complex.ts";
import type { ModeIndices } from "../simd/mode_layout.ts";

/** A mode has these four unknowns for each Legendre degree of each slab: the U and V of (R4). */
export const COMPONENTS = 4;
export const [P_U, P_V, S_U, S_V] = [0, 1, 2, 3];

/**
 * Where one polarization's coefficients of G lie in a slab's row, in complex numbers. The row
 * starts with p's, goes on with s's, and ends with ρₙ for each degree.
 */
export const TERMS = {
  /** A and B of (R6), for the reference medium. */
  rates: 0,
  /** The true medium's less those, over the weights of V and U. */
  losses: 2,
  /** The weights of U and V, and then their inverses, as the two parts of one number each. */
  weights: 4,
  inverseWeights: 5,
  /** The steps of the two sweeps (R8): a factor for what was carried so far, and for Sᵁ and Sⱽ. */
  upward: 6,
  downward: 9,
  /** The 2 × 2 matrix, by rows, that takes (η, γ) to the means of U and V on the slab's faces. */
  means: 12,
  count: 16,
} as const;

/** Complex numbers in one step of a sweep. */
export const SWEEP_STEP = 3;

/** Complex numbers in a slab's row. */
export const rowLength = (levels: number): number => 2 * TERMS.count + levels;

export interface Slab {
  /** At least 2. */
  levels: number;
  epsilon: Complex;
  /** Its mean thickness, d. */
  thickness: number;
  /** On the grid: J − 1, and the slopes along x₁ and x₂ of its two faces. Null is zero. */
  stretch: Float64Array | null;
  lowerSlopes: readonly [Float64Array, Float64Array] | null;
  upperSlopes: readonly [Float64Array, Float64Array] | null;
  /** A row for each class of modes, interleaved. */
  rows: Float64Array;
}

export interface SlabSystem {
  modes: ModeIndices;
  /** Each mode's direction, and its class: modes of one class share their rows. */
  cos: Float64Array;
  sin: Float64Array;
  classes: Int32Array;
  /** |q| for each class. */
  lengths: Float64Array;
  /** Of sizes that `LineFft` takes, and at least the modes' span. */
  grid: Pair;
  /** From the bottom up. */
  slabs: Slab[];
  /**
   * `[class][polarization][top, bottom]`: one more step of the upward sweep and of the downward one,
   * which give the amplitudes that leave.
   */
  exits: Float64Array;
}

/** Unknowns from one mode on, interleaved: `[mode][slab][degree][component]`, times their weights. */
export interface ModeField {
  mode: number;
  values: Float64Array;
}

/** What is to be read of a slab: its field, with the sources that its E gives, or E and H. */
export type Reading = "electric" | "whole";

/** One slab's part of a field, interleaved: `[mode][degree][component]`. */
export interface SlabField {
  /** Times their weights. */
  unknowns: Float32Array | Float64Array;
  /** F of (R5). From E alone, it has no meaning in `S_U`. */
  sources: Float32Array | Float64Array;
}
