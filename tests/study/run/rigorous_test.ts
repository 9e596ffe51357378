/** The rigorous method and `auto`, as a study uses them. */
import assert from "node:assert/strict";
import { rigorous } from "../../../lib/methods/rigorous/method.ts";
import { Project, TINY } from "../project.ts";

const { method: _, ...OPEN } = { ...TINY, surface: { ...TINY.surface, points: undefined } };

const pointsOf = async (study) => {
  using project = new Project({ studies: { base: OPEN, s: { extends: "base", ...study } } });
  return (await project.job({ only: ["s"] })).studies[0].points;
};

Deno.test("auto decides for each sweep point, on shared surfaces, and says why", async () => {
  const points = await pointsOf({ sweep: { epsilon: [2.25, "-129+3.3i", "PEC"] } });
  assert.deepEqual(points.map(({ solver }) => solver.method), ["fast", "rigorous", "rigorous"]);
  assert.match(points[0].choice, /within the fast method's limit/);
  assert.match(points[1].choice, /past the fast method's limit of [\d.]+ on a metal/);
  assert.equal(points[2].folder, "epsilon_pec");
  assert.equal(new Set(points.map(({ surface }) => JSON.stringify(surface))).size, 1);
  for (const change of [{ levels: [4, 5] }, { cutoff: 1.2 }, { "surface.rms": "40 nm" }]) {
    const [{ solver, warnings }] = await pointsOf(change);
    assert.equal(solver.method, "rigorous");
    assert.equal(solver.raisesCutoff, !change.cutoff);
    assert.deepEqual(warnings, []);
  }
});

Deno.test("what a study cannot have is refused, or warned of, at its key", async () => {
  const refused = [
    [{ epsilon: "pec", method: "fast" }, /pipeline.yaml:\d+:\d+: the fast method cannot/],
    [{ film: { epsilon: "pec", thickness: "99 nm" } }, /only the substrate can be/],
    [{ levels: 1 }, /levels needs a whole number from 2/],
    [
      { "surface.rms": "1 um", "surface.correlation": "1 um", "surface.size": "150 um" },
      /too large.*GB/,
    ],
  ];
  for (const [change, message] of refused) await assert.rejects(pointsOf(change), message);
  const warning = async (change) =>
    (await pointsOf(change))[0].warnings.map((w) => w.message).join();
  assert.match(await warning({ method: "fast", levels: 4 }), /has no levels/);
  assert.match(
    await warning({ method: "fast", "surface.rms": "40 nm" }),
    /use the method rigorous/,
  );
  assert.match(await warning({ "surface.spectrum": "exponential" }), /grid's band|surfaces end at/);
});

Deno.test("auto raises the fast method's cutoff on a steeper metal, and then leaves it", async () => {
  const surface = { spectrum: "gaussian", correlation: "0.25 lambda", size: "12 lambda" };
  const [gentle, steeper, paper] = await pointsOf({
    epsilon: "-7.5+0.24i",
    surface: { ...surface, rms: "0.01 lambda" },
    sweep: { "surface.rms": ["0.0125 lambda", "0.017 lambda", "0.025 lambda"] },
  });
  const methods = [gentle, steeper, paper].map(({ solver }) => solver.method);
  assert.deepEqual(methods, ["fast", "fast", "rigorous"]);
  assert.ok(steeper.problem.cutoff > 1.1 * gentle.problem.cutoff);
});

Deno.test("where both methods are sound, auto takes the one whose record costs less", async () => {
  const { cost } = rigorous;
  const takenAt = async (change) => {
    rigorous.cost = (work) => ({ ...cost(work), ...change });
    return (await pointsOf({ epsilon: 2.25 }).finally(() => rigorous.cost = cost))[0];
  };
  const cheap = await takenAt({ seconds: 0 });
  assert.equal(cheap.solver.method, "rigorous");
  assert.match(cheap.choice, /should cost less than the fast method/);
  for (const change of [{}, { seconds: 0, bytes: Infinity }]) {
    assert.equal((await takenAt(change)).solver.method, "fast");
  }
});
