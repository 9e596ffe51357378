/** The power spectrum of periodic tiles, as measured or smoothed into an estimate. */
import * as math from "../numerics/math.ts";
import type { Pair } from "../numerics/complex.ts";
import { eachHarmonic, type Harmonics } from "../surface/harmonics.ts";
import type { Spectrum } from "../surface/spectrum.ts";
import { isOneDimensional } from "../surface/dimensions.ts";

type GridSpectrum = Spectrum & { kind: "grid" };

/** Harmonics beyond this go on a coarser grid, which keeps the spectrum of a large scan small. */
const FINE = 256;
/** Smoothing averages over ± |m|/RESOLUTION harmonics: at least ± 1, and at most ± WIDEST. */
const RESOLUTION = 6;
const WIDEST = 8;

/** The mean of |c(Q)|² L₁L₂ over tiles of one shape. */
export class Periodogram {
  readonly #fine: GridSpectrum;
  readonly #coarse?: GridSpectrum;
  readonly #stride: number;
  readonly #weight: number;

  constructor(points: Pair, period: Pair, tiles: number) {
    // A profile has one row of nodes, whose integral over Q₂ is the same for any width.
    const size = isOneDimensional(period) ? [period[0], period[0]] : period;
    const half = points.map((n) => n >> 1);
    const grid = (stride: number, nodes: number[]): GridSpectrum => ({
      kind: "grid",
      step: [stride * 2 * Math.PI / size[0], stride * 2 * Math.PI / size[1]],
      half: [nodes[0], nodes[1]],
      power: Array((2 * nodes[0] + 1) * (2 * nodes[1] + 1)).fill(0),
    });
    this.#weight = size[0] * size[1] / tiles;
    this.#stride = Math.ceil(Math.max(...half) / FINE);
    this.#fine = grid(1, half.map((m) => Math.min(m, FINE)));
    if (this.#stride > 1) {
      this.#coarse = grid(this.#stride, half.map((m) => Math.ceil(m / this.#stride)));
    }
  }

  add({ points: [n1, n2], coefficients }: Harmonics): void {
    eachHarmonic([n1, n2], (m1, m2, at) => {
      // The last harmonic of an even axis is half +N/2 and half −N/2.
      const [split1, split2] = [2 * m1 === n1, 2 * m2 === n2];
      const power = this.#weight * (coefficients[at] ** 2 + coefficients[at + 1] ** 2) /
        ((split1 ? 2 : 1) * (split2 ? 2 : 1));
      this.#deposit(m1, m2, power);
      if (split1) this.#deposit(-m1, m2, power);
      if (split2) this.#deposit(m1, -m2, power);
      if (split1 && split2) this.#deposit(-m1, -m2, power);
    });
  }

  /** The tiles' own spectrum, with its speckle. */
  measured(): Spectrum {
    return this.#combine((grid) => grid);
  }

  /** The spectrum with its speckle averaged out, and with nothing beyond `limit` rad/m. */
  estimate(limit = Infinity): Spectrum {
    return this.#combine((grid) => smooth(grid, limit, grid === this.#fine ? WIDEST : 2));
  }

  #combine(finish: (grid: GridSpectrum) => GridSpectrum): Spectrum {
    if (!this.#coarse) return finish(this.#fine);
    return { kind: "sum", parts: [finish(this.#fine), finish(this.#coarse)] };
  }

  /** The fine grid's share falls gradually, so that the sum of the two has no seam. */
  #deposit(m1: number, m2: number, power: number): void {
    const reach = Math.max(Math.abs(m1), Math.abs(m2)) / FINE;
    const share = this.#coarse ? Math.min(Math.max(2 - 2 * reach, 0), 1) : 1;
    addTo(this.#fine, m1, m2, share * power);
    if (!this.#coarse || share === 1) return;
    const rest = (1 - share) * power / this.#stride ** 2;
    const i1 = Math.floor(m1 / this.#stride);
    const i2 = Math.floor(m2 / this.#stride);
    const t1 = m1 / this.#stride - i1;
    const t2 = m2 / this.#stride - i2;
    addTo(this.#coarse, i1, i2, rest * (1 - t1) * (1 - t2));
    addTo(this.#coarse, i1 + 1, i2, rest * t1 * (1 - t2));
    addTo(this.#coarse, i1, i2 + 1, rest * (1 - t1) * t2);
    addTo(this.#coarse, i1 + 1, i2 + 1, rest * t1 * t2);
  }
}

function addTo({ half, power }: GridSpectrum, m1: number, m2: number, value: number): void {
  if (value > 0) power[(m2 + half[1]) * (2 * half[0] + 1) + m1 + half[0]] += value;
}

/**
 * A plain average would raise the flanks of a steep spectrum. So it is only a pilot, which is then
 * multiplied by the average ratio of the periodogram to it.
 */
function smooth(grid: GridSpectrum, limit: number, widest: number): GridSpectrum {
  const pilot = boxAverage(grid, Infinity, widest);
  const ratios = grid.power.map((power, at) => power > 0 ? power / pilot[at] : 0);
  const correction = boxAverage({ ...grid, power: ratios }, limit, widest);
  return { ...grid, power: pilot.map((power, at) => power * correction[at]) };
}

/**
 * The box grows with |Q|, so that a spectrum keeps its shape near zero. Levelling has emptied
 * Q = 0, so that node is left out of every box, and takes the mean of its neighbours.
 */
function boxAverage(grid: GridSpectrum, limit: number, widest: number): number[] {
  const { step, half: [h1, h2], power } = grid;
  const width = 2 * h1 + 1;
  return power.map((_, at) => {
    const [m1, m2] = [at % width - h1, Math.floor(at / width) - h2];
    const q = math.hypot(m1 * step[0], m2 * step[1]);
    if (q > limit) return 0;
    // Ties round down whatever the last bit of q, which keeps the estimate symmetric.
    const [r1, r2] = step.map((s) =>
      Math.min(widest, Math.max(1, Math.round(q / s / RESOLUTION - 1e-9)))
    );
    let [sum, count] = [0, 0];
    for (let j2 = Math.max(m2 - r2, -h2); j2 <= Math.min(m2 + r2, h2); j2++) {
      for (let j1 = Math.max(m1 - r1, -h1); j1 <= Math.min(m1 + r1, h1); j1++) {
        if (j1 === 0 && j2 === 0) continue;
        sum += power[(j2 + h2) * width + j1 + h1];
        count++;
      }
    }
    return sum / count;
  });
}
