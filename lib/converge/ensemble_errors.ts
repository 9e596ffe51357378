/** The errors that are known only statistically: those of the surface's size and of sampling. */
import * as math from "../numerics/math.ts";
import { methodOf } from "../methods/choose_method.ts";
import type { Pair } from "../numerics/complex.ts";
import { directions } from "../optics/geometry/directions.ts";
import { refractiveIndex, type Side, sidesOf } from "../optics/geometry/problem.ts";
import { powerError } from "../output/common/checks.ts";
import { type Average, BLOCK_REALIZATIONS } from "../statistics/ensemble.ts";
import { aimedError, relativeError } from "../statistics/relative_error.ts";
import type { Point } from "../study/resolve/point.ts";
import { type Trials, Unsolved, vary } from "./trials.ts";
import { hasTiles, isGrating } from "../surface/source.ts";

/** The fewest surfaces of the study's size to average, and the number at twice its edge. */
const [FEWEST, LARGE] = [16, 8];
/** The width of the Gaussian that smooths speckle out of a DRC, as a share of the disc's radius. */
const SMOOTHING = 0.25;

export interface Sampling {
  /** The relative standard error of the diffuse power, and that of the DRC, rms over directions. */
  power: number;
  drc: number;
  /** The count that they hold for: the study's, or the one that its `precision` will need. */
  realizations: number;
}

export interface SizeChange {
  /** From the study's size to twice its edge: signed, and relative to the larger surface's. */
  power: number;
  stderr: number;
  /** The largest change of the smoothed DRC, over its peak. What is left of speckle is in it. */
  drc: number;
}

/** A block of the point's own realizations. A short study gets more, if they can be drawn. */
function sample(point: Point): Point {
  if (!methodOf(point.solver).needsRealizations) return point;
  const fewest = hasTiles(point.surface) ? 1 : FEWEST;
  return {
    ...point,
    realizations: Math.min(BLOCK_REALIZATIONS, Math.max(fewest, point.realizations)),
  };
}

/** The errors at the study's count, scaled from one block's. Text says why there are none. */
export async function measureSampling(trials: Trials, point: Point): Promise<Sampling | string> {
  if (!methodOf(point.solver).needsRealizations || isGrating(point.surface)) {
    return { power: 0, drc: 0, realizations: point.realizations };
  }
  const average = await trials.average(sample(point));
  if (average instanceof Unsolved) return average.message;
  const [power, drc] = [powerError(average), relativeError(average)];
  if (power === null || drc === Infinity) return "it needs at least three tiles";
  const { precision } = point;
  const needed = precision
    ? average.realizations * (aimedError(average) / precision.error) ** 2
    : 0;
  const grown = Math.min(
    BLOCK_REALIZATIONS * Math.ceil(needed / BLOCK_REALIZATIONS),
    precision?.most ?? 0,
  );
  const realizations = Math.max(point.realizations, grown);
  const scale = Math.sqrt(average.realizations / realizations);
  return { power: power * scale, drc: drc * scale, realizations };
}

/** The point at twice the edge, with the same band of roughness and independent surfaces. */
function doubled(point: Point): Point {
  const size: Pair = [2 * point.problem.size[0], 2 * point.problem.size[1]];
  const [n1, n2] = point.points.map((n) => 4 * Math.floor((n - 1) / 2) + 1);
  const points: Pair = [n1, n2];
  return {
    ...vary(point, { size }),
    surface: { ...point.surface, ...{ size, points } },
    points,
    seed: point.seed + 1,
    realizations: methodOf(point.solver).needsRealizations ? LARGE : 0,
  };
}

/** The average by the better estimator. Both are unbiased, and they share their solves. */
async function sharpest(trials: Trials, point: Point): Promise<Average | Unsolved> {
  const plain = await trials.average({ ...point, estimator: "mean" });
  if (plain instanceof Unsolved || !methodOf(point.solver).needsRealizations) return plain;
  const controlled = await trials.average({ ...point, estimator: "control-variate" });
  if (controlled instanceof Unsolved) return plain;
  return powerError(controlled)! < powerError(plain)! ? controlled : plain;
}

/** One channel's DRC, as local means around the points of a coarse grid on the disc. */
function smoothed(average: Average, side: Side, channel: number): number[] {
  const all = directions(average.ensemble.problem, side);
  const width = SMOOTHING * refractiveIndex(average.ensemble.problem.media, side);
  const values = average[side]!.diffuse.value[channel];
  const offsets = [-2, -1, 0, 1, 2].map((step) => step * width * Math.SQRT2);
  return offsets.flatMap((x) =>
    offsets.map((y) => {
      let [sum, weights] = [0, 0];
      all.forEach(({ q }, i) => {
        const weight = math.exp(-((q[0] - x) ** 2 + (q[1] - y) ** 2) / (2 * width ** 2));
        sum += weight * values[i];
        weights += weight;
      });
      return sum / weights || 0;
    })
  );
}

/** The largest of the changes for p and s incidence, on either side. Text says why there is none. */
export async function measureSize(trials: Trials, point: Point): Promise<SizeChange | string> {
  if (isGrating(point.surface)) return { power: 0, stderr: 0, drc: 0 };
  if (hasTiles(point.surface)) {
    return "a scan's tiles have no larger surface to compare with; surface.use: spectrum has";
  }
  const small = await sharpest(trials, sample(point));
  if (small instanceof Unsolved) return small.message;
  const large = await sharpest(trials, doubled(point));
  if (large instanceof Unsolved) return `at twice the size, ${large.message}`;
  const changes = sidesOf(point.problem).flatMap((side) =>
    ["p_to_all", "s_to_all"].map((name): SizeChange => {
      const channel = small.channels.indexOf(name);
      const [from, to] = [small, large].map((one) => one[side]!.power[channel].incoherent);
      const [before, after] = [small, large].map((one) => smoothed(one, side, channel));
      const scale = Math.abs(to.value) || Infinity;
      return {
        power: (to.value - from.value) / scale,
        stderr: math.hypot(from.stderr!, to.stderr!) / scale,
        drc: Math.max(...after.map((value, i) => Math.abs(value - before[i]))) /
          (Math.max(...after.map(Math.abs)) || Infinity),
      };
    })
  );
  const worst = changes.reduce((a, b) => Math.abs(b.power) > Math.abs(a.power) ? b : a);
  return { ...worst, drc: Math.max(...changes.map(({ drc }) => drc)) };
}
