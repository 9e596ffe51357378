/** Measures the errors that more realizations do not reduce: those of the mesh, the method and the solver. */
import { InputError } from "../base/input_error.ts";
import { significant } from "../base/rounding.ts";
import { methodOf } from "../methods/choose_method.ts";
import { TOLERANCES } from "../methods/common/tolerance.ts";
import { fast } from "../methods/fast/method.ts";
import type { Solution, Solver } from "../optics/geometry/problem.ts";
import type { Point } from "../study/resolve/point.ts";
import { stackSurfaces } from "../surface/source.ts";
import { type Spectrum } from "../surface/spectrum.ts";
import { type Change, changeBetween } from "./change.ts";
import { exactSolutions, meshErrors, SOLVER_RATIO } from "./exact.ts";
import { climb, type Ladder } from "./ladder.ts";
import { allWithin, decade, type Discretization } from "./measured.ts";
import { reachOf } from "./reach.ts";
import { type Trials, Unsolved, vary } from "./trials.ts";
import { envelopeOf } from "../surface/envelope.ts";

/** How many of a study's surfaces are solved again. */
const SURFACES = 4;
/** A tolerance this tight is compared with a looser one, whose error bounds its own. */
const TIGHTEST = 1e-8;
/** The share of a study's cutoff that stands in for a higher one. */
const LOWER = 0.75;

const NONE: Change = { power: 0, drc: 0, amplitude: 0 };

const fastTo = (tolerance: number): Solver =>
  fast.configure({ tolerance: significant(Math.max(tolerance, TOLERANCES[0]), 6) });

/** The point at a cutoff, with a solver whose error is far below the tolerance. */
export function atCutoff(point: Point, cutoff: number, tolerance: number): Point {
  return vary(point, { cutoff }, fastTo(decade(tolerance / 100)));
}

/** Where no higher cutoff can be solved, a lower one still shows how much the results move. */
async function rungBelow(own: number, solve: Ladder["solve"]) {
  const cutoff = LOWER * own;
  const solutions = await solve(cutoff);
  return solutions instanceof Unsolved ? undefined : { cutoff, solutions };
}

/** The errors of a method that solves the reduced Rayleigh equation, by raising its cutoff. */
async function rayleighErrors(
  trials: Trials,
  point: Point,
  { own, exact, spectrum }: { own: Solution[]; exact?: Solution[]; spectrum: Spectrum },
  [ownTolerance, tolerance]: [own: number, wanted: number],
): Promise<Discretization> {
  const [{ problem }, surfaces] = [point, own.length];
  const solve = (cutoff: number) => trials.solutions(atCutoff(point, cutoff, tolerance), surfaces);
  const fromExact = (solutions: Solution[]) =>
    exact ? changeBetween(problem, solutions, exact) : null;
  const start = await solve(problem.cutoff);
  if (start instanceof Unsolved) {
    return { ...unsolved(point, start, surfaces), own, rayleigh: fromExact(own) };
  }
  const climbed = await climb(
    { problem, tolerance, ...reachOf(point, spectrum, tolerance), solve },
    start,
  );
  const other = climbed.rungs.at(-1) ?? await rungBelow(problem.cutoff, solve);
  const change = other && changeBetween(problem, start, other.solutions);
  const cutoff = change ? { ...change, power: change.power + climbed.remainder } : null;
  // Where the cutoffs settle, the hypothesis's error is what they settle to. Elsewhere it is all.
  const rayleigh = fromExact(climbed.end === "settled" ? other!.solutions : start);
  const found = { cutoff, rayleigh, surfaces, compared: other?.cutoff, own };

  const ratio = ownTolerance > TIGHTEST ? 1 / SOLVER_RATIO : SOLVER_RATIO;
  const again = await trials.solutions(vary(point, {}, fastTo(ownTolerance * ratio)), surfaces);
  if (again instanceof Unsolved) return { ...unsolved(point, again, surfaces), ...found };
  const solver = changeBetween(problem, own, again);
  const isWithin = allWithin({ cutoff, solver, rayleigh: rayleigh ?? undefined }, tolerance);
  const status = ({
    settled: isWithin ? "passed" : "failed",
    diverged: "rayleigh",
    unsettled: "unresolved",
  } as const)[climbed.end];
  return { status, cause: climbed.cause, ...found, solver, climb: climbed };
}

function unsolved(point: Point, { kind, message }: Unsolved, surfaces: number): Discretization {
  if (kind === "unfit") throw new InputError(`${point.label}: ${message}`);
  const isRayleigh = kind === "diverged" && !methodOf(point.solver).chooseCutoff;
  const cause = `at the study's own cutoff, ${message}`;
  return {
    status: isRayleigh ? "rayleigh" : "unresolved",
    cause,
    ...!methodOf(point.solver).chooseCutoff && { rayleigh: null },
    cutoff: null,
    solver: null,
    surfaces,
  };
}

/** @throws {InputError} If one of the study's own surfaces cannot be used. */
export async function measureDiscretization(
  trials: Trials,
  point: Point,
  tolerance: number,
): Promise<Discretization> {
  const { problem, solver } = point;
  const scan = await trials.scan(point);
  const spectrum = envelopeOf(stackSurfaces(point.surface, scan).map((one) => one.spectrum));
  const surfaces = Math.min(SURFACES, point.realizations || scan?.tiles.length || SURFACES);
  const own = await trials.solutions(point, surfaces);
  if (own instanceof Unsolved) return unsolved(point, own, surfaces);
  const found = await exactSolutions(trials, point, spectrum, surfaces, tolerance);
  const exact = found instanceof Unsolved ? undefined : found;
  if ("tolerance" in solver && !methodOf(solver).chooseCutoff) {
    const known = { own, exact, spectrum };
    return { ...await rayleighErrors(trials, point, known, [solver.tolerance, tolerance]), exact };
  }
  const unresolved = ({ message }: Unsolved): Discretization => {
    const cause = `with the rigorous method, ${message}`;
    return { status: "unresolved", cause, cutoff: null, solver: null, surfaces, own };
  };
  if (found instanceof Unsolved) return unresolved(found);
  const { leastStep } = reachOf(point, spectrum, tolerance);
  // A method with no tolerance has no cutoff either. It leaves out the multiple scattering.
  const errors = "tolerance" in solver
    ? await meshErrors(trials, point, solver.tolerance, { own, exact: found, leastStep })
    : { cutoff: NONE, solver: changeBetween(problem, own, found) };
  if (errors instanceof Unsolved) return unresolved(errors);
  return {
    status: allWithin(errors, tolerance) ? "passed" : "failed",
    ...errors,
    surfaces,
    own,
    exact,
  };
}
