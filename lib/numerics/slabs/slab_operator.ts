/**
 * The rigorous method's operator, 1 − G ΔM of (R9) in docs/rigorous.md, in a heap.
 *
 * A product takes a vector to the Gauss points, through ΔM on the grid one level at a time, back to
 * degrees, and through G.
 */
import { type Complex, div, mul } from "../complex.ts";
import type { Heap, Kernel, Pointer } from "../simd/heap.ts";
import { fetcher, ModeGrid } from "../simd/mode_grid.ts";
import type { ModeLayout } from "../simd/mode_layout.ts";
import type { Vectors } from "../simd/vectors.ts";
import { BLOCK, type Precision, VECTOR } from "../machine/assembler.ts";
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
import { SlabLayout } from "./slab_layout.ts";
import {
  COMPONENTS,
  type Reading,
  rowLength,
  type Slab,
  type SlabField,
  type SlabSystem,
  SWEEP_STEP,
  TERMS,
} from "./slab_system.ts";

/** G, and the changes of basis in depth, take this many modes at once, so that their passes find them in cache. */
const RUN_MODES = 128;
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
  rowSize: number;
  /** The rows' inverse weights again, close together. */
  factors: Pointer;
  geometry: Pointer;
  toValues: Pointer;
  toCoefficients: Pointer;
  /** For each level. */
  scalars: Pointer[];
  /** For each thread. */
  faces: Pointer[];
}

/** Those of E, or of H. */
interface FieldKernels {
  spread: Kernel;
  collect: Kernel;
}

export class SlabOperator {
  readonly layout: SlabLayout;
  readonly vectors: Vectors;
  readonly #heap: Heap;
  readonly #modes: ModeLayout;
  /** The cells in a run. */
  readonly #run: number;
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
  readonly #fetch: ReturnType<typeof fetcher>;
  readonly #exitSteps: Pointer;
  readonly #exits: Pointer;
  readonly #fields: FieldKernels[];
  readonly #kernels: Record<
    "toValues" | "toCoefficients" | "constitutive" | "eliminate" | "sweep" | "substitute",
    Kernel
  >;

  constructor(heap: Heap, readonly precision: Precision, private readonly system: SlabSystem) {
    const { modes, slabs, cos, sin, lengths, classes } = system;
    this.#heap = heap;
    const levels = this.#levels = slabs.reduce((sum, slab) => sum + slab.levels, 0);
    const layout = this.layout = new SlabLayout(heap, precision, system, levels);
    const { cells, lanes } = this.#modes = layout.modes;
    this.vectors = layout.vectors;
    this.#run = RUN_MODES / lanes;
    const count = { slots: PARTS.length, lines: PARTS.length };
    const { lineSize } = this.#grid = new ModeGrid(this.#modes, modes.span, system.grid, count);
    let first = 0;
    this.#slabs = slabs.map((slab) => this.#load(slab, (first += slab.levels) - slab.levels));
    const most = Math.max(...slabs.map((slab) => slab.levels));
    this.#betas = this.#heap.numbers(
      this.precision,
      Array.from({ length: most }, (_, n) => legendreStep(n + 1)),
    );
    this.#planes = heap.allocateUncleared((levels + 1) * cells * CELL);
    this.#fetch = fetcher(heap);
    this.#noFaces = heap.allocate(this.#run * FACES.size);
    const directions = new Float64Array(modes.count * DIRECTIONS / VECTOR);
    for (let i = 0; i < modes.count; i++) {
      directions[3 * i] = cos[i];
      directions[3 * i + 1] = sin[i];
      directions[3 * i + 2] = lengths[classes[i]];
    }
    this.#directions = this.#modes.table(directions, DIRECTIONS / VECTOR, "mode");
    this.#exitSteps = this.#modes.table(system.exits, 2 * EXITS * SWEEP_STEP, "class");
    this.#exits = heap.allocate(cells * EXITS * BLOCK);
    this.#fields = (["E", "H"] as const).map((kind) => ({
      spread: spreadKernel(heap, precision, kind, lineSize),
      collect: collectKernel(heap, precision, kind, lineSize),
    }));
    this.#kernels = {
      toValues: depthKernel(heap, precision, true),
      toCoefficients: depthKernel(heap, precision, false),
      constitutive: constitutiveKernel(heap, precision, lineSize),
      eliminate: eliminateKernel(heap, precision),
      sweep: sweepKernel(heap, precision),
      substitute: substituteKernel(heap, precision),
    };
  }

  #load(slab: Slab, first: number): Loaded {
    const { levels, epsilon, thickness, stretch, lowerSlopes, upperSlopes } = slab;
    const [{ lanes }, { strips, points: [n1, n2] }] = [this.#modes, this.#grid];
    const width = GEOMETRY / VECTOR;
    const geometry = this.#heap.allocate(strips * n1 * GEOMETRY);
    const table = this.#heap.view(this.precision, geometry, strips * n1 * width * lanes);
    [stretch, ...lowerSlopes ?? [null, null], ...upperSlopes ?? []].forEach((values, part) => {
      if (values) this.#grid.arrange(values, table.subarray(part * lanes), [width, n1 * width]);
    });
    const { nodes, toValues, toCoefficients } = gaussRule(levels);
    const magnetic: Complex = [0, thickness / (n1 * n2)];
    const scalars = nodes.map((t) => {
      const values = new Array<number>(SCALARS.count);
      values.splice(SCALARS.blend, 2, 1 - t, t);
      values.splice(SCALARS.normal, 2, ...div([-1, 0], epsilon));
      values.splice(SCALARS.electric, 2, ...mul(magnetic, epsilon));
      values.splice(SCALARS.magnetic, 2, ...magnetic);
      return this.#heap.numbers(this.precision, values);
    });
    const factors = new Float64Array(COMPONENTS * this.system.lengths.length).map((_, i) => {
      const term = (i >> 1 & 1) * TERMS.count + TERMS.inverseWeights;
      return slab.rows[2 * ((i >> 2) * rowLength(levels) + term) + (i & 1)];
    });
    return {
      levels,
      first,
      factors: this.#modes.table(factors, COMPONENTS, "class"),
      rows: this.#modes.table(slab.rows, 2 * rowLength(levels), "class"),
      rowSize: rowLength(levels) * BLOCK,
      geometry,
      toValues: this.#heap.numbers(this.precision, toValues.flat()),
      toCoefficients: this.#heap.numbers(this.precision, toCoefficients.flat()),
      scalars,
      faces: Array.from(
        { length: this.#heap.threads },
        () => this.#heap.allocate(this.#run * FACES.size),
      ),
    };
  }

  /**
   * y = `own` − G (ΔM `field` + L `own`), where L is what the true media add to the reference ones.
   * With `field` and `own` the same vector, that is the operator. y must be neither. It leaves
   * the `exits` too, unless they are not wanted.
   */
  apply(field: Pointer, own: Pointer, y: Pointer, exits = true): void {
    this.#putSources(field, this.#slabs, this.#fields);
    this.#byRuns((cell, count, thread) => {
      for (const vector of [own, y]) {
        this.#fetchRun(vector, this.#levels * CELL, cell, count, thread);
      }
      for (const slab of this.#slabs) {
        this.#fetchRun(slab.rows, slab.rowSize, cell, count, thread);
        this.#takeSources(y, slab, cell, count);
      }
      for (const polarization of [0, 1]) {
        this.#solveFlat(own, y, polarization, { cell, count, thread }, exits);
      }
    });
  }

  #byRuns(job: (cell: number, count: number, thread: number) => void): void {
    const [{ cells }, run] = [this.#modes, this.#run];
    this.#heap.spread(
      Math.ceil(cells / run),
      (i, thread) => job(i * run, Math.min(run, cells - i * run), thread),
    );
  }

  /** Brings a run of a table, with cells of this size, into the cache. It spoils the first faces. */
  #fetchRun(table: Pointer, size: number, cell: number, count: number, thread: number): void {
    this.#fetch(table + cell * size, count * size, this.#slabs[0].faces[thread]);
  }

  /** Leaves ΔM `field` in the planes of these slabs. */
  #putSources(field: Pointer, slabs: Loaded[], fields: FieldKernels[]): void {
    const [plane, cellSize] = [this.#modes.cells * CELL, this.#levels * CELL];
    this.#byRuns((cell, count, thread) => {
      this.#fetchRun(field, cellSize, cell, count, thread);
      for (const { first, levels, toValues, factors } of slabs) {
        const from = field + cell * cellSize + first * CELL;
        const to = this.#planes + (first + 1) * plane + cell * CELL;
        const weights = factors + cell * FACTORS;
        this.#kernels.toValues(
          from,
          CELL,
          cellSize,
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
    const [plane, cellSize] = [this.#modes.cells * CELL, this.#levels * CELL];
    const { first, levels, toCoefficients: matrix } = slab;
    const from = this.#planes + first * plane + cell * CELL;
    const to = y + cell * cellSize + first * CELL;
    this.#kernels.toCoefficients(from, plane, CELL, to, CELL, cellSize, matrix, levels, count, 0);
  }

  /** The sources (R5) at one level: six transforms for each of the `fields`. */
  #roughen(
    level: Pointer,
    sources: Pointer,
    geometry: Pointer,
    scalars: Pointer,
    fields: FieldKernels[],
  ): void {
    const grid = this.#grid;
    const [n1] = grid.points;
    for (const { spread, collect } of fields) {
      grid.byGroups((lines, { cell, row, rows }, group) => {
        for (const part of PARTS) grid.clearLine(lines, part);
        const directions = this.#directions + cell * DIRECTIONS;
        spread(level + cell * CELL, directions, scalars, lines + row * BLOCK, rows);
        for (const part of PARTS) grid.synthesizeGroup(lines, group, part, part);
      });
      grid.byStrips((lines, strip) => {
        for (const part of PARTS) grid.synthesizeStrip(lines, strip, part, part);
        this.#kernels.constitutive(lines, geometry + strip * n1 * GEOMETRY, scalars, n1);
        for (const part of PARTS) grid.analyseStrip(lines, strip, part, part);
      });
      grid.byGroups((lines, { cell, row, rows }, group) => {
        for (const part of PARTS) grid.analyseGroup(lines, group, part, part);
        const directions = this.#directions + cell * DIRECTIONS;
        collect(sources + cell * CELL, directions, scalars, lines + row * BLOCK, rows);
      });
    }
  }

  /** G, for one polarization of a run of cells. */
  #solveFlat(
    own: Pointer,
    y: Pointer,
    polarization: number,
    { cell, count, thread }: { cell: number; count: number; thread: number },
    exits: boolean,
  ): void {
    const { eliminate, sweep, substitute } = this.#kernels;
    const [cellSize, width] = [this.#levels * CELL, VECTOR / this.#modes.lanes];
    const rowOf = ({ rows, rowSize }: Loaded, term: number): Pointer =>
      rows + cell * rowSize + (polarization * TERMS.count + term) * BLOCK;
    /** Runs a recurrence over `steps` degrees, starting at one. */
    const recur = (kernel: Kernel, slab: Loaded, degree: number, beta: number, steps: number) => {
      const at = cell * cellSize + (slab.first + degree) * CELL + polarization * CELL / 2;
      const rho = slab.rows + cell * slab.rowSize + rowLength(degree) * BLOCK;
      const betas = this.#betas + (beta - 1) * width;
      const row = rowOf(slab, 0);
      kernel(
        y + at,
        own + at,
        cellSize,
        row,
        rho,
        slab.rowSize,
        betas,
        steps,
        slab.faces[thread],
        count,
      );
    };
    for (const slab of this.#slabs) {
      recur(eliminate, slab, slab.levels - 1, slab.levels - 1, slab.levels - 1);
    }
    (["upward", "downward"] as const).forEach((way, side) => {
      let before = this.#noFaces;
      for (const slab of way === "upward" ? this.#slabs : this.#slabs.toReversed()) {
        const [faces, step] = [slab.faces[thread], rowOf(slab, TERMS[way])];
        sweep(
          faces + FACES[way],
          FACES.size,
          before + FACES[way],
          before,
          faces,
          step,
          slab.rowSize,
          count,
        );
        before = faces;
      }
      if (!exits) return;
      const exit = (cell * EXITS + 2 * polarization + side) * BLOCK;
      const [to, toSize] = [this.#exits + exit, EXITS * BLOCK];
      const [step, stepSize] = [this.#exitSteps + SWEEP_STEP * exit, SWEEP_STEP * toSize];
      sweep(to, toSize, before + FACES[way], before, this.#noFaces, step, stepSize, count);
    });
    for (const slab of this.#slabs) recur(substitute, slab, 0, 1, slab.levels);
  }

  /** One slab's part of a field, and of its sources. `scratch` is overwritten. */
  readSlab(field: Pointer, scratch: Pointer, index: number, reading: Reading): SlabField {
    const slab = this.#slabs[index];
    this.#putSources(field, [slab], this.#fields.slice(0, reading === "whole" ? 2 : 1));
    this.#byRuns((cell, count) => this.#takeSources(scratch, slab, cell, count));
    const [unknowns, sources] = [field, scratch]
      .map((vector) => this.layout.readDegrees(vector, slab.first, slab.levels));
    return { unknowns, sources };
  }

  /** What the last product's sources send out: `[mode][polarization][top, bottom]`, interleaved. */
  readExits(): Float64Array {
    return this.layout.read(this.#exits, 2 * EXITS);
  }
}
