/**
 * The cached step behind a figure of the type `rayleigh-error`. No pipeline declares it.
 *
 *     surface, solve → rayleigh.trial → plot
 */
import { resolve } from "../../base/path.ts";
import { PACKAGE_ROOT } from "../../engine/graph/packages.ts";
import type { Graph, Node, TaskDefinition } from "../../engine/mod.ts";
import { planTrial, trialCost } from "../../methods/hypothesis/plan.ts";
import { sourceSpectrum } from "../../surface/source.ts";
import type { Pipeline } from "../load/load.ts";
import type { PointNodes } from "./expand.ts";

const TASK = "rayleigh.trial";

/** None unless a figure needs it, so that other runs do not hash its code. */
export function trialTasks({ figures, studies }: Pipeline): TaskDefinition[] {
  const isSelected = (name: string) => studies.some((study) => study.name === name);
  const isNeeded = Object.values(figures)
    .some(({ type, study }) => type === "rayleigh-error" && study!.every(isSelected));
  if (!isNeeded) return [];
  return [{ name: TASK, module: resolve(PACKAGE_ROOT, "tasks", "trial.ts"), borrows: true }];
}

/** One for each of a point's realizations. */
export function trialNodes(graph: Graph, nodes: PointNodes): Node[] {
  const { point } = nodes;
  const plan = planTrial(point, sourceSpectrum(point.surface));
  const estimate = trialCost(point, plan);
  return Array.from({ length: point.realizations }, (_, n) =>
    graph.add({
      task: TASK,
      label: `${point.label}, seed ${point.seed}, realization ${n}`,
      parameters: plan,
      inputs: { surface: nodes.realization("surface", n), solve: nodes.realization("solve", n) },
      estimate,
    }));
}
