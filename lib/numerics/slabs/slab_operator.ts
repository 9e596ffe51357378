/**
 * The rigorous method's operator, 1 − G ΔM of (R9) in docs/rigorous.md, in a heap.
 *
 * A vector is `[cell][slab][degree][component]`, in blocks. A product takes it to the Gauss points,
 * through ΔM on the grid one level at a time, back to degrees, and through G.
 */
import { type Complex, div, mul } from "../complex.ts";
import type { Heap, Kernel, Pointer, Reals } from "../simd/heap.ts";
import { CACHE_LINE, fetchKernel, ModeGrid } from "../simd/mode_grid.ts";
import { ModeLayout } from "../simd/mode_layout.ts";
import { Vectors } from "../simd/vectors.ts";
import { BLOCK_BYTES, type Precision, VECTOR } from "../simd/wasm.ts";
import { eliminateKernel, FACES, substituteKernel, sweepKernel } from "./flat_kernels.ts";
import {
  CELL,
  collectKernel,
  constitutiveKernel,
  depthKernel,
  DIRECTIONS,
  FACTORS,
  GEOMETRY,
  SCALARS,
  spreadKernel,
} from "./geometry_kernels.ts";
import { gaussRule, legendreStep } from "./legendre.ts";
import {
  COMPONENTS,
  type ModeField,
  type Reading,
  rowLength,
  type Slab,
  type SlabField,
  type SlabSystem,
  SWEEP_STEP,
  TERMS,
} from "./slab_system.ts";

/** G, and the changes of basis in depth, take this many cells at once, so that their passes find them in cache. */
const RUN = 16;
/** Each polarization leaves at the top and at the bottom. */
const EXITS = 4;
/** A field's u and v parts, and its flux through w. */
const PARTS = [0, 1, 2];

/** A slab's tables. */
interface Loaded {
  levels: number;
  /** Its first degree among a cell's. */
  first: number;
  rows: Pointer;
  rowBytes: number;
  /** The rows' inverse weights again, close together. */
  factors: Pointer;
  geometry: Pointer;
  toValues: Pointer;
  toCoefficients: Pointer;
  /** For each level. */
  scalars: Pointer[];
  faces: Pointer;
}

/** Those of E, or of H. */
interface FieldKernels {
  spread: Kernel;
  collect: Kernel;
}

export class SlabOperator {
  readonly vectors: Vectors;
  readonly #heap: Heap;
  readonly #layout: ModeLayout;
  readonly #grid: ModeGrid;
  readonly #slabs: Loaded[];
  /** Of all slabs together. */
  readonly #levels: number;
  readonly #directions: Pointer;
  /** βₙ, from n = 1. */
  readonly #betas: Pointer;
  /** The field at the Gauss points, `[level][cell]`. Each level's sources go one level down. */
  readonly #planes: Pointer;
  /** The faces of the slabs that do not exist, above and below: zeros. */
  readonly #noFaces: Pointer;
  readonly #sink: Pointer;
  readonly #exitSteps: Pointer;
  readonly #exits: Pointer;
  readonly #fields: FieldKernels[];
  readonly #kernels: Record<
    "toValues" | "toCoefficients" | "constitutive" | "eliminate" | "sweep" | "substitute" | "fetch",
    Kernel
  >;

  constructor(heap: Heap, readonly precision: Precision, private readonly system: SlabSystem) {
    const { modes, slabs, cos, sin, lengths, classes } = system;
    this.#heap = heap;
    const { cells } = this.#layout = new ModeLayout(heap, precision, modes);
    const count = { slots: PARTS.length, lines: PARTS.length };
    const { lineBytes } = this.#grid = new ModeGrid(this.#layout, modes.span, system.grid, count);
    let levels = 0;
    this.#slabs = slabs.map((slab) => this.#load(slab, (levels += slab.levels) - slab.levels));
    this.#levels = levels;
    this.vectors = new Vectors(heap, precision, cells * levels * COMPONENTS);
    const most = Math.max(...slabs.map((slab) => slab.levels));
    this.#betas = this.#numbers(Array.from({ length: most }, (_, n) => legendreStep(n + 1)));
    this.#planes = heap.allocate((levels + 1) * cells * CELL);
    this.#sink = heap.allocate(VECTOR);
    this.#noFaces = heap.allocate(RUN * FACES.bytes);
    const directions = new Float64Array(modes.count * DIRECTIONS / VECTOR);
    classes.forEach((kind, i) => directions.set([cos[i], sin[i], lengths[kind]], 3 * i));
    this.#directions = this.#byCell(directions, DIRECTIONS / VECTOR);
    this.#exitSteps = this.#byCell(system.exits, 2 * EXITS * SWEEP_STEP, classes);
    this.#exits = heap.allocate(cells * EXITS * BLOCK_BYTES);
    this.#fields = (["E", "H"] as const).map((kind) => ({
      spread: spreadKernel(heap, precision, kind, lineBytes),
      collect: collectKernel(heap, precision, kind, lineBytes),
    }));
    this.#kernels = {
      toValues: depthKernel(heap, precision, true),
      toCoefficients: depthKernel(heap, precision, false),
      constitutive: constitutiveKernel(heap, precision, lineBytes),
      eliminate: eliminateKernel(heap, precision),
      fetch: fetchKernel(heap, precision),
      sweep: sweepKernel(heap, precision),
      substitute: substituteKernel(heap, precision),
    };
  }

  #numbers(values: number[]): Pointer {
    const pointer = this.#heap.allocate(values.length * VECTOR / this.#layout.lanes);
    this.#heap.view(this.precision, pointer, values.length).set(values);
    return pointer;
  }

  /** A table with `width` vectors a cell, from one with as many numbers for each mode or class. */
  #byCell(values: Float64Array, width: number, classes?: Int32Array): Pointer {
    const { cells, lanes, cell, lane } = this.#layout;
    const pointer = this.#heap.allocate(cells * width * VECTOR);
    const table = this.#heap.view(this.precision, pointer, cells * width * lanes);
    for (let mode = 0; mode < cell.length; mode++) {
      const [from, to] = [
        width * (classes?.[mode] ?? mode),
        width * lanes * cell[mode] + lane[mode],
      ];
      for (let i = 0; i < width; i++) table[to + i * lanes] = values[from + i];
    }
    return pointer;
  }

  #load(slab: Slab, first: number): Loaded {
    const { levels, epsilon, thickness, stretch, lowerSlopes, upperSlopes } = slab;
    const [{ lanes }, { strips, points: [n1, n2] }] = [this.#layout, this.#grid];
    const width = GEOMETRY / VECTOR;
    const geometry = this.#heap.allocate(strips * n1 * GEOMETRY);
    const table = this.#heap.view(this.precision, geometry, strips * n1 * width * lanes);
    [stretch, ...lowerSlopes ?? [null, null], ...upperSlopes ?? []].forEach((values, part) => {
      for (let strip = 0; values && strip < strips; strip++) {
        this.#grid.visitStrip(strip, (position, lane, point) => {
          table[((strip * n1 + position) * width + part) * lanes + lane] = values[point];
        });
      }
    });
    const { nodes, toValues, toCoefficients } = gaussRule(levels);
    const magnetic: Complex = [0, thickness / (n1 * n2)];
    const scalars = nodes.map((t) => {
      const values = new Array<number>(SCALARS.count);
      values.splice(SCALARS.blend, 2, 1 - t, t);
      values.splice(SCALARS.normal, 2, ...div([-1, 0], epsilon));
      values.splice(SCALARS.electric, 2, ...mul(magnetic, epsilon));
      values.splice(SCALARS.magnetic, 2, ...magnetic);
      return this.#numbers(values);
    });
    const factors = new Float64Array(COMPONENTS * this.system.lengths.length).map((_, i) => {
      const term = (i >> 1 & 1) * TERMS.count + TERMS.inverseWeights;
      return slab.rows[2 * ((i >> 2) * rowLength(levels) + term) + (i & 1)];
    });
    return {
      levels,
      first,
      factors: this.#byCell(factors, COMPONENTS, this.system.classes),
      rows: this.#byCell(slab.rows, 2 * rowLength(levels), this.system.classes),
      rowBytes: rowLength(levels) * BLOCK_BYTES,
      geometry,
      toValues: this.#numbers(toValues.flat()),
      toCoefficients: this.#numbers(toCoefficients.flat()),
      scalars,
      faces: this.#heap.allocate(RUN * FACES.bytes),
    };
  }

  /**
   * y = `own` − G (ΔM `field` + L `own`), where L is what the true media add to the reference ones.
   * With `field` and `own` the same vector, that is the operator. y must be neither. It leaves
   * the `exits` too, unless they are not wanted.
   */
  apply(field: Pointer, own: Pointer, y: Pointer, exits = true): void {
    this.#putSources(field, this.#slabs, this.#fields);
    this.#byRuns((cell, count) => {
      for (const vector of [own, y]) this.#fetch(vector, this.#levels * CELL, cell, count);
      for (const slab of this.#slabs) {
        this.#fetch(slab.rows, slab.rowBytes, cell, count);
        this.#takeSources(y, slab, cell, count);
      }
      for (const polarization of [0, 1]) this.#solveFlat(own, y, polarization, cell, count, exits);
    });
  }

  #byRuns(work: (cell: number, count: number) => void): void {
    const { cells } = this.#layout;
    for (let cell = 0; cell < cells; cell += RUN) work(cell, Math.min(RUN, cells - cell));
  }

  /** Brings a run of a table, with so many bytes a cell, into the cache. */
  #fetch(table: Pointer, bytes: number, cell: number, count: number): void {
    const lines = Math.ceil(count * bytes / CACHE_LINE);
    this.#kernels.fetch(table + cell * bytes, CACHE_LINE, lines, this.#sink);
  }

  /** Leaves ΔM `field` in the planes of these slabs. */
  #putSources(field: Pointer, slabs: Loaded[], fields: FieldKernels[]): void {
    const [plane, cellBytes] = [this.#layout.cells * CELL, this.#levels * CELL];
    this.#byRuns((cell, count) => {
      this.#fetch(field, cellBytes, cell, count);
      for (const { first, levels, toValues, factors } of slabs) {
        const from = field + cell * cellBytes + first * CELL;
        const to = this.#planes + (first + 1) * plane + cell * CELL;
        const weights = factors + cell * FACTORS;
        this.#kernels.toValues(
          from,
          CELL,
          cellBytes,
          to,
          plane,
          CELL,
          toValues,
          levels,
          count,
          weights,
        );
      }
    });
    for (const { first, geometry, scalars } of slabs) {
      scalars.forEach((scalars, level) => {
        const sources = this.#planes + (first + level) * plane;
        this.#roughen(sources + plane, sources, geometry, scalars, fields);
      });
    }
  }

  /** Takes a run of one slab's sources from the planes into y, as degrees. */
  #takeSources(y: Pointer, slab: Loaded, cell: number, count: number): void {
    const [plane, cellBytes] = [this.#layout.cells * CELL, this.#levels * CELL];
    const { first, levels, toCoefficients: matrix } = slab;
    const from = this.#planes + first * plane + cell * CELL;
    const to = y + cell * cellBytes + first * CELL;
    this.#kernels.toCoefficients(from, plane, CELL, to, CELL, cellBytes, matrix, levels, count, 0);
  }

  /** The sources (R5) at one level: six transforms for each of the `fields`. */
  #roughen(
    level: Pointer,
    sources: Pointer,
    geometry: Pointer,
    scalars: Pointer,
    fields: FieldKernels[],
  ): void {
    const [grid, { groups }] = [this.#grid, this.#layout];
    const { lines, strips, points: [n1] } = grid;
    for (const { spread, collect } of fields) {
      groups.forEach(({ cell, row, rows }, group) => {
        for (const part of PARTS) grid.clearLine(part);
        const directions = this.#directions + cell * DIRECTIONS;
        spread(level + cell * CELL, directions, scalars, lines + row * BLOCK_BYTES, rows);
        for (const part of PARTS) grid.synthesizeGroup(group, part, part);
      });
      for (let strip = 0; strip < strips; strip++) {
        for (const part of PARTS) grid.synthesizeStrip(strip, part, part);
        this.#kernels.constitutive(lines, geometry + strip * n1 * GEOMETRY, scalars, n1);
        for (const part of PARTS) grid.analyseStrip(strip, part, part);
      }
      groups.forEach(({ cell, row, rows }, group) => {
        for (const part of PARTS) grid.analyseGroup(group, part, part);
        const directions = this.#directions + cell * DIRECTIONS;
        collect(sources + cell * CELL, directions, scalars, lines + row * BLOCK_BYTES, rows);
      });
    }
  }

  /** G, for one polarization of a run of cells. */
  #solveFlat(
    own: Pointer,
    y: Pointer,
    polarization: number,
    cell: number,
    count: number,
    exits: boolean,
  ): void {
    const { eliminate, sweep, substitute } = this.#kernels;
    const [cellBytes, width] = [this.#levels * CELL, VECTOR / this.#layout.lanes];
    const rowOf = ({ rows, rowBytes }: Loaded, term: number): Pointer =>
      rows + cell * rowBytes + (polarization * TERMS.count + term) * BLOCK_BYTES;
    /** Runs a recurrence over `steps` degrees, starting at one. */
    const recur = (kernel: Kernel, slab: Loaded, degree: number, beta: number, steps: number) => {
      const at = cell * cellBytes + (slab.first + degree) * CELL + polarization * CELL / 2;
      const rho = slab.rows + cell * slab.rowBytes + rowLength(degree) * BLOCK_BYTES;
      const betas = this.#betas + (beta - 1) * width;
      const row = rowOf(slab, 0);
      kernel(y + at, own + at, cellBytes, row, rho, slab.rowBytes, betas, steps, slab.faces, count);
    };
    for (const slab of this.#slabs) {
      recur(eliminate, slab, slab.levels - 1, slab.levels - 1, slab.levels - 1);
    }
    (["upward", "downward"] as const).forEach((way, side) => {
      let before = this.#noFaces;
      for (const slab of way === "upward" ? this.#slabs : this.#slabs.toReversed()) {
        const [{ faces, rowBytes }, step] = [slab, rowOf(slab, TERMS[way])];
        sweep(
          faces + FACES[way],
          FACES.bytes,
          before + FACES[way],
          before,
          faces,
          step,
          rowBytes,
          count,
        );
        before = faces;
      }
      if (!exits) return;
      const exit = (cell * EXITS + 2 * polarization + side) * BLOCK_BYTES;
      const [to, toBytes] = [this.#exits + exit, EXITS * BLOCK_BYTES];
      const [step, stepBytes] = [this.#exitSteps + SWEEP_STEP * exit, SWEEP_STEP * toBytes];
      sweep(to, toBytes, before + FACES[way], before, this.#noFaces, step, stepBytes, count);
    });
    for (const slab of this.#slabs) recur(substitute, slab, 0, 1, slab.levels);
  }

  /** A new vector that holds `values` from one mode on, and is zero before and after them. */
  create({ mode: first, values }: ModeField): Pointer {
    const vector = this.vectors.create();
    this.#visit(vector, first, values.length, (view, at, i) => view[at] = values[i]);
    return vector;
  }

  /** A vector's numbers, as they lie. Growing the heap invalidates it. */
  view(vector: Pointer): Reals {
    return this.#heap.view(this.precision, vector, 2 * this.#layout.lanes * this.vectors.blocks);
  }

  /** Where the `values` of these modes lie in a {@link view}. */
  placesOf(modes: Int32Array): Int32Array {
    const [{ lanes, cell, lane }, width] = [this.#layout, this.#levels * CELL / VECTOR];
    const places = new Int32Array(modes.length * width);
    modes.forEach((mode, i) => {
      const start = cell[mode] * width * lanes + lane[mode];
      for (let j = 0; j < width; j++) places[i * width + j] = start + j * lanes;
    });
    return places;
  }

  /** All of a vector, as the `values` of a field from mode 0 on. */
  read(vector: Pointer): Float64Array {
    const values = new Float64Array(this.system.modes.count * this.#levels * CELL / VECTOR);
    this.#visit(vector, 0, values.length, (view, at, i) => values[i] = view[at]);
    return values;
  }

  /** One slab's part of a field, and of its sources. `scratch` is overwritten. */
  readSlab(field: Pointer, scratch: Pointer, index: number, reading: Reading): SlabField {
    const [slab, { lanes, cells, cell, lane }] = [this.#slabs[index], this.#layout];
    this.#putSources(field, [slab], this.#fields.slice(0, reading === "whole" ? 2 : 1));
    this.#takeSources(scratch, slab, 0, cells);
    const [all, first, width] = [this.#levels, slab.first, slab.levels].map((n) =>
      n * CELL / VECTOR
    );
    const [unknowns, sources] = [field, scratch].map((vector) => {
      const view = this.#heap.view(this.precision, vector, cells * all * lanes);
      const values = new (this.precision === "single" ? Float32Array : Float64Array)(
        cell.length * width,
      );
      for (let mode = 0, to = 0; mode < cell.length; mode++) {
        const from = (cell[mode] * all + first) * lanes + lane[mode];
        for (let i = 0; i < width; i++) values[to++] = view[from + i * lanes];
      }
      return values;
    });
    return { unknowns, sources };
  }

  #visit(
    vector: Pointer,
    first: number,
    length: number,
    visit: (view: Reals, at: number, i: number) => void,
  ): void {
    const [{ lanes, cells, cell, lane }, width] = [this.#layout, this.#levels * CELL / VECTOR];
    const view = this.#heap.view(this.precision, vector, cells * width * lanes);
    for (let i = 0, mode = first; i < length; mode++) {
      const start = cell[mode] * width * lanes + lane[mode];
      for (let j = 0; j < width; j++) visit(view, start + j * lanes, i++);
    }
  }

  /** What the last product's sources send out: `[mode][polarization][top, bottom]`, interleaved. */
  readExits(): Float64Array {
    const [{ lanes, cells, cell, lane }, width] = [this.#layout, 2 * EXITS];
    const view = this.#heap.view(this.precision, this.#exits, cells * width * lanes);
    const exits = new Float64Array(cell.length * width);
    for (let mode = 0; mode < cell.length; mode++) {
      const from = cell[mode] * width * lanes + lane[mode];
      for (let i = 0; i < width; i++) exits[mode * width + i] = view[from + i * lanes];
    }
    return exits;
  }

  /** A vector's squared norm, split by mode and again by `[slab][degree]`. */
  readEnergies(x: Pointer): { modes: Float64Array; degrees: Float64Array } {
    const [{ lanes, cells, cell, lane }, levels] = [this.#layout, this.#levels];
    const width = CELL / VECTOR * lanes;
    const view = this.#heap.view(this.precision, x, cells * levels * width);
    const [modes, degrees] = [new Float64Array(cell.length), new Float64Array(levels)];
    for (let mode = 0; mode < cell.length; mode++) {
      for (let degree = 0; degree < levels; degree++) {
        const from = (cell[mode] * levels + degree) * width + lane[mode];
        let sum = 0;
        for (let i = from; i < from + width; i += lanes) sum += view[i] * view[i];
        modes[mode] += sum;
        degrees[degree] += sum;
      }
    }
    return { modes, degrees };
  }
}
