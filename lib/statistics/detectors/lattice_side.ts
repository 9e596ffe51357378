/** One side's lattice, and what first-order theory says on it and off it. */
import { toRadians } from "../../numerics/angles.ts";
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { type Direction, directions, isSpecular } from "../../optics/geometry/directions.ts";
import { JONES, POLARIZATIONS } from "../../optics/geometry/jones.ts";
import { incidentVector, modeSpacing } from "../../optics/geometry/lattice.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { firstOrder } from "../../optics/rayleigh/first_order.ts";
import type { PreparedScan } from "../../surface/source.ts";
import { spectrumRms } from "../../surface/spectrum_measures.ts";
import { spectraOf } from "../first_order_light.ts";
import { PRODUCT, productsOf } from "../batches.ts";
import { Lobe } from "../continuum/lobe.ts";
import type { Average, Batches } from "../ensemble.ts";
import type { Quadratic } from "../polarization.ts";
import { mirrorIn, type Symmetry, symmetryOf } from "./symmetry.ts";

/** The shapes from which a BRDF is built, at one direction: F, K and U of docs/directions.md. */
export interface Shapes {
  /** First-order theory's BRDF, for each product. */
  first: Float64Array;
  /** The same for a white spectrum: how gentle slopes polarize light, at any height. */
  kernel: Float64Array;
  /** For each scattered polarization: how the media let out light that has lost its polarization. */
  outlet: number[];
}

/** An azimuth from the plane of incidence, in radians, at which no channel has a zero. */
const GENERIC_AZIMUTH = 3 * Math.PI / 4;
/** The normal and the horizon are approached this far, in shares of the index. */
const [NEAR_NORMAL, NEAR_HORIZON] = [1e-100, 1 - 1e-14];
/** Points that are nearer than this, in lattice steps, are the same. */
export const SAME_PLACE = 1e-6;

export class LatticeSide {
  readonly modes: Direction[];
  readonly cosines: Float64Array;
  readonly batches: Batches;
  readonly lobe: Lobe;
  readonly k: Pair;
  /** Of the plane of incidence, in radians. */
  readonly azimuth: number;
  readonly spacing: Pair;
  /** The variance of the phase that the roughest surface gives a beam along the normal. */
  readonly phase: number;
  readonly symmetry: Symmetry;
  readonly mirror: (q: Pair) => Pair;
  /** Each mode's mirror image, if the symmetry is a mirror that maps the lattice onto itself. */
  readonly partners?: number[];
  /** The mode at each order, from −`#reach` to `#reach`, or −1. */
  #places: Int32Array;
  #reach: number[];
  /** The highest harmonics that the surfaces have. */
  #band: number[];
  #products: Quadratic;
  #kernel: (q: Pair) => Float64Array;
  #atModes: Shapes[] = [];

  constructor(readonly average: Average, readonly side: Side, readonly scan?: PreparedScan) {
    const { ensemble, ensemble: { problem } } = average;
    const batches = average[side]?.batches;
    if (!batches) throw new Error(`cannot estimate a BRDF without samples of the ${side} light`);
    this.batches = batches;
    const modes = this.modes = directions(problem, side);
    this.lobe = new Lobe(ensemble, side, scan);
    this.cosines = Float64Array.from(modes, ({ q }) => this.cosine(q));
    this.k = incidentVector(problem);
    this.azimuth = toRadians(problem.incidence.phi);
    this.spacing = modeSpacing(problem);
    this.mirror = mirrorIn(problem.incidence.phi);
    this.#products = productsOf(ensemble);
    this.#kernel = firstOrder(problem, side);
    this.#band = average.points.map((points) => Math.floor((points - 1) / 2));
    const [reach1, reach2] = this.#reach = [0, 1].map((axis) =>
      modes.reduce((most, { order }) => Math.max(most, Math.abs(order[axis])), 0)
    );
    this.#places = new Int32Array((2 * reach1 + 1) * (2 * reach2 + 1)).fill(-1);
    modes.forEach(({ order: [m1, m2] }, i) => {
      this.#places[(m2 + reach2) * (2 * reach1 + 1) + m1 + reach1] = i;
    });
    const rms = Math.max(...spectraOf(ensemble, scan).map(spectrumRms));
    this.phase = problem.media.incident * (4 * Math.PI * rms / problem.wavelength) ** 2;
    this.symmetry = symmetryOf(ensemble, scan);
    if (this.symmetry !== "mirror") return;
    const partners = modes.map(({ q }) => {
      const [x, y] = this.steps(this.mirror(q));
      const off = math.hypot(x - Math.round(x), y - Math.round(y));
      return off < SAME_PLACE ? this.modeAt(Math.round(x), Math.round(y)) : -1;
    });
    if (!partners.includes(-1)) this.partners = partners;
  }

  /** The index of the mode of an order, or −1 if it carries no light away. */
  modeAt(m1: number, m2: number): number {
    const [reach1, reach2] = this.#reach;
    if (Math.abs(m1) > reach1 || Math.abs(m2) > reach2) return -1;
    return this.#places[(m2 + reach2) * (2 * reach1 + 1) + m1 + reach1];
  }

  /** Whether a mode samples the diffuse light. The specular one's variance is the mean height's. */
  isSample(mode: number): boolean {
    return mode >= 0 && !isSpecular(this.modes[mode]);
  }

  /** A direction's place from the specular one, in lattice steps. */
  steps([q1, q2]: Pair): Pair {
    return [(q1 - this.k[0]) / this.spacing[0], (q2 - this.k[1]) / this.spacing[1]];
  }

  /** cos θ. */
  cosine([q1, q2]: Pair): number {
    return Math.sqrt(Math.max(0, 1 - (q1 * q1 + q2 * q2) / this.lobe.index ** 2));
  }

  /** At |q| = `radius` and an azimuth in radians. */
  shapes(radius: number, phi: number): Shapes {
    const { lobe: { index }, azimuth } = this;
    const length = index * Math.min(Math.max(radius / index, NEAR_NORMAL), NEAR_HORIZON);
    const along = (angle: number): Pair => [length * math.cos(angle), length * math.sin(angle)];
    const q = along(phi);
    const first = new Float64Array(this.#products.count);
    this.lobe.brdf(this.#products, radius, phi, first);
    const generic = this.#white(along(azimuth + GENERIC_AZIMUTH));
    const outlet = POLARIZATIONS.map((to) => generic[PRODUCT.p + to] + generic[PRODUCT.s + to]);
    return { first, kernel: this.#white(q), outlet };
  }

  /** Those of a mode's samples, which have no first-order light if the grid lacks their harmonic. */
  shapesAt(mode: number): Shapes {
    if (this.#atModes[mode]) return this.#atModes[mode];
    const { q, phi, order } = this.modes[mode];
    const shapes = this.shapes(math.hypot(...q), toRadians(phi));
    if (order.some((m, axis) => Math.abs(m) > this.#band[axis])) shapes.first.fill(0);
    return this.#atModes[mode] = shapes;
  }

  #white(q: Pair): Float64Array {
    const [jones, { count, write }] = [this.#kernel(q), this.#products];
    const [sum, one] = [new Float64Array(count), new Float64Array(count)];
    for (let from = 0; from < jones.length; from += JONES) {
      write(jones, from, this.cosine(q), one, 0, 1);
      for (let i = 0; i < count; i++) sum[i] += one[i];
    }
    return sum;
  }
}
