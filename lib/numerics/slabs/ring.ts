/**
 * The preconditioner (R16) of docs/rigorous.md. Near a surface wave, G is large and of rank one in
 * each mode. The amplitudes of the most resonant modes, the ring, are solved together by LU.
 */
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { type Complex, div, mul, ONE } from "../complex.ts";
import { type ColumnSource, factorize, type Lu, luSolver } from "../linear/lu.ts";
import * as math from "../math.ts";
import type { Heap, Pointer } from "../simd/heap.ts";
import type { SlabOperator } from "./slab_operator.ts";

/** Complex numbers are interleaved. */
export interface Ring {
  modes: Int32Array;
  /** For each of them, the wave of unit amplitude, as the `values` of a field. */
  waves: Float64Array;
  /** The operator between those amplitudes, to first order in the heights. */
  column: ColumnSource;
  /** G's factor in each of its rows. */
  gains: Complex[];
  /** For each mode, the values of a few smooth functions that span the self-energy. */
  shapes: number[][];
  /** S, once it is factorized. Any mesh of the surface that has these modes may share it. */
  factors: { lu?: Lu };
}

export class RingPreconditioner {
  /** Where each number of the waves lies in a vector. */
  readonly #places: Int32Array;
  /** The numbers in one wave, and each wave's squared norm. */
  readonly #width: number;
  readonly #energies: Float64Array;
  readonly #solve: (amplitudes: Float64Array) => void;

  constructor(heap: Heap, private readonly operator: SlabOperator, private readonly ring: Ring) {
    const { modes, waves, factors } = ring;
    const width = this.#width = waves.length / modes.length;
    this.#places = operator.layout.placesOf(modes);
    this.#energies = Float64Array.from(
      modes,
      (_, i) => waves.subarray(i * width, (i + 1) * width).reduce((sum, v) => sum + v * v, 0),
    );
    this.#solve = luSolver(heap, factors.lu ??= this.#factorize());
  }

  /** Overwrites v with M⁻¹v, for one product. `scratch` is lost. */
  apply(v: Pointer, scratch: Pointer): void {
    const { vectors } = this.operator;
    // z is v with the ring solved for.
    const given = this.#read(v);
    const solved = given.slice();
    this.#solve(solved);
    this.#add(solved.map((value, i) => value - given[i]), v);
    // Off the ring, add the residual v − Az. There v and z are the same.
    this.operator.apply(v, v, scratch, false);
    vectors.combine([[[2, 0], v], [[-1, 0], scratch]], v);
    this.#add(this.#read(v).map((value, i) => solved[i] - value), v);
  }

  /** The amplitudes of the waves in x. */
  #read(x: Pointer): Float64Array {
    const [{ modes, waves }, places] = [this.ring, this.#places];
    const [view, amplitudes] = [this.operator.layout.view(x), new Float64Array(2 * modes.length)];
    for (let i = 0, at = 0; i < modes.length; i++) {
      let re = 0;
      let im = 0;
      for (const end = at + this.#width; at < end; at += 2) {
        re += waves[at] * view[places[at]] + waves[at + 1] * view[places[at + 1]];
        im += waves[at] * view[places[at + 1]] - waves[at + 1] * view[places[at]];
      }
      amplitudes[2 * i] = re / this.#energies[i];
      amplitudes[2 * i + 1] = im / this.#energies[i];
    }
    return amplitudes;
  }

  /** Adds waves of these amplitudes to x. */
  #add(amplitudes: Float64Array, x: Pointer): void {
    const [{ modes, waves }, places, view] = [
      this.ring,
      this.#places,
      this.operator.layout.view(x),
    ];
    for (let i = 0, at = 0; i < modes.length; i++) {
      const re = amplitudes[2 * i];
      const im = amplitudes[2 * i + 1];
      for (const end = at + this.#width; at < end; at += 2) {
        view[places[at]] += re * waves[at] - im * waves[at + 1];
        view[places[at + 1]] += re * waves[at + 1] + im * waves[at];
      }
    }
  }

  /** What the ring is left with when it scatters off itself and back: two products. */
  #roundTrip(amplitudes: Float64Array): Float64Array {
    const { vectors } = this.operator;
    return vectors.scope(() => {
      const [x, y] = [vectors.create(), vectors.create()];
      this.#add(amplitudes, x);
      this.operator.apply(x, x, y);
      this.#add(this.#read(y).map((value) => -value), y);
      vectors.combine([[ONE, x], [[-1, 0], y]], x);
      this.operator.apply(x, x, y);
      return this.#read(y);
    });
  }

  /**
   * What the second order adds to the diagonal. One round trip with scrambled phases, less its
   * first order, is a noisy sample of it at every mode, and a smooth fit removes the noise.
   */
  #selfEnergy(): Complex[] {
    const { column, gains, shapes } = this.ring;
    const phases = gains.map((_, i): Complex => {
      const angle = 2 * Math.PI * (i * i * Math.SQRT2 % 1);
      return [math.cos(angle), math.sin(angle)];
    });
    const back = this.#roundTrip(Float64Array.from(phases.flat()));
    const values = new Float64Array(back.length);
    phases.forEach(([re, im], j) => {
      column(j, values);
      for (let i = 0; i < values.length; i += 2) {
        back[i] -= values[i] * re - values[i + 1] * im;
        back[i + 1] -= values[i] * im + values[i + 1] * re;
      }
    });
    const samples = gains.map((gain, i) => [
      ...div([back[2 * i], back[2 * i + 1]], mul(phases[i], gain)),
    ]);
    const basis = new Matrix(shapes);
    const fitted = basis.mmul(new SingularValueDecomposition(basis).solve(new Matrix(samples)));
    return gains.map((gain, i) => mul(gain, [fitted.get(i, 0), fitted.get(i, 1)]));
  }

  #factorize(): Lu {
    const [{ modes, column }, diagonal] = [this.ring, this.#selfEnergy()];
    return factorize(modes.length, "single", (j, into) => {
      column(j, into);
      for (const part of [0, 1]) into[2 * j + part] += diagonal[j][part];
    });
  }
}
