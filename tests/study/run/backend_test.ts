import assert from "node:assert/strict";
import { Store } from "../../../lib/engine/mod.ts";
import { createDag } from "../../../lib/study/run/expand.ts";
import { expandRun } from "../../../lib/study/run/targets.ts";
import { Project, TINY } from "../project.ts";

/** The keys of a study's solves, the GPU's files that were hashed, and the warnings. */
async function planOf(project, settings) {
  project.write("pipeline.yaml", { studies: { s: { ...TINY, ...settings } } });
  const { pipeline, studies } = await project.job();
  const store = Store.open(project.path("store"));
  const dag = await createDag(pipeline.tasks, store, studies);
  expandRun(dag, pipeline, studies);
  store.close();
  const paths = [...dag.graph.tasks.values()].flatMap(({ code }) => code.files.map((f) => f.path));
  return {
    solves: dag.graph.nodes.filter(({ task }) => task === "solve").map(({ key }) => key),
    files: paths.filter((path) => /numerics.gpu.|gpu_\w+\.ts$/.test(path)),
    warnings: JSON.stringify(studies[0].points[0].warnings),
  };
}

Deno.test("the back end enters the key, and only a run that uses the GPU hashes its code", async () => {
  using project = new Project();
  const plan = (settings) => planOf(project, settings);
  for (const method of ["auto", "rigorous"]) {
    const [plain, gpu] = [await plan({ method }), await plan({ method, backend: "gpu" })];
    assert.deepEqual(await plan({ method, backend: "cpu" }), plain);
    assert.deepEqual(plain.files, []);
    assert.ok(gpu.files.length > 10 && gpu.solves.length > 0);
    assert.ok(gpu.solves.every((key) => !plain.solves.includes(key)));
  }
  // The dense method keeps its own back end.
  const study = { method: "dense", dense: { backend: "portable" } };
  const dense = await plan({ ...study, backend: "gpu" });
  assert.deepEqual(dense.solves, (await plan(study)).solves);
  assert.match(dense.warnings, /the dense method has no GPU back end/);
});
