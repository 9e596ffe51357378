/**
 * The cached steps behind the task `scan`. A study's grid depends on its scan's spectrum, so they
 * are needed both to check a study and to run it, and must have the same keys in both.
 *
 *     file → scan.read → scan.prepare, with no grid: the shape and the spectrum
 *                      → scan.prepare, with the grid → scan
 *
 * No pipeline declares them, and no task of a user's can have a dot in its name.
 */
import { resolve } from "../../base/path.ts";
import { PACKAGE_ROOT } from "../../engine/graph/packages.ts";
import type { Graph, Node, TaskDefinition } from "../../engine/mod.ts";
import type { ScanOptions } from "../../scan/scan_options.ts";

/** A measured map, and how to prepare it. */
export interface ScanSource {
  path: string;
  /** A name in `MAP_FORMATS`. */
  format: string;
  options: ScanOptions;
  /** The further scans of a stack that has several. */
  others?: ScanSource[];
}

const [READ, PREPARE] = ["scan.read", "scan.prepare"];

const moduleOf = (name: string) => resolve(PACKAGE_ROOT, "tasks", `${name}.ts`);

/** The built-in module that takes {@link scanInputs}. */
export const SCAN_MODULE: string = moduleOf("scan");

/** The steps' tasks, with the readers of these formats alone, so that no other is even hashed. */
export function scanTasks(formats: Iterable<string>): TaskDefinition[] {
  const readers = [...new Set(formats)].map((format) => [format, moduleOf(`read/${format}`)]);
  if (readers.length === 0) return [];
  return [
    // Its output is as large as the map, so it is stored only within the budget.
    { name: READ, module: readers[0][1], variants: Object.fromEntries(readers), priority: 1 },
    { name: PREPARE, module: moduleOf("scan/prepare") },
  ];
}

/** Adds a scan's steps to a graph. Where its options have no points, `prepared` is `survey`. */
export function addScanSteps(
  graph: Graph,
  { path, format, options: { points, ...scan } }: ScanSource,
  label?: string,
): Record<"cut" | "survey" | "prepared", Node> {
  const files = { scan: path };
  const cut = graph.add({ task: READ, variant: format, parameters: { scan }, files, label });
  const prepare = (parameters: object) =>
    graph.add({ task: PREPARE, parameters, inputs: { cut }, label });
  return { cut, survey: prepare({}), prepared: prepare({ points }) };
}

/** The survey is among them so that `gc` and archives keep it with the run. */
export function scanInputs(
  graph: Graph,
  source: ScanSource,
  label: string,
): Record<string, Node | Node[]> {
  const { survey, prepared } = addScanSteps(graph, source, label);
  const others = source.others?.map((other) => addScanSteps(graph, other, label));
  return {
    "scan.survey": survey,
    "scan.prepare": prepared,
    ...others && {
      "scan.surveys": others.map(({ survey }) => survey),
      "scan.others": others.map(({ prepared }) => prepared),
    },
  };
}
