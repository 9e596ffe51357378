/** The paper's problem at any size, solved by the pipeline's own tasks. */
import { fast } from "../lib/methods/fast/method.ts";
import type { Complex } from "../lib/numerics/complex.ts";
import { quadratureGrid } from "../lib/optics/geometry/grid.ts";
import { anchor, defaultCutoff, snapIncidence } from "../lib/optics/geometry/lattice.ts";
import type { Problem, Setup, Solution, Solver } from "../lib/optics/geometry/problem.ts";
import type { SurfaceSource } from "../lib/surface/source.ts";
import assembleTask from "../tasks/assemble.ts";
import momentsTask from "../tasks/moments.ts";
import solveTask from "../tasks/solve.ts";
import surfaceTask from "../tasks/surface.ts";

export const MATERIALS: Record<string, Complex> = {
  silver: [-7.5, 0.24],
  glass: [2.64, 0],
  lossless: [-7.5, 0],
};

/** Lengths are in wavelengths. The size is by default the one that keeps the paper's cutoff. */
export interface Recipe {
  material: string;
  points?: number;
  size?: number;
  rms?: number;
  /** Default the one that the points resolve. */
  cutoff?: number;
}

export interface Case {
  setup: Setup;
  problem: Problem;
  surface: Extract<SurfaceSource, { kind: "spectrum" }>;
}

export function paperCase(
  { material, points: n = 319, size: side, rms = 0.025, cutoff }: Recipe,
): Case {
  const wavelength = 457.9e-9;
  const length = (side ?? 25 * Math.floor(n / 2) / 159) * wavelength;
  const [size, points] = [[length, length], [n, n]] as const;
  const correlation = [wavelength / 4, wavelength / 4] as const;
  const spectrum = { kind: "gaussian", rms: rms * wavelength, correlation } as const;
  const setup: Setup = {
    wavelength,
    media: { incident: 1, layers: [], substrate: MATERIALS[material] },
    size,
    cutoff: cutoff ?? defaultCutoff(wavelength, size, points),
    domain: "circle",
    transmission: false,
  };
  const incidence = snapIncidence({ ...setup, incidence: { theta: 18.24, phi: 45 } })!;
  return {
    setup,
    problem: { ...setup, incidence },
    surface: { kind: "spectrum", spectrum, size, points },
  };
}

/** Surface and moments. */
export async function prepare({ setup, surface: source }: Case, realization: number) {
  const context = { cores: 1, files: {} };
  const surface = await surfaceTask.run({ surface: source, seed: 1, realization }, {}, context);
  const grid = quadratureGrid(setup, source.points);
  return { surface, moments: await momentsTask.run({ grid }, { surface }, context) };
}

/** One realization, with the seconds before the solve and in it. */
export async function realize(
  problemCase: Case,
  realization: number,
  { cores = 1, solver = fast.configure({}) }: { cores?: number; solver?: Solver } = {},
): Promise<{ solution: Solution; setUp: number; solve: number }> {
  const { setup, problem } = problemCase;
  const context = { cores, files: {} };
  const start = performance.now();
  const inputs = await prepare(problemCase, realization);
  const assemble = await assembleTask.run(
    { setup, offset: anchor(problem).offset, solver },
    inputs,
    context,
  );
  const middle = performance.now();
  const { incidence } = problem;
  const solution = await solveTask.run(
    { setup, incidence, solver },
    { ...inputs, assemble },
    context,
  );
  return { solution, setUp: (middle - start) / 1e3, solve: (performance.now() - middle) / 1e3 };
}
