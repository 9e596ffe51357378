/** Solves (R9) of docs/rigorous.md by IDR(s). Every answer has passed a recomputed residual. */
import { idr } from "../linear/idr.ts";
import type { Outcome, Stop } from "../linear/solved.ts";
import { type Pointer, withHeap } from "../simd/heap.ts";
import type { Precision } from "../simd/wasm.ts";
import { SlabOperator } from "./slab_operator.ts";
import type { ModeField, Reading, SlabField, SlabSystem } from "./slab_system.ts";

export interface SlabSolution extends Outcome {
  /** `[mode][polarization][top, bottom]`, interleaved: what x sends out. */
  exits: Float64Array;
  /** ‖x‖² by mode, and ‖ψ₀ + x‖² by `[slab][degree]`. */
  modeEnergies: Float64Array;
  degreeEnergies: Float64Array;
  /** ψ₀ + x in the slabs that were to be read. */
  slabs: (SlabField | undefined)[];
}

/** What the mesh gets wrong of a known solution: its residual, and what it sends out. */
export interface Defect {
  residual: Float64Array;
  exits: Float64Array;
}

/** ψ₀, and any defect that the solution is to be corrected for. */
export interface Incident {
  flat: ModeField;
  defect?: Defect;
}

/** The defects of fields that each add `added` to a `flat` one, and should solve the system. */
export function defectsOf(
  system: SlabSystem,
  fields: { flat: ModeField; added: Float64Array }[],
): Defect[] {
  return withHeap((heap) => {
    const operator = new SlabOperator(heap, "double", system);
    return fields.map(({ flat, added }) =>
      heap.scope(() => {
        const [whole, x] = [operator.create(flat), operator.create({ mode: 0, values: added })];
        const r = operator.vectors.create();
        operator.vectors.addScaled([1, 0], x, whole);
        operator.apply(whole, x, r);
        return { residual: operator.read(r), exits: operator.readExits() };
      })
    );
  });
}

export interface Goal {
  /** The residual to reach first. */
  tolerance: number;
  /** The residual to reach in the end, given what leaves and ‖x‖. */
  target(exits: Float64Array, size: number): number;
  /** What to read of each slab in the end. */
  readings?: (Reading | undefined)[];
  watch?: (field: number, iterations: number, residual: number) => void;
}

export interface Attempt {
  precision: Precision;
  /** The s of IDR(s). */
  shadows: number;
  /** The most iterations between two recomputed residuals. */
  round: number;
  /** The least relative residual to ask of it. */
  floor: number;
}

/** For most systems, for a residual that single precision cannot reach, and for a hard system. */
const QUICK: Attempt = { precision: "single", shadows: 3, round: 500, floor: 2e-6 };
const PRECISE: Attempt = { precision: "double", shadows: 4, round: 500, floor: 0 };
const STURDY: Attempt = { precision: "double", shadows: 32, round: 2500, floor: 0 };

/** The attempt with which a solve to this residual starts. */
export const firstAttempt = (tolerance: number): Attempt =>
  tolerance >= QUICK.floor ? QUICK : PRECISE;

/** The vectors that an attempt holds: 3s + 1 for IDR, the residual, x and ψ₀ + x. */
export const heldVectors = ({ shadows }: Attempt): number => 3 * shadows + 4;

/** What to try after an attempt has failed, if there is room for it. */
function nextAttempt(
  last: Attempt,
  failed: SlabSolution,
  fits: (attempt: Attempt) => boolean,
): Attempt | undefined {
  if (last === QUICK && failed.stop === "stalled" && fits(PRECISE)) return PRECISE;
  if (last.round === STURDY.round) return undefined;
  for (let shadows = STURDY.shadows; shadows >= PRECISE.shadows; shadows /= 2) {
    if (fits({ ...STURDY, shadows })) return { ...STURDY, shadows };
  }
  return { ...last, round: STURDY.round };
}

/** A round aims at this share of what is allowed, as the true residual drifts from IDR's. */
const SAFETY = 0.8;
/** A round that leaves more than this share of the residual has stalled. */
const STALLED = 0.5;

function solveField(
  operator: SlabOperator,
  shadows: Pointer[],
  { flat, defect }: Incident,
  { floor, round: limit }: Attempt,
  goal: Goal,
  watch: (iterations: number, residual: number) => void,
): SlabSolution {
  const { vectors } = operator;
  const [x, r] = [vectors.create(), vectors.create()];
  const whole = <T>(use: (field: Pointer) => T): T =>
    vectors.scope(() => {
      const field = operator.create(flat);
      vectors.addScaled([1, 0], x, field);
      return use(field);
    });
  /** r = G ΔM ψ₀ − (1 − G ΔM) x, plus the defect. The same product leaves the exits. */
  const measure = (): number => {
    whole((field) => operator.apply(field, x, r));
    vectors.scale(-1, r);
    if (defect) {
      vectors.scope(() =>
        vectors.addScaled([1, 0], operator.create({ mode: 0, values: defect.residual }), r)
      );
    }
    return vectors.norm(r);
  };
  const readExits = (): Float64Array =>
    operator.readExits().map((value, i) => value - (defect?.exits[i] ?? 0));
  const size = measure();
  let [residual, target, iterations] = [size === 0 ? 0 : 1, goal.tolerance, 0];
  let stop: Stop = "converged";
  while (!(residual <= target) && stop === "converged") {
    // With a unit residual, single precision has the range for any height.
    const [before, scale] = [residual, residual * size];
    for (const vector of [x, r]) vectors.scale(1 / scale, vector);
    const round = idr(vectors, (v, w) => operator.apply(v, v, w), [x, r], shadows, {
      tolerance: Math.min(SAFETY * target / before, STALLED / 2),
      limit,
      watch: (share) => watch(++iterations, share * before),
    });
    vectors.scale(scale, x);
    residual = measure() / size;
    if (residual <= target) target = goal.target(readExits(), vectors.norm(x));
    if (residual <= target) break;
    if (!(residual < STALLED * before) || target < floor) {
      stop = round.stop === "converged" ? "stalled" : round.stop;
    }
  }
  return {
    stop,
    attempt: `IDR(${shadows.length}) in ${operator.precision} precision`,
    residual,
    target,
    iterations,
    exits: readExits(),
    modeEnergies: operator.readEnergies(x).modes,
    degreeEnergies: whole((field) => operator.readEnergies(field).degrees),
    slabs: whole((field) =>
      (goal.readings ?? []).map((reading, i) => reading && operator.readSlab(field, r, i, reading))
    ),
  };
}

/**
 * Solves for what the roughness adds to each of the `flat` fields, starting with the attempt
 * `first`. It stops at a field that no attempt which `fits` in memory can solve.
 */
export function solveSlabs(
  system: SlabSystem,
  flat: Incident[],
  goal: Goal,
  first: Attempt,
  fits: (attempt: Attempt) => boolean,
): { solutions: SlabSolution[]; attempt: Attempt } {
  const solutions: SlabSolution[] = [];
  let [attempt, done] = [first, 0];
  for (;;) {
    withHeap((heap) => {
      const operator = new SlabOperator(heap, attempt.precision, system);
      const shadows = Array.from({ length: attempt.shadows }, (_, seed) => {
        const shadow = operator.vectors.create();
        operator.vectors.scramble(seed, shadow);
        return shadow;
      });
      for (; done < flat.length; done++) {
        const spent = solutions[done]?.iterations ?? 0;
        const watch = (iterations: number, residual: number) =>
          goal.watch?.(done, spent + iterations, residual);
        solutions[done] = heap.scope(() =>
          solveField(operator, shadows, flat[done], attempt, goal, watch)
        );
        solutions[done].iterations += spent;
        if (solutions[done].stop !== "converged") break;
      }
    });
    const next = done < flat.length && nextAttempt(attempt, solutions[done], fits);
    if (!next) return { solutions, attempt };
    attempt = next;
  }
}
