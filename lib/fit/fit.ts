/** Fits a study's keys to measured scatter. See docs/fit.md. */
import { InputError } from "../base/input_error.ts";
import { Interrupted, type TrialOptions, Trials } from "../converge/trials.ts";
import type { Store, TaskCounts } from "../engine/mod.ts";
import type { Measured } from "../formats/scatter/measured.ts";
import type { Pipeline } from "../study/load/load.ts";
import type { Point } from "../study/resolve/point.ts";
import { createDag } from "../study/run/expand.ts";
import { isOneDimensional } from "../surface/dimensions.ts";
import { isGrating } from "../surface/source.ts";
import type { Data } from "./data/data.ts";
import type { DataOptions } from "./data/prepare_data.ts";
import { directSpectrum } from "./direct_spectrum.ts";
import { dispersionWarning, readData, withoutDark } from "./match_study.ts";
import { readParameters, valuesAt } from "./model/parameters.ts";
import { isSampled, StudyModel } from "./model/study_model.ts";
import { FIRST_ORDER, TrialStudy } from "./model/trial_study.ts";
import { showValue } from "./report/words.ts";
import { type Fit, inValues } from "./result.ts";
import { estimate } from "./search/estimate.ts";
import { MOST_ROUNDS } from "./search/search.ts";
import { startOf } from "./start_of.ts";

/** With fewer, the batches cannot tell the sampling error. */
const FEWEST_REALIZATIONS = 8;
/** How long the search goes on before a signal gets its turn. */
const TURN_MILLISECONDS = 50;

export interface FitOptions extends DataOptions, Omit<TrialOptions, "budget"> {
  /** The keys to fit. */
  vary: string[];
  /** The most moves of the search. Default {@link MOST_ROUNDS}. */
  rounds?: number;
  /** The name under which the store keeps the solves. */
  name: string;
  /** Is told what was assumed or left out, before the work starts. */
  warn?: (message: string) => void;
  /** Is told of each trial that needs ensembles, as it starts. */
  note?: (message: string) => void;
}

/** The beams' messages mostly differ only in their numbers. */
const oneOfEach = (messages: string[]): string[] =>
  Array.from(
    Map.groupBy(messages, (one) => one.replace(/[\d.]+/g, "")).values(),
    ([first]) => first,
  );

function pauses(signal?: AbortSignal): () => Promise<void> {
  let turn = performance.now();
  return async () => {
    if (performance.now() - turn > TURN_MILLISECONDS) {
      await new Promise((wake) => setTimeout(wake));
      turn = performance.now();
    }
    if (signal?.aborted) throw new Interrupted();
  };
}

/**
 * @throws {InputError} if the data, the study or the keys cannot be used.
 * @throws {TaskFailed | Interrupted}
 */
export async function fit(
  measured: Measured,
  pipeline: Pipeline,
  store: Store,
  options: FitOptions,
): Promise<Fit & { tasks: TaskCounts }> {
  const { vary, rounds = MOST_ROUNDS, warn = () => {}, signal } = options;
  const [{ theta0, phi0, wavelength: first }] = measured.readings;
  const study = new TrialStudy(pipeline, {
    wavelength: first !== undefined && (first * measured.wavelengthUnit! || true),
    theta0: theta0 !== undefined,
    phi0: phi0 !== undefined && !measured.isForRayTracer,
  }, store.directory);
  let { data, wavelength } = await readData(measured, study, options);
  const parameters = readParameters(vary, study.settings, wavelength);
  const points: Point[] = [];
  for (const beam of data.beams) points.push(await study.lit(beam, {}, []));
  if (isGrating(points[0].surface) || isOneDimensional(points[0].problem.size)) {
    throw new InputError(
      `${pipeline.file}: a fit needs a random surface of two dimensions, which has a BRDF`,
    );
  }
  const own = await study.point(FIRST_ORDER);

  const studies = [{ name: study.name, folder: "", axes: [], points }];
  const trials = isSampled(points[0]) || points[0].scan
    ? new Trials(await createDag(pipeline.tasks, store, studies), store, {
      ...options,
      budget: pipeline.budget,
    })
    : undefined;
  try {
    const scan = await trials?.scan(points[0]);
    const modelOf = (data: Data) =>
      new StudyModel(study, data, parameters, trials, scan, pauses(signal));
    if (!isSampled(points[0])) data = withoutDark(data, modelOf(data).firstOrder(points));
    const { realizations } = points[0];
    const notes = [
      ...data.warnings.map((message) => `${data.name}: ${message}`),
      ...data.isEstimated && !isSampled(points[0])
        ? [
          `${data.name}: an ensemble's values share their errors, which first-order theory cannot ` +
          "follow, so the fitted errors may be too small",
        ]
        : [],
      ...study.warnings,
      ...dispersionWarning(points, own),
      ...realizations > 0 && realizations < FEWEST_REALIZATIONS
        ? [`the sampling error is poorly known from fewer than ${FEWEST_REALIZATIONS} realizations`]
        : [],
    ];
    notes.forEach(warn);
    if (data.values.length < parameters.length) {
      throw new InputError(
        `${data.name}: ${parameters.length} parameters need as many values: got ${data.values.length}`,
      );
    }

    const model = modelOf(data);
    const shown = (values: number[]) =>
      parameters.map(({ name, unit }, i) => `${name} ${showValue(values[i], unit)}`).join(", ");
    model.onSolve = (values) => options.note?.(`trial ${model.solved}: ${shown(values)}`);
    const { start, passed } = await startOf(model, parameters.length);
    const found = await estimate(data, model, start, rounds);
    const elsewhere = passed
      ? [
        `χ² has several minima: the first guess leads to a poorer one, at ` +
        `${shown(valuesAt(parameters, passed))}, and there may be others that fit as well`,
      ]
      : [];
    const { last, goodness } = found;
    const refused = model.refusal ? `; the last values that were refused: ${model.refusal}` : "";
    const failures = {
      rounds: `χ² was still falling after ${rounds} round${rounds > 1 ? "s" : ""}: start from ` +
        "these values, or give more --rounds",
      stuck: `no move lowers χ², though its slope says that one should${refused}`,
      slopes: `the study cannot be solved around these values${refused}`,
    };
    return {
      study: study.name,
      data: { ...data, warnings: notes },
      ...inValues(parameters, found),
      goodness,
      errorFactor: Math.sqrt(found.scale),
      failure: found.failure && failures[found.failure],
      model: found.model,
      modelStderr: last.stderr,
      residuals: found.residuals,
      methods: [...new Set(last.points.map(({ solver }) => solver.method))],
      realizations: last.points[0].realizations,
      solved: model.solved,
      printing: points[0].printing,
      spectrum: await directSpectrum(model, found.at, found.model, goodness.fits),
      warnings: [
        ...elsewhere,
        ...oneOfEach(last.warnings.filter((one) => !last.wrong.includes(one))),
      ],
      wrong: oneOfEach(last.wrong),
      tasks: await trials?.record({ name: options.name }) ?? {},
    };
  } finally {
    await trials?.close();
  }
}
