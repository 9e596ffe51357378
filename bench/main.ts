/**
 * `deno task bench [PART…]` measures the solver, and prints the tables of docs/performance.md.
 * The other files here that say how to run them measure the engine, the readers and the estimators.
 */
import { type Baseline, measureBaseline } from "./baseline.ts";
import { hardCases, largeSizes, realizationCost, vectorWidths, workerScaling } from "./costs.ts";
import { paperTable } from "./paper_table.ts";
import { looseTolerances } from "./tolerance.ts";
import { transforms } from "./transforms.ts";

let measured: Promise<Baseline> | undefined;
const baseline = (): Promise<Baseline> => measured ??= measureBaseline();

const PARTS: Record<string, () => void | Promise<void>> = {
  cost: async () => realizationCost(await baseline()),
  table: async () => paperTable(await baseline()),
  vectors: vectorWidths,
  workers: workerScaling,
  fft: transforms,
  sizes: largeSizes,
  hard: hardCases,
  tolerance: looseTolerances,
};

const asked = Deno.args.length > 0 ? Deno.args : Object.keys(PARTS);
if (!asked.every((name) => Object.hasOwn(PARTS, name))) {
  console.error(`usage: deno task bench [${Object.keys(PARTS).join("|")}]…`);
  Deno.exit(2);
}
for (const name of asked) await PARTS[name]();
