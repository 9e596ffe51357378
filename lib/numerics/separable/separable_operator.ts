/**
 * A matrix-free operator on two unknowns a lattice mode, (12) of docs/method.md:
 *
 *     (Kx)(p) = Σᵢ Fᵢ(p) · FT[ Σⱼ Tᵢⱼ(r) FT⁻¹[Gⱼ x](r) ](p),    Tᵢⱼ(r) = ∫₀^ζ(r) φᵢ ψⱼ dz
 *
 * Gⱼ makes three Cartesian components from a mode's unknowns, and Fᵢ takes them back. A product
 * runs in three sweeps: along the second axis for each group of modes; along the first axis, through
 * T and back for each strip of rows, in cache; and back along the second axis.
 */
import { ModeGrid, roundUp, staggered } from "../simd/mode_grid.ts";
import type { LoadedOperator } from "./backend.ts";
import type { Pair } from "../complex.ts";
import { type Depths, type ExponentialBasis, productIntegral } from "../exponential_basis.ts";
import type { Heap, Kernel, Pointer } from "../simd/heap.ts";
import { type ModeIndices, ModeLayout } from "../simd/mode_layout.ts";
import {
  CELL,
  COEFFICIENTS,
  expandKernel,
  gatherKernel,
  mixKernel,
  SERIES_WIDTH,
  seriesKernel,
} from "./separable_kernels.ts";
import { BLOCK, type Precision, VECTOR } from "../machine/assembler.ts";

/** Numbers in one term's coefficients, and where each Cartesian part's (re, im) starts. */
export const TERM = 6;
export const [ALONG, ACROSS, VERTICAL] = [0, 2, 4];

const CARTESIAN = [0, 1, 2];

/** A table's series is cut off at this share of its largest term: the precision's rounding. */
export const SERIES_CUT: Record<Precision, number> = { single: 1e-8, double: 1e-16 };

/** F or G. */
export interface Factor {
  basis: ExponentialBasis;
  /** For each class of modes and each term: {@link TERM} numbers. */
  coefficients: Float64Array;
}

export interface Separable {
  modes: ModeIndices;
  /** Each mode's direction, and its class: modes of one class share their coefficients. */
  cos: Float64Array;
  sin: Float64Array;
  classes: Int32Array;
  left: Factor;
  right: Factor;
  /** ζ = `heights` · `heightScale`, on a grid of sizes that `LineFft` takes. */
  grid: Pair;
  heights: Float64Array;
  heightScale: number;
  depths: Depths;
}

/** A surface on one grid. */
export type Sampling = Pick<Separable, "grid" | "heights">;

function rescaled(
  values: Float64Array,
  factor: number,
  middle: number,
  scale: number,
): Float64Array {
  const result = new Float64Array(values.length);
  for (let i = 0; i < values.length; i++) result[i] = (values[i] * factor - middle) * scale;
  return result;
}

export class SeparableOperator implements LoadedOperator<Pointer> {
  readonly layout: ModeLayout;
  readonly #heap: Heap;
  readonly #grid: ModeGrid;
  readonly #directions: Pointer;
  readonly #left: Pointer;
  readonly #right: Pointer;
  readonly #tables: Pointer;
  readonly #tableSize: number;
  readonly #kernels: Record<"expand" | "gather", Kernel>;

  /** `ranks` counts the terms of F and of G to load. For `kin`, see {@link sibling}. */
  constructor(
    heap: Heap,
    readonly precision: Precision,
    readonly data: Separable,
    readonly ranks: Pair = [data.left.basis.series.length, data.right.basis.series.length],
    kin?: SeparableOperator,
  ) {
    const { modes, grid } = data;
    this.#heap = heap;
    const layout = this.layout = kin?.layout ??
      new ModeLayout(heap, precision, modes, data.classes);
    const terms = Math.max(...this.ranks);
    const count = { slots: 3 * terms, lines: Math.max(3, terms) };
    const { strips, lineSize } = this.#grid =
      kin?.data.grid === grid && terms <= Math.max(...kin.ranks)
        ? kin.#grid
        : new ModeGrid(this.layout, modes.span, grid, count);
    this.#tableSize = staggered(roundUp(grid[0], SERIES_WIDTH) * VECTOR);
    this.#kernels = {
      expand: expandKernel(heap, precision, lineSize),
      gather: gatherKernel(heap, precision, lineSize),
    };
    this.#directions = kin ? kin.#directions : this.#turnedDirections(1, 0);
    [this.#left, this.#right] = (["left", "right"] as const).map((factor, side) => {
      if (kin?.data[factor] === data[factor]) return [kin.#left, kin.#right][side];
      const { basis: { series: { length } }, coefficients } = data[factor];
      return layout.table(coefficients, TERM, "class", length);
    });
    this.#tables = heap.allocateUncleared(strips * this.ranks[0] * this.ranks[1] * this.#tableSize);
    heap.scope(() => this.#fillTables());
  }

  sibling(operator: Separable, ranks?: Pair): SeparableOperator {
    return new SeparableOperator(this.#heap, this.precision, operator, ranks, this);
  }

  /** A new table of the modes' directions, measured from the direction (cos, sin). */
  #turnedDirections(cos: number, sin: number): Pointer {
    const { data } = this;
    const directions = new Float64Array(2 * data.cos.length);
    for (let mode = 0; mode < data.cos.length; mode++) {
      directions[2 * mode] = data.cos[mode] * cos + data.sin[mode] * sin;
      directions[2 * mode + 1] = data.sin[mode] * cos - data.cos[mode] * sin;
    }
    return this.layout.table(directions, 2, "mode");
  }

  /** Gives one mode these coefficients of G. */
  #setCoefficients(mode: number, coefficients: Float64Array): void {
    const { lanes, cells, cell, lane } = this.layout;
    const table = this.#heap.view(this.precision, this.#right, coefficients.length * cells * lanes);
    coefficients.forEach((value, i) => {
      const term = Math.floor(i / TERM);
      table[((term * cells + cell[mode]) * TERM + i % TERM) * lanes + lane[mode]] = value;
    });
  }

  #fillTables(): void {
    const { grid: [n1, n2], heights, heightScale, depths, left, right } = this.data;
    const [heap, grid, tableSize] = [this.#heap, this.#grid, this.#tableSize];
    const width = VECTOR / this.layout.lanes;
    const series = left.basis.series.slice(0, this.ranks[0]).flatMap((phi) =>
      right.basis.series.slice(0, this.ranks[1]).map((psi) => {
        const terms = productIntegral(phi, psi, depths, SERIES_CUT[this.precision]);
        const pointer = heap.numbers(this.precision, terms.map((t) => t / (n1 * n2)));
        return { last: pointer + (terms.length - 1) * width, degree: terms.length - 1 };
      })
    );
    const sum = seriesKernel(heap, this.precision);
    const [middle, scale] = [(depths.low + depths.high) / 2, 2 / (depths.high - depths.low)];
    const x = heap.allocate(grid.strips * tableSize);
    const view = heap.view(this.precision, x, grid.strips * tableSize / width);
    grid.arrange(rescaled(heights, heightScale, middle, scale), view, [1, tableSize / VECTOR]);
    grid.byStrips((_, strip) =>
      series.forEach(({ last, degree }, i) => {
        const table = this.#tables + (strip * series.length + i) * tableSize;
        sum(x + strip * tableSize, table, last, degree, Math.ceil(n1 / SERIES_WIDTH));
      })
    );
  }

  couple(x: Pointer, y: Pointer, ranks: Pair = this.ranks): void {
    this.#sweeps(x, y, ranks, this.#directions, CARTESIAN);
  }

  /**
   * Transforms only `components`. The others must be zero along the axes of `frame`. With `only`,
   * x must be zero outside that cell.
   */
  #sweeps(
    x: Pointer,
    y: Pointer,
    [rows, columns]: Pair,
    frame: Pointer,
    components: number[],
    only?: number,
  ): void {
    const [grid, { cells }] = [this.#grid, this.layout];
    const [{ lineSize }, { expand, gather }] = [grid, this.#kernels];

    // First sweep: Gⱼ x, synthesized along the second axis.
    if (only !== undefined) {
      grid.byStrips((_, strip) => {
        for (let j = 0; j < columns; j++) {
          for (const c of components) grid.clearSlot(strip, 3 * j + c);
        }
      });
    }
    grid.byGroups((lines, { cell, row, rows: count }, group) => {
      if (only !== undefined && (only < cell || only >= cell + count)) return;
      for (const c of components) grid.clearLine(lines, c);
      for (let j = 0; j < columns; j++) {
        const coefficients = this.#right + (j * cells + cell) * COEFFICIENTS;
        const directions = frame + cell * BLOCK;
        expand(x + cell * CELL, coefficients, directions, lines + row * BLOCK, count);
        for (const c of components) grid.synthesizeGroup(lines, group, c, 3 * j + c);
      }
    });

    // Second sweep: along the first axis, through T, and back.
    const [tableSize, rowSize] = [this.#tableSize, this.ranks[1] * this.#tableSize];
    const shape = { rows, columns, lineSize, rowSize, tableSize };
    const mix = mixKernel(this.#heap, this.precision, shape);
    grid.byStrips((lines, strip) => {
      for (const c of components) {
        for (let j = 0; j < columns; j++) grid.synthesizeStrip(lines, strip, 3 * j + c, j);
        mix(lines, this.#tables + strip * this.ranks[0] * rowSize, grid.points[0]);
        for (let i = 0; i < rows; i++) grid.analyseStrip(lines, strip, i, 3 * i + c);
      }
    });

    // Third sweep: analysed along the second axis, and through Fᵢ.
    const absent = CARTESIAN.filter((c) => !components.includes(c));
    grid.byGroups((lines, { cell, row, rows: count }, group) => {
      for (const c of absent) grid.clearLine(lines, c);
      for (let i = 0; i < rows; i++) {
        for (const c of components) grid.analyseGroup(lines, group, 3 * i + c, c);
        const coefficients = this.#left + (i * cells + cell) * COEFFICIENTS;
        const directions = frame + cell * BLOCK;
        gather(y + cell * CELL, coefficients, directions, lines + row * BLOCK, count);
      }
    });
  }

  column(unknown: number, coefficients: Float64Array, y: Pointer): void {
    const { right, classes, cos, sin } = this.data;
    const [mode, row] = [unknown >> 1, TERM * right.basis.series.length];
    this.#heap.scope(() => {
      const x = this.layout.vectors.create();
      this.layout.write(Float64Array.of(1, 0), x, Int32Array.of(unknown));
      this.#setCoefficients(mode, coefficients);
      // Along the mode's own direction, its first unknown has two components and its second has one.
      const frame = this.#turnedDirections(cos[mode], sin[mode]);
      this.#sweeps(
        x,
        y,
        this.ranks,
        frame,
        unknown % 2 === 0 ? [0, 2] : [1],
        this.layout.cell[mode],
      );
      this.#setCoefficients(
        mode,
        right.coefficients.subarray(classes[mode] * row).subarray(0, row),
      );
    });
  }
}
