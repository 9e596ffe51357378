/**
 * The lattice's light as the means of a few batches of realizations. Anything that is estimated from
 * many directions gets its error from these, with every correlation between directions, and with no
 * need to go through the solutions again.
 */
import { JONES, jonesAt, P, POLARIZATIONS, S } from "../optics/geometry/jones.ts";
import type { Scattered } from "../optics/geometry/problem.ts";
import type { Batches, Ensemble } from "./ensemble.ts";
import type { Layout } from "./layout.ts";
import type { Quadratic } from "./polarization.ts";

/** Batches in a block, and in a whole ensemble. Realizations, and then blocks, are dealt in turn. */
const [IN_BLOCK, IN_ENSEMBLE] = [16, 32];

/** Under this share of the largest, a harmonic's |c|² may be rounding, or underflow. */
const FAINTEST = 1e-12;

/**
 * Where the products of a Jones matrix's elements lie, for scattered p. Those for s follow each. `p`
 * and `s` are the intensities for that incidence, and the others the parts of conj(from p) (from s).
 */
export const PRODUCT = { p: 0, s: 2, real: 4, imaginary: 6 } as const;

/** The products that give the intensity for each incident polarization that an ensemble needs. */
export function productsOf({ problem, polarizations }: Ensemble): Quadratic {
  const turns = polarizations.length > 0 || problem.incidence.theta === 0;
  const circular = polarizations.some((one) => typeof one !== "number");
  const count = POLARIZATIONS.length +
    (circular ? PRODUCT.imaginary : turns ? PRODUCT.real : PRODUCT.s);
  return {
    count,
    write(j, from, weight, out, to, stride) {
      for (const scattered of POLARIZATIONS) {
        const p = from + jonesAt(P, scattered), s = from + jonesAt(S, scattered);
        const at = to + scattered * stride;
        out[at + PRODUCT.p * stride] = weight * (j[p] * j[p] + j[p + 1] * j[p + 1]);
        out[at + PRODUCT.s * stride] = weight * (j[s] * j[s] + j[s + 1] * j[s + 1]);
        if (turns) out[at + PRODUCT.real * stride] = weight * (j[p] * j[s] + j[p + 1] * j[s + 1]);
        if (!circular) continue;
        out[at + PRODUCT.imaginary * stride] = weight * (j[p] * j[s + 1] - j[p + 1] * j[s]);
      }
    },
  };
}

/** A block's batch means: `[batch][product][direction]`, with |c(q − k)|² as one more product. */
export function batchBlock(
  products: Quadratic,
  { modes, views }: Layout,
  realizations: Scattered[],
): Float32Array[] {
  const one = new Float64Array((products.count + 1) * modes.length);
  return Array.from({ length: Math.min(IN_BLOCK, realizations.length) }, (_, batch) => {
    const members = realizations.filter((_, n) => n % IN_BLOCK === batch);
    const mean = new Float64Array(one.length);
    for (const { amplitudes, roughness } of members) {
      for (let i = 0; i < modes.length; i++) {
        products.write(amplitudes, JONES * i, views[i].density, one, i, modes.length);
      }
      one.set(roughness, products.count * modes.length);
      for (let i = 0; i < one.length; i++) mean[i] += one[i] / members.length;
    }
    return new Float32Array(mean);
  });
}

/** Merges blocks' batches, in the blocks' order. */
export class BatchSums {
  #sums: Float64Array[] = [];
  #counts: number[] = [];
  #blocks = 0;

  add(means: Float32Array[], realizations: number): void {
    const first = this.#blocks++ * IN_BLOCK % IN_ENSEMBLE;
    means.forEach((mean, batch) => {
      const count = Math.ceil((realizations - batch) / IN_BLOCK);
      const sum = this.#sums[first + batch] ??= new Float64Array(mean.length);
      for (let i = 0; i < sum.length; i++) sum[i] += count * mean[i];
      this.#counts[first + batch] = (this.#counts[first + batch] ?? 0) + count;
    });
  }

  /** `expected` is each direction's E|c(q − k)|², where that is known exactly. */
  batches(directions: number, expected?: Float64Array): Batches {
    const means = this.#sums.flatMap((sum, batch) => [sum.map((one) => one / this.#counts[batch])]);
    const faintest = FAINTEST * (expected?.reduce((a, b) => Math.max(a, b), 0) ?? 0);
    const split = (mean: Float64Array) => mean.length - directions;
    const excess = (roughness: number, i: number) =>
      expected![i] > faintest ? roughness / expected![i] - 1 : 0;
    return {
      counts: this.#counts.flatMap((count) => [count]),
      products: means.map((mean) => new Float32Array(mean.subarray(0, split(mean)))),
      excess: expected
        ? means.map((mean) => new Float32Array(mean.subarray(split(mean)).map(excess)))
        : null,
    };
  }
}
