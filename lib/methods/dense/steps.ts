/** The dense method's two steps, from a surface to its solution. */
import type { Lu } from "../../numerics/linear/lu.ts";
import { onThreads } from "../../numerics/simd/lend_heap.ts";
import { assembleSides, type BySide, solveSides, TOO_STEEP } from "../../optics/rayleigh/sides.ts";
import { modesFor } from "../../optics/rayleigh/system.ts";
import type { Assemble, Solve } from "../common/method.ts";
import { assembleDense, type DenseSolver, PORTABLE, solveDense } from "./dense.ts";

/** With fewer modes for each, starting a thread for the portable LU costs about what it saves. */
const THREAD_MODES = 500;

export const assemble: Assemble<DenseSolver, BySide<Lu>> = (
  setup,
  offset,
  solver,
  profile,
  context,
) =>
  assembleSides(setup, offset, profile, (system) => {
    const cores = solver.backend === PORTABLE ? context?.cores ?? 1 : 1;
    return onThreads(cores, modesFor(system).count / THREAD_MODES, () =>
      assembleDense(system, solver));
  });

export const solve: Solve<DenseSolver, BySide<Lu>> = (problem, solver, profile, operators) =>
  solveSides(problem, profile, operators, {
    solve: (system, lu, unknowns) => solveDense(system, lu, unknowns, solver),
    tolerance: solver.tolerance,
    advice: solver.precision === "single" ? "Try double precision" : TOO_STEEP,
  });
