/** How a stack's vectors and tables lie in a heap: `[cell][slab][degree][component]`, in blocks. */
import { type Precision, VECTOR } from "../machine/assembler.ts";
import type { Heap, Pointer, Reals } from "../simd/heap.ts";
import { type ModeIndices, ModeLayout, plainZero } from "../simd/mode_layout.ts";
import type { Vectors } from "../simd/vectors.ts";
import { COMPONENTS, type ModeField } from "./slab_system.ts";

/** A mode's numbers in one degree. */
const DEGREE = 2 * COMPONENTS;

export class SlabLayout {
  readonly modes: ModeLayout;
  readonly vectors: Vectors;
  /** A mode's numbers in a vector. */
  readonly #width: number;

  /** `levels` counts those of all slabs. */
  constructor(
    private readonly heap: Heap,
    private readonly precision: Precision,
    modes: ModeIndices,
    private readonly levels: number,
  ) {
    this.modes = new ModeLayout(heap, precision, modes, levels * COMPONENTS);
    this.vectors = this.modes.vectors;
    this.#width = levels * DEGREE;
  }

  /** A table's numbers, as they lie, with `width` for each mode. Growing the heap invalidates it. */
  view(table: Pointer, width = this.#width): Reals {
    const { cells, lanes } = this.modes;
    return this.heap.view(this.precision, table, cells * width * lanes);
  }

  /** Where a mode's first number lies in a {@link view}. The others follow, a vector apart. */
  #start(mode: number, width: number): number {
    const { cell, lane, lanes } = this.modes;
    return cell[mode] * width * lanes + lane[mode];
  }

  /** A new table, from one with `width` numbers for each mode, or for each class. */
  table(values: Float64Array, width: number, classes?: Int32Array): Pointer {
    const { cells, lanes, cell } = this.modes;
    const pointer = this.heap.allocate(cells * width * VECTOR);
    const view = this.view(pointer, width);
    for (let mode = 0; mode < cell.length; mode++) {
      const from = width * (classes?.[mode] ?? mode);
      const to = this.#start(mode, width);
      for (let i = 0; i < width; i++) view[to + i * lanes] = values[from + i];
    }
    return pointer;
  }

  /** A new vector that holds `values` from one mode on, and is zero before and after them. */
  create({ mode: first, values }: ModeField): Pointer {
    const vector = this.vectors.create();
    const [view, { lanes }, width] = [this.view(vector), this.modes, this.#width];
    for (let from = 0, mode = first; from < values.length; from += width, mode++) {
      const to = this.#start(mode, width);
      for (let i = 0; i < width; i++) view[to + i * lanes] = values[from + i];
    }
    return vector;
  }

  /** Fills `values` with each mode's numbers from `first` on, of the `width` that the table has. */
  #gather<T extends Reals>(table: Pointer, width: number, first: number, values: T): T {
    const [view, { lanes, cell }] = [this.view(table, width), this.modes];
    const count = values.length / cell.length;
    for (let mode = 0, to = 0; mode < cell.length; mode++) {
      const from = this.#start(mode, width) + first * lanes;
      for (let i = 0; i < count; i++) values[to++] = plainZero(view[from + i * lanes]);
    }
    return values;
  }

  /** The reverse of {@link table}. Of a vector, it gives the `values` of a field from mode 0 on. */
  read(table: Pointer, width = this.#width): Float64Array {
    return this.#gather(table, width, 0, new Float64Array(this.modes.cell.length * width));
  }

  /** Some degrees of a vector, in its own precision. */
  readDegrees(vector: Pointer, first: number, count: number): Reals {
    const type = this.precision === "single" ? Float32Array : Float64Array;
    const values = new type(this.modes.cell.length * count * DEGREE);
    return this.#gather(vector, this.#width, first * DEGREE, values);
  }

  /** Where the `values` of these modes lie in a vector's {@link view}. */
  placesOf(modes: Int32Array): Int32Array {
    const [{ lanes }, width] = [this.modes, this.#width];
    const places = new Int32Array(modes.length * width);
    modes.forEach((mode, i) => {
      const start = this.#start(mode, width);
      for (let j = 0; j < width; j++) places[i * width + j] = start + j * lanes;
    });
    return places;
  }

  /** A vector's squared norm, split by mode and again by `[slab][degree]`. */
  readEnergies(x: Pointer): { modes: Float64Array; degrees: Float64Array } {
    const [view, { lanes, cell }, levels] = [this.view(x), this.modes, this.levels];
    const [modes, degrees] = [new Float64Array(cell.length), new Float64Array(levels)];
    for (let mode = 0; mode < cell.length; mode++) {
      for (let degree = 0, at = this.#start(mode, this.#width); degree < levels; degree++) {
        let sum = 0;
        for (let i = 0; i < DEGREE; i++, at += lanes) sum += view[at] * view[at];
        modes[mode] += sum;
        degrees[degree] += sum;
      }
    }
    return { modes, degrees };
  }
}
