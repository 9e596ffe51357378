/**
 * The ABg and Harvey–Shack models of a lobe. Each is a function of x = |q − k|/n, the distance from
 * specular in direction cosines. Its shape is fitted to the logarithm of the BSDF, with equal weight
 * on each decade of x, and its height gives it the lobe's power.
 */
import type { Polar } from "../../formats/bsdf/specular_frame.ts";
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { minimize } from "../../numerics/minimize.ts";

const RINGS_A_DECADE = 32;
const DIRECTIONS_A_RING = 12;
/** The fit starts where this share of the power is inside. */
const INNER_SHARE = 1e-3;
/** It leaves out the rings whose power is under this share of the brightest's. */
const FAINT = 1e-4;
/** The bounds of the exponent, and of the knee as a multiple of the nearest and farthest x. */
const [EXPONENTS, KNEES] = [[0.01, 20], [1e-2, 10]];
/** Any exponent fits a flat lobe. This slight pull then chooses a usual one. */
const PULL = { toward: 2, strength: 1e-4 };

/** The logarithm of a model, less that at x = 0, from ln(x/knee) and its exponent. */
type Shape = (logRatio: number, exponent: number) => number;

const softPlus = (y: number) => Math.max(y, 0) + math.log(1 + math.exp(-Math.abs(y)));
const abg: Shape = (logRatio, g) => -softPlus(g * logRatio);
const harveyShack: Shape = (logRatio, slope) => -slope / 2 * softPlus(2 * logRatio);

export interface ScatterModels {
  /** BSDF = A/(B + x^g). A misfit is the rms of ln(model/BSDF). */
  abg: { A: number; B: number; g: number; misfit: number };
  /** BSDF = b0 (1 + (x/L)²)^(S/2). */
  harveyShack: { b0: number; L: number; S: number; misfit: number };
  /** The x that were fitted. */
  range: [number, number];
}

/** A ring about the specular ray, as far as it is above the horizon. */
interface Ring {
  logX: number;
  /** In direction cosines, where an area is cos θ dΩ. */
  area: number;
  values: Float64Array;
}

export interface Modelled {
  /** In degrees, from the normal. */
  specular: number;
  /** Symmetric about the plane of incidence, or not. */
  bsdf(directions: Polar[]): Float64Array;
  /** ∫ BSDF cos θ dΩ. */
  power: number;
}

/** `flat` is the angle, in degrees, within which the lobe is flat. Undefined if there is no light. */
export function fitScatterModels(lobe: Modelled, flat: number): ScatterModels | undefined {
  const rings = sampleRings(lobe, flat);
  const fitted = fittedRings(rings);
  if (fitted.length < 3 || !(lobe.power > 0)) return undefined;
  const [one, other] = [abg, harveyShack].map((shape) => fit(shape, rings, fitted, lobe.power));
  const B = math.pow(one.knee, one.exponent);
  return {
    abg: { A: one.peak * B, B, g: one.exponent, misfit: one.misfit },
    harveyShack: { b0: other.peak, L: other.knee, S: -other.exponent, misfit: other.misfit },
    range: [math.exp(fitted[0].logX), math.exp(fitted.at(-1)!.logX)],
  };
}

function sampleRings({ specular, bsdf }: Modelled, flat: number): Ring[] {
  const k = math.sin(toRadians(specular));
  const step = Math.LN10 / RINGS_A_DECADE;
  const farthest = math.log(1 + k);
  const nearest = math.log(toRadians(flat) * math.cos(toRadians(specular)) / 10);
  const count = Math.ceil((farthest - nearest) / step);
  const logXs = Array.from({ length: count }, (_, i) => farthest - (count - i - 0.5) * step);
  const values = bsdf(logXs.flatMap((logX) => {
    const x = math.exp(logX);
    // From straight back, to the horizon or straight ahead.
    const half = arccos((k * k + x * x - 1) / (2 * k * x));
    return Array.from({ length: DIRECTIONS_A_RING }, (_, i) => {
      const angle = half * (2 * (i + 0.5) / DIRECTIONS_A_RING - 1);
      const [along, across] = [k - x * math.cos(angle), x * math.sin(angle)];
      const theta = toDegrees(math.asin(Math.min(1, math.hypot(along, across))));
      return { theta, phi: toDegrees(math.atan2(across, along)) };
    });
  }));
  const inside = (logX: number) => visibleArea(k, math.exp(logX));
  return logXs.map((logX, i) => ({
    logX,
    area: inside(logX + step / 2) - (i > 0 ? inside(logX - step / 2) : 0),
    values: values.subarray(i * DIRECTIONS_A_RING, (i + 1) * DIRECTIONS_A_RING),
  }));
}

const arccos = (cosine: number) => math.acos(Math.max(-1, Math.min(1, cosine)));

/** The area that the unit circle shares with one of radius x, whose centre is k away. */
function visibleArea(k: number, x: number): number {
  if (x <= 1 - k) return Math.PI * x * x;
  if (x >= 1 + k) return Math.PI;
  const own = arccos((k * k + x * x - 1) / (2 * k * x));
  const unit = math.atan2(x * math.sin(own), k - x * math.cos(own));
  return x * x * own + unit - k * x * math.sin(own);
}

const mean = (values: Float64Array) => values.reduce((a, b) => a + b, 0) / values.length;

function fittedRings(rings: Ring[]): Ring[] {
  const powers = rings.map(({ area, values }) => area * mean(values));
  const [total, brightest] = [powers.reduce((a, b) => a + b, 0), Math.max(...powers)];
  let inside = 0;
  return rings.filter((_, i) =>
    (inside += powers[i]) > INNER_SHARE * total && powers[i] > FAINT * brightest
  );
}

function fit(shape: Shape, rings: Ring[], fitted: Ring[], power: number) {
  // A model is constant on a ring, so the mean and the variance of the logarithms are enough.
  const logs = fitted.map(({ logX, values }) => {
    const floor = FAINT * mean(values);
    const each = values.map((value) => math.log(Math.max(value, floor)));
    const centre = mean(each);
    return { logX, centre, variance: mean(each.map((value) => (value - centre) ** 2)) };
  });
  const model = ([logKnee, logExponent]: number[]) => {
    const exponent = math.exp(logExponent);
    const at = (logX: number) => shape(logX - logKnee, exponent);
    const peak = power / rings.reduce((sum, { logX, area }) => sum + area * math.exp(at(logX)), 0);
    const logPeak = math.log(peak);
    const squares = logs.reduce(
      (sum, { logX, centre, variance }) => sum + (logPeak + at(logX) - centre) ** 2 + variance,
      0,
    );
    return { knee: math.exp(logKnee), exponent, peak, misfit: Math.sqrt(squares / logs.length) };
  };
  const knees = [fitted[0].logX + math.log(KNEES[0]), fitted.at(-1)!.logX + math.log(KNEES[1])];
  const cost = (point: number[]) =>
    model(point).misfit + PULL.strength * (point[1] - math.log(PULL.toward)) ** 2;
  return model(minimize(cost, [knees, EXPONENTS.map(math.log)]));
}
