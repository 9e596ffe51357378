/** How wrong a solution may be, from the solution itself: see docs/rigorous.md. */
import { norm } from "../../numerics/complex.ts";
import type { Ways } from "./mesh.ts";
import type { MeshSolution } from "./solve_mesh.ts";

/** However the tails fall, the error is taken to fall to between these shares of what it was. */
const SHRINKAGE = { least: 0.14, most: 0.75 };
/** A tail below this share of the other causes no error that matters. */
const NEGLIGIBLE = 0.01;

/** A smaller absorptance is judged as if it were this. */
const LEAST_ABSORBED = 0.1;

/** The ways in which a solution's spectra are cut short enough to matter. */
export function openWays({ tails: { across, down } }: MeshSolution): Ways {
  return { across: across >= NEGLIGIBLE * down, down: down >= NEGLIGIBLE * across };
}

/** The larger of the relative changes of the efficiencies and of the amplitudes, as 2-norms. */
function changeOf(coarse: Float64Array, fine: Float64Array): number {
  const efficiencies = (light: Float64Array): Float64Array =>
    Float64Array.from(
      { length: light.length / 2 },
      (_, i) => light[2 * i] ** 2 + light[2 * i + 1] ** 2,
    );
  const relative = (a: Float64Array, b: Float64Array): number =>
    norm(a.map((value, i) => value - b[i])) / norm(b) || 0;
  return Math.max(relative(coarse, fine), relative(efficiencies(coarse), efficiencies(fine)));
}

/** The largest change of any medium's share of p + s light, over all that is absorbed. */
function absorbedChange({ taken: before }: MeshSolution, { taken: after }: MeshSolution): number {
  const all = Math.max(LEAST_ABSORBED, after.reduce((sum, share) => sum + share, 0));
  return Math.max(0, ...after.map((share, i) => Math.abs(share - before[i]))) / all;
}

/** r of (R11): the factor by which the tails' energy fell from one mesh to the next. */
export function shrinkageOf(coarse: MeshSolution, fine: MeshSolution): number {
  const open = openWays(fine);
  const falls = (["across", "down"] as const).filter((way) => open[way])
    .map((way) => fine.tails[way] / coarse.tails[way] || 0);
  return Math.min(Math.max(SHRINKAGE.least, ...falls), SHRINKAGE.most);
}

/**
 * (R11). The change from one mesh to the next is measured. The tails say by what factor the error
 * fell in that step: by reciprocity it is of second order in the field that is left out, as they are.
 */
export function errorsOf(
  coarse: MeshSolution,
  fine: MeshSolution,
): { coarse: number; fine: number } {
  const change = Math.max(
    absorbedChange(coarse, fine),
    ...fine.lit.map((light, side) => changeOf(coarse.lit[side], light)),
  );
  const shrinkage = shrinkageOf(coarse, fine);
  const error = change / (1 - shrinkage);
  return { coarse: error, fine: shrinkage * error };
}
