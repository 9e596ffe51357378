/**
 * `deno run -A bench/gpu.ts [fast|rigorous]… [POINTS]…` solves the paper's silver on the processor
 * and on the GPU, and prints the table of docs/gpu.md. POINTS is 319 for the paper's grid, and a
 * larger number widens the surface at the same cutoff.
 */
import process from "node:process";
import { currentGpu } from "../lib/numerics/gpu/device/gpu.ts";
import { GpuError } from "../lib/numerics/gpu/device/gpu_error.ts";
import { traffic } from "../lib/numerics/gpu/device/session.ts";
import { type SolveResult, solveSurface } from "../lib/solver.ts";
import { paperCase, prepare } from "./realization.ts";
import { printTable } from "./table.ts";
import { usage } from "./usage.ts";

const METHODS = ["fast", "rigorous"] as const;
const PAPER_POINTS = 319;
/** A surface this small is solved first, so that no time includes compiling the GPU's kernels. */
const WARM_UP_POINTS = 31;

function threadSeconds(): number {
  const { user, system } = process.threadCpuUsage();
  return (user + system) / 1e6;
}

async function measure(method: typeof METHODS[number], points: number, backend: "cpu" | "gpu") {
  const paper = paperCase({ material: "silver", points });
  const { surface } = await prepare(paper, 0);
  const { wavelength, media, incidence } = paper.problem;
  const options = { wavelength, epsilon: media.substrate, ...incidence, tolerance: 1e-4 };
  for (const key of Object.keys(traffic) as (keyof typeof traffic)[]) traffic[key] = 0;
  const [before, thread] = [usage(), threadSeconds()];
  const result = await solveSurface(surface, { ...options, method, backend });
  const after = usage();
  return {
    result,
    seconds: after.seconds - before.seconds,
    coreSeconds: after.coreSeconds - before.coreSeconds,
    threadSeconds: threadSeconds() - thread,
    ...traffic,
  };
}

/** The relative 2-norm of the difference of the diffuse amplitudes. */
function difference(...results: SolveResult[]): number {
  const [a, b] = results.map(({ reflected }) =>
    reflected.filter(({ order }) => order.some((m) => m !== 0))
      .flatMap(({ amplitude }) => Object.values(amplitude).flat())
  );
  const square = (values: number[]): number => values.reduce((sum, x) => sum + x * x, 0);
  return Math.sqrt(square(a.map((value, i) => value - b[i])) / square(a));
}

async function compare(method: typeof METHODS[number], points: number) {
  await measure(method, WARM_UP_POINTS, "gpu");
  // The processor's kernels, which both back ends use, are compiled for each size.
  await measure(method, points, "cpu");
  const [cpu, gpu] = [await measure(method, points, "cpu"), await measure(method, points, "gpu")];
  return {
    "Seconds, processor": cpu.seconds,
    "Seconds, GPU": gpu.seconds,
    "Speed-up": cpu.seconds / gpu.seconds,
    "Core-seconds of the solving thread, processor": cpu.threadSeconds,
    "Core-seconds of the solving thread, GPU": gpu.threadSeconds,
    "Core-seconds with the driver's threads, GPU": gpu.coreSeconds,
    "Iterations, processor": cpu.result.iterations,
    "Iterations, GPU": gpu.result.iterations,
    "Residual, GPU": gpu.result.residual.toExponential(1),
    "Difference of the diffuse amplitudes": difference(cpu.result, gpu.result).toExponential(1),
    "Dispatches": String(gpu.dispatches),
    "Submissions": gpu.submissions,
    "Read-backs": gpu.readBacks,
    "MB to the GPU": gpu.uploaded / 1e6,
    "MB from the GPU": gpu.downloaded / 1e6,
    "MB held on the GPU": gpu.mostHeld / 1e6,
  };
}

const methods = METHODS.filter((name) => Deno.args.includes(name));
const sizes = Deno.args.filter((word) => /^\d+$/.test(word)).map(Number);
if (methods.length + sizes.length < Deno.args.length || sizes.some((n) => n < WARM_UP_POINTS)) {
  console.error(`usage: bench/gpu.ts [fast|rigorous]… [POINTS, from ${WARM_UP_POINTS}]…`);
  Deno.exit(2);
}
try {
  const { name } = await currentGpu();
  for (const method of methods.length > 0 ? methods : METHODS) {
    for (const points of sizes.length > 0 ? sizes : [PAPER_POINTS]) {
      const rows = Object.entries(await compare(method, points));
      printTable(`Silver, ${points}² points, on ${name}`, ["", method], rows);
    }
  }
} catch (error) {
  if (!(error instanceof GpuError)) throw error;
  console.error(error.message);
  Deno.exit(1);
}
