/** The cheapest settings that meet a tolerance, each tried as a user would type it. */
import { findWarnings } from "../methods/check.ts";
import { rigorous, toleranceFor } from "../methods/rigorous/method.ts";
import * as math from "../numerics/math.ts";
import { InputError } from "../base/input_error.ts";
import { methodOf, solveCost } from "../methods/choose_method.ts";
import { DEFAULT_TOLERANCE, TOLERANCES } from "../methods/common/tolerance.ts";
import { fast } from "../methods/fast/method.ts";
import type { Pair } from "../numerics/complex.ts";
import { type Solver } from "../optics/geometry/problem.ts";
import { MODE_MARGIN, modeReach } from "../optics/geometry/reach.ts";
import { STUDY_LIMITS } from "../study/values/limits.ts";
import type { Point } from "../study/resolve/point.ts";
import type { Assessment } from "./assess.ts";
import { changeBetween } from "./change.ts";
import { atCutoff, measureDiscretization } from "./discretization.ts";
import { candidateCutoffs } from "./ladder.ts";
import { decade, type Discretization, SOURCES } from "./measured.ts";
import { type Trials, Unsolved } from "./trials.ts";
import { hasTiles } from "../surface/source.ts";

/** Values for a study's dotted keys. */
export interface Settings {
  method?: Solver["method"];
  /** Null leaves it to the method. */
  cutoff?: number | null;
  levels?: null;
  "surface.points"?: number | Pair;
  tolerance?: number;
  realizations?: number;
}

/** The worst over a study's points: of the diffuse power, and the cutoff's of the DRC. */
export interface Errors {
  cutoff: number;
  levels: number;
  rayleigh: number;
  solver: number;
  drc: number;
}

export interface Recommendation {
  /** Empty if the study is already as cheap as it can be. */
  settings: Settings;
  /** The study's points under them. */
  points: Point[];
  errors: Errors;
}

/** The study's points with some keys overridden. Throws `InputError` as a run would. */
export type Resolver = (settings: Settings) => Promise<Point[]>;

/** How many solver tolerances are tried, each a tenth of the last. */
const SOLVER_TRIES = 3;
/** The fast method is tried up to this many times the cutoff that another method needs. */
const FURTHER = 1.5;
/** How many cutoffs may find no reference. Higher ones would climb to the same failing solves. */
const MOST_MISSES = 3;

/** Enough realizations for the diffuse power, where a study that sets its count has too few. */
function enoughRealizations(assessed: Assessment[], tolerance: number): number | undefined {
  const needed = assessed.map(({ point, sampling }) => {
    const isFree = !point.precision && !hasTiles(point.surface);
    if (!isFree || typeof sampling === "string" || sampling.power <= tolerance) return 0;
    return Math.ceil(sampling.realizations * (sampling.power / tolerance) ** 2);
  }).reduce((a, b) => Math.max(a, b));
  const most = Math.floor(STUDY_LIMITS.realizations / assessed.length);
  return needed > 0 ? Math.min(needed, most) : undefined;
}

/** Whether a cutoff comes within the tolerance of each reference that is already known. */
async function isPromising(
  trials: Trials,
  assessed: Assessment[],
  cutoff: number,
  tolerance: number,
): Promise<boolean> {
  for (const { point, climb, exact, surfaces } of assessed) {
    const settled = climb?.end === "settled" ? climb : undefined;
    const reference = settled?.rungs.at(-1)?.solutions ?? (climb ? undefined : exact);
    if (!reference) continue;
    const solutions = await trials.solutions(atCutoff(point, cutoff, tolerance), surfaces);
    if (solutions instanceof Unsolved) return false;
    const { power } = changeBetween(point.problem, solutions, reference);
    if (power + (settled?.remainder ?? 0) > tolerance) return false;
  }
  return true;
}

/** The settings and their points, or undefined if a run would refuse them. */
async function typed(resolve: Resolver, assessed: Assessment[], wanted: Settings) {
  const grids = (points: Point[]) => [...new Set(points.map(({ points }) => points.join()))];
  const before = grids(assessed.map(({ point }) => point));
  try {
    const points = await resolve(wanted);
    if (before.length > 1 || grids(points).join() === before[0]) {
      return { settings: wanted, points };
    }
    // Default points follow the cutoff. Fixing them keeps the surfaces that were compared.
    const [n1, n2] = assessed[0].point.points;
    const settings: Settings = {
      ...wanted,
      "surface.points": n1 === n2 || n2 === 1 ? n1 : [n1, n2],
    };
    return { settings, points: await resolve(settings) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function worstOf(measured: Discretization[]): Errors {
  const worst = (read: (one: Discretization) => number) => Math.max(...measured.map(read));
  return {
    cutoff: worst(({ cutoff }) => cutoff!.power),
    levels: worst(({ levels }) => levels?.power ?? 0),
    rayleigh: worst(({ rayleigh }) => rayleigh?.power ?? 0),
    solver: worst(({ solver }) => solver!.power),
    drc: worst(({ cutoff }) => cutoff!.drc),
  };
}

/** The errors that `converge` would find, up to the first point whose cutoff is too low. */
async function measureAll(trials: Trials, points: Point[], tolerance: number) {
  const measured = [];
  for (const point of points) {
    const found = await measureDiscretization(trials, point, tolerance);
    if (found.status !== "passed" && found.status !== "failed") return "no reference";
    measured.push(found);
    if (found.cutoff!.power > tolerance) break;
  }
  return worstOf(measured);
}

/** The cutoffs worth trying, in ascending order. */
function cutoffsToTry(assessed: Assessment[]): number[] {
  const reaches = assessed.map(({ point: { problem } }) =>
    MODE_MARGIN * modeReach(problem.media, problem.transmission)
  );
  // Without a reference, only a cutoff below the study's own has a chance of finding one.
  const open = assessed.filter(({ climb, exact }) => climb ? climb.end !== "settled" : !exact);
  const most = open.length > 0
    ? Math.min(...open.map(({ point }) => point.problem.cutoff))
    : Math.max(...assessed.map(({ point, compared = point.problem.cutoff, climb }) =>
      climb ? compared : FURTHER * compared
    ));
  return candidateCutoffs(Math.max(...reaches), most);
}

const totalOf = (errors: Errors): number =>
  SOURCES.reduce((sum, source) => sum + errors[source], 0);

/** The estimated time of one realization, over the points. */
export const secondsOf = (points: Point[]): number =>
  points.reduce((sum, point) => sum + solveCost(point).seconds, 0) / points.length;

/** What a search tries its settings with. */
interface Search {
  trials: Trials;
  assessed: Assessment[];
  tolerance: number;
  /** Adds what else the study needs, and resolves it. Undefined if a run would refuse it. */
  prepare(wanted: Settings): Promise<Omit<Recommendation, "errors"> | undefined>;
}

/** The setting that makes a study use a method, if it does not name it already. */
function naming(assessed: Assessment[], method: Solver["method"]): Settings {
  const isNamed = assessed.every(({ point }) => point.solver.method === method && !point.choice);
  const hasLevels = assessed.some(({ point }) => "levels" in point.solver);
  return { ...!isNamed && { method }, ...hasLevels && { levels: null } };
}

/** The fast method's lowest cutoff, and then its loosest solver, that pass. */
async function cheapestFast({ trials, assessed, tolerance, prepare }: Search) {
  // Its solves are slow to fail, so it is not tried for a rigorous study that it would warn of.
  const isHopeless = assessed.some(({ point, rayleigh, climb }) => {
    const work = { ...point, solver: fast.configure({}) };
    if ([...fast.errors(work)].length > 0) return true;
    if (climb?.end === "settled") return (rayleigh?.power ?? 0) > tolerance;
    return !climb && findWarnings(work).some(({ key }) => key === "height" || key === "epsilon");
  });
  if (isHopeless) return undefined;
  const loosest = Math.min(decade(tolerance / 10), TOLERANCES[1]);
  // The points that were furthest off are the likeliest to rule a cutoff out.
  const ranked = assessed.toSorted((a, b) => (b.cutoff?.power ?? 0) - (a.cutoff?.power ?? 0));
  let misses = 0;
  for (const cutoff of cutoffsToTry(assessed)) {
    if (!await isPromising(trials, ranked, cutoff, tolerance)) continue;
    for (let tries = 0; tries < SOLVER_TRIES; tries++) {
      const solver = decade(loosest / math.pow(10, tries));
      const trial = await prepare({ ...naming(assessed, fast.name), cutoff, tolerance: solver });
      if (!trial) break;
      const errors = await measureAll(trials, trial.points, tolerance);
      if (errors === "no reference" && ++misses === MOST_MISSES) return undefined;
      if (errors === "no reference" || errors.cutoff + errors.rayleigh > tolerance) break;
      if (totalOf(errors) <= tolerance) return { ...trial, errors };
    }
  }
}

/** The rigorous method with a mesh of its own choosing, if it passes and takes under `seconds`. */
async function ownMesh({ trials, assessed, tolerance, prepare }: Search, seconds: number) {
  const isGiven = assessed.some(({ point: { solver } }) =>
    !("raisesCutoff" in solver && solver.raisesCutoff)
  );
  for (const solver of new Set([DEFAULT_TOLERANCE, decade(toleranceFor(tolerance))])) {
    const trial = await prepare({
      ...naming(assessed, rigorous.name),
      ...isGiven && { cutoff: null },
      tolerance: solver,
    });
    if (!trial || secondsOf(trial.points) >= seconds) return undefined;
    const errors = await measureAll(trials, trial.points, tolerance);
    if (errors !== "no reference" && totalOf(errors) <= tolerance) return { ...trial, errors };
  }
}

/**
 * The cheaper of the fast and the rigorous method's settings whose errors add up to no more than
 * the tolerance at every point. Undefined if there are none.
 */
export async function recommend(
  trials: Trials,
  assessed: Assessment[],
  resolve: Resolver,
  tolerance: number,
): Promise<Recommendation | undefined> {
  const points = assessed.map(({ point }) => point);
  const unchanged = assessed.every(({ status }) => status === "passed")
    ? { settings: {}, points, errors: worstOf(assessed) }
    : undefined;
  if (unchanged && points.every(({ solver }) => !methodOf(solver).needsRealizations)) {
    return unchanged;
  }
  const realizations = enoughRealizations(assessed, tolerance);
  // A film that a longer ensemble would cut through keeps its count.
  const prepare = async (wanted: Settings) =>
    realizations && await typed(resolve, assessed, { ...wanted, realizations }) ||
    await typed(resolve, assessed, wanted);
  const search = { trials, assessed, tolerance, prepare };
  const quick = await cheapestFast(search);
  return await ownMesh(search, quick ? secondsOf(quick.points) : Infinity) ?? quick ?? unchanged;
}
