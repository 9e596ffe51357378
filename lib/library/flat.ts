/** `directions` and `flatPower` for programs: with their arguments checked, outside tasks' keys. */
import * as is from "../base/argument_checks.ts";
import { InputError } from "../base/input_error.ts";
import { LIMITS } from "../base/limits.ts";
import { warnOfV8Fault } from "../base/v8_fault.ts";
import { type Direction, directions as unchecked } from "../optics/geometry/directions.ts";
import { modeSpacing, MOST_THETA } from "../optics/geometry/lattice.ts";
import {
  epsilonOn,
  PERFECT_CONDUCTOR,
  type Problem,
  type Side,
} from "../optics/geometry/problem.ts";
import { flatPower as uncheckedPower } from "../optics/rayleigh/flat.ts";

const SIDE = is.oneOf(["reflected", "transmitted"]);

const EPSILON: is.Check = (value, name) => {
  if (name.endsWith("substrate") && `${value}` === `${PERFECT_CONDUCTOR}`) return;
  is.pairOf(is.finite, "[re, im], such as [2.25, 0]")(value, name);
  if ((value as number[])[1] >= 0) return;
  is.refuse(name, "without gain", value, "time goes as exp(−iωt), so Im ε > 0 absorbs");
};

const LAYERS = is.listOf(is.fields({ epsilon: EPSILON, thickness: is.notNegative }));

const incidenceUpTo = (most: number): is.Check =>
  is.fields({
    theta: is.numberThat(`at most ${most}° from the normal`, (theta) => Math.abs(theta) <= most),
    phi: is.finite,
  });

/**
 * The propagating modes on one side, ordered by m₂ and then m₁. Grazing ones carry no power.
 *
 * @throws {InputError} If an argument has the wrong form, or there would be too many to list.
 */
export function directions(problem: Problem, side: Side): Direction[] {
  warnOfV8Fault();
  is.fields({
    wavelength: is.positive,
    media: is.fields({ incident: is.positive, substrate: EPSILON }),
    size: is.pairOf(is.notNegative),
    incidence: incidenceUpTo(MOST_THETA),
  })(problem, "problem");
  is.positive(problem.size[0], "problem.size[0]");
  SIDE(side, "side");
  const epsilon = epsilonOn(problem.media, side);
  if (epsilon <= 0) return [];
  const [step1, step2] = modeSpacing(problem);
  const across = (step: number) => 2 * Math.sqrt(epsilon) / step + 1;
  if (across(step1) * across(step2) > LIMITS.points) {
    throw new InputError(
      `a surface of ${1 / step1} × ${1 / step2} wavelengths has too many directions to list: ` +
        "give its size and the wavelength in metres",
    );
  }
  return unchecked(problem, side);
}

/**
 * The fraction of the incident power that a flat surface sends to one side.
 *
 * @throws {InputError} If an argument has the wrong form.
 */
export function flatPower(
  problem: Pick<Problem, "wavelength" | "media" | "incidence">,
  side: Side,
): { p: number; s: number } {
  warnOfV8Fault();
  is.fields({
    wavelength: is.positive,
    media: is.fields({ incident: is.positive, layers: LAYERS, substrate: EPSILON }),
    incidence: incidenceUpTo(90),
  })(problem, "problem");
  SIDE(side, "side");
  return uncheckedPower(problem, side);
}
