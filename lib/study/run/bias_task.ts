/** The task of `bias_nodes.ts`. No pipeline declares it, and only one with a loose study hashes it. */
import { resolve } from "../../base/path.ts";
import { PACKAGE_ROOT } from "../../engine/graph/packages.ts";
import type { TaskDefinition } from "../../engine/mod.ts";
import { DEFAULT_TOLERANCE } from "../../methods/common/tolerance.ts";
import type { Point, ResolvedStudy } from "../resolve/point.ts";

export const BIAS_TASK = "solve.bias";

export const isLoose = ({ solver }: Point): boolean =>
  "tolerance" in solver && solver.tolerance > DEFAULT_TOLERANCE;

export function biasTasks(studies: ResolvedStudy[]): TaskDefinition[] {
  if (!studies.some(({ points }) => points.some(isLoose))) return [];
  return [{ name: BIAS_TASK, module: resolve(PACKAGE_ROOT, "tasks", "bias.ts"), borrows: true }];
}
