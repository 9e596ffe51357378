/** How a stack's vectors and tables lie in a heap: `[cell][slab][degree][component]`, in blocks. */
import { type Precision, VECTOR } from "../machine/assembler.ts";
import type { Heap, Pointer, Reals } from "../simd/heap.ts";
import { ModeLayout } from "../simd/mode_layout.ts";
import type { Vectors } from "../simd/vectors.ts";
import { COMPONENTS, type ModeField, type SlabSystem } from "./slab_system.ts";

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
    { modes, classes }: SlabSystem,
    private readonly levels: number,
  ) {
    this.modes = new ModeLayout(heap, precision, modes, classes, levels * COMPONENTS);
    this.vectors = this.modes.vectors;
    this.#width = levels * DEGREE;
  }

  /** A vector's numbers, as they lie. Growing the heap invalidates it. */
  view(vector: Pointer): Reals {
    return this.heap.view(this.precision, vector, 2 * this.modes.lanes * this.vectors.blocks);
  }

  /** Where a mode's first number lies in a {@link view}. The others follow, a vector apart. */
  #start(mode: number): number {
    const { cell, lane, lanes } = this.modes;
    return cell[mode] * this.#width * lanes + lane[mode];
  }

  /** A new vector that holds `values` from one mode on, and is zero before and after them. */
  create({ mode: first, values }: ModeField): Pointer {
    const vector = this.vectors.create();
    const [view, { lanes }, width] = [this.view(vector), this.modes, this.#width];
    for (let from = 0, mode = first; from < values.length; from += width, mode++) {
      const to = this.#start(mode);
      for (let i = 0; i < width; i++) view[to + i * lanes] = values[from + i];
    }
    return vector;
  }

  /** All of a vector, as the `values` of a field from mode 0 on, or a table of another `width`. */
  read(table: Pointer, width = this.#width): Float64Array {
    return this.modes.gather(table, width, new Float64Array(this.modes.cell.length * width));
  }

  /** Some degrees of a vector, in its own precision. */
  readDegrees(vector: Pointer, first: number, count: number): Reals {
    const type = this.precision === "single" ? Float32Array : Float64Array;
    const values = new type(this.modes.cell.length * count * DEGREE);
    return this.modes.gather(vector + first * DEGREE * VECTOR, this.#width, values);
  }

  /** Where the `values` of these modes lie in a vector's {@link view}. */
  placesOf(modes: Int32Array): Int32Array {
    const [{ lanes }, width] = [this.modes, this.#width];
    const places = new Int32Array(modes.length * width);
    modes.forEach((mode, i) => {
      const start = this.#start(mode);
      for (let j = 0; j < width; j++) places[i * width + j] = start + j * lanes;
    });
    return places;
  }

  /** A vector's squared norm, split by mode and again by `[slab][degree]`. */
  readEnergies(x: Pointer): { modes: Float64Array; degrees: Float64Array } {
    const { heap, precision, levels, modes: { cells, groups } } = this;
    const square = heap.kernel("squares", precision, (code, x, sums, count) => {
      code.repeat(count, [[x, DEGREE * VECTOR], [sums, VECTOR]], () => {
        const parts = Array.from({ length: DEGREE }, (_, i) => code.load(x, i * VECTOR));
        code.store(
          sums,
          0,
          parts.map((part) => code.mul(part, part)).reduce((a, b) => code.add(a, b)),
        );
      });
    });
    const energies = heap.scope(() => {
      const sums = heap.allocateUncleared(cells * levels * VECTOR);
      heap.spread(groups.length, (i) => {
        const { cell, rows } = groups[i];
        square(x + cell * this.#width * VECTOR, sums + cell * levels * VECTOR, rows * levels);
      });
      return this.read(sums, levels);
    });
    const [modes, degrees] = [new Float64Array(energies.length / levels), new Float64Array(levels)];
    for (let mode = 0, i = 0; mode < modes.length; mode++) {
      for (let degree = 0; degree < levels; degree++, i++) {
        modes[mode] += energies[i];
        degrees[degree] += energies[i];
      }
    }
    return { modes, degrees };
  }
}
