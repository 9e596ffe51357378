/** How far a model is from the data, in standard errors. See docs/fit.md. */
import * as math from "../../numerics/math.ts";
import { type Datum, stderrOf } from "../data/data.ts";
import type { Prediction } from "./model.ts";

/** The logarithm of the least ratio of model to measurement that counts. */
const DARKEST = -700;
/** The most by which the measured value may rescale the model's variance. */
const MOST_RESCALE = 2;
/** The start's residuals grow only as a root past this logarithm of a ratio. */
const OUTLYING = 0.3;
/** A value under this many errors has no logarithm worth fitting. */
const FAINT = 2;

const logRatio = (measured: number, model: number): number =>
  model > 0 ? Math.min(math.log(measured / model), -DARKEST) : -DARKEST;

/**
 * The gamma distribution's deviance residual at x = ln(measured/model). Its least squares have no
 * bias for errors that are a share of the true value. Past x = 1 it goes on straight, so that one
 * bright outlier does not take over.
 */
function deviance(x: number): number {
  if (Math.abs(x) < 1e-4) return x + x * x / 6;
  if (x <= 1) return Math.sign(x) * Math.sqrt(2 * (math.expm1(x) - x));
  return deviance(1) + (x - 1) * (Math.E - 1) / deviance(1);
}

/** The weights that one prediction's errors give. They stay fixed while models are compared. */
export class Weights {
  /** Of the model's values: as a share of their squares where the datum's error is relative. */
  #variances: number[];

  constructor(private readonly data: Datum[], private readonly noisy: Prediction) {
    this.#variances = data.map(({ value, error }, i) => {
      const [model, stderr] = [noisy.value[i], noisy.stderr?.[i] || 0];
      if (stderr === 0) return 0;
      if ("relative" in error) return (stderr / Math.max(model, stderr)) ** 2;
      // Speckle's error is in proportion to its value, so a model that came out dark would get too
      // much weight. The variance that is in proportion to model × measurement gives it none.
      const ratio = model > 0 ? value / model : 1;
      return stderr ** 2 * Math.min(MOST_RESCALE, Math.max(1 / MOST_RESCALE, ratio));
    });
  }

  /** Measured less model. */
  residuals(model: Float64Array): Float64Array {
    return Float64Array.from(this.data, ({ value, error }, i) => {
      const variance = this.#variances[i];
      if ("absolute" in error) {
        return (value - model[i]) / Math.sqrt(error.absolute ** 2 + variance);
      }
      // The mean of 1/model is too high by the model's relative variance.
      const ratio = logRatio(value, model[i] * (1 + variance));
      return deviance(ratio) / Math.sqrt(error.relative ** 2 + variance);
    });
  }

  /** The standard errors of those differences in 1/sr, and sampling's share of each variance. */
  errors(model: Float64Array): { total: number; sampled: number }[] {
    const { sampling, stderr } = this.noisy;
    return this.data.map((datum, i) => {
      const own = stderrOf(datum, model[i]) ** 2;
      const variance = own + this.#variances[i] * ("relative" in datum.error ? model[i] ** 2 : 1);
      if (!(variance > 0)) return { total: Infinity, sampled: 0 };
      const share = (sampling?.[i]! / stderr?.[i]!) ** 2 || 0;
      return { total: Math.sqrt(variance), sampled: share * (1 - own / variance) };
    });
  }

  /** Sampling's share of the variances, on average. */
  meanSampled(model: Float64Array): number {
    return this.errors(model).reduce((sum, { sampled }) => sum + sampled, 0) / model.length;
  }

  /** Each measured error over the model's, or 0 where the model has none. */
  errorRatios(model: Float64Array): number[] {
    return this.data.map((datum, i) => {
      const stderr = this.noisy.stderr?.[i] || 0;
      return stderr && stderrOf(datum, model[i]) / stderr;
    });
  }

  /** The batches' deviations, in those errors. */
  deviations(model: Float64Array): Float64Array[] {
    const errors = this.errors(model);
    return (this.noisy.deviations ?? []).map((batch) =>
      batch.map((one, i) => one / errors[i].total)
    );
  }
}

/**
 * Residuals that lead from a guess that is decades off, and that ignore where the model is dark.
 */
export function roughResiduals(data: Datum[], model: Float64Array): Float64Array {
  return Float64Array.from(data, (datum, i) => {
    if (datum.value <= FAINT * stderrOf(datum, 0) || model[i] === 0) return 0;
    const x = logRatio(datum.value, model[i]) / OUTLYING;
    return x * Math.sqrt(2 / (1 + Math.sqrt(1 + x * x))) / OUTLYING;
  });
}
