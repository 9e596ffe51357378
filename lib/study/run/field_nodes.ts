/**
 * The cached steps behind a study's `fields`. No pipeline declares them, and one without `fields`
 * does not even hash them.
 *
 *     surface, moments → near.solve → near.files
 *                                   → near.spots → near.distribution
 */
import { resolve } from "../../base/path.ts";
import { PACKAGE_ROOT } from "../../engine/graph/packages.ts";
import type { Graph, Node, TaskDefinition } from "../../engine/mod.ts";
import { fieldCost } from "../../methods/plan_fields.ts";
import {
  describeIncidence,
  describeLight,
  describeMedia,
  describeSurface,
} from "../../output/figures/caption.ts";
import type { FieldStyle } from "../../output/fields/field_files.ts";
import type { Point, ResolvedStudy } from "../resolve/point.ts";
import type { PointNodes } from "./expand.ts";
import type { FieldLinks } from "../../output/common/request.ts";

/** A whole field is large, so it is stored only within the budget, though ahead of what it is made of. */
const PRIORITY = 4;
/** Reading a field takes about this share of the time of solving it. */
const READING = 0.1;

export function fieldTasks(studies: ResolvedStudy[]): TaskDefinition[] {
  if (!studies.some(({ points }) => points.some(({ fields }) => fields))) return [];
  return ["solve", "files", "spots", "distribution"].map((step) => ({
    name: `near.${step}`,
    module: resolve(PACKAGE_ROOT, "tasks", "near", `${step}.ts`),
    borrows: true,
    ...step === "solve" && { priority: PRIORITY },
  }));
}

/** The nodes that return a point's files, each with its folder. */
export function fieldOutputs(
  graph: Graph,
  nodes: PointNodes,
  draw: FieldStyle["draw"],
): { folder: string; node: Node; warnsIn: string }[] {
  const { point } = nodes;
  if (!point.fields) return [];
  const { problem, solver, request, realizations, distribution } = point.fields;
  const cost = fieldCost({ ...point, problem, solver });
  const estimate = { memory: cost.memory, seconds: READING * cost.seconds };
  const labelOf = (n: number): string => `${point.label}, seed ${point.seed}, realization ${n}`;
  const solve = (n: number): Node =>
    graph.add({
      task: "near.solve",
      label: labelOf(n),
      parameters: { problem, solver },
      inputs: {
        surface: nodes.realization("surface", n),
        moments: nodes.realization("moments", n),
      },
      estimate: cost,
    });
  const read = (task: string, n: number, parameters: object): Node =>
    graph.add({ task, label: labelOf(n), parameters, inputs: { field: solve(n) }, estimate });
  const described = { ensemble: point };
  const caption = `${describeLight(described)}, ${describeMedia(problem.media)}, ${
    describeIncidence(described)
  }. ${describeSurface(described)}.`;
  const folder = `${point.label}/fields`;
  const outputs = realizations.map((n) => ({
    folder: `${folder}/${n}`,
    warnsIn: "fields.json",
    node: read("near.files", n, {
      request,
      style: { caption: `${caption} Realization ${n}.`, draw, ...point.printing },
    }),
  }));
  if (distribution === 0) return outputs;
  const spots = Array.from(
    { length: distribution },
    (_, n) => read("near.spots", n, { interfaces: request.interfaces }),
  );
  const node = graph.add({
    task: "near.distribution",
    label: point.label,
    parameters: { style: { caption, draw, ...point.printing } },
    inputs: { spots },
  });
  return [...outputs, { folder, node, warnsIn: "hot_spots.json" }];
}

/** What those nodes write under `fields/`, for the report to link to. */
export function fieldLinks({ fields, draw }: Point): FieldLinks | undefined {
  if (!fields) return undefined;
  const { request: { interfaces, horizontal, vertical }, realizations, distribution } = fields;
  const drawn = (names: string[]): string[] =>
    draw === "none" ? [] : names.map((name) => `${name}.svg`);
  const figures = [
    ...interfaces.map((index) => `interface${index}`),
    ...horizontal.map((_, i) => `horizontal${i}`),
    ...vertical.map((_, i) => `vertical${i}`),
  ];
  return [
    ...realizations.map((n) => ({
      folder: `${n}`,
      files: ["fields.json", "fields.npz", ...drawn(figures)],
    })),
    ...distribution > 0
      ? [{ folder: "", files: ["hot_spots.json", "hot_spots.csv", ...drawn(["hot_spots"])] }]
      : [],
  ];
}
