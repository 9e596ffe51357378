/** What a point needs for σ⁰, and what to say where it cannot have it. */
import { isRadar } from "../../base/frequencies.ts";
import { formatLength } from "../../base/lengths.ts";
import { methodOf } from "../../methods/choose_method.ts";
import { backscatteringOrder } from "../../statistics/cut.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { hasTiles } from "../../surface/source.ts";
import { type Context, warn } from "../values/context.ts";
import type { Point } from "./point.ts";
import { backscatteringSize, LONGEST_STRETCH } from "./surface/size.ts";
import type { Pair } from "../../numerics/complex.ts";

/** Digits of a size that put −k on the lattice. */
const DIGITS = 10;

/** Says so if the surfaces lack the harmonic −2k, which does most of the backscattering. */
function warnOfBragg(order: Pair, { points, surface }: Point, context: Context): void {
  const needed = order.map((m) => 2 * Math.abs(m) + 1);
  if (needed.every((n, axis) => n <= points[axis])) return;
  const advice = hasTiles(surface) ? "it takes a tile of" : "set surface.points to";
  warn(
    context,
    ["surface", "points"],
    "σ⁰ has no single scattering, as the surfaces end short of the Bragg period: " +
      `${advice} at least [${needed.map((n, axis) => Math.max(n, points[axis])).join(", ")}]`,
  );
}

/** First-order theory holds between the modes too, so it is asked for −k itself. */
export function addBackscatter(point: Point, context: Context): void {
  const { problem, solver, surface } = point;
  const { theta, phi } = problem.incidence;
  if (isOneDimensional(problem.size)) return;
  if (!methodOf(solver).needsRealizations) {
    const backscatter = [{ side: "reflected" as const, theta, phi: phi + 180, aperture: 0 }];
    point.detectors = { ...point.detectors, backscatter };
    return;
  }
  if (!isRadar(problem.wavelength)) return;
  const order = backscatteringOrder(problem);
  if (order) return warnOfBragg(order, point, context);
  const isTile = hasTiles(surface);
  if (theta === 0) {
    if (!isTile && point.realizations > 1) return;
    const message = "σ⁰ is not given: at normal incidence it is the variance of the specular " +
      "amplitude, which needs two or more drawn surfaces";
    return warn(context, ["incidence", "theta"], message);
  }
  const size = backscatteringSize(problem.size, problem);
  const sides = size && [...new Set(size)].map((side) => formatLength(side, DIGITS));
  const typed = sides && (sides.length > 1 ? `[${sides.join(", ")}]` : sides[0]);
  const leave = surface.kind === "spectrum" || context.byFrequency
    ? ", or leave that out"
    : ", or leave that out and give the frequency in place of the wavelength";
  const advice = isTile
    ? ""
    : typed
    ? `. To keep the angle, set surface.size to ${typed}${leave}`
    : `. At this angle that takes a surface of over ${LONGEST_STRETCH} wavelengths`;
  warn(
    context,
    ["surface", "size"],
    "σ⁰ is not given: backscatter falls between this surface's directions, and its peak cannot " +
      `be interpolated${advice}. "incidence.snap: true" moves the angle instead`,
  );
}
