import { rayleighErrors } from "../common/errors.ts";
import type { Method, SolverOf } from "../common/method.ts";
import { rayleighWarnings } from "../common/warnings.ts";
import { checkTolerance } from "../common/tolerance.ts";
import { fastCost } from "./cost.ts";
import { assemble, solve } from "./steps.ts";

/** The reduced Rayleigh equation, by GMRES with no matrix. */
export const fast: Method<SolverOf<"fast">, ReturnType<typeof assemble>> = {
  name: "fast",
  needsRealizations: true,
  configure: ({ tolerance, backend }) => ({
    method: "fast",
    tolerance: checkTolerance(tolerance),
    ...backend === "gpu" && { backend },
  }),
  errors: rayleighErrors,
  warnings: rayleighWarnings,
  cost: fastCost,
  assemble,
  solve,
  tasks: {
    assemble: import.meta.resolve("./assemble_task.ts"),
    solve: import.meta.resolve("./solve_task.ts"),
    average: import.meta.resolve("../common/average_task.ts"),
  },
};
