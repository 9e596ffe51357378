/** Profiles, gratings and radar through the command. */
import assert from "node:assert/strict";
import { near, reference } from "../../optics/cases.ts";
import { csvRows, Project } from "../../study/project.ts";

const LIGHT = { wavelength: "1 um", epsilon: 2.25, incidence: { theta: 20 }, draw: "svg" };
const [GLASS] = reference("steep_gratings.json").cases;
const ROW = Array.from({ length: 16 }, (_, i) => GLASS.h * Math.cos(Math.PI * i / 8)).join(" ");
const MINUS_ONE = GLASS.reflected[0].efficiency.s_to_s;

const STUDIES = {
  grating: { ...LIGHT, surface: { grating: "sinusoid", period: "1.3 um", depth: "248 nm" } },
  file: {
    ...LIGHT,
    surface: {
      file: "row.txt",
      scan_size: "1.3 um",
      height_unit: "um",
      edges: "periodic",
      level: "mean",
    },
  },
  profile: {
    ...LIGHT,
    surface: {
      dimensions: 1,
      spectrum: "gaussian",
      rms: "20 nm",
      correlation: "0.4 um",
      size: "12 um",
    },
    incidence: { theta: 20, phi: 30 },
    realizations: 3,
  },
  radar: {
    frequency: "5.4 GHz",
    epsilon: "9+1i",
    surface: { spectrum: "gaussian", rms: "1 mm", correlation: "3 cm" },
    incidence: { theta: [20, 35] },
    realizations: 3,
    draw: "none",
  },
};

Deno.test("a run writes each kind's own tables and figures, and prints σ⁰", async () => {
  using project = new Project({ version: 1, studies: STUDIES }, { "row.txt": ROW });
  const { code, stdout, stderr } = await project.command("run");
  assert.equal(code, 0, stderr);
  assert.deepEqual(project.list("out/grating"), ["orders.csv", "orders.svg", "summary.json"]);
  for (const study of ["grating", "file"]) {
    near(Number(csvRows(project.read(`out/${study}/orders.csv`))[0].s_to_s) / MINUS_ONE, 1, 0.01);
  }
  const figures = project.list("out/profile").filter((name) => name.endsWith(".svg"));
  assert.deepEqual(figures, ["brdf.svg", "in_plane.svg", "mueller.svg"]);
  for (const name of figures) {
    const svg = project.read(`out/profile/${name}`);
    assert.ok(svg.includes("rad⁻¹") && !/sr⁻¹|NaN/.test(svg), name);
  }
  const [, row] = csvRows(project.read("out/radar/sweep.csv"));
  assert.equal(row.theta_used, "35");
  const [value, error] = [row.sigma0_vv_db, row.sigma0_vv_db_stderr].map((x) =>
    Number(x).toFixed(1)
  );
  assert.ok(stdout.includes("VV(dB)") && stdout.includes(`${value}±${error}`), stdout);
  assert.match(project.read("out/index.html"), /radar\/sigma0.svg/);
});

Deno.test("solve takes one row and a frequency, and converge a profile and a grating", async () => {
  using project = new Project({ version: 1, studies: STUDIES }, { "row.txt": ROW });
  const flags = "--size=1.3um --height-unit=um --frequency=1e4cm-1 --epsilon=2.25 --theta=20";
  const { reflected } = await project.json("solve", "row.txt", ...flags.split(" "));
  assert.deepEqual(reflected.map(({ order }) => order), [[-1, 0], [0, 0]]);
  near(reflected[0].efficiency.s_to_s / MINUS_ONE, 1, 0.01);
  const { code, stdout, stderr } = await project.command(
    "converge",
    "--only=grating",
    "--only=profile",
    "--jobs=1",
  );
  assert.equal(code, 0, stderr);
  assert.match(stdout, /grating passes[^]*profile passes/);
});

Deno.test("a figure that cannot show a profile or a grating is refused", async () => {
  for (const [study, type] of [["profile", "maps"], ["profile", "orders"], ["grating", "brdf"]]) {
    const studies = { [study]: STUDIES[study] };
    using project = new Project({ version: 1, studies, figures: { f: { study, type } } });
    const { code, stderr } = await project.command("run", "--dry-run");
    assert.equal(code, 2);
    assert.match(stderr, new RegExp(`figure f: ${study} (is a|has no orders)`));
  }
});
