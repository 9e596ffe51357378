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
      `1/${figure(lu / alone.coreSeconds)}`,
      alone.megabytes,
    ]);
  }
  printTable(
    `One realization on the paper's grid, both polarizations. Its LU takes ${figure(lu)} ` +
      `core-seconds, scaled by N³ from ${name}`,
    [
      "Study",
      "Realizations",
      "Core-s in a run",
      "Of the LU",
      "MB",
      "Core-s, solver alone",
      "Of the LU",
      "MB",
    ],
    rows,
  );
}

/** By the first count V8 has compiled the solver, for which a lone worker uses the second core. */
const COUNTS = [48, 176];

/** What the machine itself allows: two processes that share nothing, against one. */
async function processGain(): Promise<number> {
  const rate = async (): Promise<number> => {
    const { setUp, solve } = await probe("solves", { material: "silver", count: 40, warmUp: 16 });
    return 1 / (setUp + solve);
  };
  const [alone, pair] = [await rate(), await Promise.all([rate(), rate()])];
  return (pair[0] + pair[1]) / alone;
}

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
    const gains = [two.rate / one.rate, await processGain()];
    rows.push([round, one.rate, two.rate, ...gains, one.megabytes, two.megabytes]);
  }
  const header = [
    "Round",
    "1 worker",
    "2 workers",
    "Ratio",
    "Of 2 processes",
    "MB with 1",
    "MB with 2",
  ];
  printTable("Silver realizations a second on the paper's grid", header, rows);
}

/** The one at which the rigorous method's estimate passes on this silver. */
const RIGOROUS = { method: "rigorous", cutoff: 3.5 } as const;
const SIZES = [
  ...[[319, 25], [511, 40], [1023, 80], [2047, 160]].map((
    [points, size],
  ) => ({ method: "fast", points, size } as const)),
  ...[[319, 25], [511, 40], [1023, 80]].map(([points, size]) => ({ ...RIGOROUS, points, size })),
];

/** Whole realizations, from drawing the surface on, in a process that has compiled the solver. */
export async function largeSizes(): Promise<void> {
  const rows = [];
  for (const size of SIZES) {
    const run = await probe("cores", { ...size, material: "silver" });
    const [one, two] = run.seconds;
    const modes = (run.unknowns / 2).toLocaleString("en");
    const times = [one, two, one / two, run.megabytes];
    rows.push([size.method, String(size.points), size.size, modes, run.iterations, ...times]);
  }
  const times = ["Seconds, 1 core", "2 cores", "Gain", "MB"];
  const header = ["Method", "Nx", "L/λ", "Modes", "Iterations", ...times];
  printTable("Silver at large sizes. Iterations are for one polarization", header, rows);
}

/** A width that the processor lacks gives the next one's figures. */
export async function vectorWidths(): Promise<void> {
  const rows = [];
  for (const bits of ["128", "256", "512"]) {
    const seconds = [];
    for (const material of ["silver", "glass"]) {
      const env = { ROUGHLIGHT_VECTOR_BITS: bits };
      seconds.push((await probe("solves", { material, count: 20, warmUp: 8 }, env)).coreSeconds);
    }
    rows.push([bits, ...seconds]);
  }
  printTable("Core-seconds of the solver alone", ["Bits", "Silver", "Glass"], rows);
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
