/** First-order theory for one surface. An ensemble needs none: see `average.ts`. */
import { mul } from "../../numerics/complex.ts";
import { checkInterfacesApart } from "../../optics/geometry/interfaces.ts";
import { JONES } from "../../optics/geometry/jones.ts";
import { sidesOf } from "../../optics/geometry/problem.ts";
import { firstOrder } from "../../optics/rayleigh/first_order.ts";
import { coefficientsOf, scattered } from "../../optics/rayleigh/light.ts";
import type { Assemble, Solve, SolverOf } from "../common/method.ts";
import { directions } from "../../optics/geometry/directions.ts";
import { profilesOf } from "../../surface/moments.ts";

type FirstOrder = SolverOf<"first-order">;

/** There is no operator to prepare. */
export const assemble: Assemble<FirstOrder, object> = ({ media }, _offset, _solver, profile) => {
  checkInterfacesApart(media, profilesOf(profile));
  return {};
};

export const solve: Solve<FirstOrder, object> = (problem, _solver, profile) => {
  const [reflected, transmitted] = sidesOf(problem).map((side) => {
    const perMetre = firstOrder(problem, side);
    const coefficients = profilesOf(profile).map((one) =>
      coefficientsOf(one, directions(problem, side))
    );
    return scattered(problem, side, profile, (direction, jones) => {
      const units = perMetre(direction.q);
      for (let i = 0; i < units.length; i += 2) {
        const [re, im] = mul(
          [units[i], units[i + 1]],
          coefficients[Math.floor(i / JONES)](direction),
        );
        jones[i % JONES] += re;
        jones[i % JONES + 1] += im;
      }
    });
  });
  return { reflected, ...transmitted && { transmitted }, residual: 0, iterations: 0 };
};
