/** What makes a problem unsolvable or doubtful, found before any work. */
import { formatLength } from "../base/lengths.ts";
import { formatNumber } from "../base/rounding.ts";
import { formatBytes } from "../base/sizes.ts";
import { abs, type Complex, type Pair, sub } from "../numerics/complex.ts";
import { type Interface, interfacesOf, mediumUnderTop } from "../optics/geometry/interfaces.ts";
import { modeSpacing, MOST_THETA } from "../optics/geometry/lattice.ts";
import { isPerfectConductor, type Problem, type Solver } from "../optics/geometry/problem.ts";
import { propagatingReach } from "../optics/geometry/reach.ts";
import {
  absorptionLength,
  isTransparent,
  MOST_TRANSPARENT_K,
} from "../optics/geometry/transparency.ts";
import { methodOf } from "./choose_method.ts";
import type { Finding, Workload } from "./common/method.ts";
import { alongAxes } from "../surface/dimensions.ts";

/** Media whose ε differ by less have no interface. A closed form needs only the 12 digits that ε keeps. */
const LEAST_CONTRAST = { solved: 1e-6, closedForm: 1e-8 };
/** Lets a cutoff that was typed at the propagating modes' reach pass, however it rounds. */
const ROUNDING = 1 - 1e-11;
/** Memory is judged on a gentle surface, unless the method's estimate for the true one is sound. */
const USUAL_SURFACE = { rms: 0, steepness: 0.1 };
/** A grid with a longer axis is refused without an estimate. */
const ABSURD_AXIS = 1e6;
/** The most points along an axis of the quadrature grid. */
const LONGEST_AXIS = 16_384;
/** In metres. With a shorter absorption length, 10 mm of substrate take over 1% of the light. */
const CLEAR_PATH = 1;

const short = (value: number): string => formatNumber(value, 3);
const written = ([re, im]: Complex): string =>
  isPerfectConductor([re, im]) ? "pec" : `${re}${im < 0 ? "" : "+"}${im}i`;

function* mediaErrors({ media, transmission }: Problem, solver: Solver): Generator<Finding> {
  const named = [
    ...media.layers.map(({ epsilon }) => ({ key: "film" as const, epsilon })),
    { key: "epsilon" as const, epsilon: media.substrate },
  ];
  for (const { key, epsilon } of named) {
    if (isPerfectConductor(epsilon)) {
      if (key === "film") yield { key, message: "only the substrate can be a perfect conductor" };
    } else if (epsilon[1] < 0) {
      yield {
        key,
        message: `ε = ${written(epsilon)} has Im ε < 0, which is gain: the sign convention is ` +
          `exp(−iωt), so Im ε > 0 absorbs. Write ${written([epsilon[0], -epsilon[1]])}`,
      };
    } else if (!(abs(epsilon) > 1e-9 && abs(epsilon) < 1e9)) {
      yield { key, message: `|ε| must be from 1e-9 to 1e9: got ${written(epsilon)}` };
    }
  }
  if (!(media.incident > 0 && media.incident < 1e9)) {
    yield {
      key: "incident",
      message: `the medium of incidence needs a real ε > 0: got ${media.incident}`,
    };
  }
  const under = mediumUnderTop(media);
  const least = LEAST_CONTRAST[methodOf(solver).needsRealizations ? "solved" : "closedForm"];
  const scatters = ({ above, below, surface }: Interface): boolean =>
    surface !== undefined && !(abs(sub(below, above)) < least);
  if (!interfacesOf(media).some(scatters)) {
    const contrast = abs(sub(under, [media.incident, 0]));
    const message = `ε = ${written(under)} is ` +
      (contrast > 0 ? `within ${least.toExponential()} of ` : "") +
      "that of the medium of incidence, so there is no surface" +
      (contrast >= LEAST_CONTRAST.closedForm ? " to solve: use the method first-order" : "");
    yield { key: named[0].key, message };
  }
  if (media.layers.some(({ thickness }) => !(thickness > 0 && thickness < Infinity))) {
    yield { key: "film", message: "a layer's thickness must be positive" };
  }
  if (transmission && !isTransparent(media.substrate)) {
    yield {
      key: "transmission",
      message: `transmission needs a lossless or nearly lossless substrate (Re ε > 0, and ` +
        `k ≤ ${MOST_TRANSPARENT_K} in n + ik): got ε = ${written(media.substrate)}. Without ` +
        `transmission, 1 − R is the power that enters it and any film`,
    };
  }
}

/** Unlimited for a program that was not allowed to ask, which must get no prompt either. */
export function totalMemory(): number {
  const { state } = Deno.permissions.querySync({ name: "sys", kind: "systemMemoryInfo" });
  return state === "granted" ? Deno.systemMemoryInfo().total : Infinity;
}

function* sizeErrors(work: Workload): Generator<Finding> {
  const { problem, points, solver } = work;
  const axes = alongAxes(problem.size, modeSpacing(problem)).map((step, i) =>
    Math.max(points[i], 4 * problem.cutoff / step)
  );
  if (!(Math.max(...axes) <= ABSURD_AXIS)) {
    return yield {
      key: "points",
      message: `the job is too large for memory: its grid would have ${
        axes.map(short).join(" × ")
      } points`,
    };
  }
  const { cost, leaner } = methodOf(solver);
  const { bytes, seconds, unknowns, addressable } = cost(work);
  const memory = totalMemory();
  const limit = Math.min(memory, addressable);
  if (bytes > limit) {
    yield {
      key: leaner ? "method" : "points",
      message: `the job is too large for memory: ${unknowns.toLocaleString("en")} unknowns need ` +
        `about ${formatBytes(bytes)} and ${
          formatNumber(seconds / 60, 2)
        } core-minutes a surface, and ${
          limit === memory ? "this machine has" : "the solver's limit is"
        } ` +
        `${formatBytes(limit)}. Use ${leaner ? `${leaner}, or ` : ""}` +
        `fewer points, a smaller size or a lower cutoff`,
    };
  } else if (Math.max(...axes) > LONGEST_AXIS) {
    yield {
      key: "points",
      message: `the grid may have at most ${LONGEST_AXIS} points along an axis`,
    };
  }
}

/** Why a problem cannot be solved on a surface of `points`. Empty if it can. */
export function findErrors(
  problem: Problem,
  points: Pair,
  solver: Solver,
  surface = USUAL_SURFACE,
): Finding[] {
  const work = { problem, points, solver, ...surface };
  const { media, cutoff, incidence: { theta, phi }, transmission } = problem;
  const errors = [...mediaErrors(problem, solver)];
  if (!(theta >= 0 && theta <= MOST_THETA && Number.isFinite(phi))) {
    errors.push({ key: "theta", message: `θ₀ must be from 0° to ${MOST_THETA}°: got ${theta}°` });
  }
  if (errors.length === 0) errors.push(...methodOf(solver).errors(work));
  if (errors.length > 0) return errors;
  const reach = propagatingReach(media, transmission);
  if (!(cutoff >= reach * ROUNDING)) {
    const needed = alongAxes(problem.size, modeSpacing(problem)).map((step) =>
      2 * Math.ceil(2 * reach / step)
    ).join(" × ");
    errors.push({
      key: "cutoff",
      message: `the cutoff ${short(cutoff)} leaves out propagating modes, which reach |q| = ` +
        `${short(reach)}: raise it, or use at least ${needed} points`,
    });
  }
  return [...errors, ...sizeErrors(work)];
}

function* substrateWarnings({ media, transmission, wavelength }: Problem): Generator<Finding> {
  const path = transmission ? absorptionLength(media.substrate, wavelength) : Infinity;
  if (path >= CLEAR_PATH) return;
  yield {
    key: "transmission",
    message: `the transmittance is the power that enters the substrate, where it falls to 1/e ` +
      `in ${formatLength(path, 2)}; that loss, and any back face, are not included`,
  };
}

/** What makes the results doubtful, for work that has no errors. */
export function findWarnings(work: Workload): Finding[] {
  return [...substrateWarnings(work.problem), ...methodOf(work.solver).warnings(work)];
}
