/** What the methods that solve the reduced Rayleigh equation share: one linear system a side. */
import { type Complex, mul, type Pair } from "../../numerics/complex.ts";
import { describeStop, type Solved } from "../../numerics/linear/solved.ts";
import type { Profile } from "../../surface/moments.ts";
import { checkInterfacesApart } from "../geometry/interfaces.ts";
import { POLARIZATIONS } from "../geometry/jones.ts";
import { anchor, findMode } from "../geometry/lattice.ts";
import {
  type Problem,
  type Scattered,
  type Setup,
  type Side,
  sidesOf,
  type Solution,
} from "../geometry/problem.ts";
import { latticeScattering, scattered } from "./light.ts";
import { unknownOf } from "./modes.ts";
import { largestPhase, modesFor, type System } from "./system.ts";

/** What is prepared for each side. It is empty for a flat surface, which has nothing to solve. */
export type BySide<Operator> = Partial<Record<Side, Operator>>;

export const TOO_STEEP =
  "The surface may be too steep or too high for the Rayleigh hypothesis: use the method rigorous";

/** Prepares the operators for every angle of incidence whose lattice has this `offset`. */
export function assembleSides<Operator>(
  setup: Setup,
  offset: Pair,
  profile: Profile,
  prepare: (system: System) => Operator,
): BySide<Operator> {
  checkInterfacesApart(setup.media, [profile]);
  if (profile.peak === 0) return {};
  return Object.fromEntries(
    sidesOf(setup).map((side) => {
      const system = { setup, offset, side, profile };
      largestPhase(system);
      return [side, prepare(system)];
    }),
  );
}

/** How a method solves one side, for light that comes in as each of `unknowns`. */
export interface SideSolver<Operator> {
  solve(system: System, operator: Operator, unknowns: number[]): Solved[] | Promise<Solved[]>;
  tolerance: number;
  /** What to tell the user if that does not converge. */
  advice: string;
}

const complexAt = (values: Float64Array, i: number): Complex => [values[2 * i], values[2 * i + 1]];

/** Solves for p and s incidence. Throws if a solve does not converge. */
export async function solveSides<Operator>(
  problem: Problem,
  profile: Profile,
  operators: BySide<Operator>,
  { solve, tolerance, advice }: SideSolver<Operator>,
): Promise<Solution> {
  const { offset, steps } = anchor(problem);
  const light: BySide<Scattered> = {};
  let [residual, iterations] = [0, 0];
  for (const side of sidesOf(problem)) {
    const operator = operators[side];
    if (!operator) {
      light[side] = scattered(problem, side, profile);
      continue;
    }
    const system: System = { setup: problem, offset, side, profile };
    const modes = modesFor(system);
    const incident = findMode(modes, steps);
    const solved = await solve(system, operator, POLARIZATIONS.map((p) => unknownOf(incident, p)));
    solved.forEach((one, from) => {
      if (one.stop !== "converged") {
        throw new Error(
          `the solve for the light ${side} from ${"ps"[from]} incidence did not converge: ` +
            `${describeStop(one, tolerance)}. ${advice}`,
        );
      }
      residual = Math.max(residual, one.residual);
      iterations += one.iterations;
    });
    const scattering = latticeScattering(problem, side, modes, (mode, from, to) =>
      mul(
        complexAt(solved[from].x, unknownOf(mode, to)),
        complexAt(modes.amplitude, unknownOf(modes.classes[mode], to)),
      ));
    light[side] = scattered(problem, side, profile, scattering);
  }
  return { ...light, reflected: light.reflected!, residual, iterations };
}
