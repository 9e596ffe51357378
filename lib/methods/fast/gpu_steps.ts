/** The fast method's `solve`, on a GPU. Its `assemble` is the processor's. */
import { GPU_ADVICE } from "../../numerics/gpu/device/gpu_error.ts";
import { solveSeparableOnGpu } from "../../numerics/gpu/separable/solve_on_gpu.ts";
import { modeOf } from "../../optics/rayleigh/modes.ts";
import { type BySide, solveSides, TOO_STEEP } from "../../optics/rayleigh/sides.ts";
import type { Solve, SolverOf } from "../common/method.ts";
import { type FastOperator, fastSystem } from "./fast.ts";

export const solve: Solve<SolverOf<"fast">, BySide<FastOperator>> = (
  problem,
  { tolerance },
  profile,
  operators,
) =>
  solveSides(problem, profile, operators, {
    solve(system, operator, unknowns) {
      const linear = fastSystem(system, operator, modeOf(unknowns[0]), tolerance);
      return solveSeparableOnGpu(linear, unknowns, tolerance);
    },
    tolerance,
    advice: `${TOO_STEEP}. ${GPU_ADVICE}`,
  });
