/** How much roughness a spectrum holds, and where. Lengths are in metres, wave numbers in rad/m. */
import * as math from "../numerics/math.ts";
import { toRadians } from "../numerics/angles.ts";
import type { Pair } from "../numerics/complex.ts";
import { powerSpectrum, type Spectrum } from "./spectrum.ts";
import { harmonicSteps, isOneDimensional } from "./dimensions.ts";
import { bandRows, lineSpectrum, lineVarianceBeyond } from "./line_spectrum.ts";

/** What becomes of a spectrum on a grid. */
export interface GridMeasures {
  /** The rms height of the whole spectrum. */
  rms: number;
  /** The rms height that surfaces on the grid have, on average. */
  inside: number;
  /** The rms height at wave vectors too large for the grid. */
  outside: number;
  /** The rms of |∇ζ| on the grid. */
  slope: number;
  /** δ/a of the isotropic Gaussian surface with that slope. */
  steepness: number;
}

/** The δ/a beyond which the reduced Rayleigh equation stops conserving energy on a metal. */
export const STEEPNESS_LIMIT = 0.12;

/** The distance from the origin to a region's edge, along a unit vector. */
type Reach = (cos: number, sin: number) => number;

const ANGLES = 720;

/** The rms height of the whole spectrum. */
export function spectrumRms(spectrum: Spectrum): number {
  return "rms" in spectrum ? spectrum.rms : Math.sqrt(varianceBeyond(spectrum, () => -1));
}

/**
 * The variance of a drawn surface's mean height, its harmonic Q = 0. A measured spectrum can be far
 * narrower than the harmonics' spacing, and P(0)/L₁L₂ then far more than all its variance: a flat
 * surface would be moved by many wavelengths. So it is held to that variance.
 */
export function meanHeightVariance(spectrum: Spectrum, size: Pair): number {
  const sampled = sampledVariance(spectrum, size)(0, 0);
  return isMeasured(spectrum) ? Math.min(sampled, spectrumRms(spectrum) ** 2) : sampled;
}

type Variance = (m1: number, m2: number) => number;

/** The spectrum at a harmonic, over the surface's area or the profile's length. */
export function sampledVariance(spectrum: Spectrum, size: Pair): Variance {
  const [step1, step2] = harmonicSteps(size);
  if (!isOneDimensional(size)) {
    const power = powerSpectrum(spectrum);
    return (m1, m2) => power(m1 * step1, m2 * step2) / (size[0] * size[1]);
  }
  if (spectrum.kind === "sinusoid") {
    const periods = Math.round(size[0] / spectrum.period);
    return (m1) => Math.abs(m1) === periods ? spectrum.rms ** 2 / 2 : 0;
  }
  const power = lineSpectrum(spectrum);
  return (m1) => power(m1 * step1) / size[0];
}

/** E|c|² of the harmonic (m₁, m₂) of a drawn surface or profile, in m². */
export function harmonicVariance(spectrum: Spectrum, size: Pair): Variance {
  const sampled = sampledVariance(spectrum, size);
  return (m1, m2) => m1 || m2 ? sampled(m1, m2) : meanHeightVariance(spectrum, size);
}

/** A large scan's estimate is a sum of grids. */
function isMeasured(spectrum: Spectrum): boolean {
  if (spectrum.kind === "sum") return spectrum.parts.some(isMeasured);
  return spectrum.kind === "grid" || spectrum.kind === "table" || spectrum.kind === "line";
}

/** The same shape with another rms height. */
export function withRms(spectrum: Spectrum, rms: number): Spectrum {
  if ("rms" in spectrum) return { ...spectrum, rms };
  const ratio = rms / spectrumRms(spectrum) || 0;
  if (spectrum.kind !== "sum") {
    return { ...spectrum, power: spectrum.power.map((power) => power * ratio * ratio) };
  }
  return { kind: "sum", parts: spectrum.parts.map((p) => withRms(p, spectrumRms(p) * ratio)) };
}

/** The |Q| below which `fraction` of the variance lies. Zero for a flat surface. */
export function bandwidth(spectrum: Spectrum, fraction = 0.99, dimensions: 1 | 2 = 2): number {
  const rms = spectrumRms(spectrum);
  if (rms === 0) return 0;
  const allowed = (1 - fraction) * rms ** 2;
  const beyond = dimensions === 1
    ? (q: number) => profileVarianceBeyond(spectrum, q)
    : varianceBeyondCircle(spectrum);
  let [low, high] = [1e-3, 1e15];
  for (let i = 0; i < 32; i++) {
    const middle = Math.sqrt(low * high);
    if (beyond(middle) > allowed) low = middle;
    else high = middle;
  }
  return high;
}

/** Measures of the surfaces that have the harmonics |m| ≤ ⌊(points − 1)/2⌋ of a spectrum. */
export function gridMeasures(spectrum: Spectrum, size: Pair, points: Pair): GridMeasures {
  const varianceOf = harmonicVariance(spectrum, size);
  const [step1, step2] = harmonicSteps(size);
  const [most1, most2] = points.map((n) => Math.floor((n - 1) / 2));
  let [variance, slope2] = [0, 0];
  for (let m2 = -most2; m2 <= most2; m2++) {
    for (let m1 = -most1; m1 <= most1; m1++) {
      const [q1, q2] = [m1 * step1, m2 * step2];
      const share = varianceOf(m1, m2);
      variance += share;
      slope2 += share * (q1 * q1 + q2 * q2);
    }
  }
  const edge: Reach = (cos, sin) =>
    Math.min((most1 + 0.5) * step1 / Math.abs(cos), (most2 + 0.5) * step2 / Math.abs(sin));
  // Calls inside this literal invite the V8 fault that docs/extending.md describes.
  const rms = spectrumRms(spectrum);
  const beyond = isOneDimensional(size)
    ? profileVarianceBeyond(spectrum, (most1 + 0.5) * step1)
    : varianceBeyond(spectrum, edge);
  const [inside, outside, slope] = [variance, beyond, slope2].map(Math.sqrt);
  const steepness = slope / 2;
  return { rms, inside, outside, slope, steepness };
}

/** What makes a spectrum meaningless, and the parameter to blame. */
export function spectrumProblem(spectrum: Spectrum): { key: string; message: string } | undefined {
  if (spectrum.kind === "sum") return spectrum.parts.map(spectrumProblem).find(Boolean);
  if (spectrum.kind === "k-correlation" && !(spectrum.exponent > 1)) {
    return { key: "exponent", message: "must be above 1, or the rms height is infinite" };
  }
  if (!("band" in spectrum)) return undefined;
  const [low, high] = spectrum.band;
  if (!(low >= 0 && low < high)) {
    return { key: "band", message: "must run from a smaller wave number to a larger one" };
  }
  if (spectrum.kind === "cylindrical") return undefined;
  const { hurst, rolloff = low } = spectrum;
  if (!(hurst >= 0 && hurst <= 1)) return { key: "hurst", message: "must be from 0 to 1" };
  if (rolloff < low || rolloff > high) return { key: "rolloff", message: "must lie in the band" };
  if (rolloff === 0) return { key: "band", message: "must start above zero, or have a rolloff" };
}

/** ∫ power d²Q/(2π)² outside a region around the origin. A negative reach takes everything. */
function varianceBeyond(spectrum: Spectrum, reach: Reach): number {
  if (spectrum.kind === "sum") {
    return spectrum.parts.reduce((total, part) => total + varianceBeyond(part, reach), 0);
  }
  if (spectrum.kind === "grid") return gridVarianceBeyond(spectrum, reach);
  if (spectrum.kind === "line" || spectrum.kind === "sinusoid") {
    return profileVarianceBeyond(spectrum, Math.max(0, reach(1, 0)));
  }
  // In the coordinates u = (a₁Q₁′, a₂Q₂′) every other spectrum is isotropic.
  const { correlation: [a1, a2] = [1, 1], rotation = 0 } = "correlation" in spectrum
    ? spectrum
    : {};
  const [cos, sin] = [math.cos(toRadians(rotation)), math.sin(toRadians(rotation))];
  const tail = radialTail(spectrum);
  let total = 0;
  for (let i = 0; i < ANGLES; i++) {
    const angle = Math.PI * (i + 0.5) / ANGLES;
    const [v1, v2] = [math.cos(angle) / a1, math.sin(angle) / a2];
    const length = Math.sqrt(v1 * v1 + v2 * v2);
    const edge = reach((v1 * cos - v2 * sin) / length, (v1 * sin + v2 * cos) / length);
    total += tail(Math.max(edge, 0) / length);
  }
  return total / ANGLES;
}

/** The variance of a spectrum's one-dimensional form at wave numbers beyond ±`q`. */
function profileVarianceBeyond(spectrum: Spectrum, q: number): number {
  switch (spectrum.kind) {
    case "sum":
      return spectrum.parts.reduce((total, part) => total + profileVarianceBeyond(part, q), 0);
    case "sinusoid":
      return q * spectrum.period < 2 * Math.PI ? spectrum.rms ** 2 : 0;
    case "line":
      return lineVarianceBeyond(spectrum, q);
    case "cylindrical":
    case "self-affine":
      return lineVarianceBeyond(bandRows(spectrum), q);
    default:
      return varianceBeyond(spectrum, (cos) => q / Math.abs(cos));
  }
}

/** {@link varianceBeyond} for circles of many radii, with each node's |Q| found once. */
function varianceBeyondCircle(spectrum: Spectrum): (radius: number) => number {
  if (spectrum.kind === "sum") {
    const parts = spectrum.parts.map(varianceBeyondCircle);
    return (radius) => parts.reduce((total, part) => total + part(radius), 0);
  }
  if (spectrum.kind !== "grid") return (radius) => varianceBeyond(spectrum, () => radius);
  const { step, half, power } = spectrum;
  // The four nodes (±m₁, ±m₂) share their |Q|.
  const radii = new Float64Array((half[0] + 1) * (half[1] + 1));
  const folded = new Float64Array(radii.length);
  for (let m2 = -half[1], at = 0; m2 <= half[1]; m2++) {
    for (let m1 = -half[0]; m1 <= half[0]; m1++, at++) {
      const node = Math.abs(m2) * (half[0] + 1) + Math.abs(m1);
      const q1 = m1 * step[0];
      const q2 = m2 * step[1];
      radii[node] = Math.sqrt(q1 * q1 + q2 * q2);
      folded[node] += power[at];
    }
  }
  return (radius) => {
    let total = 0;
    for (let node = 0; node < radii.length; node++) if (radii[node] > radius) total += folded[node];
    return total * step[0] * step[1] / (4 * Math.PI * Math.PI);
  };
}

/** The variance beyond |u|. */
function radialTail(
  spectrum: Exclude<Spectrum, { kind: "sum" | "grid" | "line" | "sinusoid" }>,
): (u: number) => number {
  switch (spectrum.kind) {
    case "gaussian":
      return (u) => spectrum.rms ** 2 * math.exp(-u * u / 4);
    case "exponential":
      return (u) => spectrum.rms ** 2 / Math.sqrt(1 + u * u);
    case "k-correlation":
      return (u) => spectrum.rms ** 2 * math.pow(1 + u * u, (1 - spectrum.exponent) / 2);
    case "table":
      return tableTail(spectrum.q, spectrum.power);
    case "cylindrical":
    case "self-affine": {
      const [low, high] = spectrum.band;
      const { hurst = 0, rolloff = low } = "hurst" in spectrum ? spectrum : { rolloff: high };
      const tail = tableTail([low, rolloff, high], [1, 1, math.pow(rolloff / high, 2 + 2 * hurst)]);
      return (u) => spectrum.rms ** 2 * tail(u) / tail(0);
    }
  }
}

/** The exact integral of a table's interpolant, ∫ power Q dQ/2π, from `from` upward. */
function tableTail(q: number[], power: number[]): (from: number) => number {
  const segment = (i: number, from: number) => {
    const [a, b] = [Math.max(from, q[i]), q[i + 1]];
    if (a >= b) return 0;
    if (q[i] === 0 || power[i] === 0 || power[i + 1] === 0) {
      const start = power[i] + (power[i + 1] - power[i]) * (a - q[i]) / (b - q[i]);
      return (b - a) * (start * (2 * a + b) + power[i + 1] * (a + 2 * b)) / 6;
    }
    const exponent = math.log(power[i + 1] / power[i]) / math.log(b / q[i]) + 2;
    const span = math.log(b / a);
    return power[i + 1] * b * b *
      (exponent === 0 ? span : -math.expm1(-exponent * span) / exponent);
  };
  const above = new Float64Array(q.length);
  for (let i = q.length - 2; i >= 0; i--) above[i] = above[i + 1] + segment(i, 0);
  return (from) => {
    let [low, high] = [0, q.length - 1];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (q[middle] <= from) low = middle;
      else high = middle;
    }
    return (segment(low, from) + above[high]) / (2 * Math.PI);
  };
}

function gridVarianceBeyond({ step, half, power }: Spectrum & { kind: "grid" }, reach: Reach) {
  let total = 0;
  for (let m2 = -half[1], at = 0; m2 <= half[1]; m2++) {
    for (let m1 = -half[0]; m1 <= half[0]; m1++, at++) {
      const [q1, q2] = [m1 * step[0], m2 * step[1]];
      const q = Math.sqrt(q1 * q1 + q2 * q2);
      if (q > (q === 0 ? reach(1, 0) : reach(q1 / q, q2 / q))) total += power[at];
    }
  }
  return total * step[0] * step[1] / (2 * Math.PI) ** 2;
}
