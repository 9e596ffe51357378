/**
 * GMRES with its basis on the GPU. Arnoldi's process needs nothing of the processor, so it runs many
 * steps between read-backs, which fetch only their columns of the Hessenberg matrix. Classical
 * Gram–Schmidt, done twice, takes six dispatches however long the basis is.
 */
import type { Complex } from "../../complex.ts";
import type { GmresOptions, GmresResult } from "../../linear/gmres.ts";
import { Hessenberg } from "../../linear/hessenberg.ts";
import { COMPLEX, groupsFor, type Kernel } from "../device/kernel.ts";
import type { Session } from "../device/session.ts";
import { type DeviceSystem, nextBatch, partsFor, WORKGROUP_SUM } from "./device_system.ts";

/** The basis starts with room for this many vectors, and doubles. */
const FIRST_ROOM = 16;
const BASIS = "the Krylov basis";

/** Parts of ⟨vᵢ, w⟩ for i < count, and then of ⟨w, w⟩. */
const PROJECT: Kernel = {
  name: "gmres project",
  parameters: ["size", "count", "parts"],
  reads: { basis: "vec2f", w: "vec2f" },
  writes: { partial: "vec2f" },
  declarations: WORKGROUP_SUM,
  body: `
    let row = group / p.parts;
    var sum = ZERO;
    for (var i = group % p.parts * THREADS + thread; i < p.size; i += p.parts * THREADS) {
      var v = w[i];
      if (row < p.count) { v = basis[row * p.size + i]; }
      sum += mul(conj(v), w[i]);
    }
    sum = workgroupSum(thread, sum);
    if (thread == 0u) { partial[group] = sum; }`,
};

/** Sums the parts into h, and adds them to the matrix's column. */
const TOTAL: Kernel = {
  name: "gmres total",
  parameters: ["count", "parts", "column", "again"],
  reads: { partial: "vec2f" },
  writes: { h: "vec2f", columns: "vec2f" },
  body: `
    if (index > p.count) { return; }
    var sum = ZERO;
    for (var part = 0u; part < p.parts; part++) { sum += partial[index * p.parts + part]; }
    h[index] = sum;
    if (p.again == 1u) { sum += columns[p.column + index]; }
    columns[p.column + index] = sum;`,
};

/** w −= Σ hᵢ vᵢ. The second time h is tiny, so Pythagoras gives the norm without cancellation. */
const SUBTRACT: Kernel = {
  name: "gmres subtract",
  parameters: ["size", "count", "column", "again"],
  reads: { h: "vec2f" },
  writes: { basis: "vec2f", v: "vec2f", w: "vec2f", columns: "vec2f" },
  body: `
    if (index >= p.size) { return; }
    var rest = w[index];
    var square = h[p.count].x;
    for (var row = 0u; row < p.count; row++) {
      rest -= mul(h[row], basis[row * p.size + index]);
      square -= dot(h[row], h[row]);
    }
    if (p.again == 0u) {
      w[index] = rest;
      return;
    }
    let norm = sqrt(max(square, 0.0));
    if (norm > 0.0) { rest /= norm; }
    v[index] = rest;
    basis[p.count * p.size + index] = rest;
    if (index == 0u) { columns[p.column + p.count] = vec2f(norm, 0.0); }`,
};

/** v = Σ hᵢ vᵢ. */
const COMBINE: Kernel = {
  name: "gmres combine",
  parameters: ["size", "count"],
  reads: { h: "vec2f", basis: "vec2f" },
  writes: { v: "vec2f" },
  body: `
    if (index >= p.size) { return; }
    var sum = ZERO;
    for (var row = 0u; row < p.count; row++) { sum += mul(h[row], basis[row * p.size + index]); }
    v[index] = sum;`,
};

export class DeviceGmres {
  /** Holds the solution after {@link solve}. */
  readonly v: GPUBuffer;
  readonly #w: GPUBuffer;
  #basis: GPUBuffer;
  /** The most vectors that one buffer holds. */
  readonly #mostRoom: number;

  constructor(private readonly session: Session, private readonly system: DeviceSystem) {
    const bytes = system.size * COMPLEX;
    [this.v, this.#w] = [0, 1].map(() => session.allocate("a vector", bytes));
    this.#basis = session.allocate(BASIS, FIRST_ROOM * bytes);
    this.#mostRoom = Math.floor(session.gpu.largestBuffer / bytes);
  }

  /** For a `b` of unit norm. It takes no more iterations than the device has room for. */
  async solve(b: Float64Array, options: GmresOptions): Promise<GmresResult> {
    const [{ session, system, v }, { tolerance }] = [this, options];
    const limit = Math.min(options.limit, this.#mostRoom - 1);
    const [{ size }, parts] = [system, partsFor(system.size)];
    const h = session.allocate("a column", (limit + 1) * COMPLEX);
    const partial = session.allocate("partial sums", (limit + 1) * parts * COMPLEX);
    session.write(v, b);
    session.submit((encoder) => encoder.copyBufferToBuffer(v, 0, this.#basis, 0, size * COMPLEX));

    const matrix = new Hessenberg();
    let isSound = true;
    while (isSound && matrix.residual > tolerance && matrix.size < limit) {
      const done = matrix.size;
      const batch = Math.min(nextBatch(done, matrix.residual, tolerance), limit - done);
      const height = done + batch + 1;
      this.#makeRoom(height);
      const columns = session.allocate("the Hessenberg matrix", batch * height * COMPLEX);
      const shared = { size, parts, h, partial, columns, v, w: this.#w, basis: this.#basis };
      for (let step = 0; step < batch; step++) {
        system.apply(v, this.#w, matrix.residual);
        const count = done + step + 1;
        for (const again of [0, 1]) {
          const given = { ...shared, count, again, column: step * height };
          session.run(PROJECT, (count + 1) * parts, given);
          session.run(TOTAL, groupsFor(count + 1), given);
          session.run(SUBTRACT, groupsFor(size), given);
        }
        session.submit();
      }
      const values = await session.read(columns, 0, batch * height * COMPLEX);
      session.free(columns);
      for (let step = 0; isSound && step < batch && matrix.residual > tolerance; step++) {
        const column = Array.from({ length: done + step + 2 }, (_, i): Complex => {
          const at = 2 * (step * height + i);
          return [values[at], values[at + 1]];
        });
        isSound = matrix.add(column.slice(0, -1), column.at(-1)![0]);
      }
      options.watch?.(matrix.residual, matrix.size);
    }
    session.write(h, Float32Array.from([...matrix.solve().flat(), 0, 0]));
    session.run(COMBINE, groupsFor(size), { size, count: matrix.size, h, basis: this.#basis, v });
    for (const buffer of [h, partial]) session.free(buffer);
    return matrix.result(tolerance, limit);
  }

  #makeRoom(vectors: number): void {
    const bytes = this.system.size * COMPLEX;
    const room = this.#basis.size / bytes;
    if (vectors <= room) return;
    const wanted = Math.min(Math.max(vectors, 2 * room), this.#mostRoom);
    this.#basis = this.session.grow(BASIS, this.#basis, wanted * bytes);
  }
}
