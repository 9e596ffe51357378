/**
 * How often the 95% intervals of `fit` cover the truth, and how often it raises a flag:
 *
 *     deno run -A bench/fit.ts [TRIALS]
 *
 * The data are the Rayleigh–Rice formula's, at 40 angles, with Gaussian noise.
 */
import * as data from "../tests/fit/rayleigh_rice.ts";
import { printTable } from "./table.ts";

const trials = Number(Deno.args[0] ?? 200);
const RMS = 2e-9;
const VARY = ["surface.rms", "surface.correlation"];

/** A measured value and its stated error, from the truth and a normal deviate. */
type Noise = (truth: number, z: number) => [value: number, stderr: number | ""];

const floored: Noise = (truth, z) => {
  const stderr = Math.sqrt((0.05 * truth) ** 2 + 1e-11);
  return [truth + stderr * z, stderr];
};
const ofReading: Noise = (truth, z) => [truth * (1 + 0.1 * z), 0.1 * truth * (1 + 0.1 * z)];
const unstated: Noise = (truth, z) => [truth * (1 + 0.1 * z), ""];

const CASES: [name: string, correlation: number, noise: Noise][] = [
  ["5% and a floor, stated", 300e-9, floored],
  ["10%, stated as of each reading", 300e-9, ofReading],
  ["10%, not stated", 300e-9, unstated],
  ["10%, stated, and a = λ/50", 12.66e-9, ofReading],
];

const rows = [];
for (const [name, correlation, noise] of CASES) {
  const counts = { rms: 0, correlation: 0, undetermined: 0, misfit: 0, failed: 0 };
  for (let trial = 0; trial < trials; trial++) {
    const normal = data.normals(`${name}/${trial}`);
    const values = data.ANGLES.map((theta) => [
      theta,
      ...noise(data.inPlane(data.gaussian(RMS, correlation), theta), normal()),
    ]);
    const text = data.csv("theta,s_to_s,s_to_s_stderr", values);
    const { parameters: [rms, length], goodness, failure } = await data.fitText(
      text,
      data.MIRROR,
      VARY,
    );
    const covers = ({ value, stderr, limits }: typeof rms, truth: number) =>
      limits
        ? truth > (limits.low ?? 0) && truth < (limits.high ?? Infinity)
        : Math.abs(value - truth) < 1.96 * stderr!;
    counts.rms += Number(covers(rms, RMS));
    counts.correlation += Number(covers(length, correlation));
    counts.undetermined += Number(length.stderr === null);
    counts.misfit += Number(!goodness.fits);
    counts.failed += Number(failure !== undefined);
  }
  rows.push([
    name,
    ...Object.values(counts).map((count) => `${(100 * count / trials).toFixed(1)}%`),
  ]);
}
printTable(
  `${trials} trials each`,
  ["Noise", "Covers rms", "Covers correlation", "Undetermined", "Does not fit", "Not converged"],
  rows,
);
