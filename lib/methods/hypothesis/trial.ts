/**
 * How close the reduced Rayleigh equation comes to the rigorous solution of one surface, as its
 * cutoff rises. Only errors and verdicts leave this file: no amplitude of the equation is kept.
 */
import { directions, isSpecular } from "../../optics/geometry/directions.ts";
import { quadratureGrid } from "../../optics/geometry/grid.ts";
import { jonesAt, jonesOf, POLARIZATIONS } from "../../optics/geometry/jones.ts";
import { anchor, modesWithin } from "../../optics/geometry/lattice.ts";
import { type Problem, type Side, sidesOf, type Solution } from "../../optics/geometry/problem.ts";
import { computeMoments, profileOf } from "../../surface/moments.ts";
import type { Surface } from "../../surface/surface.ts";
import { isUnsolvable } from "../common/unsolvable.ts";
import type { SolverOf } from "../common/method.ts";
import * as dense from "../dense/steps.ts";
import * as fast from "../fast/steps.ts";
import { SETTLED, type Trial } from "./verdicts.ts";

export interface TrialPlan {
  problem: Problem;
  /** Rising. */
  cutoffs: number[];
  /** Results that stand still below this cutoff may yet move, as finer roughness comes in reach. */
  leastSettled: number;
  /** Higher cutoffs than this are tried only where the error may yet settle. */
  alwaysTried: number;
  /** An LU is made of no more modes than this. */
  mostDenseModes: number;
  /** What changes for the test of energy. A strong absorber has no such twin. */
  twin?: Pick<Problem, "media" | "transmission">;
  /** Whether to start with the LU. */
  isHard: boolean;
  fast: SolverOf<"fast">;
  dense: SolverOf<"dense">;
}

/** An error that never settles diverges if it ends at this many times its least. */
const DIVERGED = 3;
/** Past `alwaysTried`, a trial goes on only while its least error is below this. */
const PROMISING = 0.1;
/** Past this many iterations for each mode, the next cutoff is quicker by LU. */
const SLOW = 0.4;

/** `[incident][…]`: the efficiency into each direction and polarization. */
function efficiencies(problem: Problem, side: Side, solution: Solution, beam: boolean): number[][] {
  const { amplitudes, specular } = solution[side]!;
  const all = directions(problem, side);
  return POLARIZATIONS.map((from) =>
    all.flatMap((direction, i) => {
      if (isSpecular(direction) && !beam) return [];
      const jones = isSpecular(direction) ? specular : jonesOf(amplitudes, i);
      return POLARIZATIONS.map((to) =>
        direction.flux * (jones[jonesAt(from, to)] ** 2 + jones[jonesAt(from, to) + 1] ** 2)
      );
    })
  );
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);
const share = (part: number, whole: number): number => part === 0 ? 0 : part / whole;

function errorsOf(problem: Problem, trial: Solution, reference: Solution) {
  const sides = sidesOf(problem).map((side) => {
    const [got, wanted] = [trial, reference].map((one) => efficiencies(problem, side, one, false));
    const exact = wanted.flat();
    const misfit = sum(got.flat().map((value, i) => (value - exact[i]) ** 2));
    return {
      error: Math.sqrt(share(misfit, sum(exact.map((value) => value * value)))),
      powers: wanted.map((one, from) => share(Math.abs(sum(got[from]) - sum(one)), sum(one))),
    };
  });
  return {
    error: Math.max(...sides.map(({ error }) => error)),
    powerError: Math.max(...sides.flatMap(({ powers }) => powers)),
  };
}

function energyDefectOf(problem: Problem, solution: Solution): number {
  const sides = sidesOf(problem).map((side) => efficiencies(problem, side, solution, true));
  return Math.max(
    ...POLARIZATIONS.map((from) => Math.abs(sum(sides.map((side) => sum(side[from]))) - 1)),
  );
}

/** Solves by GMRES until that is slow or fails, and then by LU, as far as an LU is affordable. */
class Equation {
  #isHard: boolean;

  constructor(private readonly plan: TrialPlan, private readonly surface: Surface) {
    this.#isHard = plan.isHard;
  }

  /** Undefined if its linear system cannot be solved. */
  async solve(problem: Problem): Promise<Solution | undefined> {
    const { plan, surface } = this;
    const grid = quadratureGrid(problem, surface.points);
    const profile = profileOf(surface, computeMoments(surface, grid));
    const [{ offset }, modes, context] = [anchor(problem), modesWithin(problem), { cores: 1 }];
    if (!this.#isHard || modes > plan.mostDenseModes) {
      const solution = await unlessUnsolvable(() => {
        const operator = fast.assemble(problem, offset, plan.fast, profile);
        return fast.solve(problem, plan.fast, profile, operator, context);
      });
      this.#isHard = !solution || solution.iterations > SLOW * modes;
      if (solution || modes > plan.mostDenseModes) return solution;
    }
    return unlessUnsolvable(() => {
      const lu = dense.assemble(problem, offset, plan.dense, profile);
      return dense.solve(problem, plan.dense, profile, lu, context);
    });
  }

  /** Whether iterations have proved slow, and the problem is too large for an LU. */
  isBeyondReach(problem: Problem): boolean {
    return this.#isHard && modesWithin(problem) > this.plan.mostDenseModes;
  }
}

async function unlessUnsolvable(
  solve: () => Solution | Promise<Solution>,
): Promise<Solution | undefined> {
  try {
    return await solve();
  } catch (error) {
    if (error instanceof Error && isUnsolvable(error.message)) return undefined;
    throw error;
  }
}

export async function tryEquation(
  plan: TrialPlan,
  surface: Surface,
  reference: Solution,
): Promise<Trial> {
  const equation = new Equation(plan, surface);
  const referenceError = reference.resolution?.error ?? 0;
  const tried: { cutoff: number; error: number; powerError: number }[] = [];
  let verdict: Trial["verdict"] = "unsettled";
  let last: Solution | undefined;
  const least = () => tried.reduce((best, one) => one.error < best.error ? one : best);
  const diverges = () => tried.at(-1)!.error > DIVERGED * Math.max(least().error, referenceError);
  for (const cutoff of plan.cutoffs) {
    if (cutoff > plan.alwaysTried && (diverges() || least().error > PROMISING)) break;
    const problem = { ...plan.problem, cutoff };
    if (last && equation.isBeyondReach(problem)) break;
    const solution = await equation.solve(problem);
    if (!solution) break;
    tried.push({ cutoff, ...errorsOf(problem, solution, reference) });
    if (last && cutoff >= plan.leastSettled && errorsOf(problem, last, solution).error <= SETTLED) {
      verdict = "converged";
      break;
    }
    last = solution;
  }
  if (tried.length === 0) return { verdict: "unsolved", referenceError };

  const highest = tried.at(-1)!;
  const closest = verdict === "converged" ? highest : least();
  if (verdict !== "converged" && diverges()) verdict = "diverges";
  let energyDefect = null;
  if (plan.twin) {
    const twin = { ...plan.problem, ...plan.twin, cutoff: closest.cutoff };
    const solution = await new Equation(plan, surface).solve(twin);
    energyDefect = solution ? energyDefectOf(twin, solution) : Infinity;
  }
  return {
    verdict,
    closest: { ...closest, energyDefect },
    highest: { cutoff: highest.cutoff, error: highest.error },
    referenceError,
  };
}
