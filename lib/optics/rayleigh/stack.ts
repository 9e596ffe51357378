/** Plane waves in flat layers. Lengths are in λ/2π and wave vectors in ω/c. */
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
import { isPerfectConductor, type Setup } from "../geometry/problem.ts";

export type Materials = Pick<Setup, "wavelength" | "media">;

/** α(q) = √(ε − q²), with Im α ≥ 0: (1). */
export function verticalNumber(epsilon: Complex, q: number): Complex {
  return upperSqrt([epsilon[0] - q * q, epsilon[1]]);
}

/** V/U of a wave that goes up with this α: α/ε for p, and α for s. */
export const admittance = (
  alpha: Complex,
  epsilon: Complex,
  polarization: PolarizationIndex,
): Complex => polarization === P ? div(alpha, epsilon) : alpha;

/**
 * A layer's up and down waves coincide at α = 0, which round lattices do hit. Fields in a layer
 * are even in α, so moving it this far changes them by about 1e-11.
 */
export const LEAST_ALPHA = 3e-6;

/**
 * The flat structure's wave that only travels down in the substrate, for the scalar ψ = H_s (p) or
 * E_s (s): its down and up parts at z = 0, ψ and iψ′/ε (or iψ′) there, and ψ in the substrate.
 */
export function stackWave(
  { wavelength, media }: Materials,
  q: number,
  polarization: PolarizationIndex,
) {
  const isPerfect = isPerfectConductor(media.substrate);
  let alpha = isPerfect ? ZERO : verticalNumber(media.substrate, q);
  // On a perfect conductor E has no tangential part: that is the slope for p, and ψ for s.
  let [psi, slope] = isPerfect
    ? polarization === P ? [ONE, ZERO] : [ZERO, ONE]
    : [ONE, admittance(alpha, media.substrate, polarization)];
  let [down, up, exit] = [ONE, ZERO, isPerfect ? ZERO : ONE];
  for (const { epsilon, thickness } of media.layers.toReversed()) {
    alpha = verticalNumber(epsilon, q);
    if (abs(alpha) < LEAST_ALPHA) alpha = [LEAST_ALPHA, 0];
    const y = admittance(alpha, epsilon, polarization);
    const phase = expI(scale(alpha, 2 * Math.PI * thickness / wavelength));
    const norm = 1 /
      (abs(psi) + abs(slope) / abs(admittance([abs(alpha) + 1, 0], epsilon, polarization)));
    down = scale(add(psi, div(slope, y)), norm / 2);
    up = mul(scale(sub(psi, div(slope, y)), norm / 2), mul(phase, phase));
    exit = mul(scale(exit, norm), phase);
    [psi, slope] = [add(down, up), mul(y, sub(down, up))];
  }
  return { alpha, down, up, psi, slope, exit };
}
