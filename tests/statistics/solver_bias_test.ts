import assert from "node:assert/strict";
import { fast } from "../../lib/methods/fast/method.ts";
import { directions } from "../../lib/optics/geometry/directions.ts";
import { biasSummary, biasWarnings } from "../../lib/output/tables/bias_summary.ts";
import { changesOf, solverBias } from "../../lib/statistics/solver_bias.ts";
import { computeMoments } from "../../lib/surface/moments.ts";
import task from "../../tasks/bias.ts";
import { noise } from "../numerics/checks.ts";
import { near, rough } from "../optics/cases.ts";

const problemOf = (size) => ({
  wavelength: 1,
  media: { incident: 1, layers: [], substrate: [2.25, 0] },
  size: [size, size],
  cutoff: 2,
  domain: "circle",
  transmission: false,
  incidence: { theta: 10, phi: 0 },
});

/** Two solutions of noise. The first has the powers from p incidence multiplied by `factor`. */
function solvedTwice(problem, factor, seed) {
  const amplitudes = noise(8 * directions(problem, "reflected").length, seed);
  const tight = { amplitudes, specular: noise(8, seed) };
  const scaled = (values) => values.map((x, i) => i % 8 < 4 ? x * Math.sqrt(factor) : x);
  const loose = { amplitudes: scaled(amplitudes), specular: scaled(tight.specular) };
  return { tolerance: 1e-4, sides: changesOf(problem, { reflected: loose }, { reflected: tight }) };
}

Deno.test("a common factor on the power is the bias, however the surfaces scatter", () => {
  const problem = problemOf(3);
  const bias = solverBias(problem, [1, 2, 3].map((seed) => solvedTwice(problem, 1.02, seed)));
  const { diffuse, total, drc } = biasSummary(bias).reflected;
  for (const found of [diffuse.p, total.p, drc]) near(found, 0.02, 1e-12);
  for (const found of [diffuse.s, total.s, diffuse.stderr.p]) near(found, 0, 1e-12);
});

Deno.test("with no diffuse light and one surface, only the beam has a bias", () => {
  const problem = problemOf(0.3);
  const bias = solverBias(problem, [solvedTwice(problem, 1.02, 1)]);
  const { diffuse, total, drc } = biasSummary(bias).reflected;
  assert.deepEqual([diffuse.p, drc, total.stderr.p], [null, null, null]);
  near(total.p, 0.02, 1e-12);
});

Deno.test("a tight solve that does not converge leaves the bias unknown, and fails nothing", async () => {
  const [problem, surface] = [problemOf(3), rough({ size: 3, points: 16 })];
  const inputs = { surface, moments: computeMoments(surface, [24, 24]) };
  const { solve } = fast;
  const failing = async (message) => {
    fast.solve = () => Promise.reject(new Error(message));
    const solver = fast.configure({});
    return await task.run({ problem, solver }, inputs, {}).finally(() => fast.solve = solve);
  };
  await assert.rejects(failing("out of memory"), /out of memory/);
  const bias = solverBias(problem, [
    solvedTwice(problem, 1, 1),
    await failing("the solve did not converge"),
  ]);
  assert.equal(biasSummary(bias), null);
  assert.match(
    biasWarnings({ solver: { tolerance: 0.01 } }, bias)[0],
    /tolerance 0.01 is unknown, as at 0.0001 the solve did not converge/,
  );
});
