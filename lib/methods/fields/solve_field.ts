/** Solves for the whole field, on a mesh that is refined until the field on the surfaces settles. */
import { norm, type Pair } from "../../numerics/complex.ts";
import { checkInterfacesApart, interfacesOf } from "../../optics/geometry/interfaces.ts";
import { mismatchOf } from "../../optics/geometry/fine_roughness.ts";
import type { Problem } from "../../optics/geometry/problem.ts";
import { type Profile, profilesOf } from "../../surface/moments.ts";
import { SLOPE } from "../../surface/texture.ts";
import { shrinkageOf } from "../rigorous/estimate.ts";
import { bandOf, Landscape } from "../rigorous/landscape.ts";
import { type Judge, refinement, type Rigorous } from "../rigorous/refine.ts";
import type { MeshSolution } from "../rigorous/solve_mesh.ts";
import { FieldReader, POINT_WIDTH, SIDES_OF_INTERFACE, VECTOR_WIDTH } from "./field_reader.ts";
import { combineWaves, flatWavefield, turned, type Wavefield, wavefieldOf } from "./wavefield.ts";
import { solveOnCores } from "../../numerics/slabs/slab_solver.ts";
import type { SolveContext } from "../common/method.ts";

/** A field that is weaker than this share of the incident one is judged as if it were that strong. */
const WEAKEST = 0.1;

/** The relative 2-norm of the change of E on a rough interface, where that is largest. */
function changeOf(problem: Problem, coarse: Wavefield, fine: Wavefield): number {
  const [before, after] = [coarse, fine].map((field) => ({
    reader: new FieldReader(field, { points: fine.grid, origin: [0, 0] }),
    wave: field.waves[0],
  }));
  const changes = interfacesOf(problem.media).map(({ surface }, index) => {
    let [change, size] = [0, 0];
    for (const side of surface === undefined ? [] : SIDES_OF_INTERFACE) {
      const [a, b] = [before, after].map(({ reader, wave }) =>
        reader.onInterface(wave, index, side)
      );
      for (let at = 0; at < a.length; at++) {
        if (at % POINT_WIDTH >= VECTOR_WIDTH) continue;
        change += (a[at] - b[at]) ** 2;
        size += b[at] * b[at];
      }
    }
    return Math.sqrt(change / Math.max(size, WEAKEST * WEAKEST * after.reader.count));
  });
  return Math.max(...changes);
}

/**
 * Collocation is far more accurate on a slab's faces than between them. There its error is about
 * the first degree that is left out, which follows from how the last ones fall.
 */
function depthError({ waves: [{ slabs }] }: Wavefield): number {
  return Math.max(...slabs.map((degrees) => {
    const sizes = degrees.map(norm);
    // A standing wave may have only even degrees, or only odd ones.
    const [third, second, last] = sizes.slice(-3);
    const fall = Math.min(1, Math.sqrt(last / third) || 0);
    return fall * Math.max(last, fall * second) / Math.max(norm(Float64Array.from(sizes)), WEAKEST);
  }));
}

/** For p + s incidence. */
function mixed(problem: Problem, solution: MeshSolution): Wavefield {
  const { waves, ...field } = wavefieldOf(problem, solution);
  return { ...field, waves: [combineWaves(waves, waves.map(() => Math.SQRT1_2))] };
}

/** (R15) of docs/rigorous.md. The field is of first order in what a mesh leaves out. */
function judgeOf(problem: Problem, landscape: Landscape): Judge {
  return {
    errorsOf(coarse, fine) {
      const shrinkage = Math.sqrt(shrinkageOf(coarse, fine));
      const [before, after] = [mixed(problem, coarse), mixed(problem, fine)];
      const error = changeOf(problem, before, after) / (1 - shrinkage);
      return { coarse: error + depthError(before), fine: shrinkage * error + depthError(after) };
    },
    // A slope that is left out turns the field at a conductor by as much.
    bandError: (grid: Pair) =>
      Math.min(1, mismatchOf(problem.media)) *
      Math.sqrt(Math.max(...landscape.series.map((series) => series.sums(grid)[SLOPE]))),
  };
}

/**
 * For p and for s incidence of unit |E|.
 *
 * @throws {InputError} If two interfaces cross.
 * @throws {Error} If a solve does not converge.
 */
export function solveField(
  problem: Problem,
  solver: Rigorous,
  profile: Profile,
  { cores, progress }: SolveContext = { cores: 1 },
): Wavefield {
  const profiles = profilesOf(profile);
  checkInterfacesApart(problem.media, profiles);
  if (profiles.every(({ peak }) => peak === 0)) return turned(flatWavefield(problem));
  const landscape = new Landscape(problem, profile);
  const subject = { problem, landscape, keepsField: true, progress };
  const found = solveOnCores(refinement(subject, solver, judgeOf(problem, landscape)), cores);
  const resolution = { error: found.error, ...found.mesh, band: bandOf(problem, found.grid) };
  return { ...turned(wavefieldOf(problem, found)), resolution };
}
