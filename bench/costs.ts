/** What realizations cost: through the pipeline, at large sizes, and where the equation is hard. */
import { join } from "../lib/base/path.ts";
import { type Baseline, luFlops } from "./baseline.ts";
import { probe, probeRun } from "./probes.ts";
import { figure, printTable } from "./table.ts";

const PAPER_UNKNOWNS = 39_712;

/** `roughlight run` of one of the paper's studies, on an empty store. */
async function runStudy(study: string, realizations: number, jobs: number, draw = "all") {
  const folder = Deno.makeTempDirSync();
  const flags = {
    profile: "paper",
    only: study,
    set: `realizations=${realizations}`,
    jobs,
    store: join(folder, "store"),
    out: join(folder, "out"),
  };
  try {
    return await probeRun([
      ...Object.entries(flags).map(([flag, value]) => `--${flag}=${value}`),
      `--set=draw=${draw}`,
    ]);
  } finally {
    Deno.removeSync(folder, { recursive: true });
  }
}

/** Everything is included: start-up, hashing, storage, averages and figures. */
export async function realizationCost({ name, rate }: Baseline): Promise<void> {
  const lu = luFlops(PAPER_UNKNOWNS) / rate;
  const rows = [];
  for (const [study, count] of [["silver", 200], ["glass", 400]] as const) {
    const run = await runStudy(study, count, 1);
    const cost = run.coreSeconds / count;
    const alone = await probe("solves", { material: study, count: 30, warmUp: 3 });
    rows.push([
      study,
      count,
      cost,
      `1/${figure(lu / cost)}`,
      run.megabytes,
      alone.coreSeconds,
      alone.megabytes,
    ]);
  }
  printTable(
    `One realization on the paper's grid, both polarizations. Its LU takes ${figure(lu)} ` +
      `core-seconds, scaled by N³ from ${name}`,
    ["Study", "Realizations", "Core-s in a run", "Of the LU", "MB", "Core-s, solver alone", "MB"],
    rows,
  );
}

/** By the first count V8 has compiled the solver, for which a lone worker uses the second core. */
const COUNTS = [48, 176];

/** The time that more realizations add to a run, so that start-up and figures cancel. */
export async function workerScaling(): Promise<void> {
  const rows = [];
  for (let round = 1; round <= 3; round++) {
    const runs = [];
    for (const jobs of [1, 2]) {
      const [short, long] = [
        await runStudy("silver", COUNTS[0], jobs, "none"),
        await runStudy("silver", COUNTS[1], jobs, "none"),
      ];
      runs.push({
        rate: (COUNTS[1] - COUNTS[0]) / (long.seconds - short.seconds),
        megabytes: long.megabytes,
      });
    }
    const [one, two] = runs;
    rows.push([round, one.rate, two.rate, two.rate / one.rate, one.megabytes, two.megabytes]);
  }
  const header = ["Round", "1 worker", "2 workers", "Ratio", "MB with 1", "MB with 2"];
  printTable("Silver realizations a second on the paper's grid", header, rows);
}

/** Points, and the side in wavelengths, for each method. */
const SIZES = {
  fast: [[319, 25], [511, 40], [1023, 80], [2047, 160]],
  rigorous: [[319, 25], [511, 40], [1023, 80]],
};
/** The one at which the rigorous method's estimate passes on this silver. */
const RIGOROUS_CUTOFF = 3.5;

/** Whole realizations, from drawing the surface on, in a process that has compiled the solver. */
export async function largeSizes(): Promise<void> {
  const rows = [];
  for (const method of ["fast", "rigorous"] as const) {
    for (const [points, size] of SIZES[method]) {
      const cutoff = method === "rigorous" ? RIGOROUS_CUTOFF : undefined;
      const count = points > 1023 ? 1 : 2;
      const request = { method, material: "silver", points, size, cutoff, count, warmUp: 1 };
      const [one, two] = [
        await probe("solves", request),
        await probe("solves", { ...request, cores: 2 }),
      ];
      const seconds = [one, two].map(({ setUp, solve }) => setUp + solve);
      rows.push([
        method,
        String(points),
        size,
        (one.unknowns / 2).toLocaleString("en"),
        one.iterations,
        seconds[0],
        one.megabytes,
        seconds[1],
        two.megabytes,
        seconds[0] / seconds[1],
      ]);
    }
  }
  const times = ["Seconds, 1 core", "MB", "Seconds, 2 cores", "MB", "Gain"];
  const header = ["Method", "Nx", "L/λ", "Modes", "Iterations", ...times];
  printTable("Silver at large sizes. Iterations are for one polarization", header, rows);
}

export async function hardCases(): Promise<void> {
  const rows = [];
  for (const rms of [0.025, 0.035, 0.045]) {
    const run = await probe("solves", { material: "lossless", rms, count: 3, warmUp: 0 });
    rows.push([rms, run.iterations, run.coreSeconds, run.megabytes]);
  }
  printTable(
    "Lossless silver on the paper's grid",
    ["δ/λ", "Iterations", "Core-seconds", "MB"],
    rows,
  );
}
