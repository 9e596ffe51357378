/**
 * The time of a profile against its length, beside that of the square surface of the same spectrum.
 * Usage: `deno run -A bench/profiles.ts`. Lengths are in wavelengths.
 */
import { type Complex, generateSurface, solveSurface } from "../lib/solver.ts";
import { printTable } from "./table.ts";
import { usage } from "./usage.ts";

const CORRELATION = 0.25;
/** Points in a wavelength, which hold all of the spectrum. */
const POINTS = 11;
const SIZES: [number, number][] = [[25, 25], [25, 0], [100, 0], [400, 0]];
/** Each time is the mean of as many realizations as fit in this many seconds, after a first. */
const SECONDS = 0.5;

const CASES: Record<string, { epsilon: Complex; rms: number; method: "fast" | "rigorous" }> = {
  "Glass, δ/a = 0.1, fast": { epsilon: [2.25, 0], rms: 0.025, method: "fast" },
  "Silver, δ/a = 0.1, fast": { epsilon: [-7.5, 0.24], rms: 0.025, method: "fast" },
  "Silver, δ/a = 0.1, rigorous": { epsilon: [-7.5, 0.24], rms: 0.025, method: "rigorous" },
};

async function milliseconds({ rms, ...options }: typeof CASES[string], size: [number, number]) {
  const solve = (realization: number) =>
    solveSurface(
      generateSurface({
        spectrum: { kind: "gaussian", rms, correlation: [CORRELATION, CORRELATION] },
        size,
        points: [POINTS * size[0], POINTS * size[1] || 1],
        seed: 1,
        realization,
      }),
      { wavelength: 1, theta: 20, phi: 30, cutoff: 3.2, tolerance: 1e-4, ...options },
    );
  await solve(0);
  const start = usage().coreSeconds;
  let count = 0;
  while (usage().coreSeconds - start < SECONDS) await solve(++count);
  return 1e3 * (usage().coreSeconds - start) / count;
}

const rows = [];
for (const [name, one] of Object.entries(CASES)) {
  const times = [];
  for (const size of SIZES) times.push(await milliseconds(one, size));
  rows.push([name, ...times, times[0] / times[1], times[3] / times[2]]);
}
printTable("Milliseconds of processor time a realization", [
  "Case",
  ...SIZES.map(([length, width]) => width ? `${length}λ × ${width}λ` : `${length}λ`),
  "Square ÷ profile",
  "400λ ÷ 100λ",
], rows);
