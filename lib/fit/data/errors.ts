/** The measured values' errors: as stated, or as assumed. */
import { formatNumber } from "../../base/rounding.ts";
import type { Reading } from "../../formats/scatter/measured.ts";
import type { MeasuredError } from "./data.ts";

export const DEFAULT_ERROR = 0.05;
/** Errors whose shares of their values agree this well were made as one percentage. */
const ROUNDED = 0.01;

export interface Errors {
  /** Undefined for a value that is not above zero, and has only a relative error. */
  of(reading: Reading): MeasuredError | undefined;
  assumed?: number;
  warnings: string[];
}

export const median = (values: number[]): number =>
  values.toSorted((a, b) => a - b)[values.length >> 1];

/** `given` is the relative error of the values for which the file has none. */
export function settleErrors(readings: Reading[], given?: number): Errors {
  const stated = readings.filter(({ stderr }) => stderr !== undefined);
  const shares = stated.map(({ value, stderr }) => stderr! / Math.abs(value));
  const typical = median(shares.filter(Number.isFinite));
  const relative = given ?? typical ?? DEFAULT_ERROR;
  // A percentage of each reading gives more weight to those that came out low. The same percentage
  // of the model does not.
  const isPercentage = stated.length > 2 && stated.every(({ value }) => value > 0) &&
    shares.every((share) => Math.abs(share / typical - 1) < ROUNDED);
  const lacking = readings.length - stated.length;
  const assumed = stated.length === 0 && given === undefined ? relative : undefined;
  const percent = `${formatNumber(100 * relative, 2)}%`;
  const warnings = [];
  if (assumed) {
    warnings.push(
      `it states no errors, so ${percent} of each value is assumed: add _stderr columns, or ` +
        "give --error",
    );
  } else if (lacking > 0 && given === undefined) {
    warnings.push(`values without an error (${lacking}) get the others' median, ${percent}`);
  } else if (lacking === 0 && given !== undefined) {
    warnings.push("it states every value's error, so --error is not used");
  }
  return {
    of: ({ value, stderr }) =>
      stderr === undefined
        ? value > 0 ? { relative } : undefined
        : isPercentage
        ? { relative: typical }
        : { absolute: stderr },
    assumed,
    warnings,
  };
}
