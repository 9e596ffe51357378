/** From declared tasks and resolved points to the nodes of a graph. */
import { type Cost, Graph, type Node, type Store, type TaskDefinition } from "../../engine/mod.ts";
import { type Adoption, listAdoptions } from "../../engine/runs/adoptions.ts";
import { BLOCK_REALIZATIONS } from "../../statistics/ensemble.ts";
import { type TaskDeclaration, variantOf } from "../load/dag.ts";
import { storedBudgets } from "./error_budgets.ts";
import { estimateTasks } from "./estimates.ts";
import { PARAMETERS } from "../load/parameters.ts";
import type { Point, ResolvedStudy } from "../resolve/point.ts";
import { SCAN_MODULE, scanInputs, scanTasks } from "../scans/scan_steps.ts";
import { withGpuVariants } from "./gpu_variants.ts";
import { withTraits } from "./task_traits.ts";
import { usedVariants } from "./used_variants.ts";
import { biasTasks } from "./bias_task.ts";
import { fieldTasks } from "./field_nodes.ts";

export type Inputs = Record<string, Node | Node[] | undefined>;

/** The declared tasks, with the graph that their nodes go into. */
export interface Dag {
  graph: Graph;
  tasks: Map<string, TaskDeclaration>;
  /** The error budget that `converge` last measured for a point. */
  budgetOf: ReturnType<typeof storedBudgets>;
  adoptions: Adoption[];
}

/**
 * Hashes the tasks' code, and the readers of the studies' scans. The graph starts empty. It can
 * solve by any method, or only by the studies' own, which starts sooner. `more` are tasks that no
 * pipeline declares.
 */
export async function createDag(
  declared: TaskDeclaration[],
  store: Store,
  studies: ResolvedStudy[] = [],
  methods: "any" | "own" = "any",
  more: TaskDefinition[] = [],
): Promise<Dag> {
  const tasks = withGpuVariants(declared, studies);
  const points = studies.flatMap(({ points }) => points);
  const formats = points.flatMap(({ scan }) => scan ? [scan, ...scan.others ?? []] : [])
    .map(({ format }) => format);
  const graph = await Graph.create([
    ...scanTasks(formats),
    ...fieldTasks(studies),
    ...biasTasks(studies),
    ...more,
    ...tasks.map((task) => ({
      ...withTraits(task),
      ...methods === "own" && usedVariants(task, points),
    })),
  ], store);
  return {
    graph,
    tasks: new Map(tasks.map((task) => [task.name, task])),
    budgetOf: storedBudgets(store),
    adoptions: listAdoptions(store),
  };
}

function parametersOf({ parameters, options }: TaskDeclaration, point: Point) {
  const entries = [
    ...parameters.map((name) => [name, PARAMETERS[name]?.(point)]),
    ...Object.entries(options).map(([name, value]) => [
      name,
      Object.hasOwn(point.options, name) ? point.options[name] : value,
    ]),
  ];
  return Object.fromEntries(entries) as Record<string, unknown>;
}

/**
 * One point's nodes, each added to the graph when it is first asked for.
 *
 * ```ts ignore
 * const average = new PointNodes(dag, { ...point, realizations: 4 }).whole("average");
 * ```
 */
export class PointNodes {
  readonly estimates: Record<string, Cost | undefined>;
  #realizations = new Map<string, { parameters: Record<string, unknown>; nodes: Node[] }>();
  #wholes = new Map<string, Node>();

  constructor(private readonly dag: Dag, readonly point: Point) {
    this.estimates = estimateTasks(point);
  }

  /** The node of a task of scope `realization`. */
  realization(name: string, realization: number): Node {
    const task = this.dag.tasks.get(name)!;
    let made = this.#realizations.get(name);
    if (!made) {
      made = { parameters: parametersOf(task, this.point), nodes: [] };
      this.#realizations.set(name, made);
    }
    return made.nodes[realization] ??= this.#add(
      task,
      `${this.point.label}, seed ${this.point.seed}, realization ${realization}`,
      "realization" in made.parameters ? { ...made.parameters, realization } : made.parameters,
      this.#inputs(task, (input) => this.realization(input, realization)),
    );
  }

  /** The node of a task of scope `point` or `blocks`. */
  whole(name: string): Node {
    if (!this.#wholes.has(name)) this.#wholes.set(name, this.#makeWhole(this.dag.tasks.get(name)!));
    return this.#wholes.get(name)!;
  }

  /** Whether the point has this task. One that is handed `scan` needs a measured surface. */
  has(name: string): boolean {
    return this.point.scan !== undefined || !this.dag.tasks.get(name)!.parameters.includes("scan");
  }

  #makeWhole(task: TaskDeclaration): Node {
    const { label, realizations } = this.point;
    const parameters = parametersOf(task, this.point);
    const span = (first: number, end: number) =>
      this.#inputs(
        task,
        (input) =>
          Array.from({ length: end - first }, (_, i) => this.realization(input, first + i)),
      );
    if (task.scope === "point") return this.#add(task, label, parameters, span(0, realizations));
    const blocks: Node[] = [];
    // The built-in blocks serve any detectors.
    const { directions: _, detectors: __, ...anywhere } = parameters;
    const ofBlock = {
      ...this.dag.graph.tasks.get(task.name)!.streams ? anywhere : parameters,
      level: "block",
    };
    for (let first = 0; first < realizations; first += BLOCK_REALIZATIONS) {
      const inputs = span(first, Math.min(first + BLOCK_REALIZATIONS, realizations));
      const name = `${label}, block ${blocks.length}`;
      blocks.push(this.#add(task, name, ofBlock, inputs));
    }
    const inputs = { ...this.#inputs(task, () => undefined), blocks };
    return this.#add(task, label, { ...parameters, level: "whole" }, inputs, blocks.length);
  }

  #inputs(task: TaskDeclaration, perRealization: (input: string) => Inputs[string]): Inputs {
    const { scan, label } = this.point;
    // A user's own `scan` may call the built-in one.
    const isScan = scan && (task.module === SCAN_MODULE || task.name === "scan");
    const inputs: Inputs = isScan ? scanInputs(this.dag.graph, scan, label) : {};
    for (const input of task.inputs) {
      if (!this.has(input)) continue;
      const isSingle = this.dag.tasks.get(input)!.scope !== "realization";
      inputs[input] = isSingle ? this.whole(input) : perRealization(input);
    }
    return inputs;
  }

  #add(
    task: TaskDeclaration,
    label: string,
    parameters: unknown,
    inputs: Inputs,
    blocks = 0,
  ): Node {
    let estimate = this.estimates[task.name];
    if (blocks > 0 && estimate && !this.dag.graph.tasks.get(task.name)!.streams) {
      estimate = { ...estimate, memory: estimate.memory! + blocks * estimate.stored! };
    }
    if (task.memory) estimate = { ...estimate, memory: task.memory };
    const files = task.parameters.includes("scan")
      ? { ...task.files, scan: this.point.scan!.path }
      : Object.keys(task.files).length > 0
      ? task.files
      : undefined;
    const variant = variantOf(task, this.point);
    return this.dag.graph.add({
      task: task.name,
      variant,
      label,
      parameters,
      inputs,
      files,
      estimate,
    });
  }
}

/** The node of a task of scope `study`. It is handed each parameter as a list over the points. */
export function studyNode(
  dag: Dag,
  name: string,
  study: ResolvedStudy,
  points: PointNodes[],
): Node {
  const task = dag.tasks.get(name)!;
  const each = points.map(({ point }) => parametersOf(task, point));
  const inputs = task.inputs.map((input) => [
    input,
    dag.tasks.get(input)!.scope === "study"
      ? studyNode(dag, input, study, points)
      : points.filter((nodes) => nodes.has(input)).map((nodes) => nodes.whole(input)),
  ]);
  return dag.graph.add({
    task: name,
    label: study.folder,
    parameters: Object.fromEntries(
      Object.keys(each[0]).map((key) => [key, each.map((parameters) => parameters[key])]),
    ),
    inputs: Object.fromEntries(inputs),
    files: task.files,
    estimate: { memory: task.memory },
  });
}
