/** Variants of a study's points, run as the pipeline's own cached tasks. */
import { LocalExecutor } from "../engine/execute/local_executor.ts";
import {
  type Executor,
  InputError,
  type Node,
  type RecordOptions,
  run,
  type RunOptions,
  type RunResult,
  type Store,
  type TaskCounts,
} from "../engine/mod.ts";
import { findErrors } from "../methods/check.ts";
import { isUnsolvable } from "../methods/common/unsolvable.ts";
import type { Problem, Solution, Solver } from "../optics/geometry/problem.ts";
import type { Average } from "../statistics/ensemble.ts";
import type { PreparedScan } from "../surface/source.ts";
import { type Dag, PointNodes } from "../study/run/expand.ts";
import type { Point } from "../study/resolve/point.ts";

/** Why a variant has no result. */
export class Unsolved {
  constructor(
    /** `refused` before any work, `diverged` in the solver, or a surface was `unfit`. */
    readonly kind: "refused" | "diverged" | "unfit",
    readonly message: string,
  ) {}
}

/** A task failed for a cause that says nothing about convergence. */
export class TaskFailed extends Error {}

/** A signal stopped the work. What was finished is stored. */
export class Interrupted extends Error {}

export type TrialOptions = Pick<RunOptions, "jobs" | "budget" | "signal" | "onProgress">;

/** The same surfaces, under another problem or solver. */
export function vary(
  point: Point,
  problem: Partial<Problem>,
  solver: Solver = point.solver,
): Point {
  return { ...point, problem: { ...point.problem, ...problem }, solver };
}

export class Trials {
  #workers: LocalExecutor;
  #made = new Set<Node>();
  #unsolved = new Map<string, Unsolved>();
  #last?: RunResult;

  constructor(
    private readonly dag: Dag,
    private readonly store: Store,
    private readonly options: TrialOptions = {},
  ) {
    this.#workers = new LocalExecutor(store.directory, options);
  }

  /** The solutions of a point's first `count` surfaces. */
  solutions(point: Point, count: number): Promise<Solution[] | Unsolved> {
    return this.#make(
      point,
      (nodes) => Array.from({ length: count }, (_, n) => nodes.realization("solve", n)),
    );
  }

  async average(point: Point): Promise<Average | Unsolved> {
    const made = await this.#make<Average>(point, (nodes) => [nodes.whole("average")]);
    return made instanceof Unsolved ? made : made[0];
  }

  /** @throws {InputError} If the point has a scan that cannot be prepared. */
  async scan(point: Point): Promise<PreparedScan | undefined> {
    if (!point.scan) return undefined;
    const made = await this.#make<PreparedScan>(point, (nodes) => [nodes.whole("scan")]);
    if (made instanceof Unsolved) throw new InputError(`${point.label}: ${made.message}`);
    return made[0];
  }

  /** Names all that was made as one run in the store, and counts its tasks. */
  async record(record: RecordOptions): Promise<TaskCounts> {
    return (await this.#run([...this.#made], { record })).tasks;
  }

  close(): Promise<void> {
    return this.#workers.close();
  }

  async #make<T>(point: Point, targetsOf: (nodes: PointNodes) => Node[]): Promise<T[] | Unsolved> {
    const [refusal] = findErrors(point.problem, point.points, point.solver);
    if (refusal) return new Unsolved("refused", refusal.message);
    const targets = targetsOf(new PointNodes(this.dag, point));
    const id = targets.map(({ key }) => key).join();
    if (this.#unsolved.has(id)) return this.#unsolved.get(id)!;
    if (!targets.every((target) => this.#made.has(target))) {
      const [failure] = (await this.#run(targets)).failures;
      if (failure) {
        const { task, label, message, badInput } = failure;
        if (!badInput && !isUnsolvable(message)) {
          throw new TaskFailed(`${task} failed for ${label}: ${message}`);
        }
        this.#unsolved.set(id, new Unsolved(badInput ? "unfit" : "diverged", message));
        return this.#unsolved.get(id)!;
      }
      for (const target of targets) this.#made.add(target);
    }
    return targets.map(({ key }) => this.store.read<T>(key));
  }

  /** One failure settles a trial, and a solve that fails is slow, so the first stops the rest. */
  async #run(targets: Node[], more: RunOptions = {}): Promise<RunResult> {
    const { budget, signal, onProgress } = this.options;
    const failed = new AbortController();
    const { slots, memory, batchSeconds, sharesCores } = this.#workers;
    const executor: Executor = {
      slots,
      memory,
      batchSeconds,
      sharesCores,
      run: (batch, report, stop) =>
        this.#workers.run(batch, (outcome) => {
          report(outcome);
          if (outcome.status === "failed") failed.abort();
        }, stop),
      // The workers stay warm for the next trial.
      close: () => Promise.resolve(),
    };
    this.#last = await run(this.dag.graph, targets, this.store, {
      budget,
      onProgress,
      executor,
      signal: AbortSignal.any([failed.signal, ...signal ? [signal] : []]),
      after: this.#last,
      ...more,
    });
    if (signal?.aborted) throw new Interrupted();
    return this.#last;
  }
}
