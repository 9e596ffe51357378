/** `{from, to, step}` and `{from, to, count}` in a sweep. */
import { z } from "zod";
import * as math from "../../numerics/math.ts";
import { canonical } from "../../base/rounding.ts";
import { lengthUnit, splitQuantity } from "../../base/units.ts";
import { Keys, shapeOf } from "./keys.ts";
import { STUDY_LIMITS } from "./limits.ts";
import { fail, isMap, type Located } from "./located.ts";
import { validate } from "./validate.ts";
import * as is from "./values.ts";
import { frequencyUnit, hasOtherPrefix } from "../../base/frequencies.ts";

export const rangeSchema = z.strictObject({
  from: is.text,
  to: is.text.describe("The last value, which a step includes if it lands there"),
  step: is.text.optional(),
  count: is.whole(2, STUDY_LIMITS.points).optional(),
  scale: is.choice(["linear", "log"]).describe("The spacing of count values").optional(),
});

const KEYS = new Keys(shapeOf(rangeSchema));

export function isRange(value: unknown): boolean {
  return isMap(value) && Object.keys(value).some((key) => /^(from|to|step|count)$/i.test(key));
}

/** A range's values, as they would be typed. */
export function rangeValues(source: Located): (number | string)[] {
  const range = validate(rangeSchema, { value: KEYS.fold(source), locate: source.locate });
  const { count, scale } = range;
  if ((range.step === undefined) === (count === undefined)) {
    fail(source, [], "a range needs either step or count");
  }
  const quantity = (key: "from" | "to" | "step") =>
    splitQuantity(range[key]!) ??
      fail(source, [key], `${key} needs a real number: got ${is.show(range[key])}`);
  const unit = quantity(quantity("from").value === 0 ? "to" : "from").unit;
  const read = (key: "from" | "to" | "step") => {
    const given = quantity(key);
    if (hasOtherPrefix(range[key]!)) {
      fail(source, [key], `${key} has an unknown unit: got ${is.show(range[key])}; use MHz or meV`);
    }
    if (given.unit === unit || given.value === 0) return given.value;
    for (const sizeOf of [lengthUnit, frequencyUnit]) {
      const factor = (sizeOf(given.unit) ?? NaN) / (sizeOf(unit) ?? NaN);
      if (factor > 0) return given.value * factor;
    }
    const wanted = unit === "" ? "no unit" : `the unit "${unit}"`;
    return fail(source, [key], `${key} needs ${wanted}, like the rest of the range`);
  };
  const [from, to] = [read("from"), read("to")];
  const step = count ? (to - from) / (count - 1) : read("step");
  const length = count ?? Math.floor((to - from) / step + 1e-9) + 1;
  if (!(length >= 1 && Number.isFinite(length))) {
    fail(source, ["step"], `steps of ${range.step} never get from ${range.from} to ${range.to}`);
  }
  if (length > STUDY_LIMITS.points) {
    fail(source, ["step"], `${length} values are past the limit of ${STUDY_LIMITS.points} points`);
  }
  if (scale === "log" && !(count && from * to > 0)) {
    fail(source, ["scale"], "a log range needs a count, and must not include zero");
  }
  return Array.from({ length }, (_, i) => {
    const linear = Math.abs(from + i * step) < 1e-12 * Math.abs(step) ? 0 : from + i * step;
    const value = canonical(
      scale === "log" ? from * math.pow(to / from, i / (length - 1)) : linear,
    );
    return unit === "" ? value : `${value} ${unit}`;
  });
}
