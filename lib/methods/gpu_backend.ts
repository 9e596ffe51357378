/**
 * The methods that can solve on a GPU. They are listed apart from the methods' records, so that a
 * run on the processor neither loads nor hashes any of that code.
 */
import type { Solver } from "../optics/geometry/problem.ts";
import type { Finding, Method, SolverChoice } from "./common/method.ts";

/** What `solve` and the library take: two for any method, and the dense LU's. */
export const BACKENDS = ["auto", "cpu", "gpu", "lapack", "portable"] as const;

/** In place of each record's `solve` task. `solve_of.ts` has the functions. */
export const GPU_TASKS = {
  fast: import.meta.resolve("./fast/gpu_solve_task.ts"),
  rigorous: import.meta.resolve("./rigorous/gpu_solve_task.ts"),
};

export const usesGpu = (solver: Solver): boolean => "backend" in solver && solver.backend === "gpu";

/** A study has one key for the methods that can use a GPU, and one for the dense LU. */
export const chooseBackend = (
  { name }: Method,
  general: SolverChoice["backend"],
  ofLu: SolverChoice["backend"],
): SolverChoice["backend"] => name in GPU_TASKS ? general : ofLu;

export function* backendWarnings(
  asked: SolverChoice["backend"],
  solver: Solver,
): Generator<Finding> {
  if (asked !== "gpu" || usesGpu(solver)) return;
  const message = `the ${solver.method} method has no GPU back end, so it runs on the processor`;
  yield { key: "method", message };
}
