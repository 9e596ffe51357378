/** Complex LU with partial pivoting: Toledo's recursion (SIAM J. Matrix Anal. Appl. 18, 1065). */
import type { Heap, Pointer, Reals } from "../simd/heap.ts";
import { withHeap } from "../simd/lend_heap.ts";
import { MatrixProduct, type Range, TILE } from "../simd/matrix_product.ts";
import type { Precision } from "../machine/assembler.ts";

/** A factorized matrix. The layout of `factors` belongs to the code that made it. */
export interface Lu {
  size: number;
  factors: Reals;
  pivots: Int32Array;
}

export const precisionOf = (values: Reals): Precision =>
  values instanceof Float32Array ? "single" : "double";

/** Writes column `j` of a matrix into `column`, interleaved. */
export type ColumnSource = (j: number, column: Float64Array) => void;

/** A matrix in a heap, padded with the identity to whole tiles. */
class Tiled {
  readonly size: number;
  /** Where each row's real part lies in a column. */
  readonly row: Int32Array;
  readonly product: MatrixProduct;

  constructor(readonly heap: Heap, readonly precision: Precision, size: number) {
    this.size = Math.ceil(size / TILE) * TILE;
    this.row = Int32Array.from({ length: this.size }, (_, i) => 2 * i - i % TILE);
    this.product = new MatrixProduct(heap, precision, this.size);
  }

  get values(): Reals {
    return this.heap.view(this.precision, this.product.matrix, 2 * this.size ** 2);
  }

  /** x(from…to) −= column k of A there, times x(k). `x` starts at index `at`. */
  eliminate(a: Reals, k: number, from: number, to: number, x: Reals, at: number): void {
    const { row } = this;
    const column = 2 * this.size * k;
    const re = x[at + row[k]];
    const im = x[at + row[k] + TILE];
    for (let i = from; i < to; i++) {
      const aRe = a[column + row[i]];
      const aIm = a[column + row[i] + TILE];
      x[at + row[i]] -= aRe * re - aIm * im;
      x[at + row[i] + TILE] -= aRe * im + aIm * re;
    }
  }

  /** x(from…to) /= A(k, k). */
  divide(a: Reals, k: number, from: number, to: number, x: Reals, at: number): void {
    const { row } = this;
    const pivot = 2 * this.size * k + row[k];
    const norm = a[pivot] ** 2 + a[pivot + TILE] ** 2;
    const re = a[pivot] / norm;
    const im = -a[pivot + TILE] / norm;
    for (let i = from; i < to; i++) {
      const old = x[at + row[i]];
      x[at + row[i]] = old * re - x[at + row[i] + TILE] * im;
      x[at + row[i] + TILE] = old * im + x[at + row[i] + TILE] * re;
    }
  }

  /** The row, from k down, with the largest element in column k. */
  pivot(a: Reals, k: number): number {
    const { row, size } = this;
    let best = k;
    let largest = 0;
    for (let i = k, at = 2 * size * k; i < size; i++) {
      const magnitude = Math.abs(a[at + row[i]]) + Math.abs(a[at + row[i] + TILE]);
      if (magnitude <= largest) continue;
      largest = magnitude;
      best = i;
    }
    return best;
  }

  /** Applies the row exchanges `steps` to the column that starts at `at`. */
  exchange(pivots: Int32Array, steps: Range, x: Reals, at: number): void {
    const { row } = this;
    for (let k = steps[0]; k < steps[1]; k++) {
      if (pivots[k] === k) continue;
      for (let part = at; part <= at + TILE; part += TILE) {
        const kept = x[part + row[k]];
        x[part + row[k]] = x[part + row[pivots[k]]];
        x[part + row[pivots[k]]] = kept;
      }
    }
  }
}

function halves([from, to]: Range): [Range, Range] {
  const middle = from + Math.floor((to - from) / TILE / 2) * TILE;
  return [[from, middle], [middle, to]];
}

/** Factorizes a matrix. A singular one gives factors that are not finite. */
export function factorize(size: number, precision: Precision, source: ColumnSource): Lu {
  return withHeap((heap) => {
    const matrix = new Tiled(heap, precision, size);
    const { values: a, row, size: n, product } = matrix;
    const column = new Float64Array(2 * size);
    for (let j = 0; j < size; j++) {
      source(j, column);
      for (let i = 0; i < size; i++) {
        a[2 * n * j + row[i]] = column[2 * i];
        a[2 * n * j + row[i] + TILE] = column[2 * i + 1];
      }
    }
    for (let j = size; j < n; j++) a[2 * n * j + row[j]] = 1;
    const pivots = new Int32Array(n);

    const exchange = (steps: Range, columns: Range): void => {
      for (let j = columns[0]; j < columns[1]; j++) matrix.exchange(pivots, steps, a, 2 * n * j);
    };
    const panel = ([from, to]: Range): void => {
      for (let k = from; k < to; k++) {
        pivots[k] = matrix.pivot(a, k);
        exchange([k, k + 1], [from, to]);
        matrix.divide(a, k, k + 1, n, a, 2 * n * k);
        heap.together(() => {
          for (let j = k + 1; j < to; j++) {
            matrix.eliminate(a, k, k + 1, to, a, 2 * n * j);
            product.updateVector([to, n], [k, k + 1], product.matrix + j * product.stride);
          }
        });
      }
    };
    const solveLower = (rows: Range, columns: Range): void => {
      if (rows[1] - rows[0] > TILE) {
        const [top, bottom] = halves(rows);
        solveLower(top, columns);
        product.update(bottom, top, columns);
        return solveLower(bottom, columns);
      }
      for (let j = columns[0]; j < columns[1]; j++) {
        for (let k = rows[0]; k < rows[1] - 1; k++) {
          matrix.eliminate(a, k, k + 1, rows[1], a, 2 * n * j);
        }
      }
    };
    const recurse = (columns: Range): void => {
      if (columns[1] - columns[0] <= TILE) return panel(columns);
      const [left, right] = halves(columns);
      recurse(left);
      exchange(left, right);
      solveLower(left, right);
      product.update([left[1], n], left, right);
      recurse(right);
      exchange(right, left);
    };
    recurse([0, n]);
    return { size, factors: a.slice(), pivots };
  });
}

/** L and U as one matrix, by columns and interleaved, and the row that each row of A became. */
export function plainFactors({ size, factors, pivots }: Lu): { factors: Reals; rowOf: Int32Array } {
  const padded = pivots.length;
  const plain = factors.slice(0, 2 * size * size);
  for (let j = 0; j < size; j++) {
    for (let i = 0; i < size; i++) {
      const at = 2 * (padded * j + i) - i % TILE;
      plain[2 * (size * j + i)] = factors[at];
      plain[2 * (size * j + i) + 1] = factors[at + TILE];
    }
  }
  const [rows, rowOf] = [Array.from({ length: size }, (_, i) => i), new Int32Array(size)];
  for (let k = 0; k < size; k++) {
    [rows[k], rows[pivots[k]]] = [rows[pivots[k]], rows[k]];
    rowOf[rows[k]] = k;
  }
  return { factors: plain, rowOf };
}

/** Loads factors into a heap. The result overwrites an interleaved b with A⁻¹b. */
export function luSolver(heap: Heap, lu: Lu): (b: Float64Array) => void {
  const precision = precisionOf(lu.factors);
  const matrix = new Tiled(heap, precision, lu.size);
  const { row, size: n, product } = matrix;
  const pointer: Pointer = heap.allocate(product.stride);
  matrix.values.set(lu.factors);
  return (b) => {
    const [a, x] = [matrix.values, heap.view(precision, pointer, 2 * n).fill(0)];
    for (let i = 0; i < b.length; i++) x[row[i >> 1] + (i & 1) * TILE] = b[i];
    matrix.exchange(lu.pivots, [0, n], x, 0);
    for (let from = 0; from < n; from += TILE) {
      const to = from + TILE;
      for (let k = from; k < to; k++) matrix.eliminate(a, k, k + 1, to, x, 0);
      heap.together(() => product.updateVector([to, n], [from, to], pointer));
    }
    for (let from = n - TILE; from >= 0; from -= TILE) {
      for (let k = from + TILE - 1; k >= from; k--) {
        matrix.divide(a, k, k, k + 1, x, 0);
        matrix.eliminate(a, k, from, k, x, 0);
      }
      heap.together(() => product.updateVector([0, from], [from, from + TILE], pointer));
    }
    for (let i = 0; i < b.length; i++) b[i] = x[row[i >> 1] + (i & 1) * TILE];
  };
}
