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

/** What `precision` aims at: the sampling error of the study's `directions` if it has any. */
export function aimedError(average: Average): number {
  const error = average.assessments?.directions?.sampling ?? relativeError(average);
  return Number.isNaN(error) ? Infinity : error;
}

function error({ diffuse }: SideAverage, incident: "p" | "s"): number {
  const channels = [channelIndex(incident, "p"), channelIndex(incident, "s")];
  const squares = (rows: Float64Array[]) =>
    channels.reduce((sum, i) => rows[i].reduce((sum, value) => sum + value * value, sum), 0);
  const noise = squares(diffuse.stderr);
  if (Number.isNaN(noise)) return Infinity;
  return noise === 0 ? 0 : Math.sqrt(noise / squares(diffuse.value));
}
