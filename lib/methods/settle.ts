/** Settles what a user left open: the method under `auto`, and the cutoff. */
import type { Pair } from "../numerics/complex.ts";
import type { Problem, Solver } from "../optics/geometry/problem.ts";
import { propagatingReach } from "../optics/geometry/reach.ts";
import { SLOPE, type Texture, VARIANCE } from "../surface/texture.ts";
import { findErrors } from "./check.ts";
import { AUTO, methodOf, solveCost } from "./choose_method.ts";
import type { Finding, Method, SolverChoice } from "./common/method.ts";
import { fast } from "./fast/method.ts";
import { type Extremes, soundRange } from "./fast/sound_range.ts";
import { firstOrder } from "./first_order/method.ts";
import { rigorous } from "./rigorous/method.ts";
import { hasBuriedRoughness } from "../optics/geometry/interfaces.ts";

export interface Measured {
  texture: Texture;
  /** Of a map, where there is one. */
  extremes?: Extremes;
}

export interface Settled {
  problem: Problem;
  solver: Solver;
  /** Why `auto` took this method. */
  reason?: string;
  /** Why it cannot be solved. Empty if it can. */
  errors: Finding[];
}

/** A given cutoff serves the fast method if it is this share of the one that `auto` would take. */
const CLOSE_ENOUGH = 0.9;

type Named = Pick<SolverChoice, "method">;

const isAuto = ({ method = AUTO }: Named): boolean => method === AUTO;

/** The named method, or the one that `auto` falls back on. */
export const recordOf = ({ method = AUTO }: Named): Method =>
  methodOf({ method: method === AUTO ? rigorous.name : method });

/** Whether the resolution follows from the surface, and not from its points. */
export function followsSurface(choice: Named): boolean {
  return recordOf(choice).chooseCutoff !== undefined;
}

/**
 * The cutoff of `asked` serves a method that neither is given one nor chooses one. `usualTolerance`
 * is the default of a method that has no mesh whose error would hide the solver's. `measure` is
 * called only if it is needed, and the problem is sound.
 *
 * @throws {InputError} If a setting is out of range.
 */
export async function settle(
  asked: Problem,
  points: Pair,
  choice: SolverChoice,
  usualTolerance: number,
  measure: () => Measured | Promise<Measured>,
): Promise<Settled> {
  const method = recordOf(choice);
  const withUsual = { ...choice, tolerance: choice.tolerance ?? usualTolerance };
  const solver = method.configure(method.chooseCutoff ? choice : withUsual);
  if (!method.chooseCutoff) {
    return { problem: asked, solver, errors: findErrors(asked, points, solver) };
  }
  const least = {
    ...asked,
    cutoff: choice.cutoff ?? propagatingReach(asked.media, asked.transmission),
  };
  // What even the cheapest method cannot take is refused before the surface is measured.
  const errors = findErrors(least, points, firstOrder.configure({}))
    .filter(({ key }) => key !== "method");
  if (errors.length > 0) return { problem: least, solver, errors };

  const { texture, extremes } = await measure();
  const problem = { ...asked, cutoff: choice.cutoff ?? method.chooseCutoff(asked, texture) };
  const surface = roughnessOf(problem, texture);
  const meshed = { problem, solver, errors: findErrors(problem, points, solver, surface) };
  if (!isAuto(choice)) return meshed;

  const range = soundRange(asked, texture, extremes);
  const { cutoff = range.cutoff ?? NaN } = choice;
  const quick = { problem: { ...asked, cutoff }, solver: fast.configure(withUsual), errors: [] };
  const seconds = ({ problem, solver }: Settled): number =>
    solveCost({ problem, points, solver, ...roughnessOf(problem, texture) }).seconds;
  let reason: string;
  if (choice.levels !== undefined) reason = "levels were given";
  else if (hasBuriedRoughness(asked.media)) reason = "a lower interface is rough";
  else if (range.cutoff === undefined) reason = range.reason;
  else if (cutoff < CLOSE_ENOUGH * range.cutoff) {
    reason = `the fast method needs a cutoff of ${range.cutoff} here`;
  } else if (findErrors(quick.problem, points, quick.solver).length > 0) {
    reason = `the fast method has no room for the cutoff that it needs, ${cutoff}`;
  } else if (meshed.errors.length === 0 && seconds(meshed) < seconds(quick)) {
    reason = `it should cost less than the fast method, which needs a cutoff of ${cutoff} here`;
  } else return { ...quick, reason: range.reason };
  return { ...meshed, reason };
}

/** The rms height in metres, and half the rms slope within the cutoff. */
export function roughnessOf(
  { wavelength, cutoff }: Problem,
  texture: Texture,
): { rms: number; steepness: number } {
  return {
    rms: Math.sqrt(texture.sum(VARIANCE)) * wavelength / (2 * Math.PI),
    steepness: Math.sqrt(Math.max(0, texture.sum(SLOPE) - texture.sum(SLOPE, cutoff))) / 2,
  };
}
