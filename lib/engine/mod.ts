/**
 * A cached, content-addressed pipeline engine. Build a {@link Graph} of tasks, and {@link run} makes
 * what its targets need on a pool of workers and keeps the outputs in a {@link Store}.
 *
 * ```ts
 * import { deepStrictEqual } from "node:assert";
 * import { Graph, run, Store } from "roughlight/engine";
 *
 * const folder = Deno.makeTempDirSync();
 * const module = `${folder}/square.ts`;
 * Deno.writeTextFileSync(module, "export default { run: ({ x }: { x: number }) => x * x };");
 *
 * const store = Store.open(`${folder}/store`);
 * const graph = await Graph.create([{ name: "square", module }], store);
 * const node = graph.add({ task: "square", parameters: { x: 7 } });
 * await run(graph, [node], store);
 * deepStrictEqual(store.read(node.key), 49);
 * deepStrictEqual((await run(graph, [node], store)).tasks, { square: { ran: 0, cached: 1 } });
 * store.close();
 * Deno.removeSync(folder, { recursive: true });
 * ```
 *
 * @module
 */
export { InputError } from "../input_error.ts";
export { DEFAULT_BUDGET } from "./budget.ts";
export { drawGraph, type DrawOptions } from "./draw.ts";
export type { Batch, Executor, Outcome } from "./executor.ts";
export { explain, type Explanation } from "./explain.ts";
export { Graph, type NodeOptions, type TaskDefinition } from "./graph.ts";
export type { Estimate, Node } from "./node.ts";
export { type Plan, plan, type PlanOptions, type TaskCounts } from "./plan.ts";
export type { RecordOptions } from "./recorder.ts";
export { type Failure, type Progress, run, type RunOptions, type RunResult } from "./run.ts";
export { listRuns, type RunRecord } from "./run_record.ts";
export { parseShard, type Shard } from "./shard.ts";
export { availableMemory, formatBytes, parseBytes } from "./sizes.ts";
export { Store, type StoreOptions } from "./store.ts";
export { StoreError } from "./store_error.ts";
export type { Task, TaskContext } from "./task.ts";
export { type Files, writeFiles } from "./write_files.ts";
