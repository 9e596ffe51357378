/** An ensemble's diffuse light in first-order theory, at any direction. */
import type { Pair } from "../numerics/complex.ts";
import { JONES, jonesOf } from "../optics/geometry/jones.ts";
import { incidentVector } from "../optics/geometry/lattice.ts";
import type { Side } from "../optics/geometry/problem.ts";
import { firstOrder } from "../optics/rayleigh/first_order.ts";
import { type PreparedScan, stackSurfaces } from "../surface/source.ts";
import { powerSpectrum, type Spectrum } from "../surface/spectrum.ts";
import { toNoises } from "../surface/stack.ts";
import type { Ensemble } from "./ensemble.ts";
import { isOneDimensional } from "../surface/dimensions.ts";

type Lit = Pick<Ensemble, "problem" | "surface">;

/** Elements of a Jones matrix. No more matrices than this are needed for any mixture. */
const ELEMENTS = JONES / 2;

/** The different spectra that shape the light. Growth adds only smooth, isotropic factors. */
export function spectraOf({ surface }: Pick<Lit, "surface">, scan?: PreparedScan): Spectrum[] {
  const all = stackSurfaces(surface, scan).map(({ spectrum }) => spectrum);
  if (all.length === 1) return all;
  return [...new Map(all.map((spectrum) => [JSON.stringify(spectrum), spectrum])).values()];
}

/** Turns two matrices into two others whose intensities add alike, so that `other` loses an element. */
function rotateOut(kept: Float64Array, other: Float64Array, at: number): void {
  const size = Math.sqrt(kept[at] ** 2 + kept[at + 1] ** 2 + other[at] ** 2 + other[at + 1] ** 2);
  if (size === 0) return;
  const [cRe, cIm] = [kept[at] / size, kept[at + 1] / size];
  const [sRe, sIm] = [other[at] / size, other[at + 1] / size];
  for (let i = at; i < JONES; i += 2) {
    const [aRe, aIm, bRe, bIm] = [kept[i], kept[i + 1], other[i], other[i + 1]];
    kept[i] = cRe * aRe + cIm * aIm + sRe * bRe + sIm * bIm;
    kept[i + 1] = cRe * aIm - cIm * aRe + sRe * bIm - sIm * bRe;
    other[i] = cRe * bRe - cIm * bIm - sRe * aRe + sIm * aIm;
    other[i + 1] = cRe * bIm + cIm * bRe - sRe * aIm - sIm * aRe;
  }
}

/** At most four matrices with the same summed intensities, by Givens's QR factorization. */
function fewest(matrices: Float64Array): Float64Array[] {
  const all = Array.from({ length: matrices.length / JONES }, (_, i) => jonesOf(matrices, i));
  if (all.length <= ELEMENTS) return all;
  for (let i = 1; i < all.length; i++) {
    for (let j = 0; j < Math.min(i, ELEMENTS); j++) rotateOut(all[j], all[i], 2 * j);
  }
  return all.slice(0, ELEMENTS);
}

/**
 * Maps a direction q to Jones matrices whose intensities add, always as many. `varianceOf` gives a
 * spectrum's E|c|² at the harmonic Q = q − k, in rad/m.
 */
export function firstOrderMixture(
  { problem, surface }: Lit,
  side: Side,
  scan: PreparedScan | undefined,
  varianceOf: (spectrum: Spectrum) => (q1: number, q2: number) => number,
): (q: Pair, harmonic: Pair) => Float64Array[] {
  const [jones, surfaces] = [firstOrder(problem, side), stackSurfaces(surface, scan)];
  const spectra = spectraOf({ surface }, scan);
  const variances = spectra.map(varianceOf);
  const texts = spectra.length === 1 ? [] : spectra.map((spectrum) => JSON.stringify(spectrum));
  const places = surfaces.map(({ spectrum }) =>
    spectra.length === 1 ? 0 : texts.indexOf(JSON.stringify(spectrum))
  );
  return (q, [q1, q2]) => {
    const [matrices, roots] = [jones(q), variances.map((one) => Math.sqrt(one(q1, q2)))];
    toNoises(surfaces, places.map((i) => roots[i]), Math.sqrt(q1 * q1 + q2 * q2), matrices, JONES);
    return fewest(matrices);
  };
}

/**
 * Maps a direction q to Jones matrices whose intensities add up to the mean |r|² in a unit area of
 * q, in (ω/c)². The spectra are whole: no grid limits them.
 */
export function firstOrderLight(
  ensemble: Lit,
  side: Side,
  scan?: PreparedScan,
): (q: Pair) => Float64Array[] {
  if (isOneDimensional(ensemble.problem.size)) {
    throw new Error("a profile's light lies on a line, and has no density in the plane of q");
  }
  const [{ wavelength }, [k1, k2]] = [ensemble.problem, incidentVector(ensemble.problem)];
  const mixture = firstOrderMixture(ensemble, side, scan, (spectrum) => {
    const power = powerSpectrum(spectrum);
    return (q1, q2) => power(q1, q2) / (wavelength * wavelength);
  });
  const perMetre = 2 * Math.PI / wavelength;
  return (q) => mixture(q, [(q[0] - k1) * perMetre, (q[1] - k2) * perMetre]);
}
