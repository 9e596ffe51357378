/** A whole search, with its uncertainties and its verdict, in the parameters' coordinates. */
import type { Data } from "../data/data.ts";
import { type Goodness, judge } from "./goodness.ts";
import { sumOfSquares } from "./least_squares.ts";
import type { Model, Prediction } from "./model.ts";
import { Weights } from "./residuals.ts";
import { type Found, Search, through } from "./search.ts";
import { sharing } from "./shared_errors.ts";
import { type Covariance, covarianceAt, Profile, widened } from "./uncertainty.ts";
import { standIn } from "./stand_in.ts";
import { meanShare, principalAxes } from "./take_slopes.ts";

/**
 * The mean ratio of the smaller of guide and model to the larger, from which the guide's shape is
 * trusted.
 */
const WELL_GUIDED = 0.8;

export interface Estimated<P extends Prediction>
  extends Omit<Found<P>, "curve" | "weights" | "slopes" | "left"> {
  /** At `at`, for each datum. */
  model: Float64Array;
  residuals: Float64Array;
  goodness: Goodness;
  /** Times `scale`. */
  covariance: Covariance;
  /** The reduced χ², times how far neighbouring values share their errors. At least 1. */
  scale: number;
  /** For each parameter that the data leave open, the limits that they do set. */
  open: Map<number, { low?: number; high?: number }>;
}

/** Of several starts, the one that is nearest to the data. */
export function nearestOf<P extends Prediction>({ values }: Data, starts: P[]): P {
  const cost = (one: P) => sumOfSquares(new Weights(values, one).residuals(one.value));
  return starts.reduce((best, other) => cost(other) < cost(best) ? other : best);
}

export async function estimate<P extends Prediction>(
  data: Data,
  model: Model<P>,
  start: P,
  mostRounds?: number,
): Promise<Estimated<P>> {
  const search = new Search(data.values, model, start, mostRounds);
  const all = [...start.at.keys()];
  const assess = async (found: Found<P>) => {
    const { at, curve, weights, last, slopes, left } = found;
    const values = await curve(at) ?? last.value;
    const residuals = weights.residuals(values);
    const batches = weights.deviations(values);
    const goodness = judge(data.values, residuals, at.length, batches, data.assumedError);
    const isCarried = Boolean(data.isEstimated) && batches.length > 0;
    // What the model's batches share is carried through exactly, and a misfit's trend is no noise.
    const unexplained = isCarried || !goodness.fits ? 0 : (1 - weights.meanSampled(values)) ** 2;
    const shared = 1 + unexplained * (sharing(data.values, residuals, at.length) - 1);
    const scale = Math.max(1, goodness.reduced * shared || 1);
    const covariance = await covarianceAt(curve, at, weights, isCarried);
    if (slopes && last.deviations) {
      const axes = await principalAxes(curve, at, slopes, weights);
      covariance.total = widened(covariance.total, axes, slopes.steps, left);
      covariance.sampling = widened(covariance.sampling, axes, slopes.steps);
    }
    // Far from the last prediction its slopes no longer hold, and a guide that matches is the
    // better judge.
    const isGuided = slopes !== undefined && meanShare(slopes) > WELL_GUIDED;
    const far = isGuided ? await standIn(model.guide, { at, value: values }) : curve;
    const misfit = through(far, (one) => weights.residuals(one));
    const profile = new Profile(misfit, at, goodness.chiSquared, covariance.total, scale);
    return { found, model: values, residuals, goodness, scale, covariance, profile, isGuided };
  };

  let end = await assess(await search.run(all));
  const open: Estimated<P>["open"] = new Map();
  for (const index of all) if (await end.profile.isOpen(index)) open.set(index, {});
  // What the data do fix must owe nothing to the first guess.
  if (open.size < all.length && !end.found.failure) {
    end = await assess(await search.run([...open.keys()]));
  }
  const { found: { at, last, failure, rounds }, profile, scale, covariance, isGuided, ...rest } =
    end;
  for (const index of isGuided && rest.goodness.fits && !failure ? open.keys() : []) {
    open.set(index, { low: await profile.limit(index, -1), high: await profile.limit(index, 1) });
  }
  const scaled = (matrix: number[][]) => matrix.map((row) => row.map((entry) => scale * entry));
  const [total, sampling] = [scaled(covariance.total), scaled(covariance.sampling)];
  return { at, last, failure, rounds, ...rest, covariance: { total, sampling }, scale, open };
}
