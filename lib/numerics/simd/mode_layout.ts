import type { Pair } from "../complex.ts";
import type { Heap, Kernel, Pointer, Reals } from "./heap.ts";
import { toCellsKernel, toRowsKernel } from "./row_kernels.ts";
import { Vectors } from "./vectors.ts";
import { type Precision, VECTOR } from "../machine/assembler.ts";

/** Points of a two-dimensional integer lattice, in the box from `first` that is `span` wide. */
export interface ModeIndices {
  count: number;
  n1: Int32Array;
  n2: Int32Array;
  first: Pair;
  span: Pair;
}

/** Numbers in a mode's two unknowns. */
const MODE = 4;

/** Neighbouring values of n₁, one to a lane, and the run of n₂ in which any of them has a mode. */
export interface Group {
  cell: number;
  row: number;
  rows: number;
}

/** Makes −0 into 0. The sign of a zero in a heap can come from the padding, and so from the lanes. */
const plainZero = (value: number): number => value + 0;

/**
 * How vectors with two unknowns a mode lie in a heap: group by group, in cells of two blocks.
 * Outside the heap they are interleaved, with unknown number 2 · mode + (0 or 1).
 */
export class ModeLayout {
  readonly lanes: number;
  readonly groups: Group[];
  readonly cells: number;
  /** Each mode's cell and lane. */
  readonly cell: Int32Array;
  readonly lane: Int32Array;
  readonly vectors: Vectors;
  /** For each lane of each cell: one more than its mode, and than its class. Padding has 0. */
  readonly #lists: Record<"mode" | "class", Pointer>;

  /** A cell of its `vectors` may have another even number of `blocks`, which it cannot then read. */
  constructor(
    readonly heap: Heap,
    readonly precision: Precision,
    modes: ModeIndices,
    classes: Int32Array,
    blocks = 2,
  ) {
    const { count, n1, n2, first, span } = modes;
    const lanes = this.lanes = heap.lanes(precision);
    const groupOf = (mode: number): number => Math.floor((n1[mode] - first[0]) / lanes);
    const lowest = new Int32Array(Math.ceil(span[0] / lanes)).fill(span[1] - 1);
    const highest = new Int32Array(lowest.length);
    for (let mode = 0; mode < count; mode++) {
      const group = groupOf(mode);
      lowest[group] = Math.min(lowest[group], n2[mode] - first[1]);
      highest[group] = Math.max(highest[group], n2[mode] - first[1]);
    }
    let cells = 0;
    this.groups = Array.from(lowest, (row, group) => {
      const rows = Math.max(1, highest[group] - row + 1);
      cells += rows;
      return { cell: cells - rows, row, rows };
    });
    this.cells = cells;
    [this.cell, this.lane] = [new Int32Array(count), new Int32Array(count)];
    const [byMode, byClass] = [new Int32Array(cells * lanes), new Int32Array(cells * lanes)];
    for (let mode = 0; mode < count; mode++) {
      const { cell, row } = this.groups[groupOf(mode)];
      this.cell[mode] = cell + n2[mode] - first[1] - row;
      this.lane[mode] = (n1[mode] - first[0]) % lanes;
      byMode[this.cell[mode] * lanes + this.lane[mode]] = mode + 1;
      byClass[this.cell[mode] * lanes + this.lane[mode]] = classes[mode] + 1;
    }
    this.#lists = { mode: heap.integers(byMode), class: heap.integers(byClass) };
    const runs = this.groups.map(({ row, rows }) => ({
      first: row * blocks,
      blocks: rows * blocks,
    }));
    this.vectors = new Vectors(heap, precision, runs, count * blocks);
  }

  /** Runs a kernel of `row_kernels.ts` on a table with `width` vectors a cell. */
  #byGroups(kernel: Kernel, rows: Pointer, list: Pointer, table: Pointer, width: number): void {
    const entries = this.lanes * Int32Array.BYTES_PER_ELEMENT / this.heap.unit;
    this.heap.spread(this.groups.length, (i) => {
      const { cell, rows: count } = this.groups[i];
      kernel(rows, list + cell * entries, table + cell * width * VECTOR, count);
    });
  }

  /** Room for a row of zeros, these rows, and a vector that may be read past them. */
  #stage(rows: number, width: number): Pointer {
    return this.heap.allocateUncleared(((rows + 1) * width / this.lanes + 1) * VECTOR);
  }

  /**
   * Fills tables that have `width` vectors a cell, and follow each other. For each mode or for each
   * class, `values` has `width` numbers of the first table, then of the second, and so on.
   */
  fill(
    table: Pointer,
    values: Float64Array,
    width: number,
    by: "mode" | "class",
    tables = 1,
  ): void {
    const { heap, precision, lanes, cells } = this;
    const row = width * tables;
    heap.scope(() => {
      const rows = this.#stage(values.length / row, row);
      heap.view(precision, rows, row + values.length).fill(0, 0, row).set(values, row);
      const kernel = toCellsKernel(heap, precision, { count: width, row, cell: width });
      for (let i = 0; i < tables; i++) {
        const [from, to] = [rows + i * width * VECTOR / lanes, table + i * cells * width * VECTOR];
        this.#byGroups(kernel, from, this.#lists[by], to, width);
      }
    });
  }

  /** New tables, which are filled so. */
  table(values: Float64Array, width: number, by: "mode" | "class", tables = 1): Pointer {
    const pointer = this.heap.allocateUncleared(tables * this.cells * width * VECTOR);
    this.fill(pointer, values, width, by, tables);
    return pointer;
  }

  /** Fills `values` with each mode's first numbers in a table that has `width` vectors a cell. */
  gather<T extends Reals>(table: Pointer, width: number, values: T): T {
    const { heap, precision, lanes, cell, lane } = this;
    const count = values.length / cell.length;
    if (count >= lanes) {
      heap.scope(() => {
        // All padding goes to the first row, which nothing reads.
        const rows = this.#stage(cell.length, count);
        const kernel = toRowsKernel(heap, precision, { count, row: count, cell: width });
        this.#byGroups(kernel, rows, this.#lists.mode, table, width);
        values.set(heap.view(precision, rows, count + values.length).subarray(count));
      });
      return values;
    }
    const view = heap.view(precision, table, ((this.cells - 1) * width + count) * lanes);
    for (let mode = 0, to = 0; mode < cell.length; mode++) {
      const from = cell[mode] * width * lanes + lane[mode];
      for (let i = 0; i < count; i++) values[to++] = plainZero(view[from + i * lanes]);
    }
    return values;
  }

  #index(unknown: number): number {
    return (2 * this.cell[unknown >> 1] + (unknown & 1)) * 2 * this.lanes + this.lane[unknown >> 1];
  }

  /** Copies `values` into a vector: to all of its unknowns, or to the listed ones. */
  write(values: Float64Array, vector: Pointer, unknowns?: Int32Array): void {
    if (!unknowns) return this.fill(vector, values, MODE, "mode");
    const view = this.heap.view(this.precision, vector, MODE * this.lanes * this.cells);
    for (let i = 0; 2 * i < values.length; i++) {
      const at = this.#index(unknowns[i]);
      view[at] = values[2 * i];
      view[at + this.lanes] = values[2 * i + 1];
    }
  }

  /** The reverse of {@link write}. */
  read(vector: Pointer, values: Float64Array, unknowns?: Int32Array): Float64Array {
    if (!unknowns) return this.gather(vector, MODE, values);
    const view = this.heap.view(this.precision, vector, MODE * this.lanes * this.cells);
    for (let i = 0; 2 * i < values.length; i++) {
      const at = this.#index(unknowns[i]);
      values[2 * i] = plainZero(view[at]);
      values[2 * i + 1] = plainZero(view[at + this.lanes]);
    }
    return values;
  }

  /** A new vector that holds `values`. */
  create(values: Float64Array): Pointer {
    return this.table(values, MODE, "mode");
  }
}
