/**
 * The rigorous method's time and memory with default settings, beside what a dry run estimates.
 * Each case runs in a process of its own. Usage: `rigorous.ts [WORD]`, for the cases with that word.
 */
import { fromFileUrl } from "../lib/base/path.ts";
import { solveCost } from "../lib/methods/choose_method.ts";
import { settle } from "../lib/methods/settle.ts";
import { PERFECT_CONDUCTOR } from "../lib/optics/geometry/problem.ts";
import { type Complex, generateSurface, type Layer, solveSurface } from "../lib/solver.ts";
import { gridMeasures } from "../lib/surface/spectrum_measures.ts";
import { Texture } from "../lib/surface/texture.ts";
import { lastLine, probe } from "./probes.ts";
import { printTable } from "./table.ts";
import { usage } from "./usage.ts";

/** Lengths are in wavelengths. */
interface Case {
  epsilon: Complex;
  rms: number;
  a: number;
  size: number;
  kind?: "exponential";
  layers?: Layer[];
}

const SILVER: Complex = [-7.5, 0.24];
const CASES: Record<string, Case> = {
  "The paper's silver": { epsilon: SILVER, rms: 0.025, a: 0.25, size: 25 },
  "Lossless silver, δ/a = 0.18": { epsilon: [-7.5, 0], rms: 0.045, a: 0.25, size: 25 },
  "Silver, δ/a = 0.3": { epsilon: SILVER, rms: 0.075, a: 0.25, size: 25 },
  "Ground glass, δ = 0.5λ, a = 5λ": { epsilon: [2.25, 0], rms: 0.5, a: 5, size: 25 },
  "Zinc oxide, δ/a = 0.3": { epsilon: [4, 0], rms: 0.1, a: 0.33, size: 8 },
  "Silicon, δ/a = 0.3": { epsilon: [15, 0.15], rms: 0.1, a: 0.33, size: 6 },
  "Exponential soil": { epsilon: [15, 3.5], rms: 0.05, a: 0.5, size: 8, kind: "exponential" },
  "Gold at 10 µm": { epsilon: [-2900, 1300], rms: 0.047, a: 0.47, size: 25 },
  "A perfect conductor": { epsilon: PERFECT_CONDUCTOR, rms: 0.1, a: 1, size: 25 },
  "A film on glass": {
    epsilon: [2.25, 0],
    rms: 0.04,
    a: 0.3,
    size: 8,
    layers: [{ epsilon: [4, 0], thickness: 0.25 }],
  },
};

async function measure({ epsilon, rms, a, size: side, kind, layers = [] }: Case) {
  const spectrum = { kind: kind ?? "gaussian", rms, correlation: [a, a] } as const;
  const n = 2 * Math.ceil(side * (kind ? 5.2 : 1.37 / a)) + 1;
  const [size, points] = [[side, side], [n, n]] as const;
  const transmission = epsilon[0] > 0 && epsilon[1] === 0;
  const media = { incident: 1, layers, substrate: epsilon };
  const [setup, incidence] = [{ wavelength: 1, media, size, transmission }, { theta: 18, phi: 45 }];
  const { problem, solver } = await settle(
    { ...setup, incidence, cutoff: NaN, domain: "circle" },
    points,
    { method: "rigorous" },
    NaN,
    () => ({ texture: Texture.ofSpectrum(spectrum, size, points, 1) }),
  );
  const { steepness } = gridMeasures(spectrum, size, points);
  const { seconds, bytes } = solveCost({ problem, points, solver, rms, steepness });
  const surface = generateSurface({ spectrum, size, points, seed: 1, realization: 0 });
  const options = { wavelength: 1, epsilon, layers, transmission, ...incidence };
  // A worker compiles the solver once, however many surfaces it solves.
  const small = generateSurface({
    spectrum,
    size: [2, 2],
    points: [9, 9],
    seed: 1,
    realization: 0,
  });
  await solveSurface({ ...small, heights: small.heights.map((z) => z / 10) }, {
    ...options,
    method: "rigorous",
  });
  const before = usage().coreSeconds;
  const result = await solveSurface(surface, { ...options, method: "rigorous" });
  const { coreSeconds, megabytes } = usage();
  const { reflectance, transmittance, resolution, iterations } = result;
  const leaving = reflectance.p + (transmittance?.p ?? 0);
  return {
    ...resolution!,
    iterations,
    leaving,
    megabytes,
    coreSeconds: coreSeconds - before,
    seconds,
    bytes,
  };
}

if (Deno.args[0] === "--case") {
  console.log(JSON.stringify(await measure(CASES[Deno.args[1]])));
} else {
  const rows = [];
  for (const name of Object.keys(CASES).filter((name) => name.includes(Deno.args[0] ?? ""))) {
    const unit = await probe("solves", { material: "silver", count: 3, warmUp: 2 });
    const found = await lastLine<Awaited<ReturnType<typeof measure>>>([
      fromFileUrl(import.meta.url),
      "--case",
      name,
    ]);
    rows.push([
      name,
      CASES[name].size,
      `${found.cutoff.toFixed(1)}, ${found.levels.join(" + ")}`,
      found.iterations,
      `${(100 * found.error).toFixed(2)}%`,
      found.leaving.toFixed(6),
      found.coreSeconds,
      found.coreSeconds / unit.coreSeconds,
      found.seconds,
      found.megabytes,
      found.bytes / 1e6,
    ]);
  }
  const mesh = ["Surface", "L/λ", "Cutoff, levels", "Products", "Error", "R + T"];
  printTable("The rigorous method", [
    ...mesh,
    "Core-seconds",
    "Fast silvers",
    "Estimated",
    "MB",
    "Estimated",
  ], rows);
}
