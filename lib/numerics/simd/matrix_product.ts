/**
 * The SIMD updates of a blocked LU. A matrix is stored by columns, each in tiles: the real parts of
 * {@link TILE} rows, and then their imaginary parts. Every range is of whole tiles.
 */
import {
  type Assembler,
  type Lanes,
  type Local,
  type Precision,
  VECTOR,
} from "../machine/assembler.ts";
import type { Heap, Kernel, Pointer } from "./heap.ts";

/** The most lanes of any vector, so that the layout does not depend on them. */
export const TILE = 16;

/** A packed panel of this depth stays in the first-level cache, and this many columns in the second. */
const DEPTH = 256;
const WIDTH = 256;
/** The columns that a kernel takes at once. */
const COLUMNS = 4;

/** A half-open range of rows or columns. */
export type Range = readonly [from: number, to: number];

/** The numbers at an offset in a column, and their imaginary parts. */
const parts = (code: Assembler, offset: number): number[] => [offset, offset + TILE * code.width];

const loadParts = (code: Assembler, pointer: Local, offset = 0): Lanes => {
  const [re, im] = parts(code, offset).map((at) => code.load(pointer, at));
  return [re, im];
};

function storeParts(code: Assembler, pointer: Local, offset: number, value: Lanes): void {
  parts(code, offset).forEach((at, part) => code.store(pointer, at, value[part]));
}

/** `count` pointers, a `stride` apart. */
function columnsFrom(code: Assembler, first: Local, stride: Local, count: number): Local[] {
  const columns = [code.offset(first, 0)];
  while (columns.length < count) columns.push(code.offset(columns.at(-1)!, { local: stride }));
  return columns;
}

/** (panel, b, c, stride, tiles, sets): one vector of rows of C −= panel B, for sets of columns. */
function productKernel(heap: Heap, precision: Precision): Kernel {
  return heap.kernel("product", precision, (code, panel, b, c, stride, tiles, sets) => {
    const step = { local: columnsFrom(code, stride, stride, COLUMNS).at(-1)! };
    const tile = 2 * TILE * code.width;
    code.repeat(sets, [[b, step], [c, step]], () => {
      const sums = columnsFrom(code, c, stride, COLUMNS).map((to) => loadParts(code, to));
      const [a, sources] = [code.offset(panel, 0), columnsFrom(code, b, stride, COLUMNS)];
      const steps = sources.map((source): [Local, number] => [source, tile]);
      code.repeat(tiles, [[a, 2 * TILE * VECTOR], ...steps], () => {
        for (let k = 0; k < TILE; k++) {
          const left = code.loadBlock(a, 2 * k * VECTOR);
          sums.forEach(([re, im], column) => {
            parts(code, k * code.width).forEach((at, part) => {
              const right = code.splat(sources[column], at);
              (part ? code.add : code.sub)(re, code.mul(left[part], right), re);
              code.sub(im, code.mul(left[1 - part], right), im);
            });
          });
        }
      });
      columnsFrom(code, c, stride, COLUMNS).forEach((to, i) => storeParts(code, to, 0, sums[i]));
    });
  });
}

/** (a, stride, x, y, tiles): y −= so many columns of A, times as many numbers of x. */
function columnsKernel(heap: Heap, precision: Precision, count: number): Kernel {
  return heap.kernel(`columns ${count}`, precision, (code, a, stride, x, y, tiles) => {
    const columns = columnsFrom(code, a, stride, count);
    const factors = columns.map((_, k): Lanes => {
      const [re, im] = parts(code, k * code.width).map((at) => code.splat(x, at));
      return [re, im];
    });
    code.repeat(tiles, [...columns, y].map((pointer) => [pointer, 2 * TILE * code.width]), () => {
      for (let at = 0; at < TILE * code.width; at += VECTOR) {
        const rest = columns.reduce(
          (sum, column, k) =>
            code.minus(sum, code.product(loadParts(code, column, at), factors[k])),
          loadParts(code, y, at),
        );
        storeParts(code, y, at, rest);
      }
    });
  });
}

/** Updates within one square matrix. */
export class MatrixProduct {
  readonly matrix: Pointer;
  /** From one column to the next. */
  readonly stride: number;
  /** From one number to the next. */
  readonly #width: number;
  /** For each thread. */
  readonly #panels: Pointer[];
  readonly #kernels: Record<"pack" | "product" | "column" | "columns", Kernel>;

  constructor(private readonly heap: Heap, precision: Precision, size: number) {
    this.#width = VECTOR / heap.lanes(precision);
    this.stride = 2 * size * this.#width;
    this.matrix = heap.allocate(size * this.stride);
    this.#panels = Array.from({ length: heap.threads }, () => heap.allocate(DEPTH * 2 * VECTOR));
    this.#kernels = {
      pack: heap.kernel("pack", precision, (code, from, stride, to, depth) => {
        code.repeat(
          depth,
          [[from, { local: stride }], [to, 2 * VECTOR]],
          () => code.storeBlock(to, 0, loadParts(code, from)),
        );
      }),
      product: productKernel(heap, precision),
      column: columnsKernel(heap, precision, 1),
      columns: columnsKernel(heap, precision, COLUMNS),
    };
  }

  /** How far into a column a row's real part lies. */
  #offset(row: number): number {
    return (2 * row - row % TILE) * this.#width;
  }

  #at(row: number, column: number): Pointer {
    return this.matrix + column * this.stride + this.#offset(row);
  }

  /** A(rows, columns) −= A(rows, inner) A(inner, columns). */
  update(rows: Range, inner: Range, columns: Range): void {
    const [{ pack, product }, lanes] = [this.#kernels, VECTOR / this.#width];
    for (let j = columns[0]; j < columns[1]; j += WIDTH) {
      const sets = Math.min(WIDTH, columns[1] - j) / COLUMNS;
      for (let k = inner[0]; k < inner[1]; k += DEPTH) {
        const depth = Math.min(DEPTH, inner[1] - k);
        this.heap.spread((rows[1] - rows[0]) / TILE, (tile, thread) => {
          const [top, panel] = [rows[0] + tile * TILE, this.#panels[thread]];
          for (let i = top; i < top + TILE; i += lanes) {
            pack(this.#at(i, k), this.stride, panel, depth);
            product(panel, this.#at(k, j), this.#at(i, j), this.stride, depth / TILE, sets);
          }
        });
      }
    }
  }

  /** x(rows) −= A(rows, inner) x(inner), for an x that lies as a column does. `inner` may be one. */
  updateVector(rows: Range, inner: Range, x: Pointer): void {
    const [y, tiles] = [x + this.#offset(rows[0]), (rows[1] - rows[0]) / TILE];
    const { column, columns } = this.#kernels;
    const [kernel, count] = inner[1] - inner[0] === 1 ? [column, 1] : [columns, COLUMNS];
    for (let k = inner[0]; tiles > 0 && k < inner[1]; k += count) {
      kernel(this.#at(rows[0], k), this.stride, x + this.#offset(k), y, tiles);
    }
  }
}
