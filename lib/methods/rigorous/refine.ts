/** Refines a mesh until the estimate of its error is small. */
import type { Pair } from "../../numerics/complex.ts";
import { type Attempt, firstAttempt, type SlabWork } from "../../numerics/slabs/slab_solver.ts";
import type { Problem } from "../../optics/geometry/problem.ts";
import type { SolverOf } from "../common/method.ts";
import { openWays } from "./estimate.ts";
import {
  coarser,
  finer,
  firstLevels,
  heapBytes,
  LEVELS,
  type Mesh,
  type Shape,
  type Ways,
  workOf,
} from "./mesh.ts";
import { type MeshSolution, roomFor, solveMesh, type Subject } from "./solve_mesh.ts";

export type Rigorous = SolverOf<"rigorous">;

/** The error that a residual of one tolerance may leave in the diffuse efficiencies. */
const SOLVER_ERROR = 5;
/** A solve that is only compared with has a tolerance of this share of the aim. */
const CHECK_TOLERANCE = 0.1;
/** Refinement ends at this many times the first mesh's work, but not below `least`. */
const MOST_WORK = { times: 8, least: 1.5e6 };
/** While one way is fixed, refining the other ends once it leaves this share of the error. */
const NO_GAIN = 0.7;
const BOTH: Ways = { across: true, down: true };

/** The mesh that a solve starts from. */
export function firstMesh(problem: Problem, { levels: given }: Rigorous, shape: Shape): Mesh {
  const levels = firstLevels(problem, shape).map((n, i) => given ? given[i] ?? given.at(-1)! : n);
  return { cutoff: problem.cutoff, levels };
}

/** Estimates the relative errors of what is wanted of a solution. */
export interface Judge {
  /** Those of two meshes, from the change between them. */
  errorsOf(coarse: MeshSolution, fine: MeshSolution): { coarse: number; fine: number };
  /** That of the harmonics which a grid is too coarse for. */
  bandError(grid: Pair): number;
}

/** Its iterations are those of all meshes. */
export interface Refined extends MeshSolution {
  error: number;
}

/** Solves on finer and finer meshes, as far as the solver allows, and estimates the last's error. */
export function* refinement(subject: Subject, solver: Rigorous, judge: Judge): SlabWork<Refined> {
  const { problem, landscape: { shape } } = subject;
  const { errorsOf } = judge;
  const [{ aim }, first] = [solver, firstMesh(problem, solver, shape)];
  const free: Ways = { across: solver.raisesCutoff, down: !solver.levels };
  const mostWork = Math.max(MOST_WORK.times * workOf(problem, first), MOST_WORK.least);
  const checkTolerance = Math.max(solver.tolerance, CHECK_TOLERANCE * aim);
  let iterations = 0;
  let known: Attempt | undefined;
  function* solve(mesh: Mesh, trial = false): SlabWork<MeshSolution> {
    const solution = yield* solveMesh(subject, mesh, trial ? checkTolerance : solver.tolerance, {
      trial,
      known,
    });
    known = solution.needed ?? known;
    iterations += solution.iterations;
    return solution;
  }
  /** Compares with a coarser mesh, or with a finer one where there is none. */
  function* meshError(solution: MeshSolution): SlabWork<number> {
    const lower = coarser(problem, solution.mesh, shape);
    const other = yield* solve(lower ?? finer(problem, solution.mesh, shape, BOTH), true);
    return lower ? errorsOf(other, solution).fine : errorsOf(solution, other).coarse;
  }
  const bandError = ({ grid }: MeshSolution): number => judge.bandError(grid);

  let solution = yield* solve(first);
  let errors = { mesh: yield* meshError(solution), band: bandError(solution) };
  const solverError = SOLVER_ERROR * solver.tolerance;
  while (errors.mesh + errors.band > Math.max(aim - solverError, aim / 2)) {
    const open = openWays(solution);
    open.across ||= errors.band > aim / 2;
    const ways = { across: open.across && free.across, down: open.down && free.down };
    const mesh = finer(problem, solution.mesh, shape, ways);
    const fits = workOf(problem, mesh) <= mostWork && Math.max(...mesh.levels) <= LEVELS.most &&
      heapBytes(problem, mesh, firstAttempt(solver.tolerance)) <=
        roomFor(problem, first, solver.tolerance);
    if (!fits || !ways.across && !ways.down) break;
    const [last, before] = [solution, errors.mesh];
    solution = yield* solve(mesh);
    // The last mesh can serve as the coarser one if it is so in every way that still matters.
    const still = openWays(solution);
    const isCoarser = (ways.across || !still.across) && (ways.down || !still.down);
    errors = {
      mesh: isCoarser ? errorsOf(last, solution).fine : yield* meshError(solution),
      band: bandError(solution),
    };
    if (!(free.across && free.down) && !isCoarser && errors.mesh > NO_GAIN * before) break;
  }
  return { ...solution, error: errors.mesh + errors.band + solverError, iterations };
}
