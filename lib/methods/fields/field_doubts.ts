/** When a near field's error draws a warning, and when the field is known to be wrong. */
import { formatNumber } from "../../base/rounding.ts";
import type { Resolution } from "../../optics/geometry/problem.ts";

/** Of the estimated rms error of E on the rough interfaces. */
const ERROR = { doubtful: 0.02, wrong: 0.1 };

export const isFieldWrong = (resolution?: Resolution): boolean =>
  !((resolution?.error ?? 0) <= ERROR.wrong);

export function fieldWarnings(resolution?: Resolution): string[] {
  if (!resolution || resolution.error <= ERROR.doubtful) return [];
  return [
    `the near field has an estimated rms error of ${
      formatNumber(100 * resolution.error, 2)
    }% on the surface, ` +
    "and its peaks may be further off: give the fields a higher cutoff and more levels, or solve a " +
    "smaller or smoother surface",
  ];
}
