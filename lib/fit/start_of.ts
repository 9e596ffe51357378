import { InputError } from "../base/input_error.ts";
import type { StudyModel, StudyPrediction } from "./model/study_model.ts";
import { FIRST_ORDER } from "./model/trial_study.ts";
import { nearestOf } from "./search/estimate.ts";
import { sumOfSquares } from "./search/least_squares.ts";
import { roughResiduals } from "./search/residuals.ts";
import { roughStarts } from "./search/search.ts";

/** A first guess is dropped if its first surfaces leave this many times the other start's misfit. */
const HOPELESS = 2;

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
  await model.chooseRealizations(minima.at(-1)!);
  const isBeyond = async (at: number[]) =>
    (await model.points(at, () => FIRST_ORDER))
      ?.some(({ warnings }) => warnings.some(({ wrong }) => wrong)) ?? true;
  const starts: (StudyPrediction | undefined)[] = [];
  for (const at of minima) starts.push(await model.predict(at));
  const misfit = (values?: Float64Array) =>
    sumOfSquares(values && roughResiduals(model.data.values, values));
  // A guess may be far rougher than the sample, and cost more than all the rest of the fit.
  const mayWin = async (rival: StudyPrediction) => {
    const values = await model.glimpse(guess);
    return values === null || misfit(values) < HOPELESS * misfit(rival.value);
  };
  if (
    !starts[0] || (await isBeyond(minima[0]) || await isBeyond(guess)) && await mayWin(starts[0])
  ) {
    starts.push(await model.predict(guess));
  }
  const solved = starts.filter((one) => !!one);
  if (solved.length === 0) {
    throw new InputError(`the first guess cannot be solved: ${model.refusal}`);
  }
  const start = nearestOf(model.data, solved);
  return { start, passed: start.at === minima[1] ? minima[0] : undefined };
}
