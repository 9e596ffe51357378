/** The light that leaves a surface: the flat surface's, and what the roughness adds to it. */
import * as math from "../../numerics/math.ts";
import { toRadians } from "../../numerics/angles.ts";
import type { Complex } from "../../numerics/complex.ts";
import { momentIndex, momentTable, type Profile } from "../../surface/moments.ts";
import { type Direction, directions, isSpecular } from "../geometry/directions.ts";
import {
  JONES,
  jonesAt,
  jonesOf,
  type PolarizationIndex,
  POLARIZATIONS,
  turnIncident,
  turnScattered,
} from "../geometry/jones.ts";
import { anchor, findMode, type Lattice } from "../geometry/lattice.ts";
import type { Problem, Scattered, Side } from "../geometry/problem.ts";
import { flatAmplitudes } from "./flat.ts";

/** Writes what the roughness adds to a direction's Jones matrix. */
export type Scattering = (direction: Direction, jones: Float64Array) => void;

/**
 * Results have q̂ at φ₀ in the specular direction and at q = 0. The lattice's q̂ differs by this
 * angle: at q = 0, and by its rounding next to it.
 */
export const twistOf = ({ incidence }: Problem, { q1, q2 }: Lattice, mode: number): number =>
  toRadians(incidence.phi) - math.atan2(q2[mode], q1[mode]);

/** For amplitudes that were solved for on a lattice, whose q̂ is x̂₁ at q = 0. */
export function latticeScattering(
  problem: Problem,
  side: Side,
  modes: Lattice,
  amplitude: (mode: number, from: PolarizationIndex, to: PolarizationIndex) => Complex,
): Scattering {
  const { steps } = anchor(problem);
  const incident = findMode(modes, steps);
  const twist = (mode: number): number => twistOf(problem, modes, mode);
  return ({ order }, jones) => {
    const mode = findMode(modes, [order[0] + steps[0], order[1] + steps[1]]);
    for (const from of POLARIZATIONS) {
      for (const to of POLARIZATIONS) jones.set(amplitude(mode, from, to), jonesAt(from, to));
    }
    // A downward wave's p points along −q̂, so it turns the other way.
    if (mode === incident || modes.q1[mode] === 0 && modes.q2[mode] === 0) {
      turnScattered(jones, side === "reflected" ? twist(mode) : -twist(mode));
    }
    turnIncident(jones, -twist(incident));
  };
}

/** A surface's c(q − k), in metres, at any of these directions. */
export function coefficientsOf(
  profile: Profile,
  all: Direction[],
): (direction: Direction) => Complex {
  const [reach1, reach2] = [0, 1].map((axis) =>
    all.reduce((most, { order }) => Math.max(most, Math.abs(order[axis])), 0)
  );
  const moments = momentTable(profile, 1, [reach1, reach2]);
  return ({ order }) => {
    const at = momentIndex(moments, ...order);
    return [moments.values[at] * profile.peak, moments.values[at + 1] * profile.peak];
  };
}

/** The light on one side: the flat surface's, plus any `scattering`. */
export function scattered(
  problem: Problem,
  side: Side,
  profile: Profile,
  scattering?: Scattering,
): Scattered {
  const all = directions(problem, side);
  const coefficient = coefficientsOf(profile, all);
  const amplitudes = new Float64Array(JONES * all.length);
  const [roughness, specular] = [new Float32Array(all.length), new Float64Array(JONES)];
  all.forEach((direction, i) => {
    const [re, im] = coefficient(direction);
    const jones = jonesOf(amplitudes, i);
    roughness[i] = re * re + im * im;
    scattering?.(direction, jones);
    if (!isSpecular(direction)) return;
    flatAmplitudes(problem, side).forEach((flat, j) => jones[j] += flat);
    specular.set(jones);
  });
  return { amplitudes, specular, roughness };
}
