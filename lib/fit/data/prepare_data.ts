/** From a file's readings to the values that are fitted. Each one left out is told of. */
import { InputError } from "../../base/input_error.ts";
import { formatLength } from "../../base/lengths.ts";
import { canonical } from "../../base/rounding.ts";
import type { Measured, Reading } from "../../formats/scatter/measured.ts";
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";

import type { Detector } from "../../statistics/ensemble.ts";
import { alongCut, angleBetween, type Beam, type Data, type Datum, sideOf } from "./data.ts";
import { median, settleErrors } from "./errors.ts";
import { derivedChannels } from "./repeats.ts";

export const FIT_LIMITS = { values: 100_000, beams: 200 };
/** Of a ray tracer's table, which is interpolated, about so many values say all that it can. */
const MOST_TABULATED = 10_000;
/** Steps of the golden ratio fall into no pattern with a table's rows. */
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Degrees from the specular ray within which a direction is that ray's, whatever the rounding. */
const SAME_DIRECTION = 1e-4;
/**
 * The units in which a wavelength without one may be, and how far from the study's it may then
 * lie.
 */
const WAVELENGTH_UNITS = { m: 1, mm: 1e-3, µm: 1e-6, nm: 1e-9 };
const NEAR_FACTOR = 10;
/** Light is on the wrong side if it is this many times brighter around backscattering. */
const MIRRORED = 3;

/** What the study says where the file does not. */
export interface Defaults {
  wavelength: number;
  theta: number;
  phi: number;
  /** Whether light could have been measured behind the sample. */
  transmits?: boolean;
  /** Whether transmitted light is seen in air, past the back face. */
  inAir?: boolean;
  /** The refractive index where transmitted light is seen, over that of the medium of incidence. */
  index(wavelength: number, inAir: boolean): number;
}

export const MEASURED_SIDES = ["reflected", "transmitted", "back-face"] as const;

export interface DataOptions {
  side?: typeof MEASURED_SIDES[number];
  /** The relative error of values that have none. */
  error?: number;
  /** The half angle around the specular ray within which values are left out. */
  beam?: number;
  /** The half angle of detectors for which the file has none. */
  aperture?: number;
}

interface Placed extends Reading {
  beam: Omit<Beam, "detectors">;
  detector: Detector;
  distance: number;
}

/** Each reading's wavelength in metres, and a warning if its unit had to be inferred. */
export function wavelengthsOf(
  { name, readings, wavelengthUnit }: Measured,
  study: number | undefined,
): { wavelengths: (number | undefined)[]; warnings: string[] } {
  const given = readings.flatMap(({ wavelength }) => wavelength ?? []);
  const bad = readings.find(({ wavelength = 1 }) => !(wavelength > 0));
  if (bad) throw new InputError(`${name}:${bad.line}: the wavelength must be above zero`);
  let [unit, warnings] = [wavelengthUnit, [] as string[]];
  if (unit === undefined && given.length > 0) {
    const isNear = (ratio: number) => ratio < NEAR_FACTOR && ratio > 1 / NEAR_FACTOR;
    const found = Object.entries(WAVELENGTH_UNITS)
      .find(([, metres]) => given.every((one) => isNear(one * metres / (study ?? NaN))));
    if (!found) {
      throw new InputError(
        `${name}: the wavelengths need a unit: head them like "wavelength (nm)"`,
      );
    }
    unit = found[1];
    if (unit !== 1) {
      warnings = [
        `the wavelengths have no unit, and are taken in ${found[0]}, as the study's is ` +
        formatLength(study!),
      ];
    }
  }
  const wavelengths = readings.map(({ wavelength }) => wavelength && canonical(wavelength * unit!));
  return { wavelengths, warnings };
}

function thinned(measured: Measured): Measured {
  const { readings: all, isForRayTracer, warnings } = measured;
  if (!isForRayTracer || all.length <= MOST_TABULATED) return measured;
  const readings = all.filter((_, i) => i * GOLDEN % 1 < MOST_TABULATED / all.length);
  const warning = `${readings.length} of its ${all.length} values are used, spread evenly`;
  return { ...measured, readings, warnings: [...warnings, warning] };
}

/** @throws {InputError} if an angle is out of range, or no value is left. */
export function prepareData(whole: Measured, study: Defaults, options: DataOptions = {}): Data {
  const measured = thinned(whole);
  const { name, readings, isForRayTracer, isEstimated } = measured;
  if (readings.length > FIT_LIMITS.values) {
    throw new InputError(
      `${name}: its ${readings.length} values are past the limit of ${FIT_LIMITS.values}; thin them`,
    );
  }
  const { wavelengths, warnings } = wavelengthsOf(measured, study.wavelength);
  warnings.unshift(...measured.warnings);
  if (options.aperture !== undefined && readings[0]?.aperture !== undefined) {
    warnings.push("it states the apertures, so --aperture is not used");
  }
  if (study.transmits && !options.side && readings.some(({ side }) => !side)) {
    warnings.push(
      "it does not say which side its light is on, and is taken as reflected: --side says which",
    );
  }
  let placed = readings.map((reading, i) =>
    place(reading, wavelengths[i] ?? study.wavelength, measured, study, options)
  );
  const leaveOut = (what: string, test: (one: Placed) => boolean) => {
    const out = placed.filter(test);
    if (out.length === 0) return;
    const from = out.length > 1 ? `${out.length}, from line` : "line";
    warnings.push(`left out ${what} (${from} ${out[0].line})`);
    placed = placed.filter((one) => !test(one));
  };
  for (const derived of derivedChannels(readings)) {
    warnings.push(`left out ${derived}, which follows from the other columns`);
    placed = placed.filter(({ channel }) => channel !== derived);
  }
  leaveOut("values at the horizon", ({ detector }) => detector.theta === 90);
  leaveOut(
    "values in the specular beam",
    ({ distance, detector }) =>
      distance <= detector.aperture + (options.beam ?? 0) + SAME_DIRECTION,
  );
  if (isForRayTracer) {
    leaveOut("zeros, which such a table has for gaps", ({ value }) => value === 0);
  }
  const errors = settleErrors(placed, options.error);
  leaveOut("zero and negative values that have no error", (one) => !errors.of(one));
  if (placed.length === 0) {
    throw new InputError(`${name}: no value is left: ${warnings.join("; ")}`);
  }
  if (
    placed.some(({ detector, inAir }) => sideOf(detector) === "transmitted" && inAir === undefined)
  ) {
    warnings.push(
      "its transmitted light is taken as inside the substrate; if it was measured in air, behind " +
        "a flat back face, give --side back-face",
    );
  }
  warnings.push(...errors.warnings, ...mirroredWarning(placed));

  const beams: Beam[] = [];
  const values: Datum[] = [];
  const groups = [...Map.groupBy(placed, ({ beam }) => JSON.stringify(beam)).values()];
  if (groups.length > FIT_LIMITS.beams) {
    throw new InputError(
      `${name}: its ${groups.length} pairs of wavelength and incidence are past the limit of ` +
        `${FIT_LIMITS.beams}; round them, or thin them`,
    );
  }
  // The order of the file's rows must not reach the result, or the store's keys.
  for (const group of sortedBy(groups, ([{ beam }]) => [beam.wavelength, beam.theta, beam.phi])) {
    const { beam } = group[0];
    const detectors = new Map<string, { detector: Detector; at: number }>();
    const order = ({ channel, detector, value }: Placed) => {
      const { cut, angle } = alongCut(beam, detector);
      return [channel, sideOf(detector), cut, angle, detector.aperture, value];
    };
    for (const one of sortedBy(group, order)) {
      const { line, channel, value, distance, detector } = one;
      const id = JSON.stringify(detector);
      if (!detectors.has(id)) detectors.set(id, { detector, at: detectors.size });
      const where = { beam: beams.length, detector: detectors.get(id)!.at };
      values.push({ line, ...where, channel, value, error: errors.of(one)!, distance });
    }
    beams.push({ ...beam, detectors: Array.from(detectors.values(), ({ detector }) => detector) });
  }
  return { name, beams, values, assumedError: errors.assumed, isEstimated, warnings };
}

function sortedBy<T>(items: T[], keys: (item: T) => (number | string)[]): T[] {
  return items.map((item) => ({ item, key: keys(item) })).sort((a, b) => {
    const at = a.key.findIndex((part, i) => part !== b.key[i]);
    return at < 0 ? 0 : a.key[at] < b.key[at] ? -1 : 1;
  }).map(({ item }) => item);
}

const refracted = (theta: number, index: number): number =>
  toDegrees(math.asin(math.sin(toRadians(theta)) / index));

function place(
  reading: Reading,
  wavelength: number,
  { name, isForRayTracer }: Measured,
  study: Defaults,
  options: DataOptions,
): Placed {
  const refuse = (cause: string): never => {
    throw new InputError(`${name}:${reading.line}: ${cause}`);
  };
  const asked = options.side === "back-face" ? "transmitted" : options.side;
  const { side = asked ?? "reflected", aperture = options.aperture ?? 0 } = reading;
  if (side !== (asked ?? side)) refuse(`this is ${side} light, and --side says otherwise`);
  const inAir = side === "transmitted" &&
    (reading.inAir ?? (options.side === "back-face" || !!study.inAir));
  if (Math.abs(reading.theta) > 90) {
    refuse(`theta is the angle from the normal, within ±90°: got ${reading.theta}°`);
  }
  if (aperture < 0 || aperture > 90) refuse(`aperture must be from 0° to 90°: got ${aperture}°`);
  const index = side === "reflected" ? 1 : study.index(wavelength, inAir);
  let { theta0 = study.theta, phi0 = study.phi, phi = phi0 } = reading;
  if (isForRayTracer) {
    if (index !== 1) theta0 = canonical(refracted(theta0, 1 / index));
    phi0 += study.phi;
    phi += phi0;
  }
  if (!(theta0 >= 0 && theta0 < 90)) {
    refuse(
      `the angle of incidence must be from 0° to under 90°: got ${theta0}°` +
        (theta0 < 0 ? "; theta is positive on the specular side" : ""),
    );
  }
  const azimuth = canonical(((reading.theta < 0 ? phi + 180 : phi) % 360 + 360) % 360);
  const detector = {
    side,
    theta: Math.abs(reading.theta),
    phi: azimuth,
    aperture,
    ...inAir && { inAir },
  };
  const specular = { theta: refracted(theta0, index), phi: phi0 };
  // Beyond the critical angle there is no transmitted beam.
  const distance = Number.isNaN(specular.theta) ? 180 : angleBetween(detector, specular);
  return { ...reading, beam: { wavelength, theta: theta0, phi: phi0 }, detector, distance };
}

/** Some instruments count angles as negative on the specular side. */
function mirroredWarning(placed: Placed[]): string[] {
  const near = (turn: number) =>
    placed.filter(({ beam: { theta, phi }, detector }) =>
      angleBetween(detector, { theta, phi: phi + turn }) < theta / 2
    ).map(({ value }) => value);
  const [forward, backward] = [near(0), near(180)].map(median);
  if (!(backward > MIRRORED * forward)) return [];
  return [
    "the light is much brighter around backscattering than around the specular beam: theta must " +
    "be positive, or phi that of the incidence, on the specular side",
  ];
}
