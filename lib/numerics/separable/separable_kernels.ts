/**
 * The pointwise kernels of the separable operator. A cell is two blocks: both unknowns of as many
 * neighbouring modes as there are lanes. Each mode has a direction (cos, sin), and three
 * coefficients a term: along that direction, across it, and vertical.
 */
import type { Heap, Kernel } from "../simd/heap.ts";
import { BLOCK, type Lanes, type Precision, VECTOR } from "../machine/assembler.ts";

export const CELL = 2 * BLOCK;
export const COEFFICIENTS = 3 * BLOCK;

/** How many vectors the series kernel sums at once, to hide its latency. */
export const SERIES_WIDTH = 4;

/** (x, coefficients, directions, lines, count): one term's three Cartesian components. */
export function expandKernel(heap: Heap, precision: Precision, lineSize: number): Kernel {
  return heap.kernel(`expand ${lineSize}`, precision, (code, x, table, direction, line, count) => {
    code.repeat(
      count,
      [[x, CELL], [table, COEFFICIENTS], [direction, BLOCK], [line, BLOCK]],
      () => {
        const first = code.loadBlock(x, 0);
        code.storeBlock(
          line,
          2 * lineSize,
          code.product(first, code.loadBlock(table, 2 * BLOCK)),
        );
        const along = code.product(first, code.loadBlock(table, 0));
        const across = code.product(
          code.loadBlock(x, BLOCK),
          code.loadBlock(table, BLOCK),
        );
        code.rotate(along, across, direction)
          .forEach((value, i) => code.storeBlock(line, i * lineSize, value));
      },
    );
  });
}

/** (y, coefficients, directions, lines, count): the transpose of `expand`, added to y. */
export function gatherKernel(heap: Heap, precision: Precision, lineSize: number): Kernel {
  return heap.kernel(`gather ${lineSize}`, precision, (code, y, table, direction, line, count) => {
    code.repeat(
      count,
      [[y, CELL], [table, COEFFICIENTS], [direction, BLOCK], [line, BLOCK]],
      () => {
        const component = (i: number): Lanes => code.loadBlock(line, i * lineSize);
        const plus = (sum: Lanes, value: Lanes, coefficient: number): Lanes => {
          return code.plus(
            sum,
            code.product(value, code.loadBlock(table, coefficient * BLOCK)),
          );
        };
        const [across, along] = code.rotate(component(1), component(0), direction);
        code.storeBlock(y, BLOCK, plus(code.loadBlock(y, BLOCK), across, 1));
        code.storeBlock(y, 0, plus(plus(code.loadBlock(y, 0), along, 0), component(2), 2));
      },
    );
  });
}

/** (lines, tables, count): line i becomes Σⱼ table(i, j) line j, for real tables. */
export function mixKernel(
  heap: Heap,
  precision: Precision,
  shape: { rows: number; columns: number; lineSize: number; rowSize: number; tableSize: number },
): Kernel {
  const { rows, columns, lineSize, rowSize, tableSize } = shape;
  return heap.kernel(`mix ${Object.values(shape)}`, precision, (code, line, table, count) => {
    code.repeat(count, [[line, BLOCK], [table, VECTOR]], () => {
      const inputs = Array.from({ length: columns }, (_, j) => code.loadBlock(line, j * lineSize));
      for (let i = 0; i < rows; i++) {
        let sum: Lanes | undefined;
        inputs.forEach(([re, im], j) => {
          const factor = code.load(table, i * rowSize + j * tableSize);
          const term = [code.mul(re, factor), code.mul(im, factor)] as const;
          sum = sum ? [code.add(sum[0], term[0]), code.add(sum[1], term[1])] : term;
        });
        code.storeBlock(line, i * lineSize, sum!);
      }
    });
  });
}

/** (x, y, lastCoefficient, degree, count): y = a Chebyshev series of x, by Clenshaw's recurrence. */
export function seriesKernel(heap: Heap, precision: Precision): Kernel {
  return heap.kernel("series", precision, (code, x, y, last, degree, count) => {
    code.repeat(count, [[x, SERIES_WIDTH * VECTOR], [y, SERIES_WIDTH * VECTOR]], () => {
      const sums = Array.from({ length: SERIES_WIDTH }, (_, i) => {
        const value = code.load(x, i * VECTOR);
        return { twice: code.add(value, value), b1: code.constant(0), b2: code.constant(0) };
      });
      const at = code.offset(last, 0);
      code.repeat(degree, [[at, -code.width]], () => {
        const coefficient = code.splat(at, 0);
        for (const { twice, b1, b2 } of sums) {
          const next = code.add(code.mul(twice, b1), code.sub(coefficient, b2));
          code.copy(b1, b2);
          code.copy(next, b1);
        }
      });
      sums.forEach(({ b1, b2 }, i) => {
        const rest = code.sub(code.splat(at, 0), b2);
        code.store(y, i * VECTOR, code.add(code.mul(code.load(x, i * VECTOR), b1), rest));
      });
    });
  });
}
