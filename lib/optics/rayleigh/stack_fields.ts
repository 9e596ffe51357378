/**
 * A flat stack's waves at every interface, as the pairs (U, V) of (R4) in docs/rigorous.md.
 * Lengths are in λ/2π and wave vectors in ω/c.
 */
import {
  abs,
  add,
  type Complex,
  div,
  expI,
  mul,
  ONE,
  scale,
  sub,
  upperSqrt,
  ZERO,
} from "../../numerics/complex.ts";
import { P, type PolarizationIndex } from "../geometry/jones.ts";
import { isPerfectConductor, type Layer, type Side } from "../geometry/problem.ts";
import { admittance, type Materials, verticalNumber } from "./stack.ts";

/** U and V. The power that goes up is Re(U V*). */
export type Tangential = readonly [u: Complex, v: Complex];

/** Below this |αd|, sin(αd)/α is taken as d. */
const THIN = 1e-5;

/** V/U of a wave that goes up. */
export function admittanceOf(
  epsilon: Complex,
  q: number,
  polarization: PolarizationIndex,
): Complex {
  return admittance(verticalNumber(epsilon, q), epsilon, polarization);
}

/** U over the amplitude, in a medium. */
export const perAmplitude = (epsilon: Complex, polarization: PolarizationIndex): Complex =>
  polarization === P ? upperSqrt(epsilon) : ONE;

export const timesBoth = ([u, v]: Tangential, factor: Complex): Tangential => [
  mul(u, factor),
  mul(v, factor),
];

/** The field a height `d` further up in one medium, times `phase` = exp(iαd) so that it is finite. */
export function climb(
  [u, v]: Tangential,
  epsilon: Complex,
  d: number,
  q: number,
  polarization: PolarizationIndex,
): { field: Tangential; phase: Complex } {
  const alpha = verticalNumber(epsilon, q);
  const phase = expI(scale(alpha, d));
  const twice = mul(phase, phase);
  const cos = scale(add(twice, ONE), 0.5);
  const sinc = abs(alpha) * d < THIN ? mul([0, d], phase) : div(sub(twice, ONE), scale(alpha, 2));
  const [c, squared] = [polarization === P ? epsilon : ONE, mul(alpha, alpha)];
  return {
    field: [
      add(mul(cos, u), mul(mul(sinc, c), v)),
      add(mul(cos, v), mul(mul(sinc, div(squared, c)), u)),
    ],
    phase,
  };
}

/**
 * The field that only leaves through `far`, at each interface from the near one on. Its scale makes
 * |U| + |V| 1 at the near one.
 */
export function leavingField(
  wavelength: number,
  layers: Layer[],
  far: Complex,
  q: number,
  polarization: PolarizationIndex,
): Tangential[] {
  // On a perfect conductor E has no tangential part: that is V for p, and U for s.
  const last: Tangential = isPerfectConductor(far)
    ? polarization === P ? [ONE, ZERO] : [ZERO, ONE]
    : [ONE, scale(admittanceOf(far, q, polarization), -1)];
  const shrinking = ([u, v]: Tangential): Complex => [1 / (abs(u) + abs(v)), 0];
  const [fields, falls] = [[timesBoth(last, shrinking(last))], new Array<Complex>()];
  for (let i = layers.length - 1; i >= 0; i--) {
    const d = 2 * Math.PI * layers[i].thickness / wavelength;
    const { field, phase } = climb(fields.at(-1)!, layers[i].epsilon, d, q, polarization);
    const factor = shrinking(field);
    fields.push(timesBoth(field, factor));
    falls[i] = mul(factor, phase);
  }
  let factor = ONE;
  return fields.reverse().map((field, i) =>
    i === 0 ? field : timesBoth(field, factor = mul(factor, falls[i - 1]))
  );
}

/**
 * At each interface from the top, the (U, V) by which jumps ΔU and ΔV there send the amplitude
 * U ΔV − V ΔU out on one side. By reciprocity it is the field of a wave that comes in on that side.
 */
export function reciprocalField(
  { wavelength, media: { incident, layers, substrate } }: Materials,
  side: Side,
  q: number,
  polarization: PolarizationIndex,
): Tangential[] {
  const isAbove = side === "reflected";
  const [near, far]: Complex[] = isAbove ? [[incident, 0], substrate] : [substrate, [incident, 0]];
  const inward = isAbove ? layers : layers.toReversed();
  const fields = leavingField(wavelength, inward, far, q, polarization);
  const wronskian = sub(mul(admittanceOf(near, q, polarization), fields[0][0]), fields[0][1]);
  const factor = div(ONE, mul(wronskian, perAmplitude(near, polarization)));
  const scaled = fields.map((field) => timesBoth(field, factor));
  return isAbove ? scaled : scaled.reverse().map(([u, v]) => [u, scale(v, -1)]);
}

/** At each interface from the top, the field of an incident wave of unit amplitude at z = 0. */
export function incidentField(
  materials: Materials,
  k: number,
  polarization: PolarizationIndex,
): Tangential[] {
  const twice = scale(verticalNumber([materials.media.incident, 0], k), 2);
  return reciprocalField(materials, "reflected", k, polarization)
    .map((field) => timesBoth(field, twice));
}

/**
 * The power that each layer takes of a field that is given at their interfaces, from the top, and
 * then the power that enters the substrate.
 */
export function powersTaken(layers: Layer[], fields: Tangential[]): number[] {
  const downward = fields.map(([u, v]) => 0 - (u[0] * v[0] + u[1] * v[1]));
  const taken = layers.map(({ epsilon }, i) =>
    epsilon[1] === 0 ? 0 : downward[i] - downward[i + 1]
  );
  return [...taken, downward.at(-1)!];
}
