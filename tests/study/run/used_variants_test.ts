import assert from "node:assert/strict";
import { readDag } from "../../../lib/study/load/dag.ts";
import { usedVariants } from "../../../lib/study/run/used_variants.ts";

Deno.test("a run hashes only the modules that its points use", () => {
  const [solve, plot] = ["solve", "plot"].map((wanted) =>
    readDag({}, { value: {}, locate: () => "" }, ".").find(({ name }) => name === wanted)
  );
  const points = [{ solver: { method: "fast" } }];
  const { fast } = solve.variants;
  assert.deepEqual(usedVariants(solve, points), { module: fast, variants: { fast } });
  assert.deepEqual(usedVariants(plot, points), { module: plot.module, variants: {} });
  const mixed = [...points, { solver: { method: "another" } }];
  assert.deepEqual(usedVariants(solve, mixed), { module: solve.module, variants: { fast } });
});
