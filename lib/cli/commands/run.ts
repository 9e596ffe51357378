import { parseShard, type Shard, Store } from "../../engine/mod.ts";
import { readRun, runPath } from "../../engine/runs/run_record.ts";
import type { Delivered } from "../../study/out/deliver.ts";
import { InputError } from "../../base/input_error.ts";
import { join } from "../../base/path.ts";
import { type Finished, runJob } from "../../study/run/execute.ts";
import { writeOutputs } from "../../study/out/write_outputs.ts";
import { DEFAULT_STORE, defineCommand, JSON_OPTION, printJson, warn } from "../options/command.ts";
import { closingTable } from "../terminal/closing_table.ts";
import * as describe from "../terminal/describe_run.ts";
import { terminalWidth } from "../terminal/fitted_text.ts";
import { laterWarnings, readSummaries } from "../terminal/summaries.ts";
import {
  busyJobs,
  EXECUTOR_OPTION,
  matchJobThreads,
  queueLength,
  slurmExecutor,
  usesSlurm,
} from "../options/executor_options.ts";
import { honourNohup } from "../terminal/hang_up.ts";
import {
  DEFAULT_OUT,
  exists,
  NAME_OPTIONS,
  PIPELINE_OPTIONS,
  printWarnings,
  readJob,
  runName,
  withPlan,
} from "../options/pipeline_options.ts";
import { STRICT_OPTION, strictStatus } from "../terminal/known_wrong.ts";
import { ProgressLine } from "../terminal/progress.ts";
import { abortOnSignals, JOBS_OPTION, parseJobs } from "../options/work_options.ts";
import { figureWarnings } from "../../study/run/figure_warnings.ts";

export default defineCommand({
  operands: ["[FILE]"],
  description: "Runs the studies of FILE (default: pipeline.yaml), reusing all that the store " +
    "holds,\nand writes their tables, figures and report.",
  options: {
    ...PIPELINE_OPTIONS,
    ...NAME_OPTIONS,
    ...JOBS_OPTION,
    ...EXECUTOR_OPTION,
    shard: { value: "I/N", help: "Do one of N shares of the solves, and write no files" },
    "dry-run": { help: "Run nothing: count the tasks, and estimate time and disk" },
    ...STRICT_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    "roughlight run --only silver --set realizations=100",
    "roughlight run --profile paper --dry-run",
    "roughlight run --profile paper --executor slurm",
    "roughlight run study.yaml --sweep wavelength=450nm,550nm,650nm",
  ],
  async run(options, [file]) {
    honourNohup();
    const onSlurm = usesSlurm(options.executor);
    const workers = parseJobs(options.jobs);
    const shard = options.shard === undefined ? undefined : parseShard(options.shard);
    const out = options.out ?? DEFAULT_OUT;
    if (exists(out)?.isDirectory === false) throw new InputError(`--out ${out} is not a folder`);
    const job = await readJob(options, file, onSlurm ? matchJobThreads : undefined);
    const jobs = onSlurm && !options.jobs ? queueLength(job.pipeline) : workers;
    const warned = printWarnings(job.studies);
    figureWarnings(job.pipeline, job.studies).forEach((one) => warn(one));
    if (options["dry-run"]) {
      return await withPlan(job, options, (planned) => {
        const busy = onSlurm ? busyJobs(job.pipeline, jobs, planned.plan.seconds) : jobs;
        if (options.json) printJson({ dry_run: true, ...describe.planJson(planned, busy) });
        else console.log(describe.planText(planned, busy));
        return 0;
      }, { shard });
    }

    const progress = new ProgressLine();
    const store = Store.open(options.store ?? DEFAULT_STORE, {
      orReadOnly: true,
      warn: (message) => (progress.clear(), warn(message)),
    });
    if (store.isProtected) {
      warn(`${store.directory} cannot be written, so this run is not recorded`);
    }
    const signal = abortOnSignals();
    try {
      const name = runName(job, options);
      const onProgress = progress.update.bind(progress);
      const log = (message: string) => (progress.clear(), console.error(`slurm: ${message}`));
      const executor = onSlurm
        ? slurmExecutor(job.pipeline, store.directory, jobs, log)
        : undefined;
      const finished = await runJob(job, store, name, { jobs, executor, shard, signal, onProgress })
        .finally(() => progress.clear());
      const delivered = shard
        ? undefined
        : await writeOutputs(out, job.pipeline, finished.outputs, store, { signal, warn });
      const files = delivered && { written: delivered.written, removed: delivered.removed };
      if (delivered && !delivered.files) finished.result.interrupted = true;
      const { tasks, failures, interrupted } = finished.result;
      if (delivered) warnOfEarlierResults(delivered, failures.length > 0, name, store);
      const summaries = readSummaries(interrupted ? [] : finished.outputs, store);
      laterWarnings(finished.studies, summaries, warned).forEach((one) => warn(one));
      if (!interrupted) {
        describe.fileFindings(finished.outputs, store, "warnings").forEach((one) => warn(one));
      }
      if (options.json) {
        printJson({
          name,
          tasks: describe.usedTasks(tasks),
          failures: failures.map(({ task, label, message }) => ({ task, label, message })),
          interrupted,
          files,
          studies: describe.studiesJson(finished.studies, summaries),
        });
      } else if (!interrupted) {
        const results = summaries.size > 0
          ? closingTable(finished.studies, summaries, terminalWidth(), job.pipeline.claims)
          : describe.studiesTable(finished.studies);
        console.log(`${results}\n`);
        console.log(`${describe.tasksTable(tasks, "ran")}\n`);
        if (failures.length === 0) console.log(closingLine(out, files?.written, shard));
      }
      const complaint = describe.strictComplaint(finished.studies, shard ? undefined : summaries) ??
        (options.strict
          ? describe.fileFindings(finished.outputs, store, "known_wrong")[0]
          : undefined);
      return exitStatus(finished, signal, progress.longTasks) ||
        strictStatus(options.strict, complaint);
    } finally {
      store.close();
    }
  },
});

function warnOfEarlierResults(
  { notice, removed }: Delivered,
  failed: boolean,
  name: string,
  store: Store,
): void {
  if (notice) warn(`some results are out of date: see ${notice}`);
  if (!failed || removed === 0 || !readRun(store, runPath(store, name, true))) return;
  warn(
    `${removed} files of earlier results were removed. To get the last finished run's back: ` +
      `roughlight export --run ${JSON.stringify(name)} --out DIR`,
  );
}

function closingLine(out: string, written?: number, shard?: Shard): string {
  if (shard) return "This shard is done. When all are, merge their stores and run without --shard.";
  return `${written} files changed. The report is ${join(out, "index.html")}`;
}

function exitStatus({ result }: Finished, signal: AbortSignal, longTasks: string): number {
  const { failures, blocked, interrupted } = result;
  if (failures.length > 0) console.error(describe.failuresText(failures, blocked));
  if (interrupted) {
    if (longTasks) console.error(`Stopped while running: ${longTasks}`);
    console.error("Interrupted. Finished work is stored, and the same command resumes.");
    return signal.reason;
  }
  if (failures.length === 0) return 0;
  return failures.every(({ badInput }) => badInput) ? 2 : 1;
}
