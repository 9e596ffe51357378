import { deepStrictEqual, ok, strictEqual } from "node:assert";
import { csvRows, Project, TINY } from "../../study/project.ts";

Deno.test("precision aims at the directions, and changing them reruns only the last step", async () => {
  const surface = { ...TINY.surface, size: "2 um", points: 32 };
  const directions = { theta: [10, 40], phi: [0, 100], aperture: 8 };
  const study = { ...TINY, surface, realizations: undefined, precision: "1%", directions };
  using project = new Project({ studies: { s: study } });
  await project.ran("--jobs", "1");
  const { realizations, sampling_error } = JSON.parse(project.read("out/s/summary.json"));
  ok(sampling_error.directions <= 0.01 && sampling_error.drc > 0.05);
  const rows = csvRows(project.read("out/s/directions.csv"));

  const more = { ...directions, theta: [10, 40, 55] };
  const fixed = { ...study, precision: undefined, realizations, directions: more };
  project.write("pipeline.yaml", JSON.stringify({ studies: { s: fixed } }));
  const { tasks } = await project.json("run", "--jobs", "1");
  strictEqual(tasks.solve.ran, 0);
  deepStrictEqual(tasks.average, { ran: 1, cached: realizations / 32 });
  deepStrictEqual(csvRows(project.read("out/s/directions.csv")).slice(0, rows.length), rows);
});
