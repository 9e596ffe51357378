/**
 * GMRES without restarts (Saad and Schultz, SIAM J. Sci. Stat. Comput. 7, 856), with modified
 * Gram–Schmidt. It tells the operator how far it has come, because products may lose accuracy as
 * the residual falls (Simoncini and Szyld, SIAM J. Sci. Comput. 25, 454).
 */
import { scale } from "../complex.ts";
import { Hessenberg } from "./hessenberg.ts";
import type { VectorSpace } from "./vector_space.ts";

export interface GmresResult {
  stop: "converged" | "iteration limit" | "breakdown";
  iterations: number;
  /** The recurrence's estimate of ‖b − Ax‖/‖b‖. Recompute it before trusting it. */
  residual: number;
}

export interface GmresOptions {
  tolerance: number;
  /** The most iterations. Each keeps one vector. */
  limit: number;
  /** Is told the residual's estimate after each iteration, or on a GPU after each batch. */
  watch?: (residual: number, iterations: number) => void;
}

/**
 * Overwrites `b`, which must not be zero, with x. An `apply` that preconditions may add each M⁻¹v
 * to `directions`, and x is then summed from those (Saad, SIAM J. Sci. Comput. 14, 461).
 */
export function gmres<V>(
  vectors: VectorSpace<V>,
  apply: (x: V, y: V, residual: number) => void,
  b: V,
  { tolerance, limit, watch, directions }: GmresOptions & { directions?: V[] },
): GmresResult {
  return vectors.scope(() => {
    const beta = vectors.norm(b);
    const basis = [vectors.create()];
    vectors.addScaled([1 / beta, 0], b, basis[0]);
    const matrix = new Hessenberg();
    while (matrix.residual > tolerance && matrix.size < limit) {
      // Arnoldi: w = A vₖ − Σ hᵢ vᵢ, with hᵢ = ⟨vᵢ, w⟩.
      const w = vectors.create();
      apply(basis[matrix.size], w, matrix.residual);
      const h = basis.map((v) => {
        const projection = vectors.dot(v, w);
        vectors.addScaled(scale(projection, -1), v, w);
        return projection;
      });
      const rest = vectors.norm(w);
      if (!matrix.add(h, rest)) break;
      watch?.(matrix.residual, matrix.size);
      if (rest > 0) vectors.scale(1 / rest, w);
      basis.push(w);
    }
    // x = β Σ yₖ vₖ, from the smallest terms up.
    vectors.zero(b);
    const y = matrix.solve();
    const terms = directions ?? basis;
    for (let k = y.length - 1; k >= 0; k--) vectors.addScaled(scale(y[k], beta), terms[k], b);
    return matrix.result(tolerance, limit);
  });
}
