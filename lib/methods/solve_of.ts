import type { Solver } from "../optics/geometry/problem.ts";
import type { Method } from "./common/method.ts";
import { type GPU_TASKS, usesGpu } from "./gpu_backend.ts";

const GPU_STEPS = {
  fast: () => import("./fast/gpu_steps.ts"),
  rigorous: () => import("./rigorous/gpu_steps.ts"),
} satisfies Record<keyof typeof GPU_TASKS, unknown>;

/** A method's `solve`, on the back end that `solver` names. The GPU's is loaded on demand. */
export async function solveOf(method: Method, solver: Solver): Promise<Method["solve"]> {
  if (!usesGpu(solver)) return method.solve;
  const { solve } = await GPU_STEPS[method.name as keyof typeof GPU_STEPS]();
  return solve as Method["solve"];
}
