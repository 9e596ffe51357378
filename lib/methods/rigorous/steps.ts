/** The rigorous method's two steps. */
import { type SlabWork, solveOnCores } from "../../numerics/slabs/slab_solver.ts";
import { checkInterfacesApart } from "../../optics/geometry/interfaces.ts";
import { type Problem, sidesOf, type Solution } from "../../optics/geometry/problem.ts";
import { flatAbsorbed } from "../../optics/rayleigh/flat.ts";
import { scattered, type Scattering } from "../../optics/rayleigh/light.ts";
import { type Profile, profilesOf } from "../../surface/moments.ts";
import type { Assemble, Solve, SolveContext } from "../common/method.ts";
import { errorsOf } from "./estimate.ts";
import { bandOf, Landscape } from "./landscape.ts";
import { refinement, type Rigorous } from "./refine.ts";

/** Nothing is shared between angles that would be worth storing. */
export const assemble: Assemble<Rigorous, object> = ({ media }, _offset, _solver, profile) => {
  checkInterfacesApart(media, profilesOf(profile));
  return {};
};

function lightOf(problem: Problem, profile: Profile, scatterings: Scattering[]) {
  const [reflected, transmitted] = sidesOf(problem)
    .map((side, i) => scattered(problem, side, profile, scatterings[i]));
  return { reflected, ...transmitted && { transmitted } };
}

/** All of a solve but its linear systems. */
export function* solveWork(
  problem: Problem,
  solver: Rigorous,
  profile: Profile,
  { progress }: SolveContext,
): SlabWork<Solution> {
  if (profilesOf(profile).every(({ peak }) => peak === 0)) {
    const absorbed = flatAbsorbed(problem);
    return { ...lightOf(problem, profile, []), absorbed, residual: 0, iterations: 0 };
  }
  const landscape = new Landscape(problem, profile);
  const judge = { errorsOf, bandError: landscape.bandError.bind(landscape) };
  const found = yield* refinement({ problem, landscape, progress }, solver, judge);
  const { mesh, error, absorbed, residual, iterations } = found;
  return {
    ...lightOf(problem, profile, found.scatterings),
    absorbed,
    residual,
    iterations,
    resolution: { error, ...mesh, band: bandOf(problem, found.grid) },
  };
}

export const solve: Solve<Rigorous, object> = (problem, solver, profile, _, context): Solution =>
  solveOnCores(solveWork(problem, solver, profile, context), context.cores);
