/** The plasmons that a lattice must resolve, and what to say where a profile's does not. */
import { formatLength } from "../../../base/lengths.ts";
import { formatNumber, significant } from "../../../base/rounding.ts";
import { methodOf } from "../../../methods/choose_method.ts";
import { add, type Complex, div, mul, sub, upperSqrt } from "../../../numerics/complex.ts";
import { interfacesOf } from "../../../optics/geometry/interfaces.ts";
import { incidentVector } from "../../../optics/geometry/lattice.ts";
import { isPerfectConductor, type Media } from "../../../optics/geometry/problem.ts";
import { isOneDimensional } from "../../../surface/dimensions.ts";
import { isGrating } from "../../../surface/source.ts";
import { bandwidth } from "../../../surface/spectrum_measures.ts";
import { type Context, warn } from "../../values/context.ts";
import type { Point } from "../point.ts";
import type { Roughness } from "./roughness.ts";

/** A lattice resolves a plasmon with a step of this many times its Im q. */
const PLASMON_STEP = 2;
/** A profile of this share of the length that that takes draws no warning. */
const NEARLY = 0.8;

/**
 * The q² of each interface's plasmon. A metal with Im ε > |Re ε|, as below the infrared, has none:
 * its pole is wider than its distance from grazing, and so is no resonance.
 */
export function plasmonsOf(media: Media): Complex[] {
  const isSharp = ([re, im]: Complex) => re > 0 || im < -re;
  return interfacesOf(media)
    .filter(({ above, below }) =>
      !isPerfectConductor(below) && above[0] * below[0] < 0 && above[0] + below[0] < 0 &&
      isSharp(above) && isSharp(below)
    )
    .map(({ above, below }) => div(mul(below, above), add(below, above)));
}

/** In wavelengths: the size whose lattice resolves a plasmon of this q². */
export const resolvingLength = (square: Complex): number =>
  1 / (PLASMON_STEP * Math.abs(upperSqrt(square)[1]));

/** A profile meets a plasmon at two modes only, so its results hang on how near to it they fall. */
export function warnOfPlasmon(
  point: Point,
  { spectrum, tiles }: Roughness,
  context: Context,
): void {
  const { problem, solver, surface } = point;
  const { size, wavelength, media } = problem;
  const isPeriodic = isGrating(surface) || tiles?.count === 1;
  if (!isOneDimensional(size) || isPeriodic || !methodOf(solver).needsRealizations) return;
  const [k1, k2] = incidentVector(problem);
  const reach = Math.abs(k1) + bandwidth(spectrum, 0.99, 1) * wavelength / (2 * Math.PI);
  const excited = plasmonsOf(media).map((square) => sub(square, [k2 * k2, 0]))
    .filter((square) => Math.abs(upperSqrt(square)[0]) < reach);
  const needed = significant(Math.max(0, ...excited.map(resolvingLength)), 2);
  if (size[0] >= NEARLY * needed * wavelength) return;
  const advice = Number.isFinite(needed)
    ? `That takes ${formatLength(needed * wavelength, 2)} (${
      formatNumber(needed, 2)
    }λ). Short of it,`
    : "With no loss, no length does:";
  warn(
    context,
    ["surface", tiles ? "tiles" : "size"],
    `a profile of ${formatNumber(size[0] / wavelength, 3)}λ does not resolve the plasmon, so p ` +
      "light depends on its exact length, by more than the standard errors may show. " +
      `${advice} compare lengths a quarter of a wavelength apart`,
  );
}
