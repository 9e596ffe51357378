/**
 * Fits the model to the modes in one window. Speckle's noise is in proportion to its mean, so the
 * residuals are relative to the model (a quasi-likelihood, solved by Fisher's scoring). Weak priors
 * hold whatever the window cannot tell, and their share of the answer enters its error.
 */
import { factorCholesky, solveCholesky } from "../../numerics/linear/cholesky.ts";
import * as math from "../../numerics/math.ts";
import { evaluate, PARAMETER, PARAMETERS, type Place } from "./model.ts";
import type { Samples } from "./samples.ts";

export interface Member extends Place {
  mode: number;
  /** Falls to zero at the window's rim. */
  taper: number;
}

export interface LocalFit {
  parameters: Float64Array;
  /** The mean square of the relative residuals, and what sampling alone would leave of it. */
  misfit: number;
  noise: number;
  /** The mean factor by which those two are raised for modes that the control variate quiets. */
  emphasis: number;
  /** How many of the window's modes the parameters leave free. */
  freedom: number;
  /** Each batch's change in the quantity that has this gradient. */
  deviations(gradient: Float64Array): Float64Array;
  /** `[parameter][source]`: the same for each parameter, and then its change by each prior's width. */
  sensitivities(): Float64Array;
}

/** The priors' widths, in the logarithm. `first` is the widest that F's factor may have. */
const WIDTH = { first: 1.5, level: 2, leastSlope: 0.7, slope: 3, cosine: 1.5 };
/** F's slopes over the window's radius have this share of its factor's width. */
const FIRST_SLOPES = 0.5;
/** F's factor is expected to be no less than this share of the largest that the light allows. */
const LEAST_FIRST = 0.01;
/** The control variate is trusted to leave at least this share of a mode's variance. */
const LEAST_VARIANCE = 0.02;
/** The relative precision of the stored light. */
const ROUNDING = 1e-6;
/** A step changes no mode's logarithm, and no parameter, by more than these. */
const LONGEST_STEP = { mode: 1, parameter: 3 };
/** The fit ends when a step's square is this small in standard errors, without and with the priors. */
const [SETTLED, PRIOR_SETTLED, MOST_STEPS] = [0.05, 0.5, 16];
/** In a window of more than the first of these modes, the parameters use up about the second. */
const [FEW_MODES, USUALLY_USED] = [24, 4];
/** Stands for no light, in a logarithm or a divisor. */
const DARK = 1e-100;
/** A logarithm whose exponential is exactly 0. */
const NO_LIGHT = -800;

interface Prior {
  centre: Float64Array;
  width: Float64Array;
}

/** What is assumed where the samples say nothing. */
export interface Assumed {
  /** A sample's relative variance, if the batches are too few to give one. */
  speckle?: number;
  /** How far F's factor may be from 1, in a window that has next to none of F. */
  doubt: number;
}

export function fitWindow(samples: Samples, window: Member[], assumed: Assumed): LocalFit {
  const [prior, { speckle }] = [priorOf(samples, window, assumed), assumed];
  const parameters = firstGuess(samples, window, prior);
  const size = window.length;
  /** `[member][parameter]`: the derivatives of the model's logarithm. */
  const rows = new Float64Array(size * PARAMETERS);
  const [weights, residuals, values] = [0, 0, 0].map(() => new Float64Array(size));
  const normal = new Float64Array(PARAMETERS * PARAMETERS);
  const [score, step, gradient] = [0, 0, 0].map(() => new Float64Array(PARAMETERS));
  let misfit = 0, noise = 0, tapers = 0, scale = 1;
  for (const { taper } of window) tapers += taper;

  for (let steps = 0;; steps++) {
    misfit = noise = 0;
    for (let i = 0; i < size; i++) {
      const { mode, taper, first } = window[i];
      const value = evaluate(parameters, window[i], gradient);
      // The control variate's noise can take a sample to zero or below, and must not drag the model there.
      const least = samples.mean[mode] < value ? Math.sqrt(samples.variance[mode]) / 2 : 0;
      values[i] = Math.max(value, least, DARK);
      const inverse = 1 / values[i], followed = (samples.gain[mode] || 0) * first * inverse;
      for (let j = 0; j < PARAMETERS; j++) rows[i * PARAMETERS + j] = gradient[j] * inverse;
      weights[i] = taper / Math.max(1 - followed * followed, LEAST_VARIANCE);
      residuals[i] = (samples.mean[mode] - value) * inverse;
      misfit += weights[i] * residuals[i] * residuals[i] / tapers;
      noise += weights[i] * (speckle ?? samples.variance[mode] * inverse * inverse) / tapers;
    }
    scale = Math.min(Math.max(misfit, noise, ROUNDING ** 2), 1);
    normal.fill(0);
    score.fill(0);
    for (let i = 0; i < size; i++) {
      accumulate(normal, score, rows, i, weights[i] / scale, residuals[i]);
    }
    addPrior(normal, score, prior, parameters);
    factorCholesky(normal, PARAMETERS);
    step.set(score);
    solveCholesky(normal, step);
    let longest = 1, change = 0;
    for (let i = 0; i < size; i++) {
      const own = dot(rows, i, step);
      longest = Math.max(longest, Math.abs(own) / LONGEST_STEP.mode);
      change += weights[i] * own * own / scale;
    }
    for (let j = 0; j < PARAMETERS; j++) {
      longest = Math.max(longest, Math.abs(step[j]) / LONGEST_STEP.parameter);
    }
    if (change < SETTLED && dot(score, 0, step) < PRIOR_SETTLED || steps === MOST_STEPS) break;
    for (let j = 0; j < PARAMETERS; j++) parameters[j] += step[j] / longest;
  }

  const solved = (vector: Float64Array) => {
    step.set(vector);
    solveCholesky(normal, step);
    return step;
  };
  let used = size > FEW_MODES ? USUALLY_USED : 0;
  for (let i = 0; size <= FEW_MODES && i < size; i++) {
    const row = rows.subarray(i * PARAMETERS, (i + 1) * PARAMETERS);
    used += window[i].taper * weights[i] / scale * dot(rows, i, solved(row));
  }
  const freedom = Math.max(tapers - used, 0);
  const batches = samples.deviations.length / samples.mean.length;
  /** Each batch's pull along a direction in the parameters' space. */
  const pull = (direction: Float64Array, out: Float64Array, to: number) => {
    const { deviations } = samples;
    for (let i = 0; i < size; i++) {
      const factor = dot(rows, i, direction) * weights[i] / (scale * values[i]),
        from = window[i].mode * batches;
      for (let b = 0; b < batches; b++) out[to + b] += factor * deviations[from + b];
    }
    return out;
  };
  let known: Float64Array | undefined;
  return {
    parameters,
    misfit,
    noise: size > 0 ? noise * freedom / tapers : 0,
    emphasis: size > 0 ? weights.reduce((a, b) => a + b) / tapers : 1,
    freedom,
    deviations: (gradient) => pull(solved(gradient), new Float64Array(batches), 0),
    sensitivities() {
      if (known) return known;
      const sources = batches + PARAMETERS;
      const out = known = new Float64Array(PARAMETERS * sources);
      for (let j = 0; j < PARAMETERS; j++) {
        gradient.fill(0)[j] = 1;
        pull(solved(gradient), out, j * sources);
        for (let k = 0; k < PARAMETERS; k++) {
          out[j * sources + batches + k] = step[k] / prior.width[k];
        }
      }
      return out;
    },
  };
}

/** Of one row of a table, and a vector. */
function dot(rows: Float64Array, row: number, vector: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < PARAMETERS; j++) sum += rows[row * PARAMETERS + j] * vector[j];
  return sum;
}

/** Adds one row's equation to the normal equations' lower triangle. */
function accumulate(
  normal: Float64Array,
  score: Float64Array,
  rows: Float64Array,
  row: number,
  weight: number,
  residual: number,
): void {
  const from = row * PARAMETERS;
  for (let j = 0; j < PARAMETERS; j++) {
    const term = weight * rows[from + j];
    score[j] += term * residual;
    for (let k = 0; k <= j; k++) normal[j * PARAMETERS + k] += term * rows[from + k];
  }
}

function addPrior(normal: Float64Array, score: Float64Array, prior: Prior, at: Float64Array): void {
  for (let j = 0; j < PARAMETERS; j++) {
    const weight = 1 / prior.width[j] ** 2;
    normal[j * PARAMETERS + j] += weight;
    score[j] += weight * (prior.centre[j] - at[j]);
  }
}

/** The light that is not F's, or its noise if that is more. */
function restOf(samples: Samples, { mode, first }: Member, factor: number): number {
  const light = samples.mean[mode];
  const least = Math.sqrt(samples.variance[mode]) / 2 || Math.abs(light) / 4;
  return Math.max(light - factor * first, least, ROUNDING * light, DARK);
}

/** Half the range of the spectrum's logarithm. Higher orders convolve it, and so are no steeper. */
function steepness(window: Member[]): number {
  let [least, most] = [Infinity, 0];
  for (const { first, kernel } of window) {
    if (kernel === 0) continue;
    least = Math.min(least, first / kernel);
    most = Math.max(most, first / kernel);
  }
  return most > 0 && least > 0 ? math.log(most / least) / 2 : Infinity;
}

/**
 * F's factor is expected at β, or else at 1. It is as uncertain as that is far from the factor which
 * would give all the window's light: exact for a smooth surface, and nearly free for a high one.
 */
function priorOf(samples: Samples, window: Member[], assumed: Assumed): Prior {
  const { speckle } = assumed;
  let light = 0, variance = 0, first = 0, measured = 0, followed = 0, tapers = 0, level = 0;
  for (const { mode, taper, first: own } of window) {
    light += taper * samples.mean[mode];
    variance += taper * taper *
      (speckle ? speckle * samples.mean[mode] ** 2 : samples.variance[mode]);
    first += taper * own;
    if (Number.isNaN(samples.gain[mode])) continue;
    measured += taper * own;
    followed += taper * own * samples.gain[mode];
  }
  const most = light / first;
  const isSeen = most > 0 && most < 1 / LEAST_FIRST;
  const factor = isSeen
    ? Math.max(
      Math.min(measured > 0 ? followed / measured : 1, most),
      LEAST_FIRST * Math.min(most, 1),
    )
    : 1;
  const doubt = isSeen ? most - factor + Math.sqrt(variance) / first : assumed.doubt;
  for (const member of window) {
    const shape = Math.max(member.kernel + member.outlet, DARK);
    level += member.taper * math.log(restOf(samples, member, factor) / shape);
    tapers += member.taper;
  }
  const [centre, width] = [new Float64Array(PARAMETERS), new Float64Array(PARAMETERS)];
  const firstWidth = doubt < WIDTH.first * factor
    ? Math.max(doubt / factor, ROUNDING)
    : WIDTH.first;
  centre[PARAMETER.first] = math.log(factor);
  centre.fill(tapers > 0 ? level / tapers : NO_LIGHT, PARAMETER.kernel, PARAMETER.slopes);
  width[PARAMETER.first] = firstWidth;
  width.fill(FIRST_SLOPES * firstWidth, PARAMETER.firstSlopes, PARAMETER.kernel);
  width.fill(WIDTH.level, PARAMETER.kernel, PARAMETER.slopes);
  width.fill(
    Math.min(WIDTH.leastSlope + steepness(window), WIDTH.slope),
    PARAMETER.slopes,
    PARAMETER.cosine,
  );
  width[PARAMETER.cosine] = Math.min(firstWidth, WIDTH.cosine);
  return { centre, width };
}

/** Fits the logarithm of the rest of the light, which is linear however steeply that falls. */
function firstGuess(samples: Samples, window: Member[], prior: Prior): Float64Array {
  const { first, kernel, outlet, slopes } = PARAMETER;
  const factor = math.exp(prior.centre[first]);
  const normal = new Float64Array(PARAMETERS * PARAMETERS);
  const [step, row] = [new Float64Array(PARAMETERS), new Float64Array(PARAMETERS)];
  row[kernel] = row[outlet] = 1 / 2;
  for (const member of window) {
    const { x, y, taper } = member;
    row[slopes] = x, row[slopes + 1] = y;
    row[slopes + 2] = x * x, row[slopes + 3] = x * y, row[slopes + 4] = y * y;
    const shape = Math.max(member.kernel + member.outlet, DARK);
    const target = math.log(restOf(samples, member, factor) / shape);
    accumulate(normal, step, row, 0, taper, target - prior.centre[kernel]);
  }
  addPrior(normal, step, prior, prior.centre);
  factorCholesky(normal, PARAMETERS);
  solveCholesky(normal, step);
  return step.map((one, j) => prior.centre[j] + one);
}
