/**
 * IDR(s) as in `linear/idr.ts`, with its vectors and its small recurrences on the GPU. A step takes
 * six dispatches beside the product. The device notes for itself when it has converged, and further
 * steps then change nothing, so many can be queued between read-backs. The shadow vectors are a hash
 * of their indices, and take no memory.
 */
import type { GmresOptions, GmresResult } from "../../linear/gmres.ts";
import { LEAST_COSINE } from "../../linear/idr.ts";
import { COMPLEX, groupsFor, type Kernel } from "../device/kernel.ts";
import type { Session } from "../device/session.ts";
import { type DeviceSystem, nextBatch, partsFor, WORKGROUP_SUM } from "./device_system.ts";

/**
 * Where things lie in `state`, in complex numbers. `status` is the residual and the steps taken, and
 * `ended` is whether to stop, and the tolerance. Then come f, c and α, and the rows of m.
 */
const AT = { status: 0, ended: 1, omega: 2, beta: 3, lists: 4 };

const STATE = `
${Object.entries(AT).map(([name, at]) => `const ${name.toUpperCase()} = ${at}u;`).join("\n")}
fn f(i: u32) -> u32 { return LISTS + i; }
fn c(i: u32) -> u32 { return LISTS + p.s + i; }
fn alpha(i: u32) -> u32 { return LISTS + 2u * p.s + i; }
fn m(i: u32, k: u32) -> u32 { return LISTS + (3u + i) * p.s + k; }`;

/** Parts of ⟨pᵢ, a⟩ for i < s, and then of ⟨a, a⟩ and ⟨a, r⟩. */
const PROJECT: Kernel = {
  name: "idr project",
  parameters: ["size", "s", "parts"],
  reads: { a: "vec2f", r: "vec2f" },
  writes: { partial: "vec2f" },
  declarations: `${WORKGROUP_SUM}
    // One step of O'Neill's PCG, with its output permutation RXS M XS.
    fn hash(seed: u32) -> u32 {
      let state = seed * 747796405u + 2891336453u;
      let word = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
      return (word >> 22u) ^ word;
    }`,
  body: `
    let row = group / p.parts;
    var sum = ZERO;
    for (var i = group % p.parts * THREADS + thread; i < p.size; i += p.parts * THREADS) {
      let value = a[i];
      if (row < p.s) { sum += mul(unpack2x16snorm(hash(hash(i) + row)), value); }
      else if (row == p.s) { sum.x += dot(value, value); }
      else { sum += mul(conj(value), r[i]); }
    }
    sum = workgroupSum(thread, sum);
    if (thread == 0u) { partial[group] = sum; }`,
};

/** One workgroup sums the parts into `sums`, and its first thread then runs `body`. */
const scalarKernel = (name: string, body: string): Kernel => ({
  name: `idr ${name}`,
  parameters: ["s", "parts", "rows", "k"],
  reads: { partial: "vec2f" },
  writes: { state: "vec2f" },
  declarations: `${STATE}\nvar<workgroup> sums: array<vec2f, THREADS>;`,
  body: `
    if (thread < p.rows) {
      var sum = ZERO;
      for (var part = 0u; part < p.parts; part++) { sum += partial[thread * p.parts + part]; }
      sums[thread] = sum;
    }
    workgroupBarrier();
    if (thread > 0u || state[ENDED].x != 0.0) { return; }
    let k = p.k;
    ${body}`,
});

/** From the products of r: whether to stop, and the c of step k, for which m c = f from k on. */
const JUDGE = scalarKernel(
  "judge",
  `let residual = sqrt(sums[p.s].x);
  state[STATUS] = vec2f(residual, state[STATUS].y + 1.0);
  if (residual <= state[ENDED].y) { state[ENDED].x = 1.0; }
  for (var i = k; i < p.s; i++) {
    var rest = sums[i];
    state[f(i)] = rest;
    for (var j = k; j < i; j++) { rest -= mul(state[m(i, j)], state[c(j)]); }
    state[c(i)] = over(rest, state[m(i, i)]);
  }`,
);

/**
 * From the products of w = A v: the α that make it orthogonal to the shadows before k, and the β that
 * makes r so to shadow k. Step s goes into the next, smaller space, and there β is ω.
 */
const STEP_LENGTH = scalarKernel(
  "step length",
  `if (k == p.s) {
    let along = sums[p.s + 1u];
    let square = sums[p.s].x;
    let cosine = length(along) / (sqrt(square) * state[STATUS].x);
    state[OMEGA] = along * (max(1.0, ${LEAST_COSINE} / cosine) / square);
    state[BETA] = state[OMEGA];
    return;
  }
  for (var i = 0u; i < k; i++) {
    let factor = over(sums[i], state[m(i, i)]);
    state[alpha(i)] = factor;
    for (var j = i; j < p.s; j++) { sums[j] -= mul(factor, state[m(j, i)]); }
  }
  for (var i = k; i < p.s; i++) { state[m(i, k)] = sums[i]; }
  state[BETA] = over(state[f(k)], sums[k]);`,
);

/** v = U c + ω (r − G c), or r itself in step s. */
const DIRECTION: Kernel = {
  name: "idr direction",
  parameters: ["size", "s", "k"],
  reads: { state: "vec2f", r: "vec2f", g: "vec2f", u: "vec2f" },
  writes: { v: "vec2f" },
  declarations: STATE,
  body: `
    if (index >= p.size) { return; }
    var rest = r[index];
    var sum = ZERO;
    for (var i = p.k; i < p.s; i++) {
      rest -= mul(state[c(i)], g[i * p.size + index]);
      sum += mul(state[c(i)], u[i * p.size + index]);
    }
    v[index] = select(sum + mul(state[OMEGA], rest), rest, p.k == p.s);`,
};

/** gₖ = w − G α and uₖ = v − U α. Then r −= β gₖ and x += β uₖ. */
const ADVANCE: Kernel = {
  name: "idr advance",
  parameters: ["size", "s", "k"],
  reads: { state: "vec2f", v: "vec2f", w: "vec2f" },
  writes: { g: "vec2f", u: "vec2f", x: "vec2f", r: "vec2f" },
  declarations: STATE,
  body: `
    if (index >= p.size || state[ENDED].x != 0.0) { return; }
    var image = w[index];
    var direction = v[index];
    if (p.k < p.s) {
      for (var i = 0u; i < p.k; i++) {
        image -= mul(state[alpha(i)], g[i * p.size + index]);
        direction -= mul(state[alpha(i)], u[i * p.size + index]);
      }
      g[p.k * p.size + index] = image;
      u[p.k * p.size + index] = direction;
    }
    r[index] -= mul(state[BETA], image);
    x[index] += mul(state[BETA], direction);`,
};

export class DeviceIdr {
  /** As many as were asked for, or as one buffer holds. */
  readonly shadows: number;
  readonly #buffers: Record<"x" | "r" | "v" | "w" | "g" | "u" | "state" | "partial", GPUBuffer>;

  constructor(
    private readonly session: Session,
    private readonly system: DeviceSystem,
    shadows: number,
  ) {
    const bytes = system.size * COMPLEX;
    const [x, r, v, w] = [0, 1, 2, 3].map(() => session.allocate("a vector", bytes));
    const s = this.shadows = Math.min(shadows, Math.floor(session.gpu.largestBuffer / bytes));
    const [g, u] = [0, 1].map(() => session.allocate("the Krylov vectors", s * bytes));
    const state = session.allocate("IDR's state", (AT.lists + (3 + s) * s) * COMPLEX);
    const partial = session.allocate("partial sums", (s + 2) * partsFor(system.size) * COMPLEX);
    this.#buffers = { x, r, v, w, g, u, state, partial };
  }

  /** Overwrites `b`, of unit norm, with x. */
  async solve(b: Float32Array, { tolerance, limit, watch }: GmresOptions): Promise<GmresResult> {
    const [{ session, system, shadows: s }, buffers] = [this, this.#buffers];
    const [{ size }, { x, r, v, w, g, u, state }] = [system, buffers];
    const given = { ...buffers, size, s, parts: partsFor(size) };
    const measure = (a: GPUBuffer, kernel: Kernel, k: number, rows: number): void => {
      session.run(PROJECT, rows * given.parts, { ...given, a });
      session.run(kernel, 1, { ...given, rows, k });
    };
    const start = new Float32Array(state.size / 4);
    // The first judgement follows no step.
    start.set([1, -1], 2 * AT.status);
    start.set([0, tolerance], 2 * AT.ended);
    start[2 * AT.omega] = 1;
    for (let i = 0; i < s; i++) start[2 * (AT.lists + (3 + i) * s + i)] = 1;
    session.write(state, start);
    session.write(r, b);
    session.submit((encoder) => [x, g, u].forEach((buffer) => encoder.clearBuffer(buffer)));
    measure(r, JUDGE, 0, s + 1);

    let [queued, iterations, residual, hasEnded] = [0, 0, 1, false];
    // A device that has counted fewer steps than it was given has converged, or is faulty.
    while (!hasEnded && iterations === queued && Number.isFinite(residual) && queued < limit) {
      const last = Math.min(limit, queued + nextBatch(queued, residual, tolerance));
      for (; queued < last; queued++) {
        const k = queued % (s + 1);
        session.run(DIRECTION, groupsFor(size), { ...given, k });
        system.apply(v, w, residual);
        measure(w, STEP_LENGTH, k, k < s ? s : s + 2);
        session.run(ADVANCE, groupsFor(size), { ...given, k });
        measure(r, JUDGE, (k + 1) % (s + 1), s + 1);
        session.submit();
      }
      const status = await session.read(state, 0, AT.omega * COMPLEX);
      [residual, hasEnded] = [status[2 * AT.status], status[2 * AT.ended] !== 0];
      iterations = Math.max(0, Math.min(queued, Math.round(status[2 * AT.status + 1]) || 0));
      watch?.(residual, iterations);
    }
    b.set(await session.read(x, 0, size * COMPLEX));
    const unfinished = queued >= limit ? "iteration limit" : "breakdown";
    return { stop: hasEnded ? "converged" : unfinished, iterations, residual };
  }
}
