/**
 * The flat stack's equations for one |q|, solved ahead of any source: G, and the flat field ψ₀.
 * Numbers in brackets are the equations of docs/rigorous.md.
 */
import { abs, add, type Complex, div, mul, ONE, scale, sub, ZERO } from "../../numerics/complex.ts";
import { legendreStep } from "../../numerics/slabs/legendre.ts";
import { COMPONENTS } from "../../numerics/slabs/slab_system.ts";
import { P, type PolarizationIndex } from "../../optics/geometry/jones.ts";
import { type Materials, verticalNumber } from "../../optics/rayleigh/stack.ts";
import {
  admittanceOf,
  leavingField,
  perAmplitude,
  type Tangential,
} from "../../optics/rayleigh/stack_fields.ts";

export interface FlatSlab {
  levels: number;
  epsilon: Complex;
  /** ε with the loss that keeps G away from resonances. */
  reference: Complex;
  /** In λ/2π. */
  thickness: number;
  /** The |ε| of the norm (R10), if it is not that of `epsilon`. */
  size?: number;
}

export interface FlatStack {
  /** From the bottom up. The last is of the medium of incidence. */
  slabs: FlatSlab[];
  /** What lies under the lowest face, all of it flat. */
  below: Materials;
  /** Whether the lowest slab is of the substrate, so that amplitudes are referred to its top. */
  entersSubstrate: boolean;
}

/** A value for U and one for V. */
type Two = readonly [Complex, Complex];

const timesI = ([re, im]: Complex, size: number): Complex => [-im * size, re * size];

/** A and B of (R6): over a slab, dU/dt = A V and dV/dt = B U. */
export function ratesOf(
  epsilon: Complex,
  d: number,
  q: number,
  polarization: PolarizationIndex,
): Two {
  const squared: Complex = [epsilon[0] - q * q, epsilon[1]];
  return polarization === P
    ? [timesI(epsilon, d), timesI(div(squared, epsilon), d)]
    : [[0, d], timesI(squared, d)];
}

/** ρ₀, ρ₁, … of (R7), for AB = −α²d². */
export function pivotsOf(
  epsilon: Complex,
  { levels, thickness }: Omit<FlatSlab, "reference">,
  q: number,
): Complex[] {
  const product = scale([q * q - epsilon[0], -epsilon[1]], thickness * thickness);
  const pivots = new Array<Complex>(levels).fill(ONE);
  for (let n = levels - 2; n >= 0; n--) {
    const step = legendreStep(n + 1);
    pivots[n] = div(ONE, add(ONE, scale(mul(product, pivots[n + 1]), step * step)));
  }
  return pivots;
}

/** What exp(iαd) becomes in a slab: its Padé approximant. */
export function passage(slab: Omit<FlatSlab, "reference">, q: number): Complex {
  const half = timesI(verticalNumber(slab.epsilon, q), slab.thickness / 2);
  const kappa = mul(half, pivotsOf(slab.epsilon, slab, q)[0]);
  return div(add(ONE, kappa), sub(ONE, kappa));
}

/** The square roots of U's and V's shares in (R10), the energy. */
export function weightsOf(
  slab: FlatSlab,
  q: number,
  polarization: PolarizationIndex,
): [number, number] {
  const [size, d] = [slab.size ?? abs(slab.epsilon), slab.thickness];
  return polarization === P
    ? [Math.sqrt(d * (1 + q * q / size)), Math.sqrt(d * size)]
    : [Math.sqrt(d * (size + q * q)), Math.sqrt(d)];
}

/** The row vector m (1 + sign K), where K has `halves` off its diagonal. */
function through(m: Two, halves: Two, sign: number): Two {
  return [
    add(m[0], scale(mul(m[1], halves[1]), sign)),
    add(m[1], scale(mul(m[0], halves[0]), sign)),
  ];
}

/**
 * Carries the condition m · ψ = h across the slabs in turn: (R8). `sign` is −1 going up, and +1
 * going down. The result has, at each face, m, the factor that h took on the way there, and m as it
 * acts on the next slab's means.
 */
function carry(first: Two, halves: Two[], sign: number) {
  const faces: { m: Two; factor: Complex; onMeans: Two }[] = [];
  let [m, factor] = [first, ZERO];
  for (const k of halves) {
    const onMeans = through(m, k, sign);
    faces.push({ m, factor, onMeans });
    const next = through(onMeans, k, sign);
    const norm = 1 / (abs(next[0]) + abs(next[1]));
    m = [scale(next[0], norm), scale(next[1], norm)];
    factor = scale(sub(ONE, mul(k[0], k[1])), norm);
  }
  faces.push({ m, factor, onMeans: m });
  return faces;
}

/** The field at the lowest face, and at each interface under it, for a bottom exit of 1. */
export function fieldUnder(
  { wavelength, media }: Materials,
  q: number,
  polarization: PolarizationIndex,
): Tangential[] {
  return leavingField(wavelength, media.layers, media.substrate, q, polarization);
}

/** Where the exit of a mode, or of a class, lies among those of all, in complex numbers. */
export const exitAt = (mode: number, polarization: number, side: number): number =>
  4 * mode + 2 * polarization + side;

/** The sides of an exit. */
export const [TOP, BOTTOM] = [0, 1];

/** One polarization's sweeps, through slabs that have these `rates` and ρ₀. */
export function sweepsOf(
  { slabs, below }: FlatStack,
  q: number,
  polarization: PolarizationIndex,
  rates: Two[],
  pivots: Complex[][],
) {
  const admittance = admittanceOf(slabs.at(-1)!.epsilon, q, polarization);
  const under = fieldUnder(below, q, polarization);
  const [psi, slope] = [under[0][0], scale(under[0][1], -1)];
  const halves = rates.map(([a, b], i): Two => {
    const half = scale(pivots[i][0], 0.5);
    return [mul(a, half), mul(b, half)];
  });
  const up = carry([slope, psi], halves, -1);
  const down = carry([scale(admittance, -1), ONE], halves.toReversed(), 1).reverse();
  const means = slabs.map((_, i) => {
    const [[a, b], [c, d]] = [up[i].onMeans, down[i + 1].onMeans];
    const inverse = div(ONE, sub(mul(a, d), mul(b, c)));
    return [d, scale(b, -1), scale(c, -1), a].map((element) => mul(element, inverse));
  });
  // On top the field is U (1, Y). At the bottom it is a multiple of (ψ, −slope).
  const [top, bottom] = [up.at(-1)!.m, down[0].m];
  const leaving = [
    div(ONE, add(top[0], mul(top[1], admittance))),
    div(ONE, sub(mul(bottom[0], psi), mul(bottom[1], slope))),
  ];
  return { up, down, means, admittance, leaving, exit: under.at(-1)![0] };
}

/** ψ₀, which has only the incident mode. */
export interface FlatField {
  /** `[slab][degree][component]`. */
  values: Float64Array;
  /** The incident wave's U at the top face. */
  incident: Complex;
  /** Its bottom exit. */
  bottom: Complex;
}

/** For a mode of length `k`, and unit amplitude at z = 0. */
export function flatField(
  stack: FlatStack,
  k: number,
  polarization: PolarizationIndex,
): FlatField {
  const { slabs } = stack;
  const pivots = slabs.map((slab) => pivotsOf(slab.epsilon, slab, k));
  const rates = slabs.map((one) => ratesOf(one.epsilon, one.thickness, k, polarization));
  const { down, means, admittance, leaving } = sweepsOf(stack, k, polarization, rates, pivots);
  const top = slabs.at(-1)!;
  // The top face is transparent: V − Y U = −2 Y U of the incident wave.
  const incident = div(perAmplitude(top.epsilon, polarization), passage(top, k));
  let gamma = mul(scale(admittance, -2), incident);
  const values = new Float64Array(
    2 * COMPONENTS * slabs.reduce((sum, { levels }) => sum + levels, 0),
  );
  for (let i = slabs.length - 1, first = values.length; i >= 0; i--) {
    first -= 2 * COMPONENTS * slabs[i].levels;
    const weights = weightsOf(slabs[i], k, polarization);
    let below = [mul(means[i][1], gamma), mul(means[i][3], gamma)];
    pivots[i].forEach((pivot, n) => {
      const field = below.map((value) => mul(value, pivot));
      const at = first + 2 * (COMPONENTS * n + 2 * polarization);
      field.forEach((value, part) => values.set(scale(value, weights[part]), at + 2 * part));
      below = rates[i].map((rate, part) => scale(mul(rate, field[1 - part]), legendreStep(n + 1)));
    });
    gamma = mul(gamma, down[i].factor);
  }
  return { values, incident, bottom: mul(gamma, leaving[BOTTOM]) };
}
