/** A smooth surface's spectrum straight from its scatter, which is then in proportion to it. */
import * as math from "../numerics/math.ts";
import { hasBuriedRoughness } from "../optics/geometry/interfaces.ts";
import { incidentVector } from "../optics/geometry/lattice.ts";
import { refractiveIndex } from "../optics/geometry/problem.ts";
import type { Point } from "../study/resolve/point.ts";

import { powerSpectrum, type Spectrum } from "../surface/spectrum.ts";
import { spectrumRms } from "../surface/spectrum_measures.ts";
import { detectorOf, stderrOf, unitVector } from "./data/data.ts";
import { median } from "./data/errors.ts";
import type { StudyModel } from "./model/study_model.ts";
import { FIRST_ORDER } from "./model/trial_study.ts";

/** Values whose |Q| agree within this factor make one row. */
const ROW_WIDTH = 1.03;
/** The typical share by which the full solver may differ from first-order theory. */
const MOST_BEYOND = 0.05;
/** The rms phase 4πδ/λ of the measured band, past which the surface is not smooth. */
const MOST_PHASE = 0.3;
/** A channel that answers less than this share of the strongest one there shows the instrument. */
const WEAK = 1e-3;
/** One of 1 m⁴ at every Q that light can reach. */
const WHITE: Spectrum = { kind: "table", q: [0, 1e15], power: [1, 1] };

export interface DirectSpectrum {
  /** In rad/m, ascending. */
  q: number[];
  /** In m⁴. The variance is its integral over d²Q/(2π)². */
  power: number[];
  stderr: number[];
  /** Within that band. */
  rms: number;
  /** Rows that were left out, as their mean was not above zero. */
  dark: number;
}

const isIsotropic = (spectrum: Spectrum): boolean =>
  spectrum.kind === "sum"
    ? spectrum.parts.every(isIsotropic)
    : !("correlation" in spectrum) || spectrum.correlation[0] === spectrum.correlation[1];

/** The spectrum of a sample that has one rough, isotropic interface, or why it has none. */
function soleSpectrum({ surface, problem }: Point): Spectrum | string {
  if (surface.kind !== "spectrum") return "the surface is a scan";
  if (hasBuriedRoughness(problem.media)) return "more than one interface is rough";

  return isIsotropic(surface.spectrum) ? surface.spectrum : "the surface is not isotropic";
}

/**
 * Each value over what a white spectrum would scatter there, with the fitted media. The fitted
 * spectrum plays no part, except that one which `fits` undoes the blur of an aperture.
 *
 * @param fitted The study's own method at `at`.
 * @returns The spectrum, or why the data give none.
 */
export async function directSpectrum(
  model: StudyModel,
  at: number[],
  fitted: Float64Array,
  fits: boolean,
): Promise<DirectSpectrum | string> {
  const { data } = model;
  const points = await model.points(at, () => FIRST_ORDER);
  if (!points) return "first-order theory does not serve this study";
  const spectrum = soleSpectrum(points[0]);
  if (typeof spectrum === "string") return spectrum;
  const theory = model.firstOrder(points);
  const beyond = median(
    Array.from(theory, (value, i) => Math.abs(fitted[i] / value - 1)).filter(Number.isFinite),
  );
  const isDoubted = points.some(({ warnings }) => warnings.some(({ wrong }) => wrong));
  const rough = "the surface is too rough for first-order theory";
  if (beyond > MOST_BEYOND || fits && isDoubted) return rough;

  const white = model.firstOrder(
    points.map((point) => ({ ...point, surface: { ...point.surface, spectrum: WHITE } })),
    (detector) => ({ ...detector, aperture: 0 }),
  );
  const strongest = white.reduce((a, b) => Math.max(a, b), 0);
  const power = powerSpectrum(spectrum);
  const samples = data.values.flatMap((datum, i) => {
    const { problem } = points[datum.beam];
    const detector = detectorOf(data, datum);
    const isCrossed = /^(p_to_s|s_to_p)$/.test(datum.channel);
    if (!(white[i] > (isCrossed ? WEAK * strongest : 0))) return [];
    const [index, out] = [
      detector.inAir ? 1 : refractiveIndex(problem.media, detector.side),
      unitVector(detector),
    ];
    const harmonic = incidentVector(problem).map((k, axis) => index * out[axis] - k);
    const q = math.hypot(...harmonic) * 2 * Math.PI / problem.wavelength;
    const isBlurred = fits && detector.aperture > 0 && theory[i] > 0 && power(q, 0) > 0;
    const response = isBlurred ? theory[i] / power(q, 0) : white[i];
    const error = (truth: number) => stderrOf(datum, truth * response) / response;
    return { q, power: datum.value / response, error };
  });
  const rows = merged(samples.sort((a, b) => a.q - b.q));
  const lit = rows.filter(({ power }) => power > 0);
  if (lit.length < 2) return "the values cover too few spatial frequencies";
  const table = { q: lit.map(({ q }) => q), power: lit.map(({ power }) => power) };
  const rms = spectrumRms({ kind: "table", ...table });
  const shortest = Math.min(
    ...data.beams.map(({ wavelength, theta }) => wavelength / unitVector({ theta, phi: 0 })[2]),
  ) / Math.sqrt(points[0].problem.media.incident);
  if (4 * Math.PI * rms / shortest > MOST_PHASE) return rough;
  return { ...table, stderr: lit.map(({ stderr }) => stderr), rms, dark: rows.length - lit.length };
}

interface Sample {
  q: number;
  power: number;
  /** If the true power is this. */
  error(truth: number): number;
}

function merged(samples: Sample[]): { q: number; power: number; stderr: number }[] {
  const groups: Sample[][] = [];
  for (const sample of samples) {
    if (sample.q < ROW_WIDTH * groups.at(-1)?.[0].q!) groups.at(-1)!.push(sample);
    else groups.push([sample]);
  }
  return groups.map((group) => {
    const typical = median(group.map(({ power }) => Math.abs(power)));
    const errors = group.map(({ power, error }) => error(typical) || error(power));
    const least = errors.reduce((a, b) => Math.min(a, b));
    const weights = errors.map((error) => (least / error) ** 2);
    const total = weights.reduce((a, b) => a + b);
    const mean = (key: "q" | "power") =>
      group.reduce((sum, sample, i) => sum + weights[i] * sample[key], 0) / total;
    return { q: mean("q"), power: mean("power"), stderr: least / Math.sqrt(total) };
  });
}
