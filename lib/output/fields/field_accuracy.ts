/** What is said of a near field's error. */
import type { Resolution } from "../../optics/geometry/problem.ts";
import { showNumber, showPercent } from "../common/numbers.ts";
import { fieldWarnings, isFieldWrong } from "../../methods/fields/field_doubts.ts";

export function describeAccuracy(resolution?: Resolution): string {
  if (!resolution) return "The closed form of a flat stack.";
  const { error, cutoff, levels } = resolution;
  return `Solved rigorously at the cutoff ${showNumber(cutoff, 3)} ω/c with ${
    levels.join(" + ")
  } ` +
    `levels: E on the surface has an estimated rms error of ${showPercent(error)}.`;
}

/** For `svgFigure`. */
export function fieldNotice(resolution?: Resolution): string[] {
  return isFieldWrong(resolution) ? ["Not converged", ...fieldWarnings(resolution)] : [];
}
