/** How a surface's roughness is spread over wave numbers. Lengths are in λ/2π, and Q in ω/c. */
import type { Pair } from "../numerics/complex.ts";
import { fft2 } from "../numerics/fft/fft.ts";
import type { Spectrum } from "./spectrum.ts";
import { harmonicVariance } from "./spectrum_measures.ts";
import type { Surface } from "./surface.ts";
import { harmonicSteps } from "./dimensions.ts";

/** The width of the rings in which the spectrum is summed. All beyond the last is in the last. */
const RING = 0.05;
const RINGS = 4000;

/** The powers n of |Q| that weight the harmonics: the variance, the layer and the slope's. */
export const [VARIANCE, LAYER, SLOPE] = [0, 1, 2] as const;
const POWERS = 4;

export class Texture {
  /** `[ring][n]`: Σ |c(Q)|² |Q|ⁿ. Ring i holds (i − 1) RING < |Q| ≤ i RING. */
  readonly #rings: Float64Array;
  /** Among how many harmonics the variance is shared: (Σ |c|²)²/Σ |c|⁴. A sinusoid has two. */
  readonly harmonics: number;

  /** `power` gives |c|² in m², for the harmonics |m| ≤ `most`. */
  private constructor(
    size: Pair,
    most: Pair,
    wavelength: number,
    power: (m1: number, m2: number) => number,
  ) {
    const [step1, step2] = harmonicSteps(size, wavelength);
    const scale = (2 * Math.PI / wavelength) ** 2;
    const last = Math.min(RINGS, Math.ceil((most[0] * step1 + most[1] * step2) / RING) + 1);
    const rings = this.#rings = new Float64Array(POWERS * (last + 1));
    let squares = 0;
    for (let m2 = -most[1]; m2 <= most[1]; m2++) {
      for (let m1 = -most[0]; m1 <= most[0]; m1++) {
        const q = Math.sqrt((m1 * step1) ** 2 + (m2 * step2) ** 2);
        const at = POWERS * Math.min(last, Math.ceil(q / RING));
        const variance = scale * power(m1, m2);
        for (let n = 0, term = variance; n < POWERS; n++, term *= q) rings[at + n] += term;
        if (q > 0) squares += variance * variance;
      }
    }
    this.harmonics = this.sum(VARIANCE, 0) ** 2 / squares || 0;
  }

  /** The mean over the surfaces that `points` hold of a spectrum. */
  static ofSpectrum(spectrum: Spectrum, size: Pair, points: Pair, wavelength: number): Texture {
    const most: Pair = [(points[0] - 1) >> 1, (points[1] - 1) >> 1];
    return new Texture(
      size,
      most,
      wavelength,
      harmonicVariance(spectrum, size),
    );
  }

  static ofSurface({ points, size, heights }: Surface, wavelength: number): Texture {
    const [n1, n2] = points;
    const values = new Float64Array(2 * heights.length);
    heights.forEach((z, i) => values[2 * i] = z / heights.length);
    fft2(values, points, -1);
    return new Texture(size, [n1 >> 1, n2 >> 1], wavelength, (m1, m2) => {
      // An even line's last harmonic is half +N/2 and half −N/2.
      const share = (2 * Math.abs(m1) === n1 ? 0.25 : 1) * (2 * Math.abs(m2) === n2 ? 0.25 : 1);
      const at = 2 * ((m2 + n2) % n2 * n1 + (m1 + n1) % n1);
      return share * (values[at] ** 2 + values[at + 1] ** 2);
    });
  }

  /** Σ |c(Q)|² |Q|ⁿ for n up to 3, over |Q| > `from`, or over all. */
  sum(n: number, from = -1): number {
    let sum = 0;
    const first = Math.max(0, Math.floor(from / RING) + 1);
    for (let at = POWERS * first + n; at < this.#rings.length; at += POWERS) sum += this.#rings[at];
    return sum;
  }

  /** The least |Q| beyond which `isSmall` holds of that sum, and of all further out. */
  reach(n: number, isSmall: (beyond: number, q: number) => boolean): number {
    let ring = this.#rings.length / POWERS - 1;
    for (let beyond = 0; ring > 0; ring--) {
      if (!isSmall(beyond += this.#rings[POWERS * ring + n], (ring - 1) * RING)) break;
    }
    return ring * RING;
  }
}

/**
 * The mean |Q| of the layer's thickness less its spread, from the sums for n = 0 to 3. For a grating
 * it is the wave number, and a smaller step of a cutoff may add no mode that the light couples to.
 */
export function leastStepOf([, layer, slopes, third]: number[]): number {
  const [mean, meanSquare] = [slopes / layer || 0, third / layer || 0];
  return mean - Math.sqrt(Math.max(0, meanSquare - mean * mean));
}
