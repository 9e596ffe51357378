/**
 * How many times fewer realizations the control variate needs than the plain mean, for the same
 * error, on the paper's grid. Both estimators average the same solutions.
 *
 *     deno run -A bench/control_variate.ts [REALIZATIONS] [glass|silver]
 */
import type { Complex } from "../lib/numerics/complex.ts";
import { quadratureGrid } from "../lib/optics/grid.ts";
import { anchor, defaultCutoff, snapIncidence } from "../lib/optics/lattice.ts";
import type { Setup, Solution } from "../lib/optics/problem.ts";
import { chooseSolver } from "../lib/optics/solver.ts";
import { sumBlock } from "../lib/statistics/block.ts";
import type { Average, Ensemble } from "../lib/statistics/ensemble.ts";
import { foldBlocks } from "../lib/statistics/fold.ts";
import { relativeError } from "../lib/statistics/precision.ts";
import assembleTask from "../tasks/assemble.ts";
import momentsTask from "../tasks/moments.ts";
import solveTask from "../tasks/solve.ts";
import surfaceTask from "../tasks/surface.ts";

const MATERIALS: Record<string, Complex> = { glass: [2.64, 0], silver: [-7.5, 0.24] };
const [count, material] = [Number(Deno.args[0] ?? 32), Deno.args[1] ?? "glass"];
if (!(count >= 3) || !MATERIALS[material]) {
  console.error("usage: control_variate.ts [REALIZATIONS ≥ 3] [glass|silver]");
  Deno.exit(2);
}

const wavelength = 457.9e-9;
const size = [25 * wavelength, 25 * wavelength] as const;
const points = [319, 319] as const;
const correlation = [wavelength / 4, wavelength / 4] as const;
const spectrum = { kind: "gaussian", rms: 0.025 * wavelength, correlation } as const;
const source = { kind: "spectrum", spectrum, size, points } as const;
const setup: Setup = {
  wavelength,
  media: { incident: 1, layers: [], substrate: MATERIALS[material] },
  size,
  cutoff: defaultCutoff(wavelength, size, points),
  domain: "circle",
  transmission: false,
};
const incidence = snapIncidence({ ...setup, incidence: { theta: 18.24, phi: 45 } })!;
const problem = { ...setup, incidence };
const solver = chooseSolver({});

const context = { cores: 1, files: {} };
const grid = quadratureGrid(setup, points);
const solutions: Solution[] = [];
for (let realization = 0; realization < count; realization++) {
  const surface = await surfaceTask.run({ surface: source, seed: 1, realization }, {}, context);
  const moments = await momentsTask.run({ grid }, { surface }, context);
  const operator = { setup, offset: anchor(problem).offset, solver };
  const assemble = await assembleTask.run(operator, { surface, moments }, context);
  const inputs = { surface, moments, assemble };
  solutions.push(await solveTask.run({ setup, incidence, solver }, inputs, context));
}

const [plain, controlled] = (["mean", "control-variate"] as const).map((estimator) => {
  const ensemble: Ensemble = { problem, surface: source, estimator, polarizations: [], cones: [] };
  return foldBlocks(ensemble, { solver, seed: 1 }, [sumBlock(ensemble, solutions)]);
});

function report(name: string, variance: (average: Average) => number): void {
  console.log(`${name.padEnd(34)}${(variance(plain) / variance(controlled)).toFixed(1)}`);
}

console.log(`${material}, 319² points, 25λ, ${count} realizations: times fewer realizations`);
report("the error that `precision` uses", (average) => relativeError(average) ** 2);
for (const channel of ["p_to_p", "p_to_s", "s_to_p", "s_to_s"]) {
  report(
    `DRC ${channel}, over all directions`,
    ({ reflected, channels }) =>
      reflected.diffuse.stderr[channels.indexOf(channel)].reduce(
        (sum, error) => sum + error ** 2,
        0,
      ),
  );
}
report(
  "incoherent power, unpolarized",
  ({ reflected, channels }) =>
    reflected.power[channels.indexOf("unpolarized_to_all")].incoherent.stderr! ** 2,
);
