import type { Pair } from "../complex.ts";
import type { Heap, Pointer } from "./heap.ts";
import { Vectors } from "./vectors.ts";
import type { Precision } from "../machine/assembler.ts";

/** Points of a two-dimensional integer lattice, in the box from `first` that is `span` wide. */
export interface ModeIndices {
  count: number;
  n1: Int32Array;
  n2: Int32Array;
  first: Pair;
  span: Pair;
}

/** Neighbouring values of n₁, one to a lane, and the run of n₂ in which any of them has a mode. */
export interface Group {
  cell: number;
  row: number;
  rows: number;
}

/** Makes −0 into 0. The sign of a zero in a heap can come from the padding, and so from the lanes. */
export const plainZero = (value: number): number => value + 0;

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

  /** A cell of its `vectors` may have another even number of `blocks`, which it cannot then read. */
  constructor(readonly heap: Heap, readonly precision: Precision, modes: ModeIndices, blocks = 2) {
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
    for (let mode = 0; mode < count; mode++) {
      const { cell, row } = this.groups[groupOf(mode)];
      this.cell[mode] = cell + n2[mode] - first[1] - row;
      this.lane[mode] = (n1[mode] - first[0]) % lanes;
    }
    const runs = this.groups.map(({ row, rows }) => ({
      first: row * blocks,
      blocks: rows * blocks,
    }));
    this.vectors = new Vectors(heap, precision, runs, count * blocks);
  }

  #index(unknown: number): number {
    return (2 * this.cell[unknown >> 1] + (unknown & 1)) * 2 * this.lanes + this.lane[unknown >> 1];
  }

  /** Copies `values` into a vector: to all of its unknowns, or to the listed ones. */
  write(values: Float64Array, vector: Pointer, unknowns?: Int32Array): void {
    const view = this.heap.view(this.precision, vector, 4 * this.lanes * this.cells);
    for (let i = 0; 2 * i < values.length; i++) {
      const at = this.#index(unknowns ? unknowns[i] : i);
      view[at] = values[2 * i];
      view[at + this.lanes] = values[2 * i + 1];
    }
  }

  /** The reverse of {@link write}. */
  read(vector: Pointer, values: Float64Array, unknowns?: Int32Array): Float64Array {
    const view = this.heap.view(this.precision, vector, 4 * this.lanes * this.cells);
    for (let i = 0; 2 * i < values.length; i++) {
      const at = this.#index(unknowns ? unknowns[i] : i);
      values[2 * i] = plainZero(view[at]);
      values[2 * i + 1] = plainZero(view[at + this.lanes]);
    }
    return values;
  }

  /** A new vector that holds `values`. */
  create(values: Float64Array): Pointer {
    const vector = this.vectors.create();
    this.write(values, vector);
    return vector;
  }
}
