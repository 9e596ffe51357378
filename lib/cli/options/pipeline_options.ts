/** What the commands that read a pipeline share. */
import { Store } from "../../engine/mod.ts";
import { freeName } from "../../engine/runs/homes.ts";
import { InputError } from "../../base/input_error.ts";
import { dirname, relative, resolve } from "../../base/path.ts";
import { type Job, planJob, type Planned, prepareJob } from "../../study/run/execute.ts";
import { DEFAULT_PIPELINE, type Pipeline } from "../../study/load/load.ts";
import type { ResolvedStudy } from "../../study/resolve/point.ts";
import { DEFAULT_STORE, STORE_OPTION, type Values, warn } from "./command.ts";

export const DEFAULT_OUT = "out";

export const PIPELINE_OPTIONS = {
  profile: { value: "NAME", help: "Apply a profile (default: quick, if the file has one)" },
  only: { value: "STUDY", multiple: true, help: "Take only this study" },
  set: { value: "KEY=VALUE", multiple: true, help: "Override a dotted key in every study" },
  sweep: {
    value: "KEY=A,B",
    multiple: true,
    help: "Sweep a key over a list, or over {from: A, to: B, step: C}",
  },
  zip: { value: "KEY=A,B", multiple: true, help: "Sweep keys together, value by value" },
  ...STORE_OPTION,
} as const;

/** These decide which earlier run a run replaces, and is compared with. */
export const NAME_OPTIONS = {
  out: { value: "DIR", help: `Where tables, figures and the report go (default: ${DEFAULT_OUT})` },
  name: { value: "NAME", help: "The run's name in the store (default: from the file and options)" },
} as const;

type PipelineValues = Values<typeof PIPELINE_OPTIONS>;

/** @throws {InputError} If no file is named, and the default one is not there. */
export function checkPipelineExists(file: string | undefined): void {
  if (file === undefined && !exists(DEFAULT_PIPELINE)) {
    throw new InputError(
      `there is no ${DEFAULT_PIPELINE} here: name a file, or write one with "roughlight init"`,
    );
  }
}

/** Loads and checks the pipeline. */
export function readJob(
  options: PipelineValues,
  file: string | undefined,
  onLoad?: (pipeline: Pipeline) => void,
): Promise<Job> {
  checkPipelineExists(file);
  return prepareJob(file, options, { store: options.store ?? DEFAULT_STORE, onLoad });
}

export function exists(path: string): Deno.FileInfo | undefined {
  try {
    return Deno.statSync(path);
  } catch {
    return undefined;
  }
}

/** Prints each warning once, however many points have it. Returns their messages. */
export function printWarnings(studies: ResolvedStudy[]): Set<string> {
  const MOST_A_PLACE = 3;
  const all = studies.flatMap(({ name, points }) =>
    points.flatMap(({ warnings }) => warnings.map((warning) => ({ name, ...warning })))
  );
  for (const [place, here] of Map.groupBy(all, ({ place }) => place)) {
    const messages = [...Map.groupBy(here, ({ message }) => message)];
    for (const [message, same] of messages.slice(0, MOST_A_PLACE)) {
      warn(`${place}: ${message} (${[...new Set(same.map(({ name }) => name))].join(", ")})`);
    }
    const more = messages.length - MOST_A_PLACE;
    if (more > 0) warn(`${place}: and ${more} more; each point's summary.json has its own`);
  }
  return new Set(all.map(({ message }) => message));
}

/** A run replaces the record of the last one with the same file, profile, studies and folder. */
export function runName(
  { pipeline }: Job,
  options: PipelineValues & Values<typeof NAME_OPTIONS>,
): string {
  if (options.name !== undefined) return options.name;
  const top = dirname(resolve(options.store ?? DEFAULT_STORE));
  const out = relative(top, resolve(options.out ?? DEFAULT_OUT));
  const name = [
    relative(top, resolve(pipeline.file)).replace(/\.ya?ml$/i, ""),
    pipeline.profile === undefined ? "" : `:${pipeline.profile}`,
    options.only.length === 0
      ? ""
      : `+${pipeline.studies.map(({ name }) => name).sort().join("+")}`,
    out === DEFAULT_OUT ? "" : `@${out}`,
  ].join("");
  return freeName(resolve(options.store ?? DEFAULT_STORE), name);
}

/** Plans a job without writing to the store, and hands the plan to `use`. */
export async function withPlan<T>(
  job: Job,
  options: PipelineValues,
  use: (planned: Planned, store: Store) => T,
  planOptions?: Parameters<typeof planJob>[2],
): Promise<T> {
  const store = Store.open(options.store ?? DEFAULT_STORE, { readOnly: true, warn });
  try {
    return use(await planJob(job, store, planOptions), store);
  } finally {
    store.close();
  }
}
