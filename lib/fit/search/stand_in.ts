/** A cheap curve that agrees with the model at one point, and in its slopes if those were taken. */
import * as math from "../../numerics/math.ts";
import type { Curve, Prediction } from "./model.ts";

/** A model's values where one parameter has moved by `step`. */
export interface Neighbour {
  step: number;
  value: Float64Array;
  guide?: Float64Array;
}

/** What the guide leaves out of the model's derivatives, as `[parameter][datum]`. */
export interface Slopes {
  at: number[];
  rates: Float64Array[];
  /** How much of each datum's light the guide explains, and so how far its shape is followed. */
  shares: Float64Array;
  /** Whether a datum's rates are those of its logarithm. Noise can make a faint one negative. */
  isLogarithmic: boolean[];
}

/** A value that changes by more than this factor in one small step is mostly noise. */
const STEADY = 2;

function sharesOf(model: Float64Array, guide: Float64Array | undefined): Float64Array {
  return model.map((value, i) => value > 0 && guide?.[i]! > 0 ? Math.min(1, guide![i] / value) : 0);
}

const logRatio = (a: number, b: number) => math.log(Math.max(a / b, Number.MIN_VALUE));

export function slopesOf(
  { at, value }: Prediction,
  guide: Float64Array | undefined,
  neighbours: Neighbour[],
): Slopes {
  const isLogarithmic = Array.from(value, (here, i) =>
    here > 0 &&
    neighbours.every((other) => other.value[i] > here / STEADY && other.value[i] < here * STEADY));
  const shares = sharesOf(value, neighbours.every((other) => other.guide) ? guide : undefined);
  const rates = neighbours.map((other) =>
    value.map((here, i) => {
      if (!isLogarithmic[i]) return (other.value[i] - here) / other.step;
      const guided = shares[i] && shares[i] * logRatio(other.guide![i], guide![i]);
      return (logRatio(other.value[i], here) - guided) / other.step;
    })
  );
  return { at, rates, shares, isLogarithmic };
}

/** model(at) ≈ model × (guide(at)/guide)^share × exp(rates · move). */
export async function standIn(guide: Curve, model: Prediction, slopes?: Slopes): Promise<Curve> {
  const base = await guide(model.at);
  const shares = slopes?.shares ?? sharesOf(model.value, base);
  return async (at) => {
    const guided = base && await guide(at);
    if (base && !guided) return undefined;
    return model.value.map((value, i) => {
      let change = 0;
      slopes?.rates.forEach((rates, j) => change += rates[i] * (at[j] - model.at[j]));
      if (slopes && !slopes.isLogarithmic[i]) return value + change;
      if (shares[i] > 0 && base?.[i]! > 0) change += shares[i] * logRatio(guided![i], base![i]);
      return value * math.exp(change);
    });
  };
}
