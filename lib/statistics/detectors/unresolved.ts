/** Waves that are longer than the surface: no realization has them, and only theory speaks for them. */
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { powerSpectrum, type Spectrum } from "../../surface/spectrum.ts";
import { spectraOf } from "../first_order_light.ts";
import type { LatticeSide } from "./lattice_side.ts";

/** The sum over the central cell: rings in each factor of e, the factors of e, and azimuths. */
const [PER_FOLD, FOLDS, AZIMUTHS] = [4, 20, 8];
/** Their effect is whole within one lattice step of the beam, and gone at this many. */
const REACH = 2;

/** The variance of the harmonics within half a lattice step of Q = 0, in (λ/2π)². */
function hiddenVariance({ average: { ensemble }, scan }: LatticeSide): number {
  const { size, wavelength } = ensemble.problem;
  const [half1, half2] = size.map((length) => Math.PI / length);
  const variances = spectraOf(ensemble, scan).map(powerSpectrum).map((power) => {
    let sum = 0;
    for (let ring = 0.5; ring < PER_FOLD * FOLDS; ring++) {
      const radius = math.exp(-ring / PER_FOLD);
      for (let i = 0.5; i < AZIMUTHS; i++) {
        const phi = Math.PI * i / AZIMUTHS;
        sum += radius * radius *
          power(half1 * radius * math.cos(phi), half2 * radius * math.sin(phi));
      }
    }
    return sum * half1 * half2 * 2 * Math.PI / (PER_FOLD * AZIMUTHS);
  });
  return Math.max(...variances) / (wavelength * wavelength);
}

/**
 * The relative error of first-order theory's shape near the beam: the variance of the phase that those
 * waves give the beam, which first order takes to be small.
 */
export function unresolvedShare(lattice: LatticeSide): (q: Pair) => number {
  const { k, side, lobe: { index }, average: { ensemble: { problem: { media } } } } = lattice;
  const [incoming, outgoing] = [
    Math.sqrt(media.incident - math.hypot(...k) ** 2),
    index * lattice.cosine(k),
  ];
  const change = side === "reflected" ? incoming + outgoing : incoming - outgoing;
  const phase = Math.min(1, change * change * hiddenVariance(lattice));
  return (q) => phase * Math.min(1, Math.max(0, REACH - math.hypot(...lattice.steps(q))));
}

/** Levelling and the window empty a scan's spectrum within this many of its steps of Q = 0. */
export const LEVELLED = 1.5;

function finestStep(spectrum: Spectrum): number {
  if (spectrum.kind === "sum") return Math.min(...spectrum.parts.map(finestStep));
  if (spectrum.kind === "grid") return Math.max(...spectrum.step);
  return spectrum.kind === "table" ? spectrum.q[0] : Infinity;
}

/** The |q − k| within which a scan is too small to have measured the spectrum. Zero with no scan. */
export function unmeasuredRadius({ average: { ensemble }, scan }: LatticeSide): number {
  const steps = scan
    ? [scan, ...scan.others ?? []].map(({ spectrum }) => finestStep(spectrum))
    : [];
  return LEVELLED * Math.max(0, ...steps.filter(Number.isFinite)) * ensemble.problem.wavelength /
    (2 * Math.PI);
}
