/** Whether residuals are as small and as random as their errors say. */
import * as math from "../../numerics/math.ts";
import type { Datum } from "../data/data.ts";
import { dot, sumOfSquares } from "./least_squares.ts";

/** The normal deviate that is passed by chance once in a thousand fits. */
const UNLIKELY = 3.09;
/**
 * Among very many values a smaller excess is significant too, but says only that the errors are a
 * little low.
 */
const LEAST_EXCESS = 1.5;
/**
 * Residuals follow a trend if their variance is this many times what their neighbours' differences
 * imply.
 */
const TREND = 2;
/** An rms relative residual that no noise explains. */
const GROSS = 0.5;

export interface Goodness {
  chiSquared: number;
  freedom: number;
  /** NaN without a degree of freedom. */
  reduced: number;
  hasTrend: boolean;
  fits: boolean;
}

/**
 * How many independent residuals would scatter χ² as much: n²/tr(R²), by Satterthwaite, where R is
 * their correlation matrix. `deviations` are the batches', whose products add up to R's sampled part.
 */
function effectiveCount(count: number, deviations: Float64Array[]): number {
  if (deviations.length < 3) return count;
  const gram = deviations.map((a) => deviations.map((b) => dot(a, b)));
  const trace = gram.reduce((sum, row, i) => sum + row[i], 0);
  const squares = gram.flat().reduce((sum, entry) => sum + entry ** 2, 0) -
    trace ** 2 / (deviations.length - 1);
  const diagonal = deviations[0].reduce(
    (sum, _, i) => sum + deviations.reduce((own, batch) => own + batch[i] ** 2, 0) ** 2,
    0,
  );
  return count ** 2 / (count + Math.max(0, squares - diagonal));
}

/**
 * `assumed` is the relative error that stands in for unknown ones. Then only a trend is evidence.
 */
export function judge(
  data: Datum[],
  residuals: Float64Array,
  parameters: number,
  deviations: Float64Array[],
  assumed?: number,
): Goodness {
  const chiSquared = sumOfSquares(residuals);
  const freedom = data.length - parameters;
  const reduced = freedom > 0 ? chiSquared / freedom : NaN;
  const steps = data.flatMap(({ beam, channel }, i) =>
    data[i - 1]?.beam === beam && data[i - 1].channel === channel
      ? residuals[i] - residuals[i - 1]
      : []
  );
  const hasTrend = chiSquared / data.length > TREND * sumOfSquares(steps) / (2 * steps.length);
  // Wilson and Hilferty: the cube root of a reduced χ² is nearly normal.
  const variance = 2 / (9 * freedom * effectiveCount(data.length, deviations) / data.length);
  const isTooLarge = reduced > LEAST_EXCESS &&
    math.pow(reduced, 1 / 3) > 1 - variance + UNLIKELY * Math.sqrt(variance);
  const isNoise = assumed !== undefined && !hasTrend && assumed * Math.sqrt(reduced) < GROSS;
  return { chiSquared, freedom, reduced, hasTrend, fits: !isTooLarge || isNoise };
}
