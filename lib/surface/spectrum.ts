/**
 * Power spectra of surface heights. Lengths are in metres and wave numbers in rad/m. Each analytic
 * spectrum is normalized so that ∫ power d²Q/(2π)² = rms².
 */
import * as math from "../numerics/math.ts";
import { toRadians } from "../numerics/angles.ts";
import type { Pair } from "../numerics/complex.ts";

/** A spectrum with correlation lengths along two axes. */
export interface Correlated {
  rms: number;
  correlation: Pair;
  /** Degrees from x₁ toward x₂ by which the first axis is turned. Default 0. */
  rotation?: number;
}

export type Spectrum =
  /** Correlation function exp(−r²/a²). */
  | ({ kind: "gaussian" } & Correlated)
  /** Correlation function exp(−r/a). */
  | ({ kind: "exponential" } & Correlated)
  /** The ABC model, ∝ (1 + Q²a²)^(−(C + 1)/2), with `exponent` C > 1. C = 2 is exponential. */
  | ({ kind: "k-correlation"; exponent: number } & Correlated)
  /** Constant for `band[0]` < |Q| < `band[1]`. */
  | { kind: "cylindrical"; rms: number; band: Pair }
  /** ∝ |Q|^(−2 − 2 hurst) within `band`, but constant below `rolloff`, which lies in the band. */
  | { kind: "self-affine"; rms: number; hurst: number; band: Pair; rolloff?: number }
  /** Isotropic: `power` in m⁴ at ascending `q`, a power law between rows, and zero outside. */
  | { kind: "table"; q: number[]; power: number[] }
  /**
   * An estimate from a scan: bilinear between the nodes Q = (m₁ step₁, m₂ step₂), |m| ≤ `half`, with
   * m₁ running fastest, and falling to zero one step further out.
   */
  | { kind: "grid"; step: Pair; half: Pair; power: number[] }
  /** Of a profile only: as `table`, with `power` in m³ for each sign of q. */
  | { kind: "line"; q: number[]; power: number[] }
  /** Of a profile only, and not random: ζ = √2 rms cos(2πx₁/period). */
  | { kind: "sinusoid"; rms: number; period: number }
  | { kind: "sum"; parts: Spectrum[] };

/** δ² g(Q) in m⁴. A surface of size L₁×L₂ has Fourier coefficients with E|c(Q)|² = power/(L₁L₂). */
export type Power = (q1: number, q2: number) => number;

/** The spectrum as a function of the wave vector. A profile has `lineSpectrum` in its place. */
export function powerSpectrum(spectrum: Spectrum): Power {
  switch (spectrum.kind) {
    case "gaussian":
      return stretched(spectrum, (u2) => Math.PI * math.exp(-u2 / 4));
    case "exponential":
      return stretched(spectrum, (u2) => 2 * Math.PI * math.pow(1 + u2, -1.5));
    case "k-correlation": {
      const c = spectrum.exponent;
      return stretched(spectrum, (u2) => 2 * Math.PI * (c - 1) * math.pow(1 + u2, -(c + 1) / 2));
    }
    case "cylindrical": {
      const [low, high] = spectrum.band;
      const level = 4 * Math.PI * spectrum.rms ** 2 / (high * high - low * low);
      return banded(spectrum.band, () => level);
    }
    case "self-affine": {
      const { rms, hurst, band: [low, high], rolloff = low } = spectrum;
      const tail = hurst === 0
        ? math.log(high / rolloff)
        : (1 - math.pow(rolloff / high, 2 * hurst)) / (2 * hurst);
      const level = 2 * Math.PI * rms ** 2 / ((rolloff ** 2 - low ** 2) / 2 + rolloff ** 2 * tail);
      return banded(
        spectrum.band,
        (q) => level * math.pow(Math.max(1, q / rolloff), -2 - 2 * hurst),
      );
    }
    case "table":
      return banded([spectrum.q[0], spectrum.q.at(-1)!], (q) => tabulated(spectrum, q));
    case "grid":
      return bilinear(spectrum);
    case "sum": {
      const parts = spectrum.parts.map(powerSpectrum);
      return (q1, q2) => parts.reduce((total, part) => total + part(q1, q2), 0);
    }
    case "line":
    case "sinusoid":
      throw new Error(`a spectrum of kind "${spectrum.kind}" is that of a profile only`);
  }
}

/** Scales and turns a shape given for unit rms and unit correlation length, as a function of Q². */
function stretched(spectrum: Correlated, shape: (u2: number) => number): Power {
  const { rms, correlation: [a1, a2], rotation = 0 } = spectrum;
  const cos = math.cos(toRadians(rotation));
  const sin = math.sin(toRadians(rotation));
  const level = rms * rms * a1 * a2;
  return (q1, q2) => {
    const u1 = a1 * (q1 * cos + q2 * sin);
    const u2 = a2 * (q2 * cos - q1 * sin);
    return level * shape(u1 * u1 + u2 * u2);
  };
}

/** Round lattices have points on a band's very edge. They count half, whatever the rounding. */
export function banded([low, high]: Pair, radial: (q: number) => number): Power {
  const slack = 1e-9;
  return (q1, q2) => {
    const q = Math.sqrt(q1 * q1 + q2 * q2);
    if (q < low * (1 - slack) || q > high * (1 + slack)) return 0;
    const onEdge = q < low * (1 + slack) || q > high * (1 - slack);
    return onEdge ? radial(Math.min(Math.max(q, low), high)) / 2 : radial(q);
  };
}

export function tabulated({ q, power }: { q: number[]; power: number[] }, at: number): number {
  let low = 0;
  let high = q.length - 1;
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (q[middle] <= at) low = middle;
    else high = middle;
  }
  // No power law passes through a zero.
  if (q[low] === 0 || power[low] === 0 || power[high] === 0) {
    return power[low] + (power[high] - power[low]) * (at - q[low]) / (q[high] - q[low]);
  }
  const fraction = math.log(at / q[low]) / math.log(q[high] / q[low]);
  return power[low] * math.pow(power[high] / power[low], fraction);
}

function bilinear({ step, half, power }: { step: Pair; half: Pair; power: number[] }): Power {
  const node = (m1: number, m2: number) =>
    Math.abs(m1) > half[0] || Math.abs(m2) > half[1]
      ? 0
      : power[(m2 + half[1]) * (2 * half[0] + 1) + m1 + half[0]];
  return (q1, q2) => {
    const m1 = Math.floor(q1 / step[0]);
    const m2 = Math.floor(q2 / step[1]);
    const t1 = q1 / step[0] - m1;
    const t2 = q2 / step[1] - m2;
    return (1 - t2) * ((1 - t1) * node(m1, m2) + t1 * node(m1 + 1, m2)) +
      t2 * ((1 - t1) * node(m1, m2 + 1) + t1 * node(m1 + 1, m2 + 1));
  };
}
