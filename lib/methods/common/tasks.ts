/** Turns a method's two steps into the pipeline's tasks. */
import type { Task } from "../../engine/graph/task.ts";
import type { Pair } from "../../numerics/complex.ts";
import type { Incidence, Setup, Solution, Solver } from "../../optics/geometry/problem.ts";
import { type Moments, profileOf } from "../../surface/moments.ts";
import type { Surface } from "../../surface/surface.ts";
import type { Assemble, Solve } from "./method.ts";

interface Inputs {
  surface: Surface;
  moments: Moments;
}

export function assembleTask<S extends Solver, Operator>(
  assemble: Assemble<S, Operator>,
): Task<{ setup: Setup; offset: Pair; solver: S }, Inputs, Operator> {
  return {
    run: ({ setup, offset, solver }, { surface, moments }, context) =>
      assemble(setup, offset, solver, profileOf(surface, moments), context),
  };
}

/** `finish` may round the solution before it is stored. */
export function solveTask<S extends Solver, Operator>(
  solve: Solve<S, Operator>,
  finish: (solution: Solution, solver: S) => Solution = (solution) => solution,
): Task<
  { setup: Setup; incidence: Incidence; solver: S },
  Inputs & { assemble: Operator },
  Solution
> {
  return {
    async run({ setup, incidence, solver }, { surface, moments, assemble }, context) {
      const profile = profileOf(surface, moments);
      return finish(
        await solve({ ...setup, incidence }, solver, profile, assemble, context),
        solver,
      );
    },
  };
}
