/**
 * The cached steps that measure the bias of a loose `tolerance`.
 *
 *     surface, moments, solve, and a tighter assemble → solve.bias → the tables
 */
import type { Node } from "../../engine/mod.ts";
import { DEFAULT_TOLERANCE } from "../../methods/common/tolerance.ts";
import { usesGpu } from "../../methods/gpu_backend.ts";
import type { Solver } from "../../optics/geometry/problem.ts";
import { variantOf } from "../load/dag.ts";
import { BIAS_TASK, isLoose } from "./bias_task.ts";
import { type Dag, PointNodes } from "./expand.ts";

/** The realizations that are solved again: this share of the root of their number, within limits. */
const SAMPLE = { share: 0.5, fewest: 4, most: 32 };
const STORED_BYTES = 300;

/** It grows with the ensemble, so that the bias's error keeps below the sampling error. */
export function sampleSize(realizations: number): number {
  const wanted = Math.ceil(SAMPLE.share * Math.sqrt(realizations));
  return Math.min(realizations, SAMPLE.most, Math.max(SAMPLE.fewest, wanted));
}

/** None where a user's own module solves, as the built-in solver is then no reference. */
export function biasNodes(dag: Dag, nodes: PointNodes): Node[] | undefined {
  const { point, point: { problem } } = nodes;
  const isBuiltIn = (name: string) => variantOf(dag.tasks.get(name)!, point) !== undefined;
  if (!isLoose(point) || !["assemble", "solve"].every(isBuiltIn)) return undefined;
  const solver = {
    ...point.solver,
    tolerance: DEFAULT_TOLERANCE,
    ...usesGpu(point.solver) && { backend: undefined },
  } as Solver;
  const tight = new PointNodes(dag, { ...point, solver });
  return Array.from({ length: sampleSize(point.realizations) }, (_, n) =>
    dag.graph.add({
      task: BIAS_TASK,
      label: `${point.label}, seed ${point.seed}, realization ${n}`,
      parameters: { problem, solver },
      inputs: {
        surface: nodes.realization("surface", n),
        moments: nodes.realization("moments", n),
        assemble: tight.realization("assemble", n),
        solve: nodes.realization("solve", n),
      },
      estimate: { ...tight.estimates.solve, stored: STORED_BYTES },
    }));
}
