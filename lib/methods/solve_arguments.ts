/** The form of `solveSurface`'s arguments. `check.ts` then asks whether they make physical sense. */
import * as is from "../base/argument_checks.ts";
import { InputError } from "../base/input_error.ts";
import { nearest, suggest } from "../base/suggest.ts";
import { warnOfV8Fault } from "../base/v8_fault.ts";
import { PERFECT_CONDUCTOR } from "../optics/geometry/problem.ts";
import type { Surface } from "../surface/surface.ts";
import { METHOD_NAMES } from "./choose_method.ts";
import type { Finding } from "./common/method.ts";
import { BACKENDS } from "./gpu_backend.ts";
import type { SolveOptions } from "./solve_surface.ts";
import type { FieldOptions } from "./plan_fields.ts";

const COMPLEX = is.pairOf(is.finite, "[re, im], such as [2.25, 0]");

const isPerfect = (value: unknown): boolean => `${value}` === `${PERFECT_CONDUCTOR}`;

const SURFACE = is.fields({
  points: is.pairOf(is.whole(1)),
  size: is.pairOf(is.notNegative),
  heights: is.satisfying("an array of numbers, row after row", is.isList),
  buried: is.optional(is.listOf(is.satisfying("an array of numbers, row after row", is.isList))),
});

const FIELDS: Record<keyof FieldOptions, is.Check> = {
  interfaces: is.optional(is.listOf(is.whole(0))),
  horizontal: is.optional(is.listOf(is.finite)),
  vertical: is.optional(
    is.listOf(is.fields({ along: is.oneOf(["x1", "x2"]), at: is.optional(is.finite) })),
  ),
  x3: is.optional(is.pairOf(is.finite)),
  points: is.optional(is.pairOf(is.whole(1))),
  rows: is.optional(is.whole(2)),
  accuracy: is.optional(is.positive),
  cutoff: is.optional(is.positive),
  levels: is.optional((value, name) => is.listOf(is.finite)([value].flat(), name)),
};

function checkFields(value: unknown, name: string): void {
  if (typeof value === "boolean") return;
  is.fields(FIELDS)(value, name);
  const stray = Object.keys(value as object).find((key) => !Object.hasOwn(FIELDS, key));
  if (stray) {
    throw new InputError(`${name} has no "${stray}": ${suggest(stray, Object.keys(FIELDS))}`);
  }
}

const OPTIONS: Record<keyof SolveOptions, is.Check> = {
  wavelength: is.positive,
  epsilon: (value, name) => value === "pec" || isPerfect(value) || COMPLEX(value, name),
  incidentEpsilon: is.nullable(is.finite),
  layers: is.optional(is.listOf(
    is.fields({ epsilon: COMPLEX, thickness: is.finite, bottom: is.optional(is.whole(0)) }),
  )),
  theta: is.nullable(is.finite),
  phi: is.nullable(is.finite),
  cutoff: is.nullable(is.finite),
  domain: is.nullable(is.oneOf(["circle", "square"])),
  transmission: is.nullable(
    is.satisfying("true or false", (value) => [true, false, 1, 0].includes(value as boolean)),
  ),
  method: is.nullable(is.oneOf(METHOD_NAMES)),
  tolerance: is.nullable(is.finite),
  precision: is.optional(is.oneOf(["single", "double"])),
  backend: is.nullable(is.oneOf(BACKENDS)),
  levels: is.optional((value, name) => is.listOf(is.finite)([value].flat(), name)),
  fields: is.nullable(checkFields),
  progress: is.optional(is.satisfying("a function", (value) => typeof value === "function")),
  cores: is.nullable((value, name) => value === Infinity || is.notNegative(value, name)),
};

/** A key that is longer than an option by more than this is a word of its own, such as `methodName`. */
const MOST_EXTRA_LETTERS = 1;

/**
 * Returns a warning for each option that is unknown, since a program may keep its own among them.
 *
 * @throws {InputError} If an argument has the wrong form, or a misspelt option would be left out.
 */
export function checkSolveArguments(surface: Surface, options: SolveOptions): Finding[] {
  warnOfV8Fault();
  SURFACE(surface, "surface");
  const { points, size, heights } = surface;
  is.listOf(is.positive)(points[1] === 1 ? [size[0]] : size, "surface.size");
  for (const one of [heights, ...surface.buried ?? []]) {
    if (one.length !== points[0] * points[1]) {
      throw new InputError(`${one.length} heights do not make ${points.join(" × ")} points`);
    }
    if (!one.every(Number.isFinite)) throw new InputError("every height must be a finite number");
  }

  is.fields({})(options, "options");
  const missing = Object.keys(OPTIONS).filter((key) => !(key in options));
  const unknown = Object.keys(options).filter((key) => !Object.hasOwn(OPTIONS, key));
  for (const key of unknown) {
    const meant = nearest(key, missing);
    if (meant && key.length <= meant.length + MOST_EXTRA_LETTERS) {
      throw new InputError(`there is no option "${key}": did you mean "${meant}"?`);
    }
  }
  is.fields(OPTIONS)(options, "options");
  return unknown.map((key) => ({
    key: "method",
    message: `there is no option "${key}", so it was not used`,
  }));
}
