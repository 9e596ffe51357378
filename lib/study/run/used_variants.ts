/** Parsing the code of methods that a run does not use would take much of its start. */
import type { TaskDefinition } from "../../engine/mod.ts";
import { type TaskDeclaration, variantOf } from "../load/dag.ts";
import type { Point } from "../resolve/point.ts";

/** The modules that the points run. Where none runs the task's own, a variant holds its place. */
export function usedVariants(
  task: TaskDeclaration,
  points: Point[],
): Pick<TaskDefinition, "module" | "variants"> {
  const names = new Set(points.map((point) => variantOf(task, point)));
  const used = Object.entries(task.variants ?? {}).filter(([name]) => names.has(name));
  return {
    module: names.has(undefined) || used.length === 0 ? task.module : used[0][1],
    variants: Object.fromEntries(used),
  };
}
