/** What a looser tolerance saves, and the bias that it leaves in an ensemble's diffuse power. */
import { fast } from "../lib/methods/fast/method.ts";
import { directions, isSpecular } from "../lib/optics/geometry/directions.ts";
import { jonesAt, jonesOf, POLARIZATIONS } from "../lib/optics/geometry/jones.ts";
import type { Problem, Solution } from "../lib/optics/geometry/problem.ts";
import { Running } from "../lib/statistics/running.ts";
import { paperCase, realize } from "./realization.ts";
import { printTable } from "./table.ts";
import { usage } from "./usage.ts";

const SURFACES = 12;
const REFERENCE = 1e-6;
const TOLERANCES = [1e-4, 1e-3, 1e-2];

/** The diffuse power that keeps its polarization, and that which changes it. */
function diffusePowers(problem: Problem, { reflected }: Solution): Float64Array {
  const powers = new Float64Array(2);
  directions(problem, "reflected").forEach((direction, i) => {
    if (isSpecular(direction)) return;
    const jones = jonesOf(reflected.amplitudes, i);
    for (const from of POLARIZATIONS) {
      for (const to of POLARIZATIONS) {
        const at = jonesAt(from, to);
        powers[from === to ? 0 : 1] += direction.flux * (jones[at] ** 2 + jones[at + 1] ** 2);
      }
    }
  });
  return powers;
}

export async function looseTolerances(): Promise<void> {
  const rows = [];
  for (const material of ["silver", "glass"]) {
    const problemCase = paperCase({ material });
    const solve = async (realization: number, tolerance: number) => {
      const [solver, start] = [fast.configure({ tolerance }), usage().coreSeconds];
      const { solution } = await realize(problemCase, realization, { solver });
      const seconds = usage().coreSeconds - start;
      return { powers: diffusePowers(problemCase.problem, solution), seconds };
    };
    for (const tolerance of [REFERENCE, ...TOLERANCES]) await solve(SURFACES, tolerance);
    const exact = new Running(2);
    const trials = TOLERANCES.map((tolerance) => ({ tolerance, bias: new Running(2), time: 0 }));
    for (let i = 0; i < SURFACES; i++) {
      const reference = (await solve(i, REFERENCE)).powers;
      exact.add(reference);
      for (const trial of trials) {
        const { powers, seconds } = await solve(i, trial.tolerance);
        trial.bias.add(powers.map((power, kind) => power - reference[kind]));
        trial.time += seconds;
      }
    }
    const percent = (values: Float64Array, kind: number): string =>
      (100 * values[kind] / exact.mean[kind]).toFixed(4);
    for (const { tolerance, bias, time } of trials) {
      const biases = [0, 1].map((k) => `${percent(bias.mean, k)} ± ${percent(bias.stderr(), k)}`);
      const spread = percent(exact.stderr().map((error) => error * Math.sqrt(SURFACES)), 0);
      rows.push([material, tolerance.toExponential(), time / trials[0].time, ...biases, spread]);
    }
  }
  printTable(
    `Looser tolerances, against ${REFERENCE.toExponential()} on the same ${SURFACES} surfaces`,
    ["Material", "Tolerance", "Time", "Bias, co-polarized (%)", "Crossed (%)", "Spread (%)"],
    rows,
  );
}
