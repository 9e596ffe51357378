/** The parameters' covariance, and which of them the data leave open. */
import { Matrix } from "ml-matrix";
import {
  curvatures,
  dot,
  minimize,
  type Residuals,
  shifted,
  slope,
  sumOfSquares,
} from "./least_squares.ts";
import type { Curve } from "./model.ts";
import type { Weights } from "./residuals.ts";

/** A parameter is open if χ² rises by less than `RISE.open` over this move: a factor of 3. */
const FAR = 1.0986;
/**
 * With a standard error under this, χ² is near enough to a parabola that it need not be followed.
 */
const SHARP = 0.04;
/** The rises of χ² at three standard errors, and at a one-sided limit of 97.5%. */
const RISE = { open: 9, limit: 3.84 };
/** A limit is looked for this many times `FAR` away, and its bracket is halved so many times. */
const LIMIT = { reach: 4, halvings: 5 };

/**
 * Speckle's curvature is known only roughly, so it is taken off twice. That widens an error at
 * most so much.
 */
const SPECKLE = { times: 2, most: 30 };

export interface Covariance {
  total: number[][];
  /** The part that more realizations would lower. */
  sampling: number[][];
}

const products = (rows: Float64Array[]) => rows.map((a) => rows.map((b) => dot(a, b)));

/**
 * The covariance of the coordinates, linearized at `at`. The measured errors are independent. The
 * model's are not, since directions, polarizations and beams share their surfaces: so each batch of
 * realizations is carried through to the parameters.
 *
 * @param isAlike Whether the data are an ensemble's too. Their errors are then shared as the model's.
 */
export async function covarianceAt(
  curve: Curve,
  at: number[],
  weights: Weights,
  isAlike = false,
): Promise<Covariance> {
  const here = (await curve(at))!;
  const errors = weights.errors(here);
  const columns: Float64Array[] = [];
  for (const index of at.keys()) {
    columns.push((await slope(curve, at, here, index)).map((rate, i) => rate / errors[i].total));
  }
  const axes = curvatures(columns);
  const inverse = at.map((_, a) =>
    at.map((_, b) =>
      axes.reduce((sum, { value, vector }) => sum + vector[a] * vector[b] / value, 0)
    )
  );
  // (JᵀJ)⁻¹Jᵀ: how far each residual moves each parameter.
  const pulls = inverse.map((row) =>
    here.map((_, i) => row.reduce((sum, entry, b) => sum + entry * columns[b][i], 0))
  );
  const batches = weights.deviations(here);
  // The variance of Student's t, since few batches know their own spread only roughly.
  const few = batches.length > 3 ? (batches.length - 1) / (batches.length - 3) : 3;
  // What sampling adds, and what it would add if the values shared nothing.
  const carried = (pulls: Float64Array[]) => {
    const independent = products(
      pulls.map((pull) => pull.map((one, i) => one * Math.sqrt(errors[i].sampled))),
    );
    const shared = batches.length < 2
      ? independent
      : products(pulls.map((pull) => Float64Array.from(batches, (batch) => dot(pull, batch))))
        .map((row) => row.map((entry) => few * entry));
    return { independent, shared };
  };
  const ratios = weights.errorRatios(here);
  const parts = [pulls, ...isAlike ? [pulls.map((pull) => pull.map((p, i) => p * ratios[i]))] : []]
    .map(carried);
  const total = inverse.map((row, a) =>
    row.map((entry, b) => {
      const sum = (key: "independent" | "shared") =>
        parts.reduce((sum, part) => sum + part[key][a][b], 0);
      return Math.max(entry - sum("independent"), a === b ? 0 : -Infinity) + sum("shared");
    })
  );
  return { total, sampling: parts[0].shared };
}

/**
 * Widens a covariance along the directions in which speckle makes up a part of the curvature, and by
 * a move that the search has left undone. `axes` are in `steps`.
 */
export function widened(
  matrix: number[][],
  axes: { value: number; vector: number[]; noise: number }[],
  steps: number[],
  left: number[] = steps.map(() => 0),
): number[][] {
  const factors = axes.map(({ value, noise }) =>
    1 / Math.max(1 - SPECKLE.times * noise / value, 1 / SPECKLE.most)
  );
  const stretch = new Matrix(
    steps.map((a, i) =>
      steps.map((b, j) =>
        axes.reduce((sum, { vector }, k) => sum + factors[k] * vector[i] * vector[j], 0) * a / b
      )
    ),
  );
  return stretch.mmul(new Matrix(matrix)).mmul(stretch.transpose()).to2DArray()
    .map((row, a) => row.map((entry, b) => entry + left[a] * left[b]));
}

/** The least χ² with one parameter held, as the others follow. */
export class Profile {
  constructor(
    private readonly residuals: Residuals,
    private readonly best: number[],
    private readonly least: number,
    private readonly covariance: number[][],
    /** By which χ² is divided where the errors are too small for the residuals. */
    private readonly scale: number,
  ) {}

  /** Whether the data allow the parameter to be three times larger or smaller, or the like. */
  async isOpen(index: number): Promise<boolean> {
    const variance = this.scale * this.covariance[index][index];
    if (variance < SHARP ** 2) return false;
    if (RISE.open * variance > FAR ** 2) return true;
    return await this.#allows(index, -FAR, RISE.open) || await this.#allows(index, FAR, RISE.open);
  }

  /** The coordinate past which, in the direction of `sign`, the data rule the parameter out. */
  async limit(index: number, sign: number): Promise<number | undefined> {
    let inside = 0;
    while (await this.#allows(index, sign * (inside + FAR), RISE.limit)) {
      if ((inside += FAR) >= LIMIT.reach * FAR) return undefined;
    }
    let width = FAR;
    for (let i = 0; i < LIMIT.halvings; i++) {
      if (await this.#allows(index, sign * (inside + (width /= 2)), RISE.limit)) inside += width;
    }
    // The study may be refused there, which says nothing of the data.
    return this.#wasRefused ? undefined : this.best[index] + sign * (inside + width);
  }

  #wasRefused = false;

  async #allows(index: number, move: number, rise: number): Promise<boolean> {
    const { best, covariance, residuals } = this;
    const row = covariance[index];
    const most = 3 * Math.abs(move);
    const along = best.map((u, j) =>
      u + Math.max(-most, Math.min(most, move * row[j] / row[index]))
    );
    const alone = shifted(best, index, move);
    const [a, b] = [sumOfSquares(await residuals(along)), sumOfSquares(await residuals(alone))];
    const enough = this.least + rise * this.scale;
    const free = [...best.keys()].filter((j) => j !== index);
    const { squares } = await minimize(residuals, a < b ? along : alone, { free, enough });
    if (squares > enough) this.#wasRefused = squares === Infinity;
    return squares <= enough;
  }
}
