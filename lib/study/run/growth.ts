/** `precision:`: growing an ensemble, in whole blocks, until its error is small enough. */
import * as math from "../../numerics/math.ts";
import { significant } from "../../base/rounding.ts";
import type { Node, Store } from "../../engine/mod.ts";
import { modesWithin } from "../../optics/geometry/lattice.ts";
import { refractiveIndex } from "../../optics/geometry/problem.ts";
import { type Average, BLOCK_REALIZATIONS } from "../../statistics/ensemble.ts";
import { aimedError } from "../../statistics/relative_error.ts";
import { type Dag, PointNodes } from "./expand.ts";
import type { Point, ResolvedStudy } from "../resolve/point.ts";

/** A round aims short of the predicted count, and no further than this, so as not to overshoot. */
const [AIM, MOST_GROWTH] = [0.9, 4];

/** The samples that a realization gives a detector, as measured on the paper's silver from 4.5λ to 25λ. */
const POOLED = { perDirection: 1 / 20, fewest: 8, most: 100 };

/** A first guess at the count. Speckle has unit contrast, and detectors pool the lattice's directions. */
export function firstPrediction({ precision, directions, problem }: Point): number {
  const lattice = modesWithin(problem, refractiveIndex(problem.media, "reflected"), "circle");
  const pooled = Math.min(Math.max(POOLED.perDirection * lattice, POOLED.fewest), POOLED.most);
  return math.pow(precision!.error, -2) / (directions ? pooled : 1);
}

const percent = (fraction: number) => `${significant(100 * fraction, 3)}%`;

/** The count after `count`, when `predicted` should be enough. */
export function nextCount(count: number, predicted: number, most: number): number {
  const aim = BLOCK_REALIZATIONS *
    Math.floor(Math.min(AIM * predicted, MOST_GROWTH * count) / BLOCK_REALIZATIONS);
  return Math.min(most, Math.max(count + BLOCK_REALIZATIONS, aim));
}

/**
 * Follows each ensemble's growth as far as the store holds its averages. The counts depend on the
 * averages alone, so neither the cache nor the scheduling changes them.
 */
export class Growth {
  #states = new Map<Point, { nodes: PointNodes; predicted: number; settled?: Point }>();

  constructor(private readonly dag: Dag, private readonly resolved: ResolvedStudy[]) {
    for (const point of resolved.flatMap(({ points }) => points)) {
      if (!point.precision) continue;
      const predicted = firstPrediction(point);
      this.#states.set(point, { nodes: new PointNodes(dag, point), predicted });
    }
  }

  /** The averages that must be made before growth can go on. Empty when every count is settled. */
  advance(store: Store): Node[] {
    const waiting: Node[] = [];
    for (const [point, state] of this.#states) {
      const { error: wanted, most } = point.precision!;
      while (!state.settled) {
        const node = state.nodes.whole("average");
        if (!store.readBytes(node.key)) {
          waiting.push(node);
          break;
        }
        const current = state.nodes.point;
        const average = store.read<Average>(node.key);
        const error = aimedError(average);
        const whole = average.assessments?.directions?.total || error;
        if (whole <= wanted) state.settled = current;
        else if (error <= wanted || current.realizations >= most) {
          const cause = error <= wanted
            ? "as interpolation limits the directions: a larger surface.size helps"
            : `at the limit of ${most} realizations`;
          const message = `the precision is ${percent(whole)}, not ${percent(wanted)}, ${cause}`;
          const warnings = [...point.warnings, { place: point.label, message }];
          state.settled = { ...current, warnings };
        } else {
          state.predicted = current.realizations * (error / wanted) ** 2;
          const realizations = nextCount(current.realizations, state.predicted, most);
          state.nodes = new PointNodes(this.dag, { ...point, realizations });
        }
      }
    }
    return waiting;
  }

  /** The studies with their counts: settled ones, and for the rest the current or the predicted. */
  studies(unsettled: "current" | "predicted"): ResolvedStudy[] {
    const counted = (point: Point): Point => {
      const state = this.#states.get(point);
      if (!state || state.settled) return state?.settled ?? point;
      const current = state.nodes.point;
      if (unsettled === "current") return current;
      const predicted = Math.min(
        BLOCK_REALIZATIONS * Math.ceil(state.predicted / BLOCK_REALIZATIONS),
        point.precision!.most,
      );
      return { ...point, realizations: Math.max(current.realizations, predicted) };
    };
    return this.resolved.map((study) => ({ ...study, points: study.points.map(counted) }));
  }
}
