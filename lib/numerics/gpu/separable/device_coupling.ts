/** The separable operator K, (12) of docs/method.md, on the GPU. A product is five dispatches. */
import type { Pair } from "../../complex.ts";
import { productIntegral } from "../../exponential_basis.ts";
import {
  ACROSS,
  ALONG,
  type Separable,
  SERIES_CUT,
  TERM,
  VERTICAL,
} from "../../separable/separable_operator.ts";
import { groupsFor, type Kernel, unrolled } from "../device/kernel.ts";
import type { Session } from "../device/session.ts";
import type { GridSweeps, Mix } from "../transforms/grid_sweeps.ts";

/** A field's Cartesian components: each is one bundle of terms. */
export const COMPONENTS = 3;
/** The mix is compiled for a multiple of this many terms. */
const TERM_STEP = 8;

/** Where a mode's coefficients for `term` lie. `directions` holds (cos, sin, class). */
const COEFFICIENTS = `
  let at = (u32(direction.z) * p.rank + term) * ${TERM / 2}u;
  let along = coefficients[at + ${ALONG / 2}u];
  let across = coefficients[at + ${ACROSS / 2}u];
  let vertical = coefficients[at + ${VERTICAL / 2}u];
  let field = ${COMPONENTS}u * term * p.modes + index;`;

/** Gⱼ x, where x is first multiplied by a diagonal if it is `weighted`. */
const EXPAND: Kernel = {
  name: "separable expand",
  parameters: ["modes", "rank", "terms", "weighted"],
  reads: { directions: "vec4f", coefficients: "vec2f", diagonal: "vec2f", x: "vec2f" },
  writes: { fields: "vec2f" },
  body: `
    if (index >= p.modes) { return; }
    let direction = directions[index];
    var first = x[2u * index];
    var second = x[2u * index + 1u];
    if (p.weighted == 1u) {
      first = mul(first, diagonal[2u * index]);
      second = mul(second, diagonal[2u * index + 1u]);
    }
    for (var term = 0u; term < p.terms; term++) {
      ${COEFFICIENTS}
      let a = mul(first, along);
      let b = mul(second, across);
      fields[field] = a * direction.x - b * direction.y;
      fields[field + p.modes] = a * direction.y + b * direction.x;
      fields[field + 2u * p.modes] = mul(first, vertical);
    }`,
};

/** y = x + Σ Fᵢ · field, where x is first multiplied by the diagonal unless K's input was. */
const GATHER: Kernel = {
  name: "separable gather",
  parameters: EXPAND.parameters,
  reads: { ...EXPAND.reads, fields: "vec2f" },
  writes: { y: "vec2f" },
  body: `
    if (index >= p.modes) { return; }
    let direction = directions[index];
    var first = x[2u * index];
    var second = x[2u * index + 1u];
    if (p.weighted == 0u) {
      first = mul(first, diagonal[2u * index]);
      second = mul(second, diagonal[2u * index + 1u]);
    }
    for (var term = 0u; term < p.terms; term++) {
      ${COEFFICIENTS}
      let u = fields[field];
      let v = fields[field + p.modes];
      first += mul(u * direction.x + v * direction.y, along) +
        mul(fields[field + 2u * p.modes], vertical);
      second += mul(v * direction.x - u * direction.y, across);
    }
    y[2u * index] = first;
    y[2u * index + 1u] = second;`,
};

/** Each table Tᵢⱼ from its Chebyshev series, by Clenshaw's recurrence. */
const TABULATE: Kernel = {
  name: "separable tabulate",
  parameters: ["samples", "count", "length"],
  reads: { heights: "f32", series: "f32" },
  writes: { tables: "f32" },
  body: `
    if (index >= p.samples) { return; }
    let x = heights[index];
    for (var table = 0u; table < p.count; table++) {
      var b = vec2f(0.0, 0.0);
      for (var n = p.length - 1u; n > 0u; n--) {
        b = vec2f(2.0 * x * b.x - b.y + series[table * p.length + n], b.x);
      }
      tables[table * p.samples + index] = x * b.x - b.y + series[table * p.length];
    }`,
};

/** Term i becomes Σⱼ Tᵢⱼ term j, for at most `most` inputs. */
const mixOf = (most: number): Mix => ({
  name: `separable mix ${most}`,
  parameters: ["samples", "rank"],
  reads: { tables: "f32" },
  body: `
    ${unrolled(most, (j) => `let f${j} = work[at + min(${j}u, p.inputs - 1u) * apart];`)}
    for (var row = 0u; row < p.outputs; row++) {
      let table = row * p.rank * p.samples + point;
      var sum = ZERO;
      ${
    unrolled(most, (j) =>
      `if (${j}u < p.inputs) { sum += f${j} * tables[table + ${j}u * p.samples]; }`)
  }
      work[at + row * apart] = sum;
    }`,
});

/** Each mode's (cos, sin, class, 0). All operators of one lattice share them. */
export function uploadDirections(session: Session, { cos, sin, classes }: Separable): GPUBuffer {
  const directions = new Float32Array(4 * cos.length);
  for (let mode = 0; mode < cos.length; mode++) {
    directions[4 * mode] = cos[mode];
    directions[4 * mode + 1] = sin[mode];
    directions[4 * mode + 2] = classes[mode];
  }
  return session.upload("the modes' directions", directions);
}

export class DeviceCoupling {
  /** The terms of F and of G in their tables of coefficients. */
  readonly #stored: number[];
  readonly #coefficients: GPUBuffer[];
  readonly #tables: GPUBuffer;
  readonly #mix: Mix;

  /** It loads the leading `ranks` terms, for which the `sweeps` must have room. */
  constructor(
    private readonly session: Session,
    private readonly sweeps: GridSweeps,
    private readonly directions: GPUBuffer,
    private readonly data: Separable,
    readonly ranks: Pair,
  ) {
    const [{ left, right, heights, heightScale, depths }, { order }] = [data, sweeps];
    const [samples, count] = [order.length, ranks[0] * ranks[1]];
    this.#tables = session.allocate("the surface's tables", 4 * count * samples);
    this.#stored = [left, right].map(({ basis }) => basis.series.length);
    this.#coefficients = [left, right]
      .map(({ coefficients }) => session.upload("the modes' coefficients", coefficients));
    this.#mix = mixOf(TERM_STEP * Math.ceil(ranks[1] / TERM_STEP));

    const all = left.basis.series.slice(0, ranks[0]).flatMap((phi) =>
      right.basis.series.slice(0, ranks[1])
        .map((psi) => productIntegral(phi, psi, depths, SERIES_CUT.single))
    );
    const length = Math.max(...all.map((terms) => terms.length));
    const series = new Float32Array(count * length);
    all.forEach((terms, i) => series.set(terms.map((term) => term / samples), i * length));
    const [middle, scale] = [(depths.low + depths.high) / 2, 2 / (depths.high - depths.low)];
    const scaled = new Float32Array(samples);
    for (let i = 0; i < samples; i++) {
      scaled[i] = (heights[order[i]] * heightScale - middle) * scale;
    }
    const inputs = {
      heights: session.upload("the heights", scaled),
      series: session.upload("the tables' series", series),
    };
    const tables = this.#tables;
    session.run(TABULATE, groupsFor(samples), { samples, count, length, tables, ...inputs });
    for (const buffer of Object.values(inputs)) session.free(buffer);
  }

  /** y = (D + K) x, with the leading `ranks` terms. */
  addTo(diagonal: GPUBuffer, x: GPUBuffer, y: GPUBuffer, ranks: Pair): void {
    this.#apply({ diagonal, x, y, weighted: 0 }, ranks);
  }

  /** y = (1 + K E) x, for a diagonal E. */
  correct(diagonal: GPUBuffer, x: GPUBuffer, y: GPUBuffer): void {
    this.#apply({ diagonal, x, y, weighted: 1 }, this.ranks);
  }

  #apply(given: Record<string, number | GPUBuffer>, asked: Pair): void {
    const { session, sweeps, directions, data: { modes: { count: modes } } } = this;
    const terms = asked.map((rank, side) => Math.min(rank, this.ranks[side]));
    const pointwise = (kernel: Kernel, side: number): void =>
      session.run(kernel, groupsFor(modes), {
        ...given,
        modes,
        directions,
        fields: sweeps.fields,
        coefficients: this.#coefficients[side],
        rank: this.#stored[side],
        terms: terms[side],
      });
    pointwise(EXPAND, 1);
    sweeps.run(this.#mix, { bundles: COMPONENTS, inputs: terms[1], outputs: terms[0] }, {
      samples: sweeps.order.length,
      rank: this.ranks[1],
      tables: this.#tables,
    });
    pointwise(GATHER, 0);
  }
}
