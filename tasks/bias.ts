/** Solves one realization again, more tightly, and says how far its stored solution is from that. */
import type { Task } from "../lib/engine/graph/task.ts";
import { methodOf } from "../lib/methods/choose_method.ts";
import type { Problem, Solution, Solver } from "../lib/optics/geometry/problem.ts";
import { changesOf, type SolvedTwice } from "../lib/statistics/solver_bias.ts";
import { type Moments, profileOf } from "../lib/surface/moments.ts";
import type { Surface } from "../lib/surface/surface.ts";

export default {
  async run({ problem, solver }, { surface, moments, assemble, solve }, context) {
    const [method, profile] = [methodOf(solver), profileOf(surface, moments)];
    const { tolerance } = solver;
    try {
      const tight = await method.solve(problem, solver, profile, assemble, context);
      return { tolerance, sides: changesOf(problem, solve, tight) };
    } catch (error) {
      // The study may be loose for this very reason, and its own solves did converge.
      const { message } = error as Error;
      if (!message.includes("did not converge")) throw error;
      return { tolerance, failure: message };
    }
  },
} satisfies Task<
  { problem: Problem; solver: Solver & { tolerance: number } },
  { surface: Surface; moments: Moments; assemble: unknown; solve: Solution },
  SolvedTwice
>;
