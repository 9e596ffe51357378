/** Solves (R9) of docs/rigorous.md by IDR(s). Every answer has passed a recomputed residual. */
import { answer } from "../answer.ts";
import type { GmresResult } from "../linear/gmres.ts";
import { idr } from "../linear/idr.ts";
import type { Outcome, Stop } from "../linear/solved.ts";
import type { Pointer } from "../simd/heap.ts";
import { onThreads, withHeap } from "../simd/lend_heap.ts";
import type { Precision } from "../machine/assembler.ts";
import { type Ring, RingPreconditioner } from "./ring.ts";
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
        const [whole, x] = [
          operator.layout.create(flat),
          operator.layout.create({ mode: 0, values: added }),
        ];
        const r = operator.vectors.create();
        operator.vectors.addScaled([1, 0], x, whole);
        operator.apply(whole, x, r);
        return { residual: operator.layout.read(r), exits: operator.readExits() };
      })
    );
  }, system.grid);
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

/**
 * Asks what the roughness adds to each of the `incidents`, starting with the attempt `first`. The
 * work stops at a field that no attempt which `fits` in memory can solve.
 */
export interface SlabJob {
  system: SlabSystem;
  incidents: Incident[];
  goal: Goal;
  first: Attempt;
  fits(attempt: Attempt): boolean;
  /** Makes the ring of resonant modes, for a back end that can precondition with it. */
  ring?: () => Ring | undefined;
}

export interface SlabResults {
  solutions: SlabSolution[];
  /** The last that was made. */
  attempt: Attempt;
  /** What else may help if it failed. */
  advice?: string;
}

/** Work that hands out its linear systems, so that a back end may solve them at once or later. */
export type SlabWork<T> = Generator<SlabJob, T, SlabResults>;

/** For most systems, for a residual that single precision cannot reach, and for a hard system. */
const QUICK: Attempt = { precision: "single", shadows: 3, round: 500, floor: 2e-6 };
const PRECISE: Attempt = { precision: "double", shadows: 4, round: 500, floor: 0 };
const STURDY: Attempt = { precision: "double", shadows: 32, round: 2500, floor: 0 };

/** The attempt with which a solve to this residual starts. */
export const firstAttempt = (tolerance: number): Attempt =>
  tolerance >= QUICK.floor ? QUICK : PRECISE;

/** The vectors that an attempt holds: 3s + 1 for IDR, the residual, x, and ψ₀ + x or M⁻¹r. */
export const heldVectors = ({ shadows }: Attempt): number => 3 * shadows + 4;

/** What to try after an attempt has failed, if there is room for it. */
export function nextAttempt(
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

/** Asks for A⁻¹r to be added to x, to a relative `tolerance`. r has unit norm, and may be lost. */
export interface Correction {
  x: Pointer;
  r: Pointer;
  tolerance: number;
  /** Is told the share of r that is left, after so many iterations. */
  watch(share: number, iterations: number): void;
}

/**
 * Solves for one of the job's fields by iterative refinement, after `spent` iterations in earlier
 * attempts. Whoever drives it makes the corrections, and no answer rests on what they report.
 */
export function* refineField(
  operator: SlabOperator,
  { incidents, goal }: SlabJob,
  field: number,
  { floor }: Attempt,
  spent: number,
): Generator<Correction, Omit<SlabSolution, "attempt">, GmresResult> {
  const { flat, defect } = incidents[field];
  const { vectors } = operator;
  const [x, r] = [vectors.create(), vectors.create()];
  const whole = <T>(use: (field: Pointer) => T): T =>
    vectors.scope(() => {
      const field = operator.layout.create(flat);
      vectors.addScaled([1, 0], x, field);
      return use(field);
    });
  /** r = G ΔM ψ₀ − (1 − G ΔM) x, plus the defect. The same product leaves the exits. */
  const measure = (): number => {
    whole((field) => operator.apply(field, x, r));
    vectors.scale(-1, r);
    if (defect) {
      vectors.scope(() =>
        vectors.addScaled([1, 0], operator.layout.create({ mode: 0, values: defect.residual }), r)
      );
    }
    return vectors.norm(r);
  };
  const readExits = (): Float64Array =>
    defect ? operator.readExits().map((value, i) => value - defect.exits[i]) : operator.readExits();
  const size = measure();
  let [residual, target, iterations] = [size === 0 ? 0 : 1, goal.tolerance, spent];
  let stop: Stop = "converged";
  while (!(residual <= target) && stop === "converged") {
    // With a unit residual, single precision has the range for any height.
    const [before, scale] = [residual, residual * size];
    for (const vector of [x, r]) vectors.scale(1 / scale, vector);
    const round = yield {
      x,
      r,
      tolerance: Math.min(SAFETY * target / before, STALLED / 2),
      watch: (share, done) => goal.watch?.(field, iterations + done, share * before),
    };
    iterations += round.iterations;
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
    residual,
    target,
    iterations,
    exits: readExits(),
    modeEnergies: operator.layout.readEnergies(x).modes,
    degreeEnergies: whole((field) => operator.layout.readEnergies(field).degrees),
    slabs: whole((field) =>
      (goal.readings ?? []).map((reading, i) => reading && operator.readSlab(field, r, i, reading))
    ),
  };
}

/** Solves a job on the processor. */
export function solveSlabs(job: SlabJob): SlabResults {
  const solutions: SlabSolution[] = [];
  let [attempt, done, ring] = [job.first, 0, job.ring?.()];
  for (;;) {
    withHeap((heap) => {
      const operator = new SlabOperator(heap, attempt.precision, job.system);
      const { vectors } = operator;
      const shadows = Array.from({ length: attempt.shadows }, (_, seed) => {
        const shadow = vectors.create();
        vectors.scramble(seed, shadow);
        return shadow;
      });
      const apply = (v: Pointer, w: Pointer): void => operator.apply(v, v, w, false);
      const preconditioner = ring && new RingPreconditioner(heap, operator, ring);
      const precondition = preconditioner?.apply.bind(preconditioner);
      // Iterations are counted in products.
      const products = precondition ? 2 : 1;
      const correct = ({ x, r, tolerance, watch }: Correction): GmresResult => {
        const result = idr(vectors, apply, [x, r], shadows, {
          tolerance,
          limit: attempt.round / products,
          watch: (share, iterations) => watch(share, products * iterations),
          precondition,
        });
        return { ...result, iterations: products * result.iterations };
      };
      for (; done < job.incidents.length; done++) {
        const rounds = refineField(operator, job, done, attempt, solutions[done]?.iterations ?? 0);
        solutions[done] = {
          ...heap.scope(() => answer(rounds, correct)),
          attempt: `IDR(${shadows.length}) in ${operator.precision} precision`,
        };
        if (solutions[done].stop !== "converged") break;
      }
    }, job.system.grid);
    // An attempt that fails with the ring is made again without it.
    const next = done < job.incidents.length &&
      (ring ? attempt : nextAttempt(attempt, solutions[done], job.fits));
    if (!next) return { solutions, attempt };
    [attempt, ring] = [next, undefined];
  }
}

/** With fewer modes times levels for each, starting a thread costs about what it saves. */
const THREAD_WORK = 150_000;

/** Solves all the jobs of some work, on as many of the `cores` as its first job is worth. */
export function solveOnCores<T>(work: SlabWork<T>, cores: number): T {
  const first = work.next();
  if (first.done) return first.value;
  const { modes, slabs, grid } = first.value.system;
  const size = modes.count * slabs.reduce((sum, { levels }) => sum + levels, 0);
  return onThreads(cores, size / THREAD_WORK, () => answer(work, solveSlabs, first), grid);
}
