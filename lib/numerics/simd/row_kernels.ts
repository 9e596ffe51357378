/**
 * Kernels between rows, which hold one mode's numbers side by side, and cells, which hold a vector of
 * each for as many modes as there are lanes. A list names each lane's row.
 */
import { type Assembler, type Local, type Precision, VECTOR } from "../machine/assembler.ts";
import type { Heap, Kernel } from "./heap.ts";

/** In numbers: those that are copied, and the steps from one row and from one cell's lane to the next. */
export interface RowShape {
  count: number;
  row: number;
  cell: number;
}

/** Runs `copy` on squares of vectors that cover `count` numbers. It is told how many to keep. */
function bySquares(
  code: Assembler,
  { count, row, cell }: RowShape,
  [rows, list, cells, cellCount]: Local[],
  copy: (rowOf: (lane: number) => Local, vectors: Local, kept: number) => void,
): void {
  const { lanes, width } = code;
  const listStep = lanes * Uint32Array.BYTES_PER_ELEMENT * VECTOR / code.vectorBytes;
  code.repeat(cellCount, [[list, listStep], [cells, cell * VECTOR]], () => {
    const [numbers, vectors] = [code.offset(rows, 0), code.offset(cells, 0)];
    const rowOf = (lane: number): Local => code.row(numbers, row * width, list, lane);
    if (count < lanes) return copy(rowOf, vectors, count);
    const steps: [Local, number][] = [[numbers, VECTOR], [vectors, lanes * VECTOR]];
    code.repeat(code.integer(Math.floor(count / lanes)), steps, () => copy(rowOf, vectors, lanes));
    if (count % lanes === 0) return;
    // The last square overlaps the one before it.
    const back = count % lanes - lanes;
    code.offset(numbers, back * width, numbers);
    copy(rowOf, code.offset(vectors, back * VECTOR), lanes);
  });
}

const lanesOf = (code: Assembler): number[] => [...Array(code.lanes).keys()];

/** (rows, list, cells, count). It reads up to a vector past the last row. */
export function toCellsKernel(heap: Heap, precision: Precision, shape: RowShape): Kernel {
  return heap.kernel(
    `to cells ${Object.values(shape)}`,
    precision,
    (code, rows, list, cells, count) => {
      bySquares(code, shape, [rows, list, cells, count], (rowOf, vectors, kept) => {
        code.transpose(lanesOf(code).map((lane) => code.load(rowOf(lane), 0))).slice(0, kept)
          .forEach((vector, i) => code.store(vectors, i * VECTOR, vector));
      });
    },
  );
}

/** The reverse, for rows that are at least a vector long. It makes −0 into 0. */
export function toRowsKernel(heap: Heap, precision: Precision, shape: RowShape): Kernel {
  return heap.kernel(
    `to rows ${Object.values(shape)}`,
    precision,
    (code, rows, list, cells, count) => {
      const zero = code.constant(0);
      bySquares(code, shape, [rows, list, cells, count], (rowOf, vectors) => {
        code.transpose(lanesOf(code).map((i) => code.load(vectors, i * VECTOR)))
          .forEach((vector, lane) => code.store(rowOf(lane), 0, code.add(vector, zero)));
      });
    },
  );
}
