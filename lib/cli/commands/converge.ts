import { parseFraction } from "../../base/ratios.ts";
import { converge } from "../../converge/converge.ts";
import { Store } from "../../engine/mod.ts";
import { quote } from "../../base/text.ts";
import { InputError } from "../../base/input_error.ts";
import { DEFAULT_STORE, defineCommand, JSON_OPTION, printJson, warn } from "../options/command.ts";
import { statusOf, studyJson, studyText } from "../terminal/describe_converge.ts";
import { tasksTable, usedTasks } from "../terminal/describe_run.ts";
import { honourNohup } from "../terminal/hang_up.ts";
import { PIPELINE_OPTIONS, printWarnings, readJob, runName } from "../options/pipeline_options.ts";
import { ProgressLine } from "../terminal/progress.ts";
import { abortOnSignals, JOBS_OPTION, parseJobs } from "../options/work_options.ts";
import { stoppedStatus } from "../terminal/stopped_work.ts";

const DEFAULT_TOLERANCE = 0.01;
const [TIGHTEST, LOOSEST] = [1e-8, 0.5];

/** A fraction, or a percentage with its sign. */
function parseTolerance(text: string | undefined): number {
  if (text === undefined) return DEFAULT_TOLERANCE;
  const value = parseFraction(text) ?? NaN;
  if (value >= TIGHTEST && value <= LOOSEST) return value;
  throw new InputError(
    `--tolerance needs a relative error from ${TIGHTEST} to ${LOOSEST}, such as 0.01 or 1%: ` +
      `got ${quote(text)}`,
  );
}

export default defineCommand({
  operands: ["[FILE]"],
  description: "Solves a few of each study's surfaces again on finer meshes and with a tighter " +
    "solver, and\ncompares surfaces of twice the size. It states each error, and recommends the " +
    "cheapest\nsettings that meet the tolerance. It exits 1 unless the errors of the cutoff, the " +
    "levels,\nthe Rayleigh hypothesis and the solver are each found to be within it. Size and " +
    "sampling\ndo not count. A later run on the same store shows the errors in its report.",
  options: {
    tolerance: {
      value: "ERROR",
      help: `Relative error allowed in the diffuse power (default: ${DEFAULT_TOLERANCE})`,
    },
    ...PIPELINE_OPTIONS,
    ...JOBS_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    "roughlight converge study.yaml",
    "roughlight converge --profile paper --only silver --tolerance 0.5%",
  ],
  async run(options, [file]) {
    honourNohup();
    const [tolerance, jobs] = [parseTolerance(options.tolerance), parseJobs(options.jobs)];
    const job = await readJob(options, file);
    printWarnings(job.studies);
    // Overrides are part of the name, so that trying other settings keeps the earlier budgets.
    const name = [
      "converge",
      runName(job, { ...options, out: undefined, name: undefined }),
      ...options.set,
      ...options.sweep,
      ...options.zip,
    ].join(" ");
    const progress = new ProgressLine();
    const store = Store.open(options.store ?? DEFAULT_STORE, {
      warn: (message) => (progress.clear(), warn(message)),
    });
    const signal = abortOnSignals();
    try {
      const onProgress = progress.update.bind(progress);
      const how = { tolerance, selection: options, name, jobs, signal, onProgress };
      const { studies, tasks } = await converge(job, store, how).finally(() => progress.clear());
      const isAlone = studies.length === 1;
      const passed = studies.every((study) => statusOf(study) === "passed");
      if (options.json) {
        printJson({
          passed,
          tolerance,
          studies: Object.fromEntries(studies.map((one) => [one.name, studyJson(one, isAlone)])),
          tasks: usedTasks(tasks),
        });
      } else {
        for (const study of studies) console.log(`${studyText(study, isAlone, tolerance)}\n`);
        const { plot: _, ...used } = tasks;
        console.log(tasksTable(used, "ran"));
      }
      return passed ? 0 : 1;
    } catch (error) {
      return stoppedStatus(error, signal);
    } finally {
      store.close();
    }
  },
});
