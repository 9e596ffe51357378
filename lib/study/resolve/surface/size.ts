/** The period of a study that leaves it open: long enough for its spectrum, with −k on its lattice. */
import { canonical, significant } from "../../../base/rounding.ts";
import { toRadians } from "../../../numerics/angles.ts";
import type { Pair } from "../../../numerics/complex.ts";
import * as math from "../../../numerics/math.ts";
import { incidentVector, modeSpacing } from "../../../optics/geometry/lattice.ts";
import type { Problem } from "../../../optics/geometry/problem.ts";
import { correlationAlongLine } from "../../../surface/line_spectrum.ts";
import type { Spectrum } from "../../../surface/spectrum.ts";
import { bandwidth, gridMeasures, spectrumRms } from "../../../surface/spectrum_measures.ts";
import { isTooSmall } from "../../../surface/band_warning.ts";
import { plasmonsOf, resolvingLength } from "./plasmons.ts";

export type Light = Pick<Problem, "wavelength" | "media" | "incidence">;

/** The least size, in wavelengths and in correlation lengths. A profile can afford more. */
const LEAST = { 1: { wavelengths: 60, lengths: 30 }, 2: { wavelengths: 8, lengths: 8 } };
/** A Gaussian spectrum's correlation length, times the |Q| below which half of its variance lies. */
const MEDIAN = 1.67;
/** A band is at least this many correlation lengths' worth of steps wide: 4 steps for 8 lengths. */
const STEPS_PER_LENGTH = 0.5;
/**
 * To resolve a plasmon the size grows to at most so many wavelengths, and lattice steps in the spectrum's band.
 * A profile needs more, as it meets the plasmon at two modes, and not along a ring.
 */
const PLASMON = {
  1: { wavelengths: 200, harmonics: 1000 },
  2: { wavelengths: 25, harmonics: 100 },
};
/** No axis is stretched past this many wavelengths to put −k on the lattice. */
export const LONGEST_STRETCH = 300;
/** Of so many lengths along each axis, up to this ratio to the first, the best is taken. */
const TRIED = { count: 4, growth: 1.15 };
/** The factors by which a size may grow to resolve its spectrum, and the points that judge that. */
const GROWTHS = [1, 1.125, 1.25, 1.5, 1.75, 2];
const JUDGED_POINTS = 65;
/** A lattice with more rows has modes near the horizon whatever its size. */
const MOST_ROWS = 1000;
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
 * The lengths along one axis from `least` up at which 2k is a whole number of lattice steps. None if
 * that would stretch it too far, or a profile is lit from off its axis.
 */
function alignedLengths(least: number, k: number, wavelength: number): number[] {
  if (Math.abs(k) < ROUNDING) return freeLengths(least, wavelength);
  const unit = wavelength / (2 * Math.abs(k));
  if (least === 0 || unit > Math.max(least, LONGEST_STRETCH * wavelength)) return [];
  const first = Math.ceil(least / unit - 1e-9);
  return Array.from({ length: TRIED.count }, (_, i) => first + i)
    .filter((steps) => steps <= TRIED.growth * first).map((steps) => canonical(unit * steps));
}

function freeLengths(least: number, wavelength: number): number[] {
  if (least === 0) return [0];
  return Array.from(
    { length: TRIED.count },
    (_, i) => canonical(least + i * wavelength / TRIED.count),
  );
}

/** The first size from `least` up that has −k on its lattice, if there is one. */
export function backscatteringSize(least: Pair, light: Light): Pair | undefined {
  const [[first], [second]] = incidentVector(light)
    .map((k, axis) => alignedLengths(least[axis], k, light.wavelength));
  return first === undefined || second === undefined ? undefined : [first, second];
}

/** The least |α²| of any mode in the medium of incidence. At zero, a mode grazes the surface. */
function clearance(size: Pair, light: Light): number {
  const [[k1, k2], [step1, step2]] = [incidentVector(light), modeSpacing({ ...light, size })];
  const rows = Math.min(MOST_ROWS, Math.floor(2 * Math.sqrt(light.media.incident) / step2));
  let least = Infinity;
  for (let m2 = -rows; m2 <= rows; m2++) {
    const room = light.media.incident - (k2 + m2 * step2) ** 2;
    for (const horizon of [-1, 1].map((sign) => sign * Math.sqrt(Math.max(0, room)))) {
      const q1 = k1 + Math.round((horizon - k1) / step1) * step1;
      least = Math.min(least, Math.abs(room - q1 * q1));
    }
  }
  return least;
}

/** The length at which a lattice resolves its narrowest plasmon, as far as is affordable. */
function plasmonLength(
  spectrum: Spectrum,
  dimensions: 1 | 2,
  { media, wavelength }: Light,
): number {
  return Math.min(
    Math.max(0, ...plasmonsOf(media).map(resolvingLength)) * wavelength,
    PLASMON[dimensions].wavelengths * wavelength,
    PLASMON[dimensions].harmonics * 2 * Math.PI / bandwidth(spectrum, 0.99, dimensions),
  );
}

/**
 * A mode that grazes a conductor is resonant (Wood's anomaly), which a round size would often bring
 * about. So of the first few sizes from `least` up that serve, this takes the one whose modes stay
 * clearest of that.
 */
export function alignedSize(least: Pair, light: Light): Pair {
  const aligned = incidentVector(light)
    .map((k, axis) => alignedLengths(least[axis], k, light.wavelength));
  const [along1, along2] = aligned.every(({ length }) => length > 0)
    ? aligned
    : least.map((length) => freeLengths(length, light.wavelength));
  return along1.flatMap((length) => along2.map((width): Pair => [length, width]))
    .map((size) => ({ size, clear: significant(clearance(size, light), 6) }))
    .reduce((best, one) => one.clear > best.clear ? one : best).size;
}

/** It grows until its harmonics add up to the spectrum's variance, if a few steps do that. */
export function chooseSize(spectrum: Spectrum, dimensions: 1 | 2, light: Light): Pair {
  const { wavelengths, lengths } = LEAST[dimensions];
  const plasmon = significant(plasmonLength(spectrum, dimensions, light), 3);
  const [first, second] = extentsOf(spectrum, dimensions)
    .map((extent) => Math.max(wavelengths * light.wavelength, lengths * extent, plasmon));
  const grown = (factor: number): Pair =>
    alignedSize(
      [canonical(factor * first), dimensions === 1 ? 0 : canonical(factor * second)],
      light,
    );
  const points: Pair = [JUDGED_POINTS, dimensions === 1 ? 1 : JUDGED_POINTS];
  const factor = GROWTHS.find((one) => !isTooSmall(gridMeasures(spectrum, grown(one), points)));
  return grown(factor ?? 1);
}
