/** Rough stacks and near fields, through the command. */
import assert from "node:assert/strict";
import { near, rough } from "../../optics/cases.ts";
import { csvRows, Project } from "../../study/project.ts";

/** A text map in nm, 1 µm wide. */
function mapText(realization) {
  const { heights } = rough({ rms: 12, a: 250, size: 1000, points: 12, realization });
  const rows = Array.from(
    { length: 12 },
    (_, row) => heights.slice(12 * row, 12 * row + 12).join(" "),
  );
  return `${rows.join("\n")}\n`;
}

const FILES = { "top.txt": mapText(0), "bottom.txt": mapText(1) };
const scan = (file) => ({
  file,
  scan_size: "1 um",
  height_unit: "nm",
  level: "mean",
  edges: "periodic",
});
const STUDY = { wavelength: "600 nm", epsilon: "-10+1i", incidence: { theta: 20 }, draw: "none" };
const FILM = { epsilon: "4+0.2i", thickness: "150 nm" };

Deno.test("two scans in a study are the two maps of solve, fields included", async () => {
  using project = new Project({
    studies: {
      both: {
        ...STUDY,
        surface: scan("top.txt"),
        film: { ...FILM, bottom: scan("bottom.txt") },
        fields: true,
      },
      buried: { ...STUDY, surface: { rms: 0 }, film: { ...FILM, bottom: scan("bottom.txt") } },
    },
  }, FILES);
  await project.ran();
  const read = (name) => JSON.parse(project.read(name));
  const solved = await project.json(
    "solve",
    "top.txt",
    ...[
      "--size",
      "1um",
      "--height-unit",
      "nm",
      "--wavelength",
      "600nm",
      "--epsilon=-10+1i",
      "--theta",
      "20",
    ],
    ...[
      "--film-epsilon",
      "4+0.2i",
      "--film-thickness",
      "150nm",
      "--film-bottom",
      "bottom.txt",
      "--fields",
      "near",
    ],
  );
  const { reflectance, absorptance, surface } = read("out/both/summary.json");
  near(reflectance.p, solved.reflectance.p, 2e-4);
  near(absorptance.layers[0].s, solved.absorptance.layers[0].s, 2e-4);
  assert.equal(surface.other_scans.length, 1);
  const [inStudy, alone] = ["out/both/fields/0", "near"].map((folder) =>
    read(`${folder}/fields.json`).interfaces[0].peak_above.p
  );
  near(inStudy / alone, 1, 0.02);
  assert(project.list("near").includes("vertical0.png"));
  const buried = read("out/buried/summary.json");
  assert.deepEqual(buried.surface.size, [1e-6, 1e-6]);
  assert(buried.reflectance.incoherent.p > 1e-3);

  project.write("bottom.txt", mapText(2));
  assert.equal((await project.ran()).solve, 2);
});

Deno.test("fields are tasks of their own, and their distribution adds up", async () => {
  const surface = { spectrum: "gaussian", rms: "10 nm", correlation: "200 nm", size: "1 um" };
  using project = new Project({ studies: { s: { ...STUDY, surface, realizations: 3 } } });
  assert.equal((await project.ran())["near.solve"], undefined);
  const ran = await project.ran("--set", "fields={distribution: true, realizations: 2}");
  assert.deepEqual([ran.solve, ran["near.solve"], ran["near.files"]], [undefined, 3, 1]);
  const rows = csvRows(project.read("out/s/fields/hot_spots.csv")).filter(({ side, incident }) =>
    side === "above" && incident === "p"
  );
  near(rows.reduce((sum, { share }) => sum + Number(share), 0), 1, 1e-5);
  const [{ mean }] = JSON.parse(project.read("out/s/fields/hot_spots.json")).distributions;
  near(
    rows.reduce((sum, { share, from, to }) => sum + share * Math.sqrt(from * to), 0) / mean.value,
    1,
    0.01,
  );
  assert.match(project.read("out/index.html"), /s\/fields\/2\/fields\.npz/);

  const coarse = await project.command(
    "run",
    "--strict",
    "--set",
    "surface.rms=45nm",
    "--set",
    "fields={cutoff: 1.2, levels: 2}",
  );
  assert.match(coarse.stderr, /s\/fields\/0: the near field has an estimated rms error/);
  assert.notEqual(coarse.code, 0);
});

Deno.test("converge measures a stack", async () => {
  const surface = { spectrum: "gaussian", rms: "3 nm", correlation: "200 nm", size: "1 um" };
  using project = new Project({
    studies: {
      s: {
        ...STUDY,
        surface,
        film: { ...FILM, bottom: "independent" },
        realizations: 4,
        method: "first-order",
      },
    },
  });
  const { stdout, stderr } = await project.command("converge");
  assert.match(stdout, /solver|method/i, stderr);
  assert.doesNotMatch(stdout + stderr, /needs flat lower interfaces/);
});
