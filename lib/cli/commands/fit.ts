import { InputError } from "../../base/input_error.ts";
import { dirname, join, relative, resolve } from "../../base/path.ts";
import { parseAngle, parseFraction } from "../../base/ratios.ts";
import { quote } from "../../base/text.ts";
import { Store } from "../../engine/mod.ts";
import { outputFiles } from "../../engine/runs/run_files.ts";
import { DEFAULT_ERROR } from "../../fit/data/errors.ts";
import { MEASURED_SIDES } from "../../fit/data/prepare_data.ts";
import { fit } from "../../fit/fit.ts";
import { fitFiles, fitJson } from "../../fit/report/fit_files.ts";
import { complaints } from "../../fit/report/words.ts";
import { MOST_ROUNDS } from "../../fit/search/search.ts";
import { MOST_BSDF_BYTES } from "../../formats/bsdf/rows.ts";
import { readInputFile } from "../../formats/read_file.ts";
import { readScatter } from "../../formats/scatter/read_scatter.ts";
import { DECIMALS } from "../../formats/table/cells.ts";
import { loadPipeline } from "../../study/load/load.ts";
import { deliver } from "../../study/out/deliver.ts";
import { parseCount } from "../options/arguments.ts";
import { DEFAULT_STORE, defineCommand, JSON_OPTION, printJson, warn } from "../options/command.ts";
import { parseChoice } from "../options/map_options.ts";
import { checkPipelineExists, DEFAULT_OUT, PIPELINE_OPTIONS } from "../options/pipeline_options.ts";
import { abortOnSignals, JOBS_OPTION, parseJobs } from "../options/work_options.ts";
import { describeFit } from "../terminal/describe_fit.ts";
import { usedTasks } from "../terminal/describe_run.ts";
import { honourNohup } from "../terminal/hang_up.ts";
import { strictStatus } from "../terminal/known_wrong.ts";
import { ProgressLine } from "../terminal/progress.ts";
import { stoppedStatus } from "../terminal/stopped_work.ts";

const OUT = join(DEFAULT_OUT, "fit");
const { sweep: _, zip: __, ...STUDY_OPTIONS } = PIPELINE_OPTIONS;

function parseHalfAngle(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const angle = parseAngle(text) ?? NaN;
  if (angle >= 0 && angle < 90) return angle;
  throw new InputError(`${flag} needs a half angle from 0° to under 90°: got ${quote(text)}`);
}

function parseError(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const error = parseFraction(text) ?? NaN;
  if (error > 0 && error < 1) return error;
  throw new InputError(`--error needs a relative error, such as 0.05 or 5%: got ${quote(text)}`);
}

export default defineCommand({
  operands: ["MEASURED", "[FILE]"],
  description: "Finds the values of a study's keys that match measured scatter, with their " +
    "errors. The study's\nown values are the first guess. MEASURED is a Zemax or FRED table, or " +
    "has the columns theta\nand brdf or channels such as s_to_all, each with an optional _stderr, " +
    "and optionally phi,\ntheta0, wavelength and aperture. It exits 1 if the fit did not converge.",
  options: {
    vary: { value: "KEY", multiple: true, help: "A dotted key to fit, such as surface.rms" },
    error: {
      value: "SHARE",
      help: `The relative error of values that have none (default: ${100 * DEFAULT_ERROR}%)`,
    },
    aperture: { value: "ANGLE", help: "The detector's half angle, if the file has none" },
    beam: { value: "ANGLE", help: "Leave out values this near to the specular ray" },
    side: {
      value: "SIDE",
      help: "reflected (default), transmitted or back-face, if the file does not say",
    },
    decimal: { value: "MARK", help: `The measured file's decimal mark: ${DECIMALS.join(" or ")}` },
    rounds: { value: "N", help: `The most moves of the search (default: ${MOST_ROUNDS})` },
    ...STUDY_OPTIONS,
    out: { value: "DIR", help: `Where the figure and the tables go (default: ${OUT})` },
    strict: { help: "Exit 1 also if the model does not fit, or a key is undetermined" },
    ...JOBS_OPTION,
    ...JSON_OPTION,
  },
  examples: [
    "roughlight fit measured.csv study.yaml --vary surface.rms --vary surface.correlation",
    "roughlight fit coating.bsdf --only coating --vary film.thickness --beam 2",
  ],
  async run(options, [name, file]) {
    honourNohup();
    if (options.vary.length === 0) {
      throw new InputError(
        "name a key to fit, as in --vary surface.rms --vary surface.correlation",
      );
    }
    const how = {
      vary: options.vary,
      error: parseError(options.error),
      aperture: parseHalfAngle("--aperture", options.aperture),
      beam: parseHalfAngle("--beam", options.beam),
      side: parseChoice("--side", options.side, MEASURED_SIDES),
      rounds: options.rounds === undefined ? undefined : parseCount("--rounds", options.rounds),
      jobs: parseJobs(options.jobs),
    };
    if (/\.ya?ml$/i.test(name)) {
      throw new InputError(`${name}: the measured file comes first, and then the pipeline`);
    }
    const decimal = parseChoice("--decimal", options.decimal, DECIMALS);
    const measured = readScatter(readInputFile(name, MOST_BSDF_BYTES), name, decimal);
    checkPipelineExists(file);
    const pipeline = loadPipeline(file, options);
    const [out, folder] = [options.out ?? OUT, options.store ?? DEFAULT_STORE];
    const progress = new ProgressLine();
    const tell = (message: string) => (progress.clear(), warn(message));
    const store = Store.open(folder, { warn: tell });
    const signal = abortOnSignals();
    try {
      const fromTop = (path: string) => relative(dirname(resolve(folder)), resolve(path));
      const result = await fit(measured, pipeline, store, {
        ...how,
        name: ["fit", fromTop(name), fromTop(pipeline.file), ...options.only].join(" "),
        signal,
        warn: tell,
        note: (message) => (progress.clear(), console.error(message)),
        onProgress: progress.update.bind(progress),
      }).finally(() => progress.clear());
      const files = outputFiles("", await fitFiles(result));
      const parcels = [{ maker: "fit", read: () => files }];
      const part = { owner: "fit", pipeline: "", studies: [], parcels };
      await deliver(out, { parts: [part] }, store, { warn });

      const gravest = complaints(result);
      result.warnings.forEach(warn);
      if (options.json) {
        gravest.forEach(warn);
        printJson({ ...fitJson(result), tasks: usedTasks(result.tasks) });
      } else console.log(describeFit(result, out));
      return result.failure ? 1 : strictStatus(options.strict, gravest[0]);
    } catch (error) {
      return stoppedStatus(error, signal);
    } finally {
      store.close();
    }
  },
});
