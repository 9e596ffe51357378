import type { Average, SideAverage } from "./ensemble.ts";
import { channelIndex } from "./polarization.ts";

/**
 * The sampling error of the incoherent DRC: its rms standard error over its rms value, across all
 * directions and both scattered polarizations. It is the worst of p and s incidence, and of the two
 * sides. For the plain mean it is about 1/√realizations.
 *
 * Infinite below three realizations, and zero where nothing is scattered.
 */
export function relativeError(average: Average): number {
  const sides = average.transmitted
    ? [average.reflected, average.transmitted]
    : [average.reflected];
  return Math.max(...sides.flatMap((side) => [error(side, "p"), error(side, "s")]));
}

/** No more realizations are added once the whole error is this many times its sampling part. */
const FUTILE = 1.5;

/** What `precision` aims at: the error of the study's `directions` if it has any, or else that. */
export function aimedError(average: Average): number {
  const errors = average.assessments?.directions;
  if (!errors) return relativeError(average);
  return Number.isNaN(errors.total) ? Infinity : Math.min(errors.total, FUTILE * errors.sampling);
}

function error({ diffuse }: SideAverage, incident: "p" | "s"): number {
  const channels = [channelIndex(incident, "p"), channelIndex(incident, "s")];
  const squares = (rows: Float64Array[]) =>
    channels.reduce((sum, i) => rows[i].reduce((sum, value) => sum + value * value, sum), 0);
  const noise = squares(diffuse.stderr);
  if (Number.isNaN(noise)) return Infinity;
  return noise === 0 ? 0 : Math.sqrt(noise / squares(diffuse.value));
}
