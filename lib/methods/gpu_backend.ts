/**
 * The methods that can solve on a GPU. They are listed apart from the methods' records, and loaded
 * on demand, so that a solve on the processor neither reads nor hashes any of that code.
 */
import type { Solver } from "../optics/geometry/problem.ts";
import type { Finding, Method, SolverChoice } from "./common/method.ts";

/** What `solve` and the library take: two for any method, and the dense LU's. */
export const BACKENDS = ["auto", "cpu", "gpu", "lapack", "portable"] as const;

interface GpuSteps {
  /** In place of the record's `solve`, and of its task. */
  load(): Promise<{ solve: unknown }>;
  task: string;
}

export const GPU_STEPS: Partial<Record<Solver["method"], GpuSteps>> = {
  fast: {
    load: () => import("./fast/gpu_steps.ts"),
    task: import.meta.resolve("./fast/gpu_solve_task.ts"),
  },
  rigorous: {
    load: () => import("./rigorous/gpu_steps.ts"),
    task: import.meta.resolve("./rigorous/gpu_solve_task.ts"),
  },
};

export const usesGpu = (solver: Solver): boolean => "backend" in solver && solver.backend === "gpu";

/** A method's `solve`, on the back end that `solver` names. */
export async function solveOf(method: Method, solver: Solver): Promise<Method["solve"]> {
  if (!usesGpu(solver)) return method.solve;
  return (await GPU_STEPS[method.name]!.load()).solve as Method["solve"];
}

/** A study has one key for the methods that can use a GPU, and one for the dense LU. */
export const chooseBackend = (
  { name }: Method,
  general: SolverChoice["backend"],
  ofLu: SolverChoice["backend"],
): SolverChoice["backend"] => name in GPU_STEPS ? general : ofLu;

export function* backendWarnings(
  asked: SolverChoice["backend"],
  solver: Solver,
): Generator<Finding> {
  if (asked !== "gpu" || usesGpu(solver)) return;
  const message = `the ${solver.method} method has no GPU back end, so it runs on the processor`;
  yield { key: "method", message };
}
