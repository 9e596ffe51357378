import { baseCost } from "../common/cost.ts";
import type { Method, SolverOf } from "../common/method.ts";
import { assemble, solve } from "./steps.ts";
import { firstOrderWarnings } from "./warnings.ts";

/** First-order perturbation theory. */
export const firstOrder: Method<SolverOf<"first-order">, object> = {
  name: "first-order",
  needsRealizations: false,
  configure: () => ({ method: "first-order" }),
  errors: () => [],
  warnings: firstOrderWarnings,
  cost: ({ problem, points }) => baseCost(problem, points, 4),
  assemble,
  solve,
  tasks: {
    assemble: import.meta.resolve("./assemble_task.ts"),
    solve: import.meta.resolve("./solve_task.ts"),
    average: import.meta.resolve("./average_task.ts"),
  },
};
