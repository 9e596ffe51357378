/** The names and the caption of a figure with a curve for each of several results. */
import type { Average } from "../../statistics/ensemble.ts";
import { showPercent } from "../common/numbers.ts";
import {
  describeEnsemble,
  describeGrid,
  describeIncidence,
  describeLight,
  describeMedia,
  describeSurface,
} from "./caption.ts";

type Description = (average: Average) => string;

export const mediaOf: Description = ({ ensemble }) => describeMedia(ensemble.problem.media);

export const varies = (averages: Average[], describe: Description): boolean =>
  new Set(averages.map(describe)).size > 1;

const PHYSICAL = [describeLight, mediaOf, describeIncidence, describeSurface];

/** What the user set for each, and what else differs between them. No two names are the same. */
export function seriesNames(averages: Average[], given: string[] = []): string[] {
  const varying = PHYSICAL.filter((describe) => varies(averages, describe));
  const names = averages.map((average, n) =>
    [given[n], ...varying.map((describe) => describe(average))].filter(Boolean).join(", ")
  );
  if (names.length === 1) return names;
  return names.map((name, n) =>
    name && names.indexOf(name) === names.lastIndexOf(name) ? name : `${name} (${n + 1})`.trim()
  );
}

/** What all share, and then how each was solved. */
export function seriesConditions(averages: Average[], names: string[]): string {
  const shared = PHYSICAL.filter((describe) => !varies(averages, describe));
  const each = averages.map((average, n) =>
    (names[n] ? `${names[n]}: ` : "") + describeGrid(average) +
    (average.resolution ? ` to an estimated ${showPercent(average.resolution.error)}` : "") +
    `; ${describeEnsemble(average)}`
  );
  return [shared.map((describe) => describe(averages[0])).join("; "), ...each]
    .filter(Boolean).map((sentence) => `${sentence}.`).join(" ");
}
