import assert from "node:assert/strict";
import { pointsOf, TINY } from "../project.ts";

const SAMPLING = { seed: 7, precision: "5%", estimator: "control-variate", tolerance: 1e-6 };
const { realizations: _, ...BASE } = TINY;

async function unused(studies, selection = {}) {
  const points = await pointsOf({ studies }, { only: ["s"], ...selection });
  return points.flatMap(({ warnings }) => warnings)
    .filter(({ message }) => message.includes("draws and solves no surfaces"));
}

Deno.test("first order warns, at their lines, of sampling keys that the study itself gives", async () => {
  const warnings = await unused({ s: { ...BASE, ...SAMPLING, method: "first-order" } });
  assert.deepEqual(warnings.map(({ message }) => message.split(" ")[0]), Object.keys(SAMPLING));
  assert.equal(new Set(warnings.map(({ place }) => place)).size, 4);
  assert.ok(warnings.every(({ wrong }) => !wrong));
  const inherits = { s: { extends: "t", seed: 2 }, t: { ...BASE, method: "first-order" } };
  assert.equal((await unused(inherits)).length, 1);
});

Deno.test("a sampled study can be extended, swept or switched to first order in silence", async () => {
  const sampled = { ...BASE, ...SAMPLING };
  assert.deepEqual(await unused({ s: { extends: "t", method: "first-order" }, t: sampled }), []);
  assert.deepEqual(await unused({ s: sampled }, { set: ["method=first-order"] }), []);
  assert.deepEqual(
    await unused({ s: { ...sampled, sweep: { method: ["fast", "first-order"] } } }),
    [],
  );
  assert.deepEqual(await unused({ s: { ...TINY, seed: 1, method: "first-order" } }), []);
});
