/**
 * Holds the default settings to their claim on seeded draws: within 1% of a converged solve, or
 * saying that they are not. Usage: `defaults.ts [COUNT] [SEED] [LEAST MOST]`. With those two, it
 * takes only the draws of bare metals whose rms slope lies between them.
 */
import { type SolveResult, solveSurface } from "../lib/solver.ts";
import { isSpecular } from "../lib/optics/geometry/directions.ts";
import { rmsSlope } from "../lib/surface/height_statistics.ts";
import { type Draw, draw } from "./draws.ts";
import { usage } from "./usage.ts";

const CLAIM = 0.01;
/** The reference has this many times the default's cutoff, and refines its levels to 0.2%. */
const FINER = { cutoff: 1.5, tolerance: 2e-6 };

/** The relative 2-norm of the error of the diffuse efficiencies, on the worse side. */
function errorOf(found: SolveResult, exact: SolveResult): number {
  const errors = (["reflected", "transmitted"] as const).map((side) => {
    const [a, b] = [found, exact].map((result) =>
      (result[side] ?? []).filter((one) => !isSpecular(one)).flatMap((one) =>
        Object.values(one.efficiency)
      )
    );
    const squares = (values: number[]): number => values.reduce((sum, x) => sum + x * x, 0);
    return Math.sqrt(squares(a.map((value, i) => value - b[i])) / squares(b)) || 0;
  });
  return Math.max(...errors);
}

const [count = "120", seed = "check", least, most] = Deno.args;

function isWanted({ surface, options: { epsilon, layers } }: Draw): boolean {
  if (least === undefined) return true;
  const slope = rmsSlope(surface, surface.size);
  const isMetal = !layers && epsilon !== "pec" && epsilon[0] < epsilon[1];
  return isMetal && slope > Number(least) && slope <= Number(most);
}

const tally: Record<string, number> = {};
for (let [i, left] = [0, Number(count)]; left > 0; i++) {
  const drawn = draw(`${seed} ${i}`);
  if (!isWanted(drawn)) continue;
  left--;
  const { name, surface, options } = drawn;
  let [verdict, details] = ["an error: no result", ""];
  const start = usage().coreSeconds;
  const found = await solveSurface(surface, options).catch((error: Error) =>
    void (details = error.message)
  );
  if (found) {
    const seconds = usage().coreSeconds - start;
    const finer = { cutoff: FINER.cutoff * found.cutoff, tolerance: FINER.tolerance };
    const exact = await solveSurface(surface, { ...options, ...finer, method: "rigorous" });
    const [error, estimate] = [errorOf(found, exact), found.resolution?.error];
    const says = (estimate ?? 0) > CLAIM ? "says that it may not be" : "says nothing";
    verdict = `${found.method}, ${error <= CLAIM ? "within" : "NOT within"} 1%, ${says}`;
    details =
      `error ${error.toExponential(1)}, estimate ${estimate?.toExponential(1) ?? "none"}, ` +
      `reference's ${exact.resolution!.error.toExponential(1)}, ${seconds.toFixed(2)} s`;
  }
  tally[verdict] = (tally[verdict] ?? 0) + 1;
  console.log(`${i}: ${name}: ${verdict}: ${details}`);
}
console.table(tally);
