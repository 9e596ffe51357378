/** From a pipeline to a ray tracer's files, through the command. */
import assert from "node:assert/strict";
import { join } from "../../../lib/base/path.ts";
import { readBsdf } from "../../../lib/formats/bsdf/read_bsdf.ts";
import { assertClose } from "../../formats/checks.ts";
import { utf8 } from "../../formats/maps/writers.ts";
import { fredIntegrals, zemaxIntegrals, zemaxOf } from "../../output/exports/integrals.ts";
import { csvRows, Project, ROOT, TINY } from "../../study/project.ts";

function assertBalanced(project, folder, name, powers) {
  const zemax = project.read(`${folder}/zemax_${name}.bsdf`);
  assertClose(zemaxIntegrals(zemax), powers, 0.01);
  assertClose(zemaxIntegrals(zemax), zemaxOf(zemax).blocks.map(({ tis }) => tis), 0.01);
  assertClose(fredIntegrals(project.read(`${folder}/fred_${name}.txt`)), powers, 0.01);
}

Deno.test("the tutorial's mirror gives the files and the figures that it shows", async () => {
  const page = Deno.readTextFileSync(join(ROOT, "docs/tutorial_ray_tracer.md"));
  using project = new Project(page.match(/^```yaml\n(.*?)^```$/ms)[1]);
  await project.json("run", "--set", "draw=none");
  const summaries = csvRows(project.read("out/mirror/sweep.csv"))
    .map(({ folder }) => JSON.parse(project.read(`out/mirror/${folder}/summary.json`)));
  const powers = summaries.map(({ reflectance }) => reflectance.incoherent.unpolarized);
  assertBalanced(project, "out/mirror", "brdf", powers);
  const rows = csvRows(project.read("out/mirror/abg.csv"));
  const [names, _, ...shown] = page.match(/^\| `theta0`.*?\n\n/ms)[0].trim().split("\n")
    .map((line) => line.replace(/[` ]/g, "").replaceAll("−", "-").split("|").slice(1, -1));
  assert.ok(shown.length > 1);
  for (const cells of shown) {
    const row = rows.find(({ theta0 }) => theta0 === cells[0]);
    assertClose(names.map((name) => Number(row[name])), cells.map(Number), 0.01);
  }
});

Deno.test("an ensemble's exports hold its powers and its BRDF, on both sides", async () => {
  const directions = { theta: 40, phi: 30 };
  using project = new Project({
    version: 1,
    studies: {
      s: {
        ...TINY,
        surface: { ...TINY.surface, size: "3 um", points: 48 },
        realizations: 32,
        estimator: "control-variate",
        transmission: true,
        back_face: "air",
        exports: ["zemax", "fred", "abg"],
        directions,
      },
    },
  });
  await project.json("run");
  const { reflectance, back_face: back } = JSON.parse(project.read("out/s/summary.json"));
  const powers = [reflectance, back.transmittance].map(({ incoherent }) => incoherent.unpolarized);
  assertBalanced(project, "out/s", "brdf", [powers[0]]);
  assertBalanced(project, "out/s", "btdf", [powers[1]]);
  assertClose(csvRows(project.read("out/s/abg.csv")).map(({ tis }) => Number(tis)), powers, 1e-5);

  const { tables: [{ scale }], bsdf_errors: errors } = JSON.parse(
    project.read("out/s/exports.json"),
  );
  assert.deepEqual(errors.map(({ side }) => side), ["reflected", "transmitted"]);
  for (const { sampling, total } of errors) assert.ok(sampling > 0 && total >= sampling);
  const [{ samples }] = readBsdf(utf8(project.read("out/s/zemax_brdf.bsdf")), "export").blocks;
  const { value } = samples.find(({ theta, phi }) => theta === directions.theta && phi === 0);
  const [row] = csvRows(project.read("out/s/directions.csv"));
  assertClose(value / scale, Number(row.unpolarized_to_all), 1e-5);
});

Deno.test("a wrong result takes the usual files away, and other sweeps get folders", async () => {
  const study = { ...TINY, method: "first-order", exports: "fred", incidence: { theta: [10, 20] } };
  using project = new Project({ version: 1, studies: { s: study } });
  const exported = () => project.list("out/s").filter((name) => name.includes("fred"));
  await project.json("run");
  assert.deepEqual(exported(), ["fred_brdf.txt"]);
  const { stderr } = await project.command("run", "--sweep", "surface.rms=10nm,150nm");
  assert.deepEqual(exported(), [
    "surface.rms_10nm/fred_brdf.txt",
    "surface.rms_150nm/fred_brdf_KNOWN_WRONG.txt",
  ]);
  const links = project.read("out/index.html").matchAll(/href="\.\/s\/([^"]*fred[^"]*)"/g);
  assert.deepEqual([...new Set(Array.from(links, ([, name]) => name))].sort(), exported());
  assert.match(stderr, /s\/surface.rms_150nm: the exports hold a result that is known to be wrong/);
});
