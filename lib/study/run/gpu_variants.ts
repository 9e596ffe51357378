/** The GPU's variants of `solve`. They are read and hashed only for a run that asks for them. */
import { fromFileUrl } from "../../base/path.ts";
import { METHODS } from "../../methods/choose_method.ts";
import { GPU_TASKS, usesGpu } from "../../methods/gpu_backend.ts";
import { lingerAtExit } from "../../methods/gpu_exit.ts";
import type { TaskDeclaration } from "../load/dag.ts";
import type { ResolvedStudy } from "../resolve/point.ts";

const onGpu = (method: string): string => `${method}-gpu`;

export function withGpuVariants(
  tasks: TaskDeclaration[],
  studies: ResolvedStudy[],
): TaskDeclaration[] {
  if (!studies.some(({ points }) => points.some(({ solver }) => usesGpu(solver)))) return tasks;
  lingerAtExit();
  return tasks.map((task) => {
    const added = METHODS.flatMap(({ name, tasks: { solve } }) => {
      const url = (GPU_TASKS as Record<string, string>)[name];
      const isItsSolve = url && task.variants?.[name] === fromFileUrl(solve!);
      return isItsSolve ? [[onGpu(name), fromFileUrl(url)]] : [];
    });
    if (added.length === 0) return task;
    return {
      ...task,
      variants: { ...task.variants, ...Object.fromEntries(added) },
      variantName: (point) =>
        usesGpu(point.solver) ? onGpu(point.solver.method) : task.variantName!(point),
    };
  });
}
