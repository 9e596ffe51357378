/** Fourier series at evenly spaced points of one period: all over it, or along a line. */
import { expI, type Pair } from "../../numerics/complex.ts";
import { fft2 } from "../../numerics/fft/fft.ts";

/** The terms exp(2πi (offset + n) · x/L). */
export interface Terms {
  n1: Int32Array;
  n2: Int32Array;
  offset: Pair;
}

export interface Sampler {
  /** Along x₁ and x₂. A line has one along an axis. */
  points: Pair;
  /** Where the first point lies, as shares of the period. */
  origin: Pair;
}

/** From the terms' coefficients to the values at the points, with x₁ fastest. Both are interleaved. */
export type Synthesis = (coefficients: Float64Array) => Float64Array;

export function synthesisOf({ points, origin }: Sampler, { n1, n2, offset }: Terms): Synthesis {
  const wrap = (n: number, length: number): number => (n % length + length) % length;
  // Terms that the points cannot tell apart simply add.
  const places = n1.map((n, i) => 2 * (wrap(n2[i], points[1]) * points[0] + wrap(n, points[0])));
  const shifts = new Float64Array(2 * n1.length);
  n1.forEach((n, i) => {
    const turns = (offset[0] + n) * origin[0] + (offset[1] + n2[i]) * origin[1];
    shifts.set(expI([2 * Math.PI * turns, 0]), 2 * i);
  });
  const [along1, along2] = points.map((length, axis) =>
    Array.from({ length }, (_, i) => expI([2 * Math.PI * offset[axis] * i / length, 0]))
  );
  return (coefficients) => {
    const values = new Float64Array(2 * points[0] * points[1]);
    for (let i = 0; i < places.length; i++) {
      const re = coefficients[2 * i], im = coefficients[2 * i + 1];
      values[places[i]] += re * shifts[2 * i] - im * shifts[2 * i + 1];
      values[places[i] + 1] += re * shifts[2 * i + 1] + im * shifts[2 * i];
    }
    fft2(values, points, 1);
    let at = 0;
    for (const [c2, s2] of along2) {
      for (const [c1, s1] of along1) {
        const cos = c1 * c2 - s1 * s2,
          sin = s1 * c2 + c1 * s2,
          re = values[at],
          im = values[at + 1];
        values[at++] = re * cos - im * sin;
        values[at++] = re * sin + im * cos;
      }
    }
    return values;
  };
}
