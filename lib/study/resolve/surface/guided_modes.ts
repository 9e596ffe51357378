/** Where a stack's modes are narrower than the lattice's step, so that results depend on the size. */
import { formatNumber } from "../../../base/rounding.ts";
import { abs, sub } from "../../../numerics/complex.ts";
import * as math from "../../../numerics/math.ts";
import { interfacesOf } from "../../../optics/geometry/interfaces.ts";
import { incidentVector } from "../../../optics/geometry/lattice.ts";
import { isPerfectConductor, type Problem } from "../../../optics/geometry/problem.ts";
import { propagatingReach } from "../../../optics/geometry/reach.ts";
import { type Mode, narrowModes } from "../../../optics/rayleigh/narrow_modes.ts";
import { isOneDimensional } from "../../../surface/dimensions.ts";
import { isGrating } from "../../../surface/source.ts";
import type { Spectrum } from "../../../surface/spectrum.ts";
import { bandwidth } from "../../../surface/spectrum_measures.ts";
import { type Context, warn } from "../../values/context.ts";
import type { Point } from "../point.ts";

/** A mode is resolved by this many of the lattice's points within its full width. */
const ENOUGH_POINTS = { 1: 1, 2: 5 };
/** Roughness feeds a mode if it lies within the band that holds this share of the variance. */
const FEEDING = 0.99;
/** A bound mode whose scattering is below this share of its loss adds little, even to what is absorbed. */
const LEAST_SCATTERING = 0.05;

/** An order of magnitude: the width that scattering at the strongest rough interface adds. */
function scatteringWidth({ media, wavelength }: Problem, rms: number, { q }: Mode): number {
  const perMetre = 2 * Math.PI / wavelength;
  const interfaces = interfacesOf(media);
  // The field at a metal is weak, so that it scatters no more than the layer above it would.
  const contrast = Math.max(
    ...interfaces.filter(({ surface }) => surface !== undefined).map(({ above, below }) =>
      isPerfectConductor(below) || below[0] < 0 ? abs(above) : abs(sub(below, above))
    ),
  );
  return (rms * perMetre * contrast / (2 * q)) ** 2 / (1 + perMetre * interfaces.at(-1)!.depth);
}

/** `spectrum` is nowhere below that of any of the point's surfaces. */
export function warnOfGuidedModes(point: Point, spectrum: Spectrum, context: Context): void {
  const { problem, rms } = point;
  const { media, wavelength, size } = problem;
  if (media.layers.length === 0 || point.realizations === 0 || rms === 0) return;
  if (isGrating(point.surface)) return;
  const dimensions = isOneDimensional(size) ? 1 : 2;
  const k = math.hypot(...incidentVector(problem));
  const band = bandwidth(spectrum, FEEDING, dimensions) * wavelength / (2 * Math.PI);
  const [length, breadth] = size.map((side) => side / wavelength);
  const pointsWithin = (mode: Mode): number =>
    2 * (mode.width + scatteringWidth(problem, rms, mode)) *
    (dimensions === 1 ? length : 2 * Math.PI * mode.q * length * breadth);
  const matters = (mode: Mode): boolean =>
    mode.q < propagatingReach(media, problem.transmission) ||
    scatteringWidth(problem, rms, mode) > LEAST_SCATTERING * mode.width;
  const [worst] = narrowModes(problem)
    .filter((mode) => Math.abs(mode.q - k) < band && matters(mode))
    .filter((mode) => pointsWithin(mode) < ENOUGH_POINTS[dimensions])
    .sort((a, b) => Math.abs(a.q - k) - Math.abs(b.q - k));
  if (!worst) return;
  warn(
    context,
    ["surface", "size"],
    `the stack has a mode at |q| = ${formatNumber(worst.q, 3)} ω/c that is too narrow for the ` +
      `lattice of this size, so the diffuse light and the absorptance may change with the size by ` +
      `more than their errors: compare several sizes, and give the layers their true k`,
  );
}
