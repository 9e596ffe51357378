/** A cheap curve that agrees with the model at one point, and in its slopes if those were taken. */
import * as math from "../../numerics/math.ts";
import type { Curve, Prediction } from "./model.ts";

/** A prediction, with the guide's values there. */
export type Guided = Prediction & { guide?: Float64Array };

/** The change of each datum over one step. */
export interface Secant {
  /** What the guide leaves out of it. */
  rate: Float64Array;
  /** Each batch's deviation of it, in 1/sr, beyond what follows from the value's own. */
  noise: Float64Array[];
}

export interface Slopes {
  base: Guided;
  /** The length of each parameter's step, and the change over it. */
  steps: number[];
  secants: Secant[];
  /** How well the guide matches each datum, from 0 to 1, and so how far its shape is followed. */
  shares: Float64Array;
  /** Whether a datum's rates are those of its logarithm. Noise can make a faint one negative. */
  isLogarithmic: boolean[];
}

/** A value that changes by more than this factor in one small step is mostly noise. */
const STEADY = 2;

const logRatio = (a: number, b: number) => math.log(Math.max(a / b, Number.MIN_VALUE));

/** Per step, between two predictions that are `length` steps apart. */
export function secantOf(
  { base, shares, isLogarithmic }: Omit<Slopes, "steps" | "secants">,
  [from, to]: Guided[],
  length: number,
): Secant {
  const isPositive = (i: number) => isLogarithmic[i] && from.value[i] > 0 && to.value[i] > 0;
  const rate = base.value.map((here, i) => {
    const change = to.value[i] - from.value[i];
    if (!isLogarithmic[i]) return change / length;
    const guided = shares[i] && shares[i] * logRatio(to.guide![i], from.guide![i]);
    return ((isPositive(i) ? logRatio(to.value[i], from.value[i]) : change / here) - guided) /
      length;
  });
  const noise = (from.deviations ?? []).map((_, batch) =>
    base.value.map((here, i) => {
      const [a, b] = [from, to].map(({ deviations, value }) =>
        deviations![batch][i] * (isPositive(i) ? here / value[i] : 1)
      );
      return (b - a) / length;
    })
  );
  return { rate, noise };
}

/** From a neighbour along each parameter, one step away on either side. */
export function slopesOf(base: Guided, neighbours: Guided[], steps: number[]): Slopes {
  const isLogarithmic = Array.from(
    base.value,
    (here, i) =>
      here > 0 &&
      neighbours.every(({ value }) => value[i] > here / STEADY && value[i] < here * STEADY),
  );
  const shares = base.value.map((value, i) => {
    if (!(value > 0) || [base, ...neighbours].some(({ guide }) => !(guide?.[i]! > 0))) return 0;
    return Math.min(base.guide![i] / value, value / base.guide![i]);
  });
  const common = { base, shares, isLogarithmic };
  const secants = neighbours.map((other, j) =>
    secantOf(common, [base, other], Math.sign(other.at[j] - base.at[j]))
  );
  return { ...common, steps, secants };
}

const mixed = (lists: Float64Array[], weights: number[]): Float64Array =>
  lists[0].map((_, i) => lists.reduce((sum, list, j) => sum + weights[j] * list[i], 0));

function mixture(secants: Secant[], weights: number[]): Secant {
  return {
    rate: mixed(secants.map(({ rate }) => rate), weights),
    noise: secants[0].noise.map((_, batch) =>
      mixed(secants.map(({ noise }) => noise[batch]), weights)
    ),
  };
}

/**
 * The sampling variance of the change along a direction, in steps, summed over the data's errors.
 */
export function noiseAlong({ secants }: Slopes, direction: number[], errors: number[]): number {
  return mixture(secants, direction).noise
    .reduce((sum, batch) => batch.reduce((sum, one, i) => sum + (one / errors[i]) ** 2, sum), 0);
}

/** The same slopes across a unit direction, and `secant` along it. */
export function withSecant(slopes: Slopes, direction: number[], secant: Secant): Slopes {
  const old = mixture(slopes.secants, direction);
  const secants = slopes.secants.map((own, j) =>
    mixture([own, secant, old], [1, direction[j], -direction[j]])
  );
  return { ...slopes, secants };
}

/** model(at) ≈ model × (guide(at)/guide)^share × exp(rates · move). */
export async function standIn(guide: Curve, model: Prediction, slopes?: Slopes): Promise<Curve> {
  const base = await guide(model.at);
  // With no slopes, the light that the guide explains follows it, and the rest stays.
  const shares = slopes?.shares ??
    model.value.map((value, i) => value > 0 && base ? Math.min(1, base[i] / value) : 0);
  return async (at) => {
    const guided = base && await guide(at);
    if (base && !guided) return undefined;
    const moves = slopes?.steps.map((step, j) => (at[j] - model.at[j]) / step) ?? [];
    return model.value.map((value, i) => {
      let change = moves.reduce((sum, move, j) => sum + move * slopes!.secants[j].rate[i], 0);
      if (slopes && !slopes.isLogarithmic[i]) return value + change;
      if (shares[i] > 0 && base?.[i]! > 0) change += shares[i] * logRatio(guided![i], base![i]);
      return value * math.exp(change);
    });
  };
}
