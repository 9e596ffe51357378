/** The fast method: GMRES on the separable form of the operator, with no matrix. */
import type { Separable } from "../numerics/separable_operator.ts";
import { firstAccuracy, type Solved, solveSeparable } from "../numerics/separable_solver.ts";
import { type Bases, coefficients, fitBases, reliefsOf, separable } from "./factors.ts";
import { factorizeRing, preconditioner, type Ring } from "./preconditioner.ts";
import { modesFor, sourceField, type System } from "./system.ts";

/** What the fast method prepares for all angles on one lattice. */
export interface FastOperator {
  bases: Bases;
  /** Rank one, for the mirrored surface. */
  mirrorBases: Bases;
  ring: Ring;
}

/** How well the preconditioner's one basis function is computed. */
const RANK_ONE = 1e-2;

export function assembleFast(system: System, tolerance: number): FastOperator {
  const { setup, side, profile } = system;
  const modes = modesFor(system);
  const [relief, mirrored] = reliefsOf(profile, setup.wavelength);
  const bases = fitBases(setup, side, modes, relief.depths, firstAccuracy(tolerance));
  const mirrorBases = fitBases(setup, side, modes, mirrored.depths, RANK_ONE, 1);
  const rankOne = (sign: 1 | -1): Separable =>
    sign > 0
      ? separable(modes, relief, fitBases(setup, side, modes, relief.depths, RANK_ONE, 1))
      : separable(modes, mirrored, mirrorBases);
  return { bases, mirrorBases, ring: factorizeRing(modes, profile, setup.wavelength, rankOne) };
}

/** Solves for light that comes in as each of `unknowns`, which belong to one mode. */
export function solveFast(
  system: System,
  { bases, mirrorBases, ring }: FastOperator,
  unknowns: number[],
  tolerance: number,
): Solved[] {
  const { setup, side, profile } = system;
  const modes = modesFor(system);
  const [relief, mirrored] = reliefsOf(profile, setup.wavelength);
  const { waves, k } = sourceField(system, unknowns[0] >> 1);
  return solveSeparable(
    {
      diagonal: modes.flat,
      preconditioner: preconditioner(modes, ring, separable(modes, mirrored, mirrorBases)),
      expand(accuracy) {
        const fitted = accuracy === firstAccuracy(tolerance)
          ? bases
          : fitBases(setup, side, modes, relief.depths, accuracy);
        return {
          operator: separable(modes, relief, fitted),
          source: coefficients(fitted[1], waves, Float64Array.of(k), "field"),
        };
      },
    },
    unknowns,
    tolerance,
  );
}
