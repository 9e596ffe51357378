/**
 * Error against time for the fast and the rigorous method. The cases take turns, so that a busy
 * machine slows all alike. Usage: `equal_error.ts [WORD]`, for the surfaces with that word.
 */
import {
  type Complex,
  generateSurface,
  type SolveOptions,
  type SolveResult,
  solveSurface,
} from "../lib/solver.ts";
import { printTable } from "./table.ts";
import { usage } from "./usage.ts";

type Settings = Partial<SolveOptions>;

const rigorous = (more: Settings = {}): Settings => ({ method: "rigorous", ...more });
const fast = (cutoff: number): Settings => ({ method: "fast", cutoff, tolerance: 1e-4 });

/** Times are over the first case's. One that names no method is `auto`'s choice. */
const SURFACES: Record<string, { epsilon: Complex; rms: number; cases: Settings[] }> = {
  "The paper's silver": {
    epsilon: [-7.5, 0.24],
    rms: 0.025,
    cases: [fast(3.5), fast(5), rigorous({ cutoff: 3.1, levels: [3, 4] }), rigorous()],
  },
  "Silver of half the height": {
    epsilon: [-7.5, 0.24],
    rms: 0.0125,
    cases: [{ tolerance: 1e-4 }, rigorous()],
  },
  "The paper's glass": { epsilon: [2.64, 0], rms: 0.025, cases: [{ tolerance: 1e-4 }, rigorous()] },
};
const CONVERGED = rigorous({ cutoff: 5.5, levels: 5, tolerance: 1e-5 });
/** Each time is the median of these, after one more that compiles. */
const ROUNDS = 3;

const diffuseOf = ({ reflected }: SolveResult): number[] =>
  reflected.filter(({ order }) => order.some((m) => m !== 0))
    .flatMap(({ efficiency }) => Object.values(efficiency));

const squares = (values: number[]): number => values.reduce((sum, v) => sum + v * v, 0);

for (const [name, { epsilon, rms, cases }] of Object.entries(SURFACES)) {
  if (!name.includes(Deno.args[0] ?? "")) continue;
  const surface = generateSurface({
    spectrum: { kind: "gaussian", rms, correlation: [0.25, 0.25] },
    size: [25, 25],
    points: [319, 319],
    seed: 1,
    realization: 0,
  });
  const solve = (settings: Settings): Promise<SolveResult> =>
    solveSurface(surface, { wavelength: 1, epsilon, theta: 18, phi: 45, ...settings });
  const [results, times] = [new Array<SolveResult>(), cases.map(() => new Array<number>())];
  for (let round = 0; round <= ROUNDS; round++) {
    for (const [i, settings] of cases.entries()) {
      const before = usage().coreSeconds;
      results[i] = await solve(settings);
      if (round > 0) times[i].push(usage().coreSeconds - before);
    }
  }
  const converged = diffuseOf(await solve(CONVERGED));
  const medians = times.map((all) => all.sort((a, b) => a - b)[ROUNDS >> 1]);
  printTable(
    name,
    ["Method", "Cutoff", "Products", "Error, %", "Core-seconds", "Ratio"],
    results.map((result, i) => {
      const misses = diffuseOf(result).map((value, j) => value - converged[j]);
      const error = 100 * Math.sqrt(squares(misses) / squares(converged));
      const { method, cutoff, iterations } = result;
      return [method, cutoff, iterations, error, medians[i], medians[i] / medians[0]];
    }),
  );
}
