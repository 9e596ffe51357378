/**
 * Each spectrum's one-dimensional form, as docs/profiles.md lists them: P₁(q) in m³, with
 * ∫ P₁ dq/2π = rms² over both signs of q. Lengths are in metres and wave numbers in rad/m.
 */
import * as math from "../numerics/math.ts";
import { toRadians } from "../numerics/angles.ts";
import { banded, type Correlated, powerSpectrum, type Spectrum, tabulated } from "./spectrum.ts";

export type LinePower = (q: number) => number;

type Banded = Extract<Spectrum, { kind: "cylindrical" | "self-affine" }>;
type Rows = { q: number[]; power: number[] };

/** Gauss's rule of four points on [0, 1], and the most by which |Q| grows across one use of it. */
const GAUSS = [
  [0.06943184420297371, 0.17392742256872692],
  [0.33000947820757187, 0.32607257743127305],
  [0.6699905217924281, 0.32607257743127305],
  [0.9305681557970262, 0.17392742256872692],
];
const PIECE = 1.25;
/** From here on, the series for Γ(x + ½)/Γ(x) is good to 1e-13. */
const ASYMPTOTIC = 50;

/** A profile of length L has Fourier coefficients with E|c(q)|² = P₁(q)/L. */
export function lineSpectrum(spectrum: Spectrum): LinePower {
  switch (spectrum.kind) {
    case "gaussian":
      return stretched(spectrum, (u2) => Math.sqrt(Math.PI) * math.exp(-u2 / 4));
    case "exponential":
      return stretched(spectrum, (u2) => 2 / (1 + u2));
    case "k-correlation": {
      const c = spectrum.exponent;
      const level = 2 * Math.sqrt(Math.PI) * gammaRatio((c - 1) / 2);
      return stretched(spectrum, (u2) => level * math.pow(1 + u2, -c / 2));
    }
    case "cylindrical":
    case "self-affine":
      return lineSpectrum({ kind: "line", ...bandRows(spectrum) });
    case "line": {
      const power = banded([spectrum.q[0], spectrum.q.at(-1)!], (q) => tabulated(spectrum, q));
      // Zero is no edge of a band, as the spectrum goes on to negative q.
      return (q) => q === 0 && spectrum.q[0] === 0 ? spectrum.power[0] : power(q, 0);
    }
    case "table":
      return (q) => projected(spectrum, Math.abs(q));
    case "grid": {
      const { step, half, power } = spectrum;
      const sums = Array<number>(2 * half[0] + 1).fill(0);
      power.forEach((value, at) => sums[at % sums.length] += value * step[1] / (2 * Math.PI));
      const row = powerSpectrum({ kind: "grid", step, half: [half[0], 0], power: sums });
      return (q) => row(q, 0);
    }
    case "sum": {
      const parts = spectrum.parts.map(lineSpectrum);
      return (q) => parts.reduce((total, part) => total + part(q), 0);
    }
    case "sinusoid":
      throw new Error("a grating has orders, and no spectral density");
  }
}

/** The correlation length along x₁. */
export function correlationAlongLine({ correlation: [a1, a2], rotation = 0 }: Correlated): number {
  return 1 / math.hypot(math.cos(toRadians(rotation)) / a1, math.sin(toRadians(rotation)) / a2);
}

/** A spectrum that is given by its band keeps that band, and its Hurst exponent. */
export function bandRows(spectrum: Banded): Rows {
  const [low, high] = spectrum.band;
  const { hurst = 0, rolloff = low } = "hurst" in spectrum ? spectrum : { rolloff: high };
  const q = [...new Set([low, rolloff, high])];
  const shape = q.map((at) => math.pow(Math.max(1, at / rolloff), -1 - 2 * hurst));
  const level = spectrum.rms ** 2 / lineVarianceBeyond({ q, power: shape }, 0);
  return { q, power: shape.map((value) => level * value) };
}

/** The exact integral of a line's table over |q| > `from`. */
export function lineVarianceBeyond(rows: Rows, from: number): number {
  const { q, power } = rows;
  let sum = 0;
  for (let i = q.length - 2; i >= 0 && q[i + 1] > from; i--) {
    const [a, b] = [Math.max(from, q[i]), q[i + 1]];
    if (q[i] === 0 || power[i] === 0 || power[i + 1] === 0) {
      sum += (b - a) * (tabulated(rows, a) + power[i + 1]) / 2;
      continue;
    }
    const exponent = math.log(power[i + 1] / power[i]) / math.log(b / q[i]) + 1;
    const span = math.log(b / a);
    sum += power[i + 1] * b * (exponent === 0 ? span : -math.expm1(-exponent * span) / exponent);
  }
  return sum / Math.PI;
}

/** Scales a shape given for unit rms and unit correlation length, as a function of q². */
function stretched(spectrum: Correlated, shape: (u2: number) => number): LinePower {
  const length = correlationAlongLine(spectrum);
  const level = spectrum.rms ** 2 * length;
  return (q) => level * shape((q * length) ** 2);
}

/** Γ(x + ½)/Γ(x), by its recurrence up to where its asymptotic series holds. */
function gammaRatio(x: number): number {
  let factor = 1;
  for (; x < ASYMPTOTIC; x++) factor *= x / (x + 0.5);
  const t = 1 / x;
  return factor * Math.sqrt(x) * math.exp(t * (-1 / 8 + t * t * (1 / 192 - t * t / 640)));
}

/** ∫ P(q, Q₂) dQ₂/2π, for an isotropic table. */
function projected(rows: Rows, q: number): number {
  const across = (radius: number) => Math.sqrt(radius * radius - q * q);
  let sum = 0;
  for (let i = rows.q.length - 2; i >= 0 && rows.q[i + 1] > q; i--) {
    const end = rows.q[i + 1];
    for (let low = Math.max(q, rows.q[i]), high; low < end; low = high) {
      high = low === 0 ? end : Math.min(end, PIECE * low);
      const [start, width] = [across(low), across(high) - across(low)];
      for (const [node, weight] of GAUSS) {
        sum += weight * width * tabulated(rows, Math.sqrt(q * q + (start + node * width) ** 2));
      }
    }
  }
  return sum / Math.PI;
}
