/** The backscattering coefficient of radar: σ⁰ = 4π cos θ₀ × the incoherent DRC at −k. */
import { isRadar } from "../../base/frequencies.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { directions } from "../../optics/geometry/directions.ts";
import { backscatteringOrder } from "../../statistics/cut.ts";
import type { Average, Estimate, Field } from "../../statistics/ensemble.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { specularIsDiffuse } from "./side.ts";

/** V is p and H is s. HV is received in H and sent in V, and equals VH by reciprocity. */
const CHANNELS = { vv: "p_to_p", hh: "s_to_s", hv: "p_to_s" } as const;

export type RadarChannel = keyof typeof CHANNELS;
export const RADAR_CHANNELS = Object.keys(CHANNELS) as RadarChannel[];

/** Light below this share of the strongest channel's is zero but for rounding. */
const ROUNDING = 1e-14;
/** dB for each unit of a relative change. */
const DECIBELS = 10 / Math.LN10;

/** A solve's noise in one direction may reach this many tolerances of the rms diffuse amplitude. */
const NOISE = 10;

/** The field that has the light at −k, its place there, and what makes that a DRC. */
function backscatter(average: Average): { field: Field; place: number; scale: number } | null {
  const { problem } = average.ensemble;
  if (isOneDimensional(problem.size)) return null;
  const { theta } = problem.incidence;
  const exact = average.detectors?.backscatter;
  if (exact) return { field: exact, place: 0, scale: math.cos(toRadians(theta)) };
  const back = theta === 0 && specularIsDiffuse(average) ? [0, 0] : backscatteringOrder(problem);
  const place = directions(problem, "reflected")
    .findIndex(({ order }) => order[0] === back?.[0] && order[1] === back[1]);
  return place < 0 ? null : { field: average.reflected.diffuse, place, scale: 1 };
}

/** As a ratio of areas. Null where −k is not sampled, and for a profile, which has no area. */
export function sigmaNought(average: Average): Record<RadarChannel, Estimate> | null {
  const found = backscatter(average);
  if (!found) return null;
  const { field, place, scale } = found;
  const factor = 4 * Math.PI * math.cos(toRadians(average.ensemble.problem.incidence.theta)) *
    scale;
  const rows = RADAR_CHANNELS.map((name) => average.channels.indexOf(CHANNELS[name]));
  const strongest = Math.max(...rows.map((row) => field.value[row][place]));
  const [vv, hh, hv] = rows.map((row): Estimate => {
    const [value, stderr] = [field.value[row][place], field.stderr[row][place]];
    return {
      value: Math.abs(value) < ROUNDING * strongest ? 0 : factor * value,
      stderr: Number.isNaN(stderr) ? null : factor * stderr,
    };
  });
  return { vv, hh, hv };
}

/** With the error to first order. Null unless the value is above zero. */
export function inDecibels(estimate?: Estimate): Estimate | null {
  if (!estimate || !(estimate.value > 0)) return null;
  const { value, stderr } = estimate;
  return { value: 10 * math.log10(value), stderr: stderr && DECIBELS * stderr / value };
}

/** Whether σ⁰ is known, at a frequency whose users read it. */
export function showsSigmaNought(average: Average): boolean {
  return isRadar(average.ensemble.problem.wavelength) && backscatter(average) !== null;
}

/** Says so if a σ⁰ that is shown may be the solver's noise, or has come out negative. */
export function sigmaNoughtDoubts(average: Average): string[] {
  const { solver, reflected, channels, band } = average;
  if (!("tolerance" in solver) || !showsSigmaNought(average) || band?.whole === 0) return [];
  const { field, place } = backscatter(average)!;
  const diffuse = reflected.power[channels.indexOf("unpolarized_to_all")].incoherent.value;
  const floor = (NOISE * solver.tolerance) ** 2 * diffuse / (2 * Math.PI);
  const named = (test: (drc: number) => boolean, cause: string) => {
    const names = RADAR_CHANNELS
      .filter((name) => test(field.value[channels.indexOf(CHANNELS[name])][place]));
    return names.length > 0 ? [`σ⁰ in ${names.join(", ").toUpperCase()} ${cause}`] : [];
  };
  return [
    ...named(
      (drc) => Math.abs(drc) < floor,
      "is so far below the other diffuse light that it may be the solver's noise: compare with " +
        "a smaller tolerance and more surface.points",
    ),
    ...named(
      (drc) => drc <= -floor,
      "is negative by the control variate, and has no value in dB: add realizations, or use " +
        "the estimator mean",
    ),
  ];
}

/** The two keys of summary.json. */
export function sigmaNoughtSummary(average: Average): Record<string, unknown> {
  const sigma = sigmaNought(average);
  const keyed = (convert: (estimate: Estimate) => Estimate | null) => {
    if (!sigma) return null;
    const part = (key: keyof Estimate) =>
      Object.fromEntries(RADAR_CHANNELS.map((name) => [name, convert(sigma[name])?.[key] ?? null]));
    return { ...part("value"), stderr: part("stderr") };
  };
  return { sigma0_db: keyed(inDecibels), sigma0: keyed((estimate) => estimate) };
}
