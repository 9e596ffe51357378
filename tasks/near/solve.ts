import type { Task } from "../../lib/engine/graph/task.ts";
import { solveField } from "../../lib/methods/fields/solve_field.ts";
import type { Wavefield } from "../../lib/methods/fields/wavefield.ts";
import type { Rigorous } from "../../lib/methods/rigorous/refine.ts";
import type { Problem } from "../../lib/optics/geometry/problem.ts";
import { type Moments, profileOf } from "../../lib/surface/moments.ts";
import type { Surface } from "../../lib/surface/surface.ts";

/** One realization's whole field. */
export default {
  run: ({ problem, solver }, { surface, moments }, context) =>
    solveField(problem, solver, profileOf(surface, moments), context),
} satisfies Task<
  { problem: Problem; solver: Rigorous },
  { surface: Surface; moments: Moments },
  Wavefield
>;
