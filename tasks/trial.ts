/** The reduced Rayleigh equation's error on one surface, against its rigorous solution. */
import type { Task } from "../lib/engine/graph/task.ts";
import { type TrialPlan, tryEquation } from "../lib/methods/hypothesis/trial.ts";
import type { Trial } from "../lib/methods/hypothesis/verdicts.ts";
import type { Solution } from "../lib/optics/geometry/problem.ts";
import type { Surface } from "../lib/surface/surface.ts";

export default {
  run: (plan, { surface, solve }) => tryEquation(plan, surface, solve),
} satisfies Task<TrialPlan, { surface: Surface; solve: Solution }, Trial>;
