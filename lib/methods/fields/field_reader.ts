/** E and H at true positions, from the field in the flattened coordinates. Lengths are in λ/2π. */
import { type Complex, div, expI, mul, scale } from "../../numerics/complex.ts";
import { legendreValues } from "../../numerics/slabs/legendre.ts";
import { P_U, P_V, S_U, S_V } from "../../numerics/slabs/slab_system.ts";
import { interfacesOf } from "../../optics/geometry/interfaces.ts";
import { anchor, type ClassedLattice } from "../../optics/geometry/lattice.ts";
import { isPerfectConductor } from "../../optics/geometry/problem.ts";
import { verticalNumber } from "../../optics/rayleigh/stack.ts";
import { harmonicSteps } from "../../surface/dimensions.ts";
import { eachHarmonic, toHarmonics } from "../../surface/harmonics.ts";
import type { Face } from "../rigorous/slabs.ts";
import { OuterWaves } from "./outer_waves.ts";
import { type Sampler, type Synthesis, synthesisOf } from "./sampler.ts";
import {
  atDepth,
  type Modal,
  MODE_WIDTH,
  modesOf,
  type Wave,
  type Wavefield,
} from "./wavefield.ts";

/** `[point][E, H][x₁, x₂, x₃]`, interleaved. */
export type Vectors = Float64Array;

/** Numbers of one vector, and of one point. */
export const [VECTOR_WIDTH, POINT_WIDTH] = [6, 12];

/** A face at the points: its height z, and its slopes. */
export interface Sheet {
  z: Float64Array;
  slopes: readonly [Float64Array, Float64Array];
}

export const SIDES_OF_INTERFACE = ["above", "below"] as const;
export type InterfaceSide = typeof SIDES_OF_INTERFACE[number];

/** (R3): turns (Eu, Ev, Dw/ε) and (Hu, Hv, Bw) of one point into Cartesian components, in place. */
function untilt(vectors: Vectors, point: number, a: number, b: number): void {
  for (let kind = 0; kind < 2; kind++) {
    for (let part = 0; part < 2; part++) {
      const at = POINT_WIDTH * point + VECTOR_WIDTH * kind + part;
      const z = (vectors[at + 4] + a * vectors[at] + b * vectors[at + 2]) / (1 + a * a + b * b);
      vectors[at] -= a * z;
      vectors[at + 2] -= b * z;
      vectors[at + 4] = z;
    }
  }
}

/** Reads a field at one sampler's points, at any heights. */
export class FieldReader {
  readonly count: number;
  readonly #modes: ClassedLattice;
  readonly #synthesize: Synthesis;
  readonly #surfaces: Sheet[];
  #outerWaves?: OuterWaves;

  constructor(private readonly field: Wavefield, sampler: Sampler) {
    const { problem, grid, heights } = field;
    this.count = sampler.points[0] * sampler.points[1];
    this.#modes = modesOf(problem);
    this.#synthesize = synthesisOf(sampler, { ...this.#modes, offset: anchor(problem).offset });
    const [n1, n2] = [0, 1].map(() => new Int32Array(grid[0] * grid[1]));
    eachHarmonic(grid, (m1, m2, at) => [n1[at / 2], n2[at / 2]] = [m1, m2]);
    const series = synthesisOf(sampler, { n1, n2, offset: [0, 0] });
    const real = (coefficients: Float64Array) => series(coefficients).filter((_, i) => i % 2 === 0);
    const steps = harmonicSteps(problem.size, problem.wavelength);
    this.#surfaces = heights.map((one) => {
      const { coefficients: c } = toHarmonics({ points: grid, size: problem.size, heights: one });
      const slope = (n: Int32Array, step: number) =>
        real(c.map((_, i) => n[i >> 1] * step * (i % 2 ? c[i - 1] : -c[i + 1])));
      return { z: real(c), slopes: [slope(n1, steps[0]), slope(n2, steps[1])] };
    });
  }

  get #outer(): OuterWaves {
    return this.#outerWaves ??= new OuterWaves(this.field, this.#modes);
  }

  #sheetOf({ depth, surface = -1 }: Face): Sheet {
    const flat = new Float64Array(this.count);
    const { z, slopes } = this.#surfaces[surface] ?? { z: flat, slopes: [flat, flat] as const };
    return { z: z.map((height) => height - depth), slopes };
  }

  /** An interface, counted from the top. */
  interface(index: number): Sheet {
    const { media, wavelength } = this.field.problem;
    const { depth, surface } = interfacesOf(media)[index];
    return this.#sheetOf({ depth: 2 * Math.PI * depth / wavelength, surface });
  }

  /** (Eu, Ev, Dw/ε) and (Hu, Hv, Bw) at the points, by (R2) and (R4). */
  #flattened(values: Modal, epsilon: Complex): Vectors {
    const { count, cos, sin, classes, lengths } = this.#modes;
    const [re, im] = div([-1, 0], epsilon);
    const parts = Array.from({ length: POINT_WIDTH / 2 }, () => new Float64Array(2 * count));
    const [eu, ev, dw, hu, hv, bw] = parts;
    for (let mode = 0; mode < count; mode++) {
      const from = MODE_WIDTH * mode, q = lengths[classes[mode]];
      for (let i = 0, to = 2 * mode; i < 2; i++, to++) {
        const hs = values[from + 2 * P_U + i], eq = values[from + 2 * P_V + i];
        const es = values[from + 2 * S_U + i], hq = -values[from + 2 * S_V + i];
        eu[to] = eq * cos[mode] - es * sin[mode];
        ev[to] = eq * sin[mode] + es * cos[mode];
        dw[to] = q * (re * hs + (i ? im : -im) * values[from + 2 * P_U + 1 - i]);
        hu[to] = hq * cos[mode] - hs * sin[mode];
        hv[to] = hq * sin[mode] + hs * cos[mode];
        bw[to] = q * es;
      }
    }
    const vectors = new Float64Array(POINT_WIDTH * this.count);
    parts.forEach((part, c) => {
      const sampled = this.#synthesize(part);
      for (let point = 0; point < this.count; point++) {
        vectors[POINT_WIDTH * point + 2 * c] = sampled[2 * point];
        vectors[POINT_WIDTH * point + 2 * c + 1] = sampled[2 * point + 1];
      }
    });
    return vectors;
  }

  #onSheet(values: Modal, epsilon: Complex, { slopes: [a, b] }: Sheet): Vectors {
    const vectors = this.#flattened(values, epsilon);
    for (let point = 0; point < this.count; point++) untilt(vectors, point, a[point], b[point]);
    return vectors;
  }

  /** On one side of an interface. Each side comes from its own slab. */
  onInterface(wave: Wave, index: number, side: InterfaceSide): Vectors {
    const { problem: { media }, cuts, below } = this.field;
    const interfaces = interfacesOf(media);
    const epsilon = interfaces[index][side];
    if (isPerfectConductor(epsilon)) return new Float64Array(POINT_WIDTH * this.count);
    const lowest = interfaces.findLastIndex(({ surface }) => surface !== undefined);
    const values = cuts.length === 0 || index > lowest
      ? this.#outer.onInterface(wave, index - media.layers.length + below.media.layers.length)
      : side === "above"
      ? atDepth(wave.slabs[index], 0)
      : atDepth(wave.slabs[index + 1], 1);
    return this.#onSheet(values, epsilon, this.interface(index));
  }

  /** At all points of each of these heights. */
  atHeights(wave: Wave, heights: number[]): Vectors[] {
    const { cuts, problem: { media } } = this.field;
    const [top, lowest] = [cuts[0]?.upper ?? { depth: 0 }, cuts.at(-1)?.lower ?? { depth: 0 }];
    const { z: floor } = this.#sheetOf(lowest);
    const rows = heights.map((z) => {
      if (z >= -top.depth) {
        return this.#flattened(this.#outer.above(wave, z + top.depth), [media.incident, 0]);
      }
      const under = z < -lowest.depth && lowest.surface === undefined &&
        this.#outer.below(wave, -lowest.depth - z);
      return under
        ? this.#flattened(under.values, under.epsilon)
        : new Float64Array(POINT_WIDTH * this.count);
    });
    cuts.forEach((_, slab) => this.#fillSlab(wave, slab, heights, rows));
    if (lowest.surface === undefined || isPerfectConductor(media.substrate)) return rows;
    // Under a face that follows an opaque surface, what is left of the field dies as a plane wave does.
    const [onFace, alpha] = [
      this.#onSheet(wave.bottom, media.substrate, this.#sheetOf(lowest)),
      verticalNumber(media.substrate, 0),
    ];
    heights.forEach((z, row) =>
      floor.forEach((face, point) => {
        if (z >= face) return;
        const phase = expI(scale(alpha, face - z));
        for (let at = POINT_WIDTH * point; at < POINT_WIDTH * (point + 1); at += 2) {
          rows[row].set(mul([onFace[at], onFace[at + 1]], phase), at);
        }
      })
    );
    return rows;
  }

  /** Adds the field at those points of the rows that lie in one slab. */
  #fillSlab(wave: Wave, slab: number, heights: number[], rows: Vectors[]): void {
    const [cut, degrees] = [this.field.cuts[slab], wave.slabs[slab]];
    const [lower, upper] = [this.#sheetOf(cut.lower), this.#sheetOf(cut.upper)];
    const inside = heights.flatMap((z, row) =>
      Array.from(lower.z).flatMap((low, point) => {
        if (!(z >= low && z < upper.z[point])) return [];
        const t = (z - low) / (upper.z[point] - low);
        return { vectors: rows[row], point, t, weights: legendreValues(degrees.length - 1, t) };
      })
    );
    if (inside.length === 0) return;
    degrees.forEach((values, n) => {
      const term = this.#flattened(values, cut.epsilon);
      for (const { vectors, point, weights } of inside) {
        for (let at = POINT_WIDTH * point; at < POINT_WIDTH * (point + 1); at++) {
          vectors[at] += weights[n] * term[at];
        }
      }
    });
    for (const { vectors, point, t } of inside) {
      const [a, b] = [0, 1].map((axis) =>
        (1 - t) * lower.slopes[axis][point] + t * upper.slopes[axis][point]
      );
      untilt(vectors, point, a, b);
    }
  }
}

/** |E|² at each point. */
export function intensityOf(vectors: Vectors): Float64Array {
  return Float64Array.from({ length: vectors.length / POINT_WIDTH }, (_, point) => {
    let sum = 0;
    for (let i = 0; i < VECTOR_WIDTH; i++) sum += vectors[POINT_WIDTH * point + i] ** 2;
    return sum;
  });
}
