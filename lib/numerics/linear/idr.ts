/**
 * IDR(s), in the biorthogonal form of van Gijzen and Sonneveld (ACM Trans. Math. Softw. 38, 5),
 * whose notation this keeps. It converges nearly as GMRES does, but holds only 3s + 2 vectors
 * however many iterations it takes.
 */
import { abs, type Complex, div, mul, ONE, scale, sub, ZERO } from "../complex.ts";
import type { GmresOptions, GmresResult } from "./gmres.ts";
import type { VectorSpace } from "./vector_space.ts";

/** A step that minimizes the residual is lengthened if its cosine is under this (Sleijpen's κ). */
export const LEAST_COSINE = 0.7;

export interface IdrOptions<V> extends GmresOptions {
  /** Overwrites v with a guess at A⁻¹v, and may use `scratch`. It takes one more vector. */
  precondition?: (v: V, scratch: V) => void;
}

/**
 * Adds A⁻¹r to x, and leaves what remains of the residual in r, which must not be zero. `shadows`
 * are s vectors, best random and of one length.
 */
export function idr<V>(
  vectors: VectorSpace<V>,
  apply: (x: V, y: V) => void,
  [x, r]: [V, V],
  shadows: V[],
  { tolerance, limit, watch, precondition }: IdrOptions<V>,
): GmresResult {
  return vectors.scope(() => {
    const s = shadows.length;
    const [g, u] = [0, 1].map(() => shadows.map(() => vectors.create()));
    const v = vectors.create();
    /** M⁻¹r. */
    const z = precondition ? vectors.create() : r;
    /** Lower triangular: m[i][k] = ⟨pᵢ, gₖ⟩. */
    const m = shadows.map((_, i) => shadows.map((_, k) => i === k ? ONE : ZERO));
    const first = vectors.norm(r);
    let [omega, residual, iterations] = [ONE, 1, 0];
    const isOver = (): boolean => {
      residual = vectors.norm(r) / first;
      watch?.(residual, iterations + 1);
      return ++iterations >= limit || !(residual > tolerance && residual < Infinity);
    };
    const minus = (value: Complex): Complex => scale(value, -1);
    const cycle = (): boolean => {
      const f = shadows.map((p) => vectors.dot(p, r));
      for (let k = 0; k < s; k++) {
        // Solve m c = f from k on, and make uₖ = U c + ω M⁻¹(r − G c).
        const c: Complex[] = [];
        for (let i = k; i < s; i++) {
          c[i] = div(c.reduce((rest, cj, j) => sub(rest, mul(m[i][j], cj)), f[i]), m[i][i]);
        }
        const of = (family: V[], factor: Complex): [Complex, V][] =>
          c.flatMap((ci, i) => [[mul(factor, ci), family[i]]]);
        const step: [Complex, V][] = [[omega, r], ...of(g, minus(omega))];
        if (precondition) {
          vectors.combine(step, z);
          precondition(z, v);
        }
        vectors.combine([...precondition ? [[ONE, z] as [Complex, V]] : step, ...of(u, ONE)], u[k]);
        apply(u[k], g[k]);
        // Make gₖ orthogonal to the shadows before k. All its products come from one pass.
        const products = shadows.map((p) => vectors.dot(p, g[k]));
        const alphas = products.slice(0, k).map((_, i) => {
          const alpha = div(products[i], m[i][i]);
          for (let j = i; j < s; j++) products[j] = sub(products[j], mul(alpha, m[j][i]));
          return minus(alpha);
        });
        for (const family of k > 0 ? [g, u] : []) {
          vectors.combine([...alphas, ONE].map((alpha, i) => [alpha, family[i]]), family[k]);
        }
        for (let i = k; i < s; i++) m[i][k] = products[i];
        // Make r orthogonal to shadow k.
        const beta = div(f[k], m[k][k]);
        if (!Number.isFinite(abs(beta))) return true;
        vectors.addScaled(minus(beta), g[k], r);
        vectors.addScaled(beta, u[k], x);
        if (isOver()) return true;
        for (let i = k + 1; i < s; i++) f[i] = sub(f[i], mul(beta, m[i][k]));
      }
      // Step into the next, smaller space.
      if (precondition) {
        vectors.copy(r, z);
        precondition(z, v);
      }
      apply(z, v);
      const [along, size] = [vectors.dot(v, r), vectors.norm(v)];
      const cosine = abs(along) / (size * residual * first);
      omega = scale(along, Math.max(1, LEAST_COSINE / cosine) / (size * size));
      if (!Number.isFinite(abs(omega))) return true;
      vectors.addScaled(omega, z, x);
      vectors.addScaled(minus(omega), v, r);
      return isOver();
    };
    while (!cycle());
    const unfinished = iterations >= limit ? "iteration limit" : "breakdown";
    return { stop: residual <= tolerance ? "converged" : unfinished, iterations, residual };
  });
}
