/** How far solutions break two laws that the exact ones keep: reciprocity and energy. */
import { methodOf } from "../methods/choose_method.ts";
import { toRadians } from "../numerics/angles.ts";
import { type Direction, directions, isSpecular } from "../optics/geometry/directions.ts";
import {
  JONES_COLUMN,
  jonesAt,
  jonesOf,
  POLARIZATIONS,
  turnScattered,
} from "../optics/geometry/jones.ts";
import { losslessTwin } from "../optics/geometry/lossless_twin.ts";
import { sidesOf, type Solution } from "../optics/geometry/problem.ts";
import type { Point } from "../study/resolve/point.ts";
import { type Trials, Unsolved, vary } from "./trials.ts";

/** Each reversed direction lies at one of these shares of the diffuse power, summed along q₂. */
const QUANTILES = [0.25, 0.75];
/** No direction further from the normal is reversed. */
const MOST_THETA = 80;

const squares = (values: Iterable<number>) => [...values].reduce((sum, x) => sum + x * x, 0);
const jones = ({ reflected }: Solution, i: number) => jonesOf(reflected.amplitudes, i);

/** Directions that stand for the diffuse light, by their places in `all`. */
function typicalDirections(all: Direction[], solutions: Solution[]): number[] {
  let total = 0;
  const cumulative = all.map((direction, i) => {
    if (isSpecular(direction) || direction.theta > MOST_THETA) return total;
    return total += direction.flux * squares(solutions.flatMap((one) => [...jones(one, i)]));
  });
  if (total === 0) return [];
  return [
    ...new Set(QUANTILES.map((share) => cumulative.findIndex((sum) => sum >= share * total))),
  ];
}

/**
 * The rms difference between r(q|k) α(q) and r(−k|−q)ᵀ α(k), with its cross terms negated, over
 * their rms. Null if no diffuse light is reflected, or a reversed solve fails.
 */
export async function reciprocityDefect(
  trials: Trials,
  point: Point,
  solutions: Solution[],
): Promise<number | null> {
  const all = directions(point.problem, "reflected");
  let [misfit, size] = [0, 0];
  for (const i of typicalDirections(all, solutions)) {
    const { order, theta, phi, flux } = all[i];
    const reversed = vary(point, { incidence: { theta, phi: phi + 180 } });
    const returned = await trials.solutions(reversed, solutions.length);
    const back = directions(reversed.problem, "reflected");
    const j = back.findIndex((one) => one.order[0] === order[0] && one.order[1] === order[1]);
    if (returned instanceof Unsolved || j < 0) return null;
    // At normal incidence, the light that returns has its p and s axes at another azimuth.
    const twist = toRadians(point.problem.incidence.phi + 180 - back[j].phi);
    solutions.forEach((solution, n) => {
      const [there, home] = [jones(solution, i), Float64Array.from(jones(returned[n], j))];
      turnScattered(home, twist);
      for (const from of POLARIZATIONS) {
        for (const to of POLARIZATIONS) {
          for (const part of [0, 1]) {
            const expected = (from === to ? 1 : -1) * home[jonesAt(to, from) + part];
            misfit += (flux * there[jonesAt(from, to) + part] - expected) ** 2;
            size += expected ** 2;
          }
        }
      }
    });
  }
  return size > 0 ? Math.sqrt(misfit / size) : null;
}

/**
 * The largest |R + T − 1| of the point's first surfaces, solved without absorption. Null where that
 * would be another material, or cannot be solved.
 */
export async function measureEnergyDefect(
  trials: Trials,
  point: Point,
  surfaces: number,
): Promise<number | null> {
  const lossless = losslessTwin(point.problem);
  if (!lossless || !methodOf(point.solver).needsRealizations) return null;
  const twin = vary(point, lossless);
  const solutions = await trials.solutions(twin, surfaces);
  if (solutions instanceof Unsolved) return null;
  const sides = sidesOf(twin.problem).map((side) => ({
    side,
    all: directions(twin.problem, side),
  }));
  const leaving = (solution: Solution, incident: number) =>
    sides.reduce((total, { side, all }) =>
      all.reduce((sum, direction, i) => {
        const { amplitudes, specular } = solution[side]!;
        const light = isSpecular(direction) ? specular : jonesOf(amplitudes, i);
        return sum + direction.flux * squares(light.subarray(incident, incident + JONES_COLUMN));
      }, total), 0);
  return Math.max(
    ...solutions.flatMap((one) => [0, JONES_COLUMN].map((at) => Math.abs(leaving(one, at) - 1))),
  );
}
