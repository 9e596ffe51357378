/** The fast method's two steps, from a surface to its solution. */
import { onThreads } from "../../numerics/simd/lend_heap.ts";
import { assembleSides, type BySide, solveSides, TOO_STEEP } from "../../optics/rayleigh/sides.ts";
import { modesFor, type System } from "../../optics/rayleigh/system.ts";
import type { Assemble, Solve, SolverOf } from "../common/method.ts";
import { assembleFast, type FastOperator, solveFast } from "./fast.ts";

type Operator = BySide<FastOperator>;

/** With fewer modes for each, starting a thread costs about what it saves. */
const THREAD_MODES = 75_000;

const shared = <T>(system: System, cores: number, work: () => T): T =>
  onThreads(cores, modesFor(system).count / THREAD_MODES, work, system.profile.points);

export const assemble: Assemble<SolverOf<"fast">, Operator> = (
  setup,
  offset,
  { tolerance },
  profile,
  context,
) =>
  assembleSides(
    setup,
    offset,
    profile,
    (system) => shared(system, context?.cores ?? 1, () => assembleFast(system, tolerance)),
  );

export const solve: Solve<SolverOf<"fast">, Operator> = (
  problem,
  { tolerance },
  profile,
  operators,
  { cores },
) =>
  solveSides(problem, profile, operators, {
    solve: (system, operator, unknowns) =>
      shared(system, cores, () => solveFast(system, operator, unknowns, tolerance)),
    tolerance,
    advice: TOO_STEEP,
  });
