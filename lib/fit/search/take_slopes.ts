/** A costly model's derivatives, by differences on fixed surfaces. */
import { curvatures, shifted, slope, sumOfSquares } from "./least_squares.ts";
import type { Curve, Model, Prediction } from "./model.ts";
import type { Weights } from "./residuals.ts";
import {
  type Guided,
  noiseAlong,
  secantOf,
  type Slopes,
  slopesOf,
  standIn,
  withSecant,
} from "./stand_in.ts";

/** A difference's step is at most `longest`, and changes the values by about `change` at most. */
const DIFFERENCE = { longest: 0.05, change: 0.1 };
/**
 * A direction is measured again, over so many steps each way, if this share of its curvature is
 * doubtful.
 */
const AGAIN = { steps: 5, share: 0.1 };

/** Long enough to rise above the solver's noise, and short beside a thick film's fringes. */
export async function differenceSteps(
  guide: Curve,
  { at, value }: Prediction,
  weights: Weights,
): Promise<number[]> {
  const guided = await guide(at);
  if (!guided) return at.map(() => DIFFERENCE.longest);
  const errors = weights.errors(value).map(({ total }) => total);
  const size = (of: Float64Array) => Math.sqrt(sumOfSquares(of.map((one, i) => one / errors[i])));
  const steps = [];
  for (const index of at.keys()) {
    const rate = size(await slope(guide, at, guided, index)) / size(guided);
    steps.push(Math.min(DIFFERENCE.longest, DIFFERENCE.change / rate || Infinity));
  }
  return steps;
}

/**
 * The principal directions of χ², in steps, with their curvatures and the part of those that is
 * speckle.
 */
export async function principalAxes(curve: Curve, at: number[], slopes: Slopes, weights: Weights) {
  const here = (await curve(at))!;
  const errors = weights.errors(here).map(({ total }) => total);
  const columns = [];
  for (const [index, step] of slopes.steps.entries()) {
    columns.push((await slope(curve, at, here, index)).map((rate, i) => rate * step / errors[i]));
  }
  return curvatures(columns).map((axis) => ({
    ...axis,
    noise: noiseAlong(slopes, axis.vector, errors),
  }));
}

/** How far the guide matches the model, from 0 to 1. */
export const meanShare = ({ shares }: Slopes): number =>
  shares.reduce((a, b) => a + b) / shares.length;

/**
 * Undefined if the model refuses both sides of a parameter.
 *
 * A rough surface's light may hardly change along some direction, as where only its slope counts.
 * Short differences then show the speckle's change and their own truncation, and would feign a
 * minimum. Such a direction is measured again, over a long step each way.
 */
export async function takeSlopes<P extends Prediction>(
  model: Model<P>,
  last: P,
  weights: Weights,
): Promise<Slopes | undefined> {
  const guided = async (one?: P): Promise<Guided | undefined> =>
    one && { ...one, guide: await model.guide(one.at) };
  const beside = async (at: number[]) => guided(await model.predict(at, last));
  const steps = await differenceSteps(model.guide, last, weights);
  const neighbours: Guided[] = [];
  for (const [index, step] of steps.entries()) {
    const other = await beside(shifted(last.at, index, step)) ??
      await beside(shifted(last.at, index, -step));
    if (!other) return undefined;
    neighbours.push(other);
  }
  let slopes = slopesOf((await guided(last))!, neighbours, steps);
  if (!last.deviations) return slopes;

  const axes = await principalAxes(
    await standIn(model.guide, last, slopes),
    last.at,
    slopes,
    weights,
  );
  const steepest = Math.max(...axes.map(({ value }) => value));
  const truncation = steepest * (DIFFERENCE.longest * (1 - meanShare(slopes))) ** 2;
  for (const { value, vector, noise } of axes) {
    if (noise + truncation < AGAIN.share * value) continue;
    const ends = [];
    for (const length of [-AGAIN.steps, AGAIN.steps]) {
      ends.push(await beside(last.at.map((u, j) => u + length * vector[j] * steps[j])));
    }
    const known = ends.filter((end) => !!end).filter(({ guide }) => guide || !slopes.base.guide);
    if (known.length === 2) {
      slopes = withSecant(slopes, vector, secantOf(slopes, known, 2 * AGAIN.steps));
    }
  }
  return slopes;
}
