/** What a flat surface does: Fresnel's coefficients, or Airy's with layers. */
import * as math from "../../numerics/math.ts";
import { abs, type Complex, expI, mul, ONE, scale, sub } from "../../numerics/complex.ts";
import { mediumUnderTop } from "../geometry/interfaces.ts";
import { isPerfectConductor } from "../geometry/problem.ts";
import { flatSolution } from "./equation.ts";
import { incidentVector } from "../geometry/lattice.ts";
import type { Problem, Side } from "../geometry/problem.ts";
import { verticalNumber } from "./stack.ts";
import { FORM } from "../geometry/absorbed.ts";
import { POLARIZATIONS } from "../geometry/jones.ts";
import { incidentField, powersTaken } from "./stack_fields.ts";

type FlatProblem = Pick<Problem, "wavelength" | "media" | "incidence">;

/** A film whose ε is this near to that above it only delays the light. (5) and (6) are 0/0 there. */
const MATCHED = 1e-9;

function amplitudesOf(problem: FlatProblem, side: Side): readonly Complex[] {
  if (isPerfectConductor(mediumUnderTop(problem.media))) return [ONE, [-1, 0]];
  const [{ media, wavelength }, k] = [problem, math.hypot(...incidentVector(problem))];
  const [film, ...layers] = media.layers;
  if (!film || abs(sub(film.epsilon, [media.incident, 0])) > MATCHED) {
    return flatSolution(problem, side, k).amplitude;
  }
  const path = (side === "reflected" ? 2 : 1) * 2 * Math.PI * film.thickness / wavelength;
  const delay = expI(scale(verticalNumber(film.epsilon, k), path));
  return amplitudesOf({ ...problem, media: { ...media, layers } }, side)
    .map((amplitude) => mul(amplitude, delay));
}

/** The specular Jones matrix: (re, im) for each of `CHANNELS`. */
export function flatAmplitudes(problem: FlatProblem, side: Side): Float64Array {
  const [p, s] = amplitudesOf(problem, side);
  return Float64Array.of(...p, 0, 0, 0, 0, ...s);
}

/** The fraction of the incident power that leaves on one side. */
export function flatPower(problem: FlatProblem, side: Side): { p: number; s: number } {
  const k = math.hypot(...incidentVector(problem));
  const { incident, substrate } = problem.media;
  if (side === "transmitted" && isPerfectConductor(substrate)) return { p: 0, s: 0 };
  const flux = side === "reflected"
    ? 1
    : verticalNumber(substrate, k)[0] / verticalNumber([incident, 0], k)[0];
  const [p, s] = amplitudesOf(problem, side).map((r) => flux * abs(r) ** 2);
  return { p, s };
}

/** The shares of the incident power that each layer and the substrate take: see `absorbed.ts`. */
export function flatAbsorbed(problem: FlatProblem): Float64Array {
  const { incident, layers } = problem.media;
  const k = math.hypot(...incidentVector(problem));
  const [incoming] = verticalNumber([incident, 0], k);
  const forms = new Float64Array(FORM.count * (layers.length + 1));
  for (const polarization of POLARIZATIONS) {
    powersTaken(layers, incidentField(problem, k, polarization)).forEach((power, medium) =>
      forms[FORM.count * medium + [FORM.pp, FORM.ss][polarization]] = power / incoming
    );
  }
  return forms;
}
