/** The period of a study that leaves it open: long enough for its spectrum, with −k on its lattice. */
import { canonical, significant } from "../../base/rounding.ts";
import { toRadians } from "../../numerics/angles.ts";
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import { isPerfectConductor, type Problem } from "../../optics/geometry/problem.ts";
import { correlationAlongLine } from "../../surface/line_spectrum.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
import { bandwidth, spectrumRms } from "../../surface/spectrum_measures.ts";
import { add, div, mul, upperSqrt } from "../../numerics/complex.ts";
import { interfacesOf } from "../../optics/geometry/interfaces.ts";

export type Light = Pick<Problem, "wavelength" | "media" | "incidence">;

/** The least size, in wavelengths and in correlation lengths. A profile can afford more. */
const LEAST = { 1: { wavelengths: 60, lengths: 30 }, 2: { wavelengths: 8, lengths: 8 } };
/** A Gaussian spectrum's correlation length, times the |Q| below which half of its variance lies. */
const MEDIAN = 1.67;
/** A band is at least this many correlation lengths' worth of steps wide: 4 steps for 8 lengths. */
const STEPS_PER_LENGTH = 0.5;
/**
 * A profile meets a plasmon at two modes, and not along a ring, so its lattice must resolve that: a
 * step of twice Im q does. It is lengthened for this up to so many wavelengths, and lattice steps
 * in its band.
 */
const PLASMON = { step: 2, wavelengths: 200, harmonics: 1000 };
/** No axis is stretched past this many wavelengths to put −k on the lattice. */
export const LONGEST_STRETCH = 300;
/** A component of k below this is zero but for rounding. */
const ROUNDING = 1e-12;

/** The lengths along x₁ and x₂ over which the heights stay correlated. */
function extentsOf(spectrum: Spectrum, dimensions: 1 | 2): Pair {
  if (spectrumRms(spectrum) === 0) return [0, 0];
  if (spectrum.kind === "sum") {
    const parts = spectrum.parts.map((part) => extentsOf(part, dimensions));
    return parts.reduce((a, b) => [Math.max(a[0], b[0]), Math.max(a[1], b[1])]);
  }
  if ("correlation" in spectrum) {
    if (dimensions === 1) return [correlationAlongLine(spectrum), 0];
    const { correlation: [a1, a2], rotation = 0 } = spectrum;
    const [cos, sin] = [math.cos(toRadians(rotation)), math.sin(toRadians(rotation))];
    return [math.hypot(a1 * cos, a2 * sin), math.hypot(a1 * sin, a2 * cos)];
  }
  const length = Math.max(
    MEDIAN / bandwidth(spectrum, 0.5, dimensions),
    "band" in spectrum ? STEPS_PER_LENGTH * 2 * Math.PI / (spectrum.band[1] - spectrum.band[0]) : 0,
  );
  return [length, length];
}

/**
 * The first size from `least` up at which 2k is a whole number of lattice steps along each axis.
 * Undefined if that would stretch an axis too far, or a profile is lit from off its axis.
 */
export function backscatteringSize(least: Pair, light: Light): Pair | undefined {
  const [first, second] = incidentVector(light).map((k, axis) => {
    if (Math.abs(k) < ROUNDING) return least[axis];
    const unit = light.wavelength / (2 * Math.abs(k));
    if (least[axis] === 0 || unit > Math.max(least[axis], LONGEST_STRETCH * light.wavelength)) {
      return;
    }
    return canonical(unit * Math.ceil(least[axis] / unit - 1e-9));
  });
  return first === undefined || second === undefined ? undefined : [first, second];
}

/** The length at which a profile's lattice resolves its narrowest plasmon, as far as is affordable. */
function plasmonLength(spectrum: Spectrum, { media, wavelength }: Light): number {
  const widths = interfacesOf(media)
    .filter(({ above, below }) =>
      !isPerfectConductor(below) && above[0] * below[0] < 0 && above[0] + below[0] < 0
    )
    .map(({ above, below }) => Math.abs(upperSqrt(div(mul(below, above), add(below, above)))[1]));
  return Math.min(
    wavelength / (PLASMON.step * Math.min(...widths)),
    PLASMON.wavelengths * wavelength,
    PLASMON.harmonics * 2 * Math.PI / bandwidth(spectrum, 0.99, 1),
  );
}

export function chooseSize(spectrum: Spectrum, dimensions: 1 | 2, light: Light): Pair {
  const { wavelengths, lengths } = LEAST[dimensions];
  const [first, second] = extentsOf(spectrum, dimensions)
    .map((extent) => canonical(Math.max(wavelengths * light.wavelength, lengths * extent)));
  const least: Pair = dimensions === 1
    ? [Math.max(first, significant(plasmonLength(spectrum, light), 3)), 0]
    : [first, second];
  return backscatteringSize(least, light) ?? least;
}
