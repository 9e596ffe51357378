/** The one place that decides whether a result is known to be wrong, and not merely doubtful. */
import { formatNumber } from "../../base/rounding.ts";
import type { Problem, Resolution, Solution, Solver } from "../../optics/geometry/problem.ts";
import type { Average } from "../../statistics/ensemble.ts";
import type { Finding } from "./method.ts";

/** Energy may be off by this share of the incident power. */
export const MOST_ENERGY_DEFECT = 0.01;

/** The rigorous method's estimate of its error, past which a result draws a warning, and is wrong. */
const ESTIMATE = { doubtful: 0.01, wrong: 0.05 };

const INCIDENT = ["p", "s"] as const;

type Powers = Record<typeof INCIDENT[number], number>;

/** One surface's result. */
export interface OneSurface {
  problem: Problem;
  solver: Solver;
  solution: Solution;
  /** R, or R + T with transmission. */
  leaving: Powers;
}

/** What an average and one surface's result have in common. */
interface Evidence {
  problem: Problem;
  leaving: Powers;
  /** False if `leaving` has no coherent beam in it. */
  isTotal: boolean;
}

/**
 * Why a result must not be used: empty if nothing says so. `findings` are those made before it was
 * solved. Figures, the report, summary.json, the terminal and `--strict` all follow this list.
 */
export function knownWrong(
  result: Average | OneSurface,
  findings: readonly Pick<Finding, "message" | "wrong">[],
): string[] {
  const evidence = "ensemble" in result ? evidenceOf(result) : { ...result, isTotal: true };
  return [
    ...findings.filter(({ wrong }) => wrong).map(({ message }) => message),
    ...energyReasons(evidence),
    ...resolutionDoubts("ensemble" in result ? result : result.solution, ESTIMATE.wrong),
  ];
}

/** Says so if a result's own estimate of its error is above `most`. */
export function resolutionDoubts(
  { resolution }: { resolution?: Resolution },
  most = ESTIMATE.doubtful,
): string[] {
  if (!resolution || resolution.error <= most) return [];
  const { error, cutoff, levels, band } = resolution;
  return [
    `the estimated error of the diffuse light is ${
      formatNumber(100 * error, 2)
    }%, not within 1%, ` +
    `at the cutoff ${formatNumber(cutoff, 3)} with ${levels.join(" + ")} levels and the surface ` +
    `up to |Q| = ${formatNumber(band, 3)} ω/c: give a higher cutoff, more levels or a tighter ` +
    "tolerance, or solve a smaller or smoother surface",
  ];
}

/** Whether all of the incident power must leave on the sides that are solved for. */
export function conservesEnergy({ media: { layers, substrate }, transmission }: Problem): boolean {
  // With transmission, what the substrate absorbs has been counted as it entered.
  return layers.every(({ epsilon }) => epsilon[1] === 0) &&
    (transmission || substrate[1] === 0 && substrate[0] <= 0);
}

function evidenceOf({ ensemble, channels, reflected, transmitted }: Average): Evidence {
  const [p, s] = INCIDENT.map((incident) =>
    [reflected, transmitted].reduce((sum, side) => {
      const power = side?.power[channels.indexOf(`${incident}_to_all`)];
      return sum + (power ? (power.total ?? power.incoherent).value : 0);
    }, 0)
  );
  const isTotal = reflected.power[0].total !== null;
  return { problem: ensemble.problem, leaving: { p, s }, isTotal };
}

function energyReasons({ problem, leaving, isTotal }: Evidence): string[] {
  const least = isTotal && conservesEnergy(problem) ? 1 - MOST_ENERGY_DEFECT : -Infinity;
  // Written so that a NaN fails.
  const holds = (power: number) => power >= least && power <= 1 + MOST_ENERGY_DEFECT;
  const shares = INCIDENT.filter((incident) => !holds(leaving[incident]))
    .map((incident) => `${formatNumber(leaving[incident])} times the incident ${incident} power`);
  if (shares.length === 0) return [];
  return [
    `energy is not conserved: what ${isTotal ? "leaves" : "is scattered"} is ` +
    `${shares.join(", and ")}; the surface is too steep or too high for the method` +
    `${isTotal ? ", or the cutoff is too low" : ""}: use the method rigorous`,
  ];
}
