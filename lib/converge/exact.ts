/** Rigorous solutions of a point's surfaces, fine enough to stand for the truth. */
import { formatNumber, significant } from "../base/rounding.ts";
import { TOLERANCES } from "../methods/common/tolerance.ts";
import { LEVELS } from "../methods/rigorous/mesh.ts";
import { rigorous, toleranceFor } from "../methods/rigorous/method.ts";
import type { Solution } from "../optics/geometry/problem.ts";
import type { Point } from "../study/resolve/point.ts";
import type { Spectrum } from "../surface/spectrum.ts";
import { Texture } from "../surface/texture.ts";
import { type Change, changeBetween } from "./change.ts";
import type { Errors } from "./measured.ts";
import { type Trials, Unsolved, vary } from "./trials.ts";

/** Shares of the tolerance: the error that a reference aims at, and the most that it may have. */
const [AIM, ALLOWED] = [0.25, 0.5];
/** By how much the solver that a study's is compared with differs from it. */
export const SOLVER_RATIO = 100;
/** The least ratio of a reference's cutoff and levels to those of the rigorous study that it tests. */
const FINER = 1.2;

const inRange = (tolerance: number): number => significant(Math.max(tolerance, TOLERANCES[0]), 6);

/** They depend on neither the point's method nor its cutoff, so all of its variants share them. */
export async function exactSolutions(
  trials: Trials,
  point: Point,
  spectrum: Spectrum,
  surfaces: number,
  tolerance: number,
): Promise<Solution[] | Unsolved> {
  const { problem, points } = point;
  const texture = Texture.ofSpectrum(spectrum, problem.size, points, problem.wavelength);
  const cutoff = rigorous.chooseCutoff!(problem, texture);
  const solver = rigorous.configure({
    method: rigorous.name,
    tolerance: inRange(toleranceFor(AIM * tolerance)),
  });
  const solutions = await trials.solutions(
    vary(point, { cutoff, domain: "circle" }, solver),
    surfaces,
  );
  if (solutions instanceof Unsolved) return solutions;
  const worst = Math.max(...solutions.map(({ resolution }) => resolution?.error ?? 0));
  if (worst <= ALLOWED * tolerance) return solutions;
  const message = `its finest mesh leaves an estimated error of ${formatNumber(100 * worst, 2)}%`;
  return new Unsolved("refused", message);
}

/** The least or the most of each part of some solutions' meshes. */
function meshOf(solutions: Solution[], pick: (...values: number[]) => number) {
  const all = solutions.flatMap(({ resolution }) => resolution ?? []);
  return all[0] && {
    cutoff: pick(...all.map(({ cutoff }) => cutoff)),
    levels: all[0].levels.map((_, i) => pick(...all.map(({ levels }) => levels[i]))),
  };
}

/**
 * A rigorous point's errors, each with the other part of the mesh as fine as the reference's. Where
 * its surfaces took different meshes, the coarsest stands for all. A smaller step of the cutoff
 * than `leastStep` may add no mode that the light couples to.
 */
export async function meshErrors(
  trials: Trials,
  point: Point,
  ownTolerance: number,
  { own, exact, leastStep }: { own: Solution[]; exact: Solution[]; leastStep: number },
): Promise<
  Errors & { cutoff: Change | null; solver: Change | null; compared?: number } | Unsolved
> {
  const [coarse, reached] = [meshOf(own, Math.min), meshOf(exact, Math.max)];
  if (!coarse || !reached) { // A flat surface has no mesh.
    const none = changeBetween(point.problem, own, exact);
    return { cutoff: none, levels: none, solver: none };
  }
  const tight = inRange(ownTolerance / SOLVER_RATIO);
  const solve = (cutoff: number, levels: number[], tolerance: number) =>
    trials.solutions(
      vary(point, { cutoff }, rigorous.configure({ cutoff, levels, tolerance })),
      own.length,
    );
  const change = (trial: Solution[] | Unsolved, reference: Solution[] | Unsolved): Change | null =>
    trial instanceof Unsolved || reference instanceof Unsolved
      ? null
      : changeBetween(point.problem, trial, reference);
  // A part of the mesh that is compared with itself would seem to have no error.
  const fine = {
    cutoff: Math.max(reached.cutoff, FINER * coarse.cutoff, coarse.cutoff + leastStep),
    levels: reached.levels.map((best, i) =>
      Math.min(LEVELS.most, Math.max(best, Math.ceil(FINER * coarse.levels[i])))
    ),
  };
  const isReached = fine.cutoff === reached.cutoff &&
    fine.levels.every((count, i) => count === reached.levels[i]);
  const reference = isReached ? exact : await solve(fine.cutoff, fine.levels, tight);
  if (reference instanceof Unsolved) return reference;
  return {
    cutoff: change(await solve(coarse.cutoff, fine.levels, tight), reference),
    levels: change(await solve(fine.cutoff, coarse.levels, tight), reference),
    solver: change(
      await solve(coarse.cutoff, coarse.levels, ownTolerance),
      await solve(coarse.cutoff, coarse.levels, tight),
    ),
    compared: fine.cutoff,
  };
}
