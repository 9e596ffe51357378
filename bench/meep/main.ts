/**
 * Error against time on a steep dielectric surface, by Meep's FDTD and by the rigorous method, for
 * both polarizations on one core. It needs Debian's `python3-meep`.
 * Usage: `main.ts [RESOLUTION...]`, in pixels a wavelength, each a multiple of 10.
 */
import { fromFileUrl } from "../../lib/base/path.ts";
import { type SolveOptions, type SolveResult, solveSurface } from "../../lib/solver.ts";
import { lastLine } from "../probes.ts";
import { printTable } from "../table.ts";
import { usage } from "../usage.ts";

const PYTHON = "/usr/bin/python3";
const RESOLUTIONS = ["10", "20", "40"];
/** The mesh of the reference's own solver, which is converged to 3e-5. */
const CONVERGED = { cutoff: 8, levels: [9, 12], tolerance: 1e-6 };
const SETTINGS: Record<string, Partial<SolveOptions>> = {
  "cutoff 4, 4 + 5 levels, tolerance 1e-2": { cutoff: 4, levels: [4, 5], tolerance: 1e-2 },
  "cutoff 4.5, 4 + 6 levels, tolerance 1e-3": { cutoff: 4.5, levels: [4, 6], tolerance: 1e-3 },
  "default settings": {},
  "tolerance 1e-6": { tolerance: 1e-6 },
};
/** Each time is the mean of this many solves, after as many that compile the solver. */
const REPEATS = 5;

const pathOf = (file: string): string => fromFileUrl(new URL(file, import.meta.url));
const { heights, size, eps: [epsilon] } = JSON.parse(
  Deno.readTextFileSync(pathOf("../../tests/fixtures/reference/steep_surfaces.json")),
).cases.find(({ name }: { name: string }) => name === "textured_zinc_oxide");
const points = Math.sqrt(heights.length);

const solve = (settings: Partial<SolveOptions>): Promise<SolveResult> =>
  solveSurface(
    { points: [points, points], size: [size, size], heights: Float64Array.from(heights) },
    { wavelength: 1, epsilon: [epsilon, 0], transmission: true, method: "rigorous", ...settings },
  );

/** Each side's diffuse efficiencies, and the time that they took. */
interface Found {
  sides: number[][];
  coreSeconds: number;
}

const diffuseOf = ({ reflected, transmitted }: SolveResult) =>
  [reflected, transmitted!].map((side) => side.filter(({ order }) => order.some((m) => m !== 0)));

const sidesOf = (result: SolveResult): number[][] =>
  diffuseOf(result).map((side) =>
    side.flatMap(({ efficiency: e }) => [e.p_to_p, e.p_to_s, e.s_to_p, e.s_to_s])
  );

async function byRigorous(name: string): Promise<Found & { first: number }> {
  const times = [usage().coreSeconds];
  let result: SolveResult | undefined;
  for (let i = 0; i < 2 * REPEATS; i++) {
    result = await solve(SETTINGS[name]);
    times.push(usage().coreSeconds);
  }
  const coreSeconds = (times[2 * REPEATS] - times[REPEATS]) / REPEATS;
  return { sides: sidesOf(result!), coreSeconds, first: times[1] - times[0] };
}

async function byMeep(file: string, resolution: string): Promise<Found & { version: string }> {
  const { success, stdout, stderr } = await new Deno.Command(PYTHON, {
    args: [pathOf("fdtd.py"), file, resolution],
    env: { OMP_NUM_THREADS: "1", OPENBLAS_NUM_THREADS: "1" },
  }).output();
  if (!success) throw new Error(`Meep failed: ${new TextDecoder().decode(stderr)}`);
  return JSON.parse(new TextDecoder().decode(stdout).match(/^\{.*$/m)![0]);
}

async function compare(resolutions: string[]): Promise<void> {
  const converged = await solve(CONVERGED);
  const squares = (values: number[]): number => values.reduce((sum, v) => sum + v * v, 0);
  /** The relative 2-norm, on the worse side. */
  const errorOf = ({ sides }: Found): string => {
    const errors = sidesOf(converged).map((side, i) =>
      Math.sqrt(squares(side.map((value, j) => value - sides[i][j])) / squares(side))
    );
    return `${(100 * Math.max(...errors)).toPrecision(2)}%`;
  };
  const rows: [string, string, number, number | string][] = [];
  const file = await Deno.makeTempFile({ suffix: ".json" });
  try {
    const orders = diffuseOf(converged).map((side) => side.map(({ order }) => order));
    await Deno.writeTextFile(file, JSON.stringify({ heights, points, size, epsilon, orders }));
    for (const resolution of resolutions) {
      const found = await byMeep(file, resolution);
      const name = `Meep ${found.version}, ${resolution} pixels a wavelength`;
      rows.push([name, errorOf(found), found.coreSeconds, ""]);
      console.error(`${name}: ${errorOf(found)} in ${found.coreSeconds.toFixed(1)} core-seconds`);
    }
  } finally {
    await Deno.remove(file);
  }
  const longest = Math.max(...rows.map(([, , seconds]) => seconds));
  for (const name of Object.keys(SETTINGS)) {
    const found = await lastLine<Found & { first: number }>([pathOf("main.ts"), "--case", name]);
    rows.push([`Rigorous, ${name}`, errorOf(found), found.coreSeconds, found.first]);
  }
  printTable(
    "Textured zinc oxide",
    ["Solver", "Error", "Core-seconds", "The first in a process", "Times faster"],
    rows.map((row) => [...row, longest / row[2]]),
  );
}

if (Deno.args[0] === "--case") console.log(JSON.stringify(await byRigorous(Deno.args[1])));
else await compare(Deno.args.length > 0 ? Deno.args : RESOLUTIONS);
