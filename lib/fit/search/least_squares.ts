/**
 * Levenberg's method, for a few parameters of order one and a model that is asynchronous and may
 * refuse a point. The damping is the same in all directions, so that a parameter on which nothing
 * depends stays where it is.
 */
import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** Undefined where the model has no value. */
export type Residuals = (at: number[]) => Promise<ArrayLike<number> | undefined>;

export interface Search {
  /** The parameters that may move. Default: all. */
  free?: number[];
  /** It stops as soon as the sum of squares is under this. */
  enough?: number;
}

export interface Minimum {
  at: number[];
  /** The sum of squared residuals. Infinite if the start was refused. */
  squares: number;
  converged: boolean;
}

const MOST_STEPS = 100;
const DIFFERENCE = 1e-6;
/** Short enough not to leap over a film's fringe. */
const LONGEST_STEP = 0.35;
/**
 * The gain that is left, in mean squared residuals: to stop at, and to accept when no step helps.
 */
const LEFT = { wanted: 1e-5, accepted: 0.05 };
/** Residuals this small are rounding. */
const ROUNDING = 1e-12;
/** Of the largest curvature. Flatter directions are taken as flat. */
const FLAT = 1e-13;
const DAMPING = { factor: 5, most: 1e3 };

export function sumOfSquares(values: ArrayLike<number> | undefined): number {
  if (!values) return Infinity;
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i] ** 2;
  return Number.isNaN(sum) ? Infinity : sum;
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

export const shifted = (at: number[], index: number, by: number): number[] =>
  at.with(index, at[index] + by);

/** The derivatives along one parameter, by a difference on whichever side has a value. */
export async function slope(
  values: Residuals,
  at: number[],
  here: ArrayLike<number>,
  index: number,
): Promise<Float64Array> {
  for (const step of [DIFFERENCE, -DIFFERENCE]) {
    const there = await values(shifted(at, index, step));
    if (sumOfSquares(there) === Infinity) continue;
    return Float64Array.from(here, (value, i) => (there![i] - value) / step);
  }
  return new Float64Array(here.length);
}

/**
 * The eigenvalues and eigenvectors of JᵀJ, given J's columns. None is under `FLAT` of the largest.
 */
export function curvatures(columns: Float64Array[]): { value: number; vector: number[] }[] {
  const normal = new Matrix(columns.map((a) => columns.map((b) => dot(a, b))));
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = new EigenvalueDecomposition(
    normal,
    { assumeSymmetric: true },
  );
  const least = FLAT * Math.max(1, ...values);
  return values.map((value, i) => ({
    value: Math.max(value, least),
    vector: vectors.getColumn(i),
  }));
}

export async function minimize(
  residuals: Residuals,
  start: number[],
  { free = [...start.keys()], enough = 0 }: Search = {},
): Promise<Minimum> {
  let [at, here] = [start, await residuals(start)];
  let squares = sumOfSquares(here);
  if (squares === Infinity) return { at, squares, converged: false };
  let damping = 0;
  for (let count = 0; count < MOST_STEPS; count++) {
    if (squares <= enough || free.length === 0) return { at, squares, converged: true };
    const columns: Float64Array[] = [];
    for (const index of free) columns.push(await slope(residuals, at, here!, index));
    const gradient = columns.map((column) => dot(column, here!));
    const axes = curvatures(columns).map((axis) => ({ ...axis, pull: dot(axis.vector, gradient) }));
    const largest = Math.max(...axes.map(({ value }) => value));
    // What a step can gain along each axis, if the model is linear over the longest step.
    const gain = axes.reduce((sum, { value, pull }) => {
      const length = Math.min(Math.abs(pull) / value, LONGEST_STEP);
      return sum + length * (2 * Math.abs(pull) - value * length);
    }, 0);
    const mean = squares / here!.length;
    if (gain <= LEFT.wanted * mean + ROUNDING) return { at, squares, converged: true };
    for (;;) {
      const step = free.map((_, j) =>
        -axes.reduce((sum, axis) => sum + axis.vector[j] * axis.pull / (axis.value + damping), 0)
      );
      if (Math.max(...step.map(Math.abs)) <= LONGEST_STEP) {
        const next = free.reduce((point, index, j) => shifted(point, index, step[j]), at);
        const there = await residuals(next);
        if (sumOfSquares(there) < squares) {
          [at, here, squares] = [next, there, sumOfSquares(there)];
          damping /= DAMPING.factor ** 2;
          break;
        }
      }
      if (damping > DAMPING.most * largest) {
        return { at, squares, converged: gain <= LEFT.accepted * Math.max(1, mean) };
      }
      const flattest = Math.min(...axes.map(({ value }) => value));
      damping = Math.max(DAMPING.factor * damping, flattest);
    }
  }
  return { at, squares, converged: false };
}
