import { InputError } from "../../base/input_error.ts";
import { canonical } from "../../base/rounding.ts";
import { epsilonsOf, layerName } from "../../optics/geometry/interfaces.ts";
import type { Finding, Method, SolverChoice, Workload } from "../common/method.ts";
import { checkTolerance } from "../common/tolerance.ts";
import { rigorousCost, usualShape } from "./cost.ts";
import { firstCutoff } from "./first_cutoff.ts";
import { LEVELS } from "./mesh.ts";
import { firstMesh, type Rigorous } from "./refine.ts";
import { assemble, solve } from "./steps.ts";

/** The error to refine to: this many tolerances, and never more than what `auto` promises. */
const AIM = { tolerances: 1000, loosest: 0.01 };

/** A tolerance with which a solve refines to this error. */
export const toleranceFor = (aim: number): number => Math.min(aim, AIM.loosest) / AIM.tolerances;

function configure(
  { method, tolerance: asked, levels: given, cutoff, backend }: SolverChoice,
): Rigorous {
  const levels = given === undefined ? undefined : [given].flat();
  const isSound = (n: number) => Number.isInteger(n) && n >= LEVELS.least && n <= LEVELS.most;
  if (levels && !(levels.length > 0 && levels.every(isSound))) {
    throw new InputError(
      `levels must be whole numbers from ${LEVELS.least} to ${LEVELS.most}: got [${levels}]`,
    );
  }
  const tolerance = checkTolerance(asked);
  // Under `auto`, a tolerance means the same whichever method is taken.
  const aim = method === rigorous.name
    ? Math.min(AIM.loosest, canonical(AIM.tolerances * tolerance))
    : AIM.loosest;
  return {
    method: "rigorous",
    tolerance,
    aim,
    ...levels && { levels },
    raisesCutoff: cutoff === undefined,
    ...backend === "gpu" && { backend },
  };
}

function* errors(work: Workload<Rigorous>): Generator<Finding> {
  const { problem, solver } = work;
  const [given, media] = [solver.levels?.length ?? 0, epsilonsOf(problem.media).length];
  if (given > media) {
    yield { key: "levels", message: `${given} levels were given for ${media} media` };
  }
  if (solver.levels) return;
  const shape = usualShape(work);
  const slab = firstMesh(problem, solver, shape).levels.findIndex((n) => n >= LEVELS.most);
  if (slab < 0) return;
  // Only a layer above a rough interface is a slab as a whole.
  const [layers, thick] = [problem.media.layers, slab - 1];
  const isThick = slab > 0 && layers.slice(thick).some(({ bottom }) => bottom !== undefined) &&
    2 * Math.PI * layers[thick].thickness / problem.wavelength > shape.span;
  const need = `for the rigorous method: it needs more than ${LEVELS.most} levels`;
  yield isThick
    ? {
      key: "film",
      thick,
      message: `${layerName(thick)} lies above a rough interface, and is too thick ${need}. ` +
        `The method first-order takes any thickness`,
    }
    : { key: "height", message: `the surface is too high ${need} in one medium` };
}

/** Maxwell's equations in coordinates that flatten the surface: docs/rigorous.md. */
export const rigorous: Method<Rigorous, object> = {
  name: "rigorous",
  needsRealizations: true,
  configure,
  chooseCutoff: firstCutoff,
  errors,
  // What is doubtful shows in its estimate of its own error.
  warnings: () => [],
  cost: rigorousCost,
  assemble,
  solve,
  tasks: {
    assemble: import.meta.resolve("./assemble_task.ts"),
    solve: import.meta.resolve("./solve_task.ts"),
    average: import.meta.resolve("../common/average_task.ts"),
  },
};
