/** Why a claim failed or is not resolved, and what would settle it. */
import { significant } from "../../base/rounding.ts";
import * as math from "../../numerics/math.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import { showNumber } from "../common/numbers.ts";
import { margin, type Verdict } from "./verdict.ts";

export interface Explanation {
  reason: string;
  remedy: string;
}

/** A measure, and how it is judged. */
export interface Finding {
  measured: Estimate;
  /** The estimate that decides, where the measure is only one of several that must hold. */
  decisive?: Estimate;
  /** The verdict if the errors were `shrink` times as large, from `count` realizations. */
  judge(shrink: number, count: number): Verdict;
  /** The values at which the verdict turns. */
  limits: number[];
  /** Where it is not the study's own count. */
  realizations?: number;
  /** What else the data say, as a sentence. */
  detail?: string;
  /** Where something other than the interval decides. */
  explanation?: Explanation;
}

/** The side of the paper's surfaces, in wavelengths. */
export const PAPER_SIDE = 25;

/** The search for a count that settles a claim grows by this factor, up to this many. */
const GROWTH = 1.05;
const MOST_REALIZATIONS = 1e6;

/** The surface's shorter side in wavelengths, if it is smaller than the paper's. */
export function smallerSide({ ensemble: { problem, surface } }: Average): number | undefined {
  const side = Math.min(...problem.size.filter(Boolean)) / problem.wavelength;
  return !surface.endless && significant(side, 6) < PAPER_SIDE ? side : undefined;
}

export function explain(
  given: Finding,
  count: number,
  average: Average,
  holdsOnPaperGrid = false,
): Explanation {
  if (given.explanation) return given.explanation;
  const finding = { ...given, measured: given.decisive ?? given.measured };
  if (finding.measured.stderr === null) {
    return {
      reason: `With ${count} realization${count === 1 ? "" : "s"} there is no standard error.`,
      remedy: "Run more realizations.",
    };
  }
  return finding.judge(1, count) === "failed"
    ? failure(finding, count, average, holdsOnPaperGrid)
    : doubt(finding, count);
}

function failure(
  finding: Finding,
  count: number,
  average: Average,
  holdsOnPaperGrid: boolean,
): Explanation {
  const side = smallerSide(average);
  return {
    reason: sentences(
      `All of the 95% interval, ${interval(finding, count)}, is on the wrong side of ` +
        `${showNumber(nearestLimit(finding))}, so sampling is not the cause.`,
      finding.detail,
      side !== undefined &&
        `These surfaces are ${showNumber(side)}λ wide, and the claim is about ${PAPER_SIDE}λ.`,
      side !== undefined && holdsOnPaperGrid &&
        "The measure depends on that size: on the paper's grid the claim holds " +
          "(results/claims.csv in roughlight's repository).",
    ),
    remedy: side === undefined
      ? "“roughlight converge” tells whether the cutoff or the method is the cause."
      : `Run it on the paper's grid, 319×319 points over ${PAPER_SIDE}λ, as “--profile paper” does.`,
  };
}

function doubt(finding: Finding, count: number): Explanation {
  const { value, stderr } = finding.measured;
  const limit = nearestLimit(finding);
  const distance = Math.abs(value - limit);
  const shown = interval(finding, count);
  const settled = settlingCount(finding, count);
  return {
    reason: sentences(
      distance <= margin(finding.measured, count)
        ? `The 95% interval, ${shown}, has values on both sides of ${showNumber(limit)}.`
        : `The 95% interval, ${shown}, is too wide for the rule.`,
      finding.detail,
    ),
    remedy: sentences(
      settled
        ? `If the value stays as it is, about ${settled.count.toLocaleString("en-US")} ` +
          `realizations would show that it ${settled.verdict === "held" ? "holds" : "fails"}.`
        : "If the value stays as it is, even a million realizations would not settle it.",
      settled && distance < stderr! &&
        `But it is within one standard error of ${showNumber(limit)}, so that could go either ` +
          "way, and take many more.",
    ),
  };
}

/** Standard errors fall as the root of the count. It is rounded up to two digits. */
function settlingCount(
  { judge }: Finding,
  from: number,
): { count: number; verdict: Verdict } | undefined {
  for (let count = from + 1; count <= MOST_REALIZATIONS; count = Math.ceil(GROWTH * count)) {
    const verdict = judge(Math.sqrt(from / count), count);
    if (verdict === "not resolved") continue;
    const step = Number(`1e${Math.max(0, String(count).length - 2)}`);
    return { count: step * Math.ceil(count / step), verdict };
  }
}

function nearestLimit({ measured: { value }, limits }: Finding): number {
  return limits.toSorted((a, b) => Math.abs(a - value) - Math.abs(b - value))[0];
}

/** With enough digits to tell its ends apart. */
function interval({ measured }: Finding, count: number): string {
  const half = margin(measured, count);
  const finer = half > 0 ? Math.floor(math.log10(Math.abs(measured.value) / half + 1)) : 0;
  return [measured.value - half, measured.value + half]
    .map((end) => showNumber(end, Math.min(8, 3 + finer))).join(" to ");
}

function sentences(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join(" ");
}
