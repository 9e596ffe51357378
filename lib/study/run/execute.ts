/** Planning and running a pipeline's resolved studies on the engine. */
import {
  type Files,
  type Graph,
  type Node,
  type Plan,
  plan,
  type PlanOptions,
  type RecordOptions,
  run,
  type RunOptions,
  type RunResult,
  type Store,
} from "../../engine/mod.ts";
import { InputError } from "../../base/input_error.ts";
import { attachments } from "./attachments.ts";
import { createDag, type Dag } from "./expand.ts";
import { InputFiles } from "../load/input_files.ts";
import { loadPipeline, type Pipeline } from "../load/load.ts";
import type { ResolvedStudy } from "../resolve/point.ts";
import { Growth } from "./growth.ts";
import { resolvePipeline } from "../resolve/resolve.ts";
import type { Selection } from "../load/selection.ts";
import { Scans } from "../scans/scans.ts";
import { expandRun, type Output } from "./targets.ts";
import { trialTasks } from "./trial_nodes.ts";

/** A pipeline that has passed every check. */
export interface Job {
  pipeline: Pipeline;
  studies: ResolvedStudy[];
  /** What to keep with a run of this graph. */
  attachments(graph: Graph): Files;
  /** The keys of the steps of scans that had to run for those checks. */
  prepared: ReadonlySet<string>;
}

export interface JobOptions {
  /** The folder of the store that keeps prepared scans. Left out, they are prepared afresh. */
  store?: string;
  /** Called between loading and resolving. */
  onLoad?: (pipeline: Pipeline) => void;
}

/**
 * Loads and resolves a pipeline. It adds to the store the scans that it had to prepare.
 *
 * @throws {InputError} with the file, line and cause.
 */
export async function prepareJob(
  file: string | undefined,
  selection: Selection = {},
  { store, onLoad }: JobOptions = {},
): Promise<Job> {
  const pipeline = loadPipeline(file, selection);
  onLoad?.(pipeline);
  const files = new InputFiles(pipeline.folder);
  const scans = new Scans(store, pipeline.budget);
  const studies = await resolvePipeline(pipeline, files, scans);
  return {
    pipeline,
    studies,
    attachments: (graph) => attachments(pipeline, files, graph),
    prepared: scans.ran,
  };
}

export interface Planned {
  plan: Plan;
  outputs: Output[];
  studies: ResolvedStudy[];
  /** Whether some counts are predictions, as `precision:` has not yet settled them. */
  predicted: boolean;
}

function dagOf({ pipeline, studies }: Job, store: Store): Promise<Dag> {
  return createDag(pipeline.tasks, store, studies, "own", trialTasks(pipeline));
}

/** What a run would do. */
export async function planJob(job: Job, store: Store, options: PlanOptions = {}): Promise<Planned> {
  const dag = await dagOf(job, store);
  const growth = new Growth(dag, job.studies);
  const predicted = growth.advance(store).length > 0;
  const studies = growth.studies("predicted");
  const outputs = expandRun(dag, job.pipeline, studies);
  const targets = outputs.map(({ node }) => node);
  const todo = plan(dag.graph, targets, store, { budget: job.pipeline.budget, ...options });
  return { plan: todo, outputs, studies, predicted };
}

export interface Finished {
  result: RunResult;
  /** After a failure, an interruption or one shard, the store lacks some of them. */
  outputs: Output[];
  studies: ResolvedStudy[];
}

/** Runs a job into the store, under a name. `writeOutputs` then puts its files in a folder. */
export async function runJob(
  job: Job,
  store: Store,
  name: string,
  options: Omit<RunOptions, "record" | "after"> = {},
): Promise<Finished> {
  const dag = await dagOf(job, store);
  const growth = new Growth(dag, job.studies);
  const common = { budget: job.pipeline.budget, ...options };
  const record = { name, attachments: job.attachments(dag.graph) };
  if (options.shard && growth.advance(store).length > 0) {
    throw new InputError(
      "--shard needs a fixed number of realizations, and precision decides it as the run goes: " +
        "give --set realizations=N",
    );
  }
  let result: RunResult | undefined;
  const make = async (targets: Node[], record: RecordOptions) =>
    result = await run(dag.graph, targets, store, {
      ...common,
      after: result ?? preparation(job, dag.graph),
      record,
    });
  for (;;) {
    // An ensemble that fails stops growing, and the others go on.
    const tried = new Set<Node>();
    for (
      let waiting;
      (waiting = growth.advance(store).filter((node) => !tried.has(node))).length;
    ) {
      if (result?.interrupted) break;
      for (const node of waiting) tried.add(node);
      await make(waiting, { ...record, partial: true });
    }
    const studies = growth.studies("current");
    const outputs = expandRun(dag, job.pipeline, studies);
    const last = result?.interrupted
      ? result
      : await make(outputs.map(({ node }) => node), { ...record, outputs });
    // One that failed by accident, and was made just now, may have further to grow.
    if (last.interrupted || last.failures.length > 0 || growth.advance(store).length === 0) {
      return { result: last, outputs, studies };
    }
  }
}

/** What checking the job ran, as an earlier run, so that it is not counted as cached. */
function preparation({ prepared }: Job, graph: Graph): RunResult {
  const ran = new Set(graph.nodes.filter(({ key }) => prepared.has(key)));
  return { tasks: {}, failures: [], blocked: 0, interrupted: false, ran };
}
