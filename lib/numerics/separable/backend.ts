/** What the separable solver needs of the hardware that it runs on. */
import type { Pair } from "../complex.ts";
import type { Lu } from "../linear/lu.ts";
import type { VectorSpace } from "../linear/vector_space.ts";
import type { Precision } from "../machine/assembler.ts";
import type { Separable } from "./separable_operator.ts";

/** Vectors with two unknowns a mode. Outside the back end their values are interleaved. */
export interface ModeVectors<V> {
  readonly vectors: VectorSpace<V>;
  /** A new vector that holds `values`. */
  create(values: Float64Array): V;
  /** Copies `values` into a vector: to all of its unknowns, or to the listed ones. */
  write(values: Float64Array, vector: V, unknowns?: Int32Array): void;
  /** The reverse of {@link write}. */
  read(vector: V, values: Float64Array, unknowns?: Int32Array): Float64Array;
}

/** K, ready to apply. Those of one lattice and precision take each other's vectors. */
export interface LoadedOperator<V> {
  readonly layout: ModeVectors<V>;
  /** y += Kx, with the leading `ranks` terms of its two factors, or with all. */
  couple(x: V, y: V, ranks?: Pair): void;
  /** y += the column of K for one unknown, as if its mode had these `coefficients` of G. */
  column(unknown: number, coefficients: Float64Array, y: V): void;
  /** Loads the leading `ranks` terms of an operator on the same modes, sharing what it can. */
  sibling(operator: Separable, ranks?: Pair): LoadedOperator<V>;
}

export interface Workspace<V> {
  load(precision: Precision, operator: Separable): LoadedOperator<V>;
  /** The result overwrites an interleaved b with A⁻¹b. */
  loadLu(lu: Lu): (b: Float64Array) => void;
}

/** Lends `work` a workspace that suits a `grid`, and then frees all that was made in it. */
export type Backend<V> = <T>(work: (workspace: Workspace<V>) => T, grid: Pair) => T;
