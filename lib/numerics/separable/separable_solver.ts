/**
 * Solves (D + K) x = b for a diagonal D and a separable K, by preconditioned GMRES inside
 * iterative refinement. Every answer has passed a recomputed residual.
 */
import { answer } from "../answer.ts";
import type { Pair } from "../complex.ts";
import { gmres, type GmresResult } from "../linear/gmres.ts";
import type { Lu } from "../linear/lu.ts";
import type { Solved, Stop } from "../linear/solved.ts";
import type { Precision } from "../machine/assembler.ts";
import type { Backend, LoadedOperator, Workspace } from "./backend.ts";
import type { Sampling, Separable } from "./separable_operator.ts";

/** M⁻¹ = P⁻¹ (1 + K̃ E) of (13), where P⁻¹ is `inverse` except on the `block`, which has its own LU. */
export interface Preconditioner {
  inverse: Float64Array;
  block: { unknowns: Int32Array; lu: Lu } | null;
  /** K̃ and the diagonal E. */
  correction: Separable | null;
  weights: Float64Array;
}

export interface SeparableSystem {
  diagonal: Float64Array;
  /** At least 1: by how much errors may exceed the residual. It divides the tolerance. */
  sensitivity: number;
  /** K to a relative accuracy, and the coefficients of G that make its right-hand sides. */
  expand(accuracy: number): { operator: Separable; source: Float64Array };
  preconditioner: Preconditioner;
  /** The surface on a coarser grid, where K is still right to about 1%, if there is one. */
  coarse(): Sampling | null;
}

/** One way to try. Each is more careful, and more costly, than the one before. */
interface Attempt {
  /** Divides the tolerance on K's expansion, and on the residual. */
  expansionMargin: number;
  residualMargin: number;
  precision: Precision;
  /** Whether to give up as soon as the system proves slow or sensitive. */
  hasty: boolean;
  /** It is not tried on a system more sensitive than this. */
  sensitivity: number;
}

const ATTEMPTS: Attempt[] = [
  { expansionMargin: 3, residualMargin: 1, precision: "single", hasty: true, sensitivity: 4 },
  { expansionMargin: 1e3, residualMargin: 4, precision: "single", hasty: false, sensitivity: 20 },
  {
    expansionMargin: 1e5,
    residualMargin: 10,
    precision: "double",
    hasty: false,
    sensitivity: Infinity,
  },
];

/** The longest Krylov basis of a hasty attempt and of any, and the most memory that a long one takes. */
const SHORT_BASIS = 60;
const LONG_BASIS = 2000;
const BASIS_BYTES = 2 ** 31;

/** The smallest relative residual to ask of each precision. */
const FLOOR: Record<Precision, number> = { single: 1e-5, double: 1e-13 };

/** No expansion of K is asked to be closer than this. */
const FINEST_EXPANSION = 1e-14;
/** A round of GMRES aims at this share of what is allowed, and so do its shortened products. */
const SAFETY = 0.8;
/** It aims at least this low, however near the target is. */
const HIGHEST_AIM = 0.3;
/** A round that leaves more than this share of the residual has stalled. */
const STALLED = 0.7;
/** A true residual this many times GMRES's aim means that errors in K are being amplified. */
const AMPLIFIED = 4;

/**
 * A sketch of K has few terms, on a coarse grid. These are the accuracy of its terms and, for a
 * round on it, the lowest aim, the most iterations, and what stands for `SAFETY` in its aim.
 */
const SKETCH = { accuracy: 3e-3, floor: 5e-3, limit: 16, safety: 0.65 };

export const attemptsFor = (sensitivity: number): Attempt[] =>
  ATTEMPTS.filter((attempt) => sensitivity <= attempt.sensitivity);

const accuracyOf = (attempt: Attempt, tolerance: number): number =>
  Math.max(tolerance / attempt.expansionMargin, FINEST_EXPANSION);

/** The accuracy to which the first attempt expands K. */
export function firstAccuracy(tolerance: number, sensitivity: number): number {
  return accuracyOf(attemptsFor(sensitivity)[0], tolerance / sensitivity);
}

/** As few terms of F and of G as `accuracy` allows. */
export function ranksFor({ left, right }: Separable, accuracy: number): Pair {
  const [rows, columns] = [left, right].map(({ basis }) => {
    const enough = basis.errors.findIndex((error) => error <= accuracy);
    return enough < 0 ? basis.series.length : Math.max(1, enough);
  });
  return [rows, columns];
}

/** D + K in one precision. */
export class Product<V> {
  readonly coupling: LoadedOperator<V>;
  readonly #diagonal: V;

  constructor(
    workspace: Workspace<V>,
    precision: Precision,
    diagonal: Float64Array,
    private readonly operator: Separable,
  ) {
    this.coupling = workspace.load(precision, operator);
    this.#diagonal = this.coupling.layout.create(diagonal);
  }

  /** y = (D + K) x, with as few terms as `accuracy` allows. A sketch may stand in for K. */
  apply(x: V, y: V, accuracy = 0, coupling = this.coupling): void {
    coupling.layout.vectors.multiply(this.#diagonal, x, y);
    coupling.couple(x, y, ranksFor(this.operator, accuracy));
  }
}

/** x = M⁻¹r, on the vectors of `kin`. */
function preconditioning<V>(
  workspace: Workspace<V>,
  kin: LoadedOperator<V>,
  { inverse, block, correction, weights }: Preconditioner,
): (r: V, x: V) => void {
  const { layout, layout: { vectors } } = kin;
  const operator = correction && kin.sibling(correction);
  const [scaling, weighting] = [layout.create(inverse), layout.create(weights)];
  const corrected = vectors.create();
  const solveBlock = block && workspace.loadLu(block.lu);
  const values = new Float64Array(2 * (block?.unknowns.length ?? 0));
  return (r, x) => {
    vectors.multiply(weighting, r, x);
    vectors.copy(r, corrected);
    operator?.couple(x, corrected);
    vectors.multiply(scaling, corrected, x);
    if (!solveBlock) return;
    solveBlock(layout.read(corrected, values, block.unknowns));
    layout.write(values, x, block.unknowns);
  };
}

/** Why an attempt should end after a round that multiplied the residual by `gain`, if it should. */
function setback(
  attempt: Attempt,
  round: GmresResult,
  gain: number,
  aim: number,
): Stop | undefined {
  const hasStalled = !(gain < STALLED);
  if (round.stop !== "converged" && (attempt.hasty || hasStalled)) return round.stop;
  if (hasStalled) return "stalled";
  return attempt.hasty && gain >= AMPLIFIED * aim ? "amplified" : undefined;
}

/** One attempt at one system. */
interface Plan {
  attempt: Attempt;
  /** The residual that is needed, the one that it aims at, and the accuracy of K. */
  tolerance: number;
  target: number;
  accuracy: number;
  operator: Separable;
  source: Float64Array;
  /** The precision in which residuals are recomputed. */
  check: Precision;
  /** The longest Krylov basis, if memory allows. */
  limit: number;
}

export function setUp(system: SeparableSystem, asked: number, attempt: Attempt): Plan {
  const tolerance = asked / system.sensitivity;
  const target = Math.max(tolerance / attempt.residualMargin, FLOOR.double);
  const accuracy = accuracyOf(attempt, tolerance);
  return {
    attempt,
    tolerance,
    target,
    accuracy,
    ...system.expand(accuracy),
    check: attempt.hasty && target >= FLOOR.single ? attempt.precision : "double",
    limit: attempt.hasty ? SHORT_BASIS : LONG_BASIS,
  };
}

/** What is asked of a round of GMRES. */
export interface Round {
  /** Its relative residual. */
  aim: number;
  /** The accuracy of its first product. Later ones may be less exact, as the residual falls. */
  allowance: number;
  /** Whether a sketch of K will do. */
  isSketched: boolean;
}

/**
 * Improves `solved` for one right-hand side, by iterative refinement on the `outer` operator. It
 * yields each residual r, of unit norm, for the caller to overwrite with about (D + K)⁻¹r. No round
 * is asked for less than `floor`, and no answer rests on what a round says of itself.
 *
 * A caller that `hasSketch` is asked for short rounds on it, until one of them has a setback.
 */
export function* refine<V>(
  outer: Product<V>,
  { attempt, tolerance, target, accuracy, source }: Plan,
  floor: number,
  unknown: number,
  solved: Solved,
  hasSketch = false,
): Generator<Round & { r: V }, void, GmresResult> {
  const { layout, layout: { vectors } } = outer.coupling;
  const [column, r, x] = [vectors.create(), vectors.create(), layout.create(solved.x)];
  outer.coupling.column(unknown, source, column);
  const size = vectors.norm(column);
  // r is the negative of the residual, since b is the negative of the column.
  const measure = (): number => {
    outer.apply(x, r);
    vectors.addScaled([1, 0], column, r);
    return vectors.norm(r) / size;
  };

  // Start from the last attempt's answer, if that is better than none.
  let residual = solved.residual < 1 ? measure() : 1;
  if (!(residual < 1)) {
    vectors.zero(x);
    vectors.copy(column, r);
    residual = size === 0 ? 0 : 1;
  }
  let trouble: Stop | undefined;
  let isSketched = hasSketch;
  while (residual > target && !trouble) {
    vectors.scale(1 / (residual * size), r);
    const [safety, lowest] = isSketched ? [SKETCH.safety, SKETCH.floor] : [SAFETY, floor];
    const aim = Math.max(Math.min(safety * target / residual, HIGHEST_AIM), lowest);
    const round = yield { r, aim, allowance: SAFETY * aim * accuracy / target, isSketched };
    // x −= ‖r‖ times the correction, and then the true residual.
    vectors.addScaled([-residual * size, 0], r, x);
    solved.iterations += round.iterations;
    const gain = measure() / residual;
    residual *= gain;
    trouble = setback(attempt, round, gain, aim);
    if (isSketched && trouble && residual < 1) [isSketched, trouble] = [false, undefined];
  }
  layout.read(x, solved.x);
  // The last attempt need not keep its margin. A hasty one must also have had no setback.
  const needed = attempt === ATTEMPTS.at(-1) ? tolerance : Math.min(target, tolerance);
  const isDone = residual <= needed && !(attempt.hasty && trouble);
  solved.residual = residual;
  solved.stop = isDone ? "converged" : trouble ?? "stalled";
}

/** Builds one attempt's operators. The result improves `solved` for one right-hand side. */
function refiner<V>(
  workspace: Workspace<V>,
  system: SeparableSystem,
  plan: Plan,
): (unknown: number, solved: Solved) => void {
  const { attempt: { precision }, operator, check } = plan;
  // GMRES runs on the inner operator, and residuals are recomputed with the outer one.
  const inner = new Product(workspace, precision, system.diagonal, operator);
  const outer = check === precision
    ? inner
    : new Product(workspace, check, system.diagonal, operator);
  const [exact, fast] = [outer.coupling.layout, inner.coupling.layout];
  // Each round on a sketch costs a residual, which is too much in double precision.
  const coarse = outer === inner && plan.attempt.hasty ? system.coarse() : null;
  const sketch = coarse &&
    inner.coupling.sibling({ ...operator, ...coarse }, ranksFor(operator, SKETCH.accuracy));
  const { correction } = system.preconditioner;
  const precondition = preconditioning(workspace, sketch ?? inner.coupling, {
    ...system.preconditioner,
    correction: correction && { ...correction, ...coarse },
  });
  const limit = Math.min(
    plan.limit,
    Math.max(SHORT_BASIS, Math.floor(BASIS_BYTES / fast.vectors.bytes)),
  );
  const transfer = new Float64Array(outer === inner ? 0 : system.diagonal.length);
  const [step, scratch] = [fast.vectors.create(), fast.vectors.create()];

  /** Solves (D + K) M⁻¹ step = r, and leaves M⁻¹ step in r. */
  const correct = ({ r, aim, allowance }: Round & { r: V }): GmresResult => {
    if (outer === inner) fast.vectors.copy(r, step);
    else fast.write(exact.read(r, transfer), step);
    const apply = (v: V, w: V, reached: number): void => {
      precondition(v, scratch);
      inner.apply(scratch, w, allowance / reached);
    };
    const round = gmres(fast.vectors, apply, step, { tolerance: aim, limit });
    precondition(step, scratch);
    if (outer === inner) fast.vectors.copy(scratch, r);
    else exact.write(fast.read(scratch, transfer), r);
    return round;
  };
  /** The same on the sketch. Its basis is short, so it keeps each M⁻¹v and saves the last step. */
  const correctRoughly = ({ r, aim, allowance }: Round & { r: V }): GmresResult => {
    const directions: V[] = [];
    const apply = (v: V, w: V, reached: number): void => {
      const z = fast.vectors.create();
      precondition(v, z);
      inner.apply(z, w, Math.max(allowance / reached, SKETCH.accuracy), sketch!);
      directions.push(z);
    };
    return gmres(fast.vectors, apply, r, { tolerance: aim, limit: SKETCH.limit, directions });
  };
  return (unknown, solved) =>
    exact.vectors.scope(() => {
      answer(refine(outer, plan, FLOOR[precision], unknown, solved, sketch !== null), (round) =>
        round.isSketched ? correctRoughly(round) : correct(round));
      solved.attempt = `GMRES in ${precision} precision`;
    });
}

/** The results for `unknowns`, before any attempt. */
export const unsolved = (
  system: SeparableSystem,
  unknowns: number[],
  tolerance: number,
): Solved[] =>
  unknowns.map(() => ({
    x: new Float64Array(system.diagonal.length),
    stop: "stalled",
    attempt: "no attempt",
    residual: 1,
    target: tolerance / system.sensitivity,
    iterations: 0,
  }));

export const isOpen = ({ stop }: Solved): boolean => stop !== "converged";

/**
 * Solves for each of `unknowns`, with b = −K(·|unknown) made from the system's `source`. Each
 * solution is the same whichever others are asked for with it.
 */
export function solveSeparable<V>(
  backend: Backend<V>,
  system: SeparableSystem,
  unknowns: number[],
  tolerance: number,
): Solved[] {
  const results = unsolved(system, unknowns, tolerance);
  for (const attempt of attemptsFor(system.sensitivity)) {
    if (!results.some(isOpen)) break;
    const plan = setUp(system, tolerance, attempt);
    backend((workspace) => {
      const improve = refiner(workspace, system, plan);
      results.forEach((solved, i) => isOpen(solved) && improve(unknowns[i], solved));
    }, plan.operator.grid);
  }
  return results;
}

/** K₂ E K₁ x, for a diagonal E and an x that is zero but on `unknowns`, read at those unknowns. */
export function roundTrip<V>(
  backend: Backend<V>,
  first: Separable,
  weights: Float64Array,
  second: Separable,
  unknowns: Int32Array,
  values: Float64Array,
): Float64Array {
  return backend((workspace) => {
    const out = workspace.load("single", first);
    const back = out.sibling(second);
    const { layout, layout: { vectors } } = out;
    const [x, y, z] = [vectors.create(), vectors.create(), vectors.create()];
    layout.write(values, x, unknowns);
    out.couple(x, y);
    vectors.multiply(layout.create(weights), y, y);
    back.couple(y, z);
    return layout.read(z, new Float64Array(values.length), unknowns);
  }, first.grid);
}
