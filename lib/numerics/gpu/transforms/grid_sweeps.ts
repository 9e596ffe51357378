/**
 * What both methods' products share: many fields go from modes to a grid, are mixed point by point,
 * and come back. That takes three dispatches however many fields there are. The first and the last
 * transform along x₁, and only the rows that hold modes. The second transforms along x₂, mixes, and
 * transforms back, so the grid's samples never leave workgroup memory.
 */
import type { Pair } from "../../complex.ts";
import type { ModeIndices } from "../../simd/mode_layout.ts";
import { COMPLEX, type Kernel } from "../device/kernel.ts";
import type { Session } from "../device/session.ts";
import { LINE_FFT, planLine } from "./line_fft.ts";

/** Complex numbers in the workgroup memory that every device has. More leaves fewer running. */
const USUAL_ROOM = 2048;
/** A software driver runs a workgroup's threads in turn, and each pays for every branch. */
const SOFTWARE_THREADS = 16;

/**
 * The work at one point, on one bundle of fields. Its code knows `point`, the place in a table that
 * is in the grid's {@link GridSweeps.order}, and `bundle`. Term j is `work[at + j * apart]`.
 */
export type Mix = Pick<Kernel, "name" | "parameters" | "reads" | "body">;

/** Fields lie as `[term][bundle][mode]`. A mix takes a bundle's `inputs` terms to its `outputs`. */
export interface Shape {
  bundles: number;
  inputs: number;
  outputs: number;
}

/** With no `room` in workgroup memory, each workgroup works in its own part of a buffer. */
function withRoom(room: number, kernel: Kernel): Kernel {
  const memory = room > 0
    ? `var<workgroup> work: array<vec2f, ${room}>;\nfn barrier() { workgroupBarrier(); }`
    : "fn barrier() { storageBarrier(); }";
  return {
    ...kernel,
    name: `${kernel.name} in ${room}`,
    writes: room > 0 ? kernel.writes : { ...kernel.writes, work: "vec2f" },
    declarations: memory + LINE_FFT,
    body: `let start = ${room > 0 ? "0u" : "group * p.points"};${kernel.body}`,
  };
}

/** Runs `act` on each harmonic of the lines: `work[here]` is `fields[there]`, if `isMode`. */
const eachHarmonic = (act: string): string => `
  for (var i = thread; i < count * p.n1; i += THREADS) {
    let line = quotient(i, p.n1);
    let harmonic = i - line * p.n1;
    let rows = first - field0 * p.span2 + line;
    let field = quotient(rows, p.span2);
    var mode = -1;
    if (harmonic < p.span1) { mode = modeAt[(rows - field * p.span2) * p.span1 + harmonic]; }
    let isMode = mode >= 0;
    let here = start + i;
    let there = (field0 + field) * p.modes + u32(mode);
    ${act}
  }`;

/** The same for samples and `halves`, where neighbouring threads take neighbouring lines. */
const eachSample = (act: string): string => `
  for (var i = thread; i < count * p.n1; i += THREADS) {
    let position = quotient(i, count);
    let line = i - position * count;
    let here = start + line * p.n1 + position;
    let there = position * p.pitch + first + line;
    ${act}
  }`;

/** Loads zero where there is no mode. */
const load = (array: string): string =>
  `var value = ZERO; if (isMode) { value = ${array}[there]; } work[here] = value;`;

/** A line is one row of modes of one field. `halves` is `[position along x₁][line]`. */
const ACROSS: Kernel = {
  name: "across",
  parameters: ["back", "lines", "batch", "points", "n1", "span1", "span2", "modes", "pitch"],
  reads: { plan: "vec2f", modeAt: "i32" },
  writes: { fields: "vec2f", halves: "vec2f" },
  body: `
    let first = group * p.batch;
    let count = min(p.batch, p.lines - first);
    let field0 = first / p.span2;
    let back = p.back == 1u;
    if (back) { ${eachSample("work[here] = halves[there];")} }
    else { ${eachHarmonic(load("fields"))} }
    transform(thread, start, count * p.n1, back);
    if (back) { ${eachHarmonic("if (isMode) { fields[there] = work[here]; }")} }
    else { ${eachSample("halves[there] = work[here];")} }`,
};

/** Runs `act` at each position of the items. */
const eachPosition = (act: string): string => `
  for (var i = thread; i < apart; i += THREADS) {
    let item = quotient(i, p.n2);
    let position = i - item * p.n2;
    let bundles = first - column0 * p.bundles + item;
    let columns = quotient(bundles, p.bundles);
    let bundle = bundles - columns * p.bundles;
    let column = column0 + columns;
    let at = start + i;
    ${act}
  }`;

/** The same for each of so many `terms`: `work[here]` is `halves[there]`, if `isMode`. */
const eachTerm = (terms: string, act: string): string =>
  eachPosition(`
    let isMode = position < p.span2;
    for (var term = 0u; term < ${terms}; term++) {
      let here = at + term * apart;
      let there = column * p.pitch + (term * p.bundles + bundle) * p.span2 + position;
      ${act}
    }`);

/** An item is one bundle at one position along x₁. `work` is `[term][item][position along x₂]`. */
const downKernel = (mix: Mix): Kernel => ({
  name: mix.name,
  parameters: [
    ...["items", "batch", "points", "bundles", "inputs", "outputs", "n2", "span2", "pitch"],
    ...mix.parameters,
  ],
  reads: { plan: "vec2f", ...mix.reads },
  writes: { halves: "vec2f" },
  body: `
    let first = group * p.batch;
    let apart = min(p.batch, p.items - first) * p.n2;
    let column0 = first / p.bundles;
    ${eachTerm("p.inputs", load("halves"))}
    // A loop, so that the transform is compiled once.
    for (var side = 0u; side < 2u; side++) {
      let back = side == 1u;
      if (back) { ${eachPosition(`let point = column * p.n2 + position; ${mix.body}`)} }
      transform(thread, start, select(p.inputs, p.outputs, back) * apart, back);
    }
    ${eachTerm("p.outputs", "if (isMode) { halves[there] = work[here]; }")}`,
});

export class GridSweeps {
  /** The fields' modes, before and after {@link run}. */
  readonly fields: GPUBuffer;
  /** For each place in a mix's tables, the grid's index of that point. */
  readonly order: Int32Array;
  readonly #plans: GPUBuffer[];
  readonly #shared: Record<string, number | GPUBuffer>;
  readonly #kernels = new Map<string, Kernel>();
  #spill?: GPUBuffer;

  /** `count` is the most fields that it will hold. */
  constructor(
    private readonly session: Session,
    private readonly modes: ModeIndices,
    private readonly grid: Pair,
    count: number,
  ) {
    const [{ first, span: [span1, span2] }, [n1, n2]] = [modes, grid];
    const pitch = count * span2;
    const halves = session.allocate("the half-transformed fields", n1 * pitch * COMPLEX);
    this.fields = session.allocate("the fields' modes", count * modes.count * COMPLEX);
    const [across, down] = grid.map(planLine);
    this.#plans = [across, down].map(({ table }) => session.upload("a transform's plan", table));
    this.order = new Int32Array(n1 * n2);
    for (let i = 0; i < n1; i++) {
      for (let j = 0; j < n2; j++) this.order[i * n2 + j] = down.sample[j] * n1 + across.sample[i];
    }
    const places = new Int32Array(span1 * span2).fill(-1);
    for (let mode = 0; mode < modes.count; mode++) {
      places[(modes.n2[mode] - first[1]) * span1 + modes.n1[mode] - first[0]] = mode;
    }
    const [modeAt, { fields }] = [session.upload("the modes' places", places), this];
    this.#shared = { n1, n2, span1, span2, pitch, modes: modes.count, modeAt, fields, halves };
  }

  /** Replaces the `fields` by the modes of their mix, times the number of grid points. */
  run(mix: Mix, shape: Shape, given: Record<string, number | GPUBuffer>): void {
    const [{ bundles, inputs, outputs }, [n1, n2]] = [shape, this.grid];
    const across = (terms: number, back: number): void => {
      const lines = terms * bundles * this.modes.span[1];
      this.#dispatch(ACROSS, lines, n1, { lines, back, plan: this.#plans[0] });
    };
    const items = n1 * bundles;
    across(inputs, 0);
    this.#dispatch(downKernel(mix), items, Math.max(inputs, outputs) * n2, {
      ...shape,
      ...given,
      items,
      plan: this.#plans[1],
    });
    across(outputs, 1);
  }

  /** Gives each workgroup as many of `count` pieces, of `size` points, as its memory holds. */
  #dispatch(
    kernel: Kernel,
    count: number,
    size: number,
    given: Record<string, number | GPUBuffer>,
  ): void {
    const { session } = this;
    const most = Math.floor(session.gpu.workgroupBytes / COMPLEX);
    const room = [USUAL_ROOM, most].find((room) => size <= room && room <= most) ?? 0;
    const batch = Math.max(1, Math.floor(Math.max(room, USUAL_ROOM) / size));
    if (room === 0 && (this.#spill?.size ?? 0) < count * size * COMPLEX) {
      if (this.#spill) session.free(this.#spill);
      this.#spill = session.allocate("the grid's samples", count * size * COMPLEX);
    }
    const key = `${kernel.name} ${room}`;
    if (!this.#kernels.has(key)) {
      const threads = session.gpu.isSoftware ? SOFTWARE_THREADS : undefined;
      this.#kernels.set(key, withRoom(room, { ...kernel, threads }));
    }
    session.run(this.#kernels.get(key)!, Math.ceil(count / batch), {
      ...this.#shared,
      ...given,
      batch,
      points: batch * size,
      work: this.#spill!,
    });
  }
}
