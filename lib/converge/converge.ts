/** The error budgets and recommendations of a pipeline's studies. */
import { InputError } from "../base/input_error.ts";
import type { Store, TaskCounts } from "../engine/mod.ts";
import { budgetFile } from "../study/run/error_budgets.ts";
import { type Job, prepareJob } from "../study/run/execute.ts";
import { createDag, PointNodes } from "../study/run/expand.ts";
import type { Selection } from "../study/load/selection.ts";
import { assess, type Assessment } from "./assess.ts";
import { budgetOf } from "./error_budget.ts";
import { recommend, type Recommendation, type Settings } from "./recommend.ts";
import { type TrialOptions, Trials } from "./trials.ts";

export interface StudyResult {
  name: string;
  /** One for each point. */
  assessed: Assessment[];
  recommendation?: Recommendation;
}

export interface ConvergeOptions extends Omit<TrialOptions, "budget"> {
  /** The relative error of the diffuse power that the cutoff and the solver may each cause. */
  tolerance: number;
  /** What the job was prepared with. Recommendations are applied on top of it. */
  selection: Selection;
  /** The name under which the store keeps the work, and the budgets for later reports. */
  name: string;
}

/** Settings as the values of `--set`: for one study, if it is named, or else for all. */
export function assignments(settings: Settings, study?: string): string[] {
  const scope = study === undefined ? "" : `studies.${study}.`;
  return Object.entries(settings).map(([key, value]) =>
    `${scope}${key}=${Array.isArray(value) ? `[${value}]` : value}`
  );
}

/**
 * Measures every point of the job's studies.
 *
 * @throws {InputError} If a study's own surfaces cannot be used.
 * @throws {TaskFailed | Interrupted}
 */
export async function converge(
  job: Job,
  store: Store,
  { tolerance, selection, name: runName, ...options }: ConvergeOptions,
): Promise<{ studies: StudyResult[]; tasks: TaskCounts }> {
  const endless = job.studies.flatMap(({ points }) => points).find(({ surface }) =>
    surface.endless
  );
  if (endless) {
    throw new InputError(
      `cannot check ${endless.label}: first-order theory is compared with the rigorous method on ` +
        "drawn surfaces, which need a surface.size that it can solve. Set one, or leave the " +
        "study out with --only",
    );
  }
  const dag = await createDag(job.pipeline.tasks, store, job.studies);
  const trials = new Trials(dag, store, { ...options, budget: job.pipeline.budget });
  try {
    const studies: StudyResult[] = [];
    const attachments = job.attachments(dag.graph);
    for (const { name, points } of job.studies) {
      const assessed = [];
      for (const point of points) {
        const assessment = await assess(trials, point, tolerance);
        attachments[budgetFile(new PointNodes(dag, point))] = JSON.stringify(budgetOf(assessment));
        assessed.push(assessment);
      }
      const resolve = async (settings: Settings) => {
        const set = [...selection.set ?? [], ...assignments(settings, name)];
        const changed = { ...selection, only: [name], set };
        const { studies } = await prepareJob(job.pipeline.file, changed, {
          store: store.directory,
        });
        return studies[0].points;
      };
      const recommendation = await recommend(trials, assessed, resolve, tolerance);
      studies.push({ name, assessed, recommendation });
    }
    return { studies, tasks: await trials.record({ name: runName, attachments }) };
  } finally {
    await trials.close();
  }
}
