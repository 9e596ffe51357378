/** GMRES's small least-squares problem, kept triangular by Givens rotations as its columns come. */
import { abs, add, type Complex, div, mul, scale, sub } from "../complex.ts";
import type { GmresResult } from "./gmres.ts";

export class Hessenberg {
  /** The recurrence's estimate of ‖b − Ax‖/‖b‖. */
  residual = 1;
  readonly #columns: Float64Array[] = [];
  readonly #rotations: { cos: Complex; sin: number }[] = [];
  /** The rotated right-hand side. Its last element is the relative residual. */
  readonly #g: Complex[] = [[1, 0]];

  get size(): number {
    return this.#columns.length;
  }

  /** Takes over a column `h`, with `rest` under its diagonal. False if it is singular or not finite. */
  add(h: Complex[], rest: number): boolean {
    const [k, g] = [this.size, this.#g];
    // The earlier rotations, on the new column.
    this.#rotations.forEach(({ cos, sin }, i) => {
      const upper = add(mul([cos[0], -cos[1]], h[i]), scale(h[i + 1], sin));
      h[i + 1] = sub(mul(cos, h[i + 1]), scale(h[i], sin));
      h[i] = upper;
    });
    // A new rotation zeroes the element under the diagonal, and turns g too.
    const pivot = Math.sqrt(abs(h[k]) ** 2 + rest ** 2);
    if (!(pivot > 0 && pivot < Infinity)) return false;
    const [cos, sin] = [scale(h[k], 1 / pivot), rest / pivot];
    this.#rotations.push({ cos, sin });
    h[k] = [pivot, 0];
    this.#columns.push(Float64Array.from(h.flat()));
    g.push(scale(g[k], -sin));
    g[k] = mul([cos[0], -cos[1]], g[k]);
    this.residual = abs(g[k + 1]);
    return true;
  }

  /** Back substitution: R y = g. The solution is ‖b‖ Σ yₖ vₖ. */
  solve(): Complex[] {
    const y = this.#g.slice(0, -1);
    for (let k = y.length - 1; k >= 0; k--) {
      const column = this.#columns[k];
      const element = (i: number): Complex => [column[2 * i], column[2 * i + 1]];
      y[k] = div(y[k], element(k));
      for (let i = 0; i < k; i++) y[i] = sub(y[i], mul(element(i), y[k]));
    }
    return y;
  }

  result(tolerance: number, limit: number): GmresResult {
    const { size: iterations, residual } = this;
    const unfinished = iterations === limit ? "iteration limit" : "breakdown";
    return { stop: residual <= tolerance ? "converged" : unfinished, iterations, residual };
  }
}
