import { InputError } from "../base/input_error.ts";
import type { StudyModel, StudyPrediction } from "./model/study_model.ts";
import { FIRST_ORDER } from "./model/trial_study.ts";
import { nearestOf } from "./search/estimate.ts";
import { roughStarts } from "./search/search.ts";

/**
 * The study's method where first-order theory ends up, and at the first guess if that may be better.
 * `passed` is the first guess's own minimum, if another was better.
 */
export async function startOf(
  model: StudyModel,
  count: number,
): Promise<{ start: StudyPrediction; passed?: number[] }> {
  const guess = Array<number>(count).fill(0);
  const minima = await roughStarts(model.data.values, model.guide, count);
  const isBeyond = async (at: number[]) =>
    (await model.points(at, () => FIRST_ORDER))
      ?.some(({ warnings }) => warnings.some(({ wrong }) => wrong)) ?? true;
  const starts: (StudyPrediction | undefined)[] = [];
  for (const at of minima) starts.push(await model.predict(at));
  if (!starts[0] || await isBeyond(minima[0]) || await isBeyond(guess)) {
    starts.push(await model.predict(guess));
  }
  const solved = starts.filter((one) => !!one);
  if (solved.length === 0) {
    throw new InputError(`the first guess cannot be solved: ${model.refusal}`);
  }
  const start = nearestOf(model.data, solved);
  return { start, passed: start.at === minima[1] ? minima[0] : undefined };
}
