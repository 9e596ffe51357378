import { deepStrictEqual, ok, rejects, strictEqual } from "node:assert";
import { Graph } from "../../../lib/engine/mod.ts";
import { parseYaml } from "../../../lib/formats/yaml.ts";
import { join } from "../../../lib/base/path.ts";
import { readDag } from "../../../lib/study/load/dag.ts";
import { prepareJob } from "../../../lib/study/run/execute.ts";
import { jsonSchema } from "../../../lib/study/schema/json_schema.ts";
import { writtenAt } from "../../../lib/study/values/located.ts";
import { pointsOf, Project, ROOT, TINY, tiny, tinyPoints } from "../project.ts";

const near = (a, b, tolerance = 1e-9) => ok(Math.abs(a / b - 1) < tolerance, `${a} is not ${b}`);
const MATERIAL = "wavelength (nm),n,k\n400,1.5,0\n600,1.7,0.2\n";

Deno.test("spelling, letter case, key order and encoding change nothing", async () => {
  const clean = await pointsOf(`
studies:
  s:
    wavelength: 500 nm
    epsilon: -7.5+0.24i
    surface: { spectrum: gaussian, rms: 12.5 nm, correlation: 125 nm, size: 2 um, points: 51 }
    incidence: { theta: 18, phi: 0, snap: true }
    tolerance: 0.001
    realizations: 14200
`);
  const other = (epsilon) =>
    `STUDIES:
  s:
    Realizations: 14_200
    tolerance: 1e-3
    incidence.Snap: yes
    incidence.theta: 18°
    Surface:
      points: [51, 51]
      size: 4 lambda
      correlation: [0.25λ, 1250 Å]
      RMS: 0.025 Lambda
      spectrum: Gaussian
    epsilon: ${epsilon}
    wavelength: 0.5 µm
`.replaceAll("\n", "\r\n");
  for (const epsilon of ["-7.5+0.24j", "-7.5 + 0.24i", "[-7.5, 0.24]"]) {
    deepStrictEqual(await pointsOf(other(epsilon)), clean);
    const utf16 = Uint16Array.from(`\ufeff${other(epsilon)}`, (letter) => letter.charCodeAt(0));
    deepStrictEqual(await pointsOf(new Uint8Array(utf16.buffer)), clean);
  }
});

Deno.test("layers apply in order: extends, the study, the profile, its study, --set", async () => {
  const profiles = {
    quick: { seed: 3, realizations: 3, surface: { points: 20 }, studies: { s: { seed: 4 } } },
    more: { extends: "quick", realizations: 9 },
    none: {},
  };
  const seen = async (selection) => {
    const [point] = await pointsOf(tiny({ seed: 2, realizations: 2 }, { profiles }), selection);
    return [point.seed, point.realizations, point.points[0], point.problem.size[0]];
  };
  deepStrictEqual(await seen({ profile: "none" }), [2, 2, 16, 1e-6]);
  deepStrictEqual(await seen({}), [4, 3, 20, 1e-6]);
  deepStrictEqual(await seen({ profile: "more" }), [4, 9, 20, 1e-6]);
  deepStrictEqual(await seen({ set: ["seed=5", "studies.base.realizations=7"] }), [5, 3, 20, 1e-6]);
  deepStrictEqual(await seen({ set: ["studies.s.surface={size: 1.1um}"] }), [4, 3, 20, 1.1e-6]);
});

Deno.test("an override displaces other ways of saying the same thing", async () => {
  deepStrictEqual((await tinyPoints({ n: 2, k: 0.5 }))[0].problem.media.substrate, [3.75, 2]);
  deepStrictEqual((await tinyPoints({ n: 2 }, { set: ["epsilon=3"] }))[0].problem.media.substrate, [
    3,
    0,
  ]);
  const [fixed] = await tinyPoints({ precision: "5%" }, { set: ["realizations=7"] });
  deepStrictEqual([fixed.realizations, fixed.precision], [7, undefined]);
  const ring = { spectrum: "cylindrical", band: ["1 omega/c", "3 1/um"] };
  const { band } = (await tinyPoints({ surface: ring }))[0].surface.spectrum;
  near(band[0], 2 * Math.PI / 500e-9);
  near(band[1], 2 * Math.PI * 3e6);
});

Deno.test("a material is found from the pipeline's folder, at each swept wavelength", async () => {
  const changes = { material: "data/m.csv", sweep: { wavelength: ["400 nm", "500 nm"] } };
  const points = await tinyPoints(changes, {}, { "data/m.csv": MATERIAL });
  deepStrictEqual(points.map(({ problem }) => problem.media.substrate), [[2.25, 0], [2.55, 0.32]]);
  await rejects(
    () => tinyPoints({ material: "m.csv", wavelength: "700 nm" }, {}, { "m.csv": MATERIAL }),
    /pipeline.yaml:\d+:\d+: .*m.csv: .*cover 400 nm to 600 nm/,
  );
});

Deno.test("a film, its layers and the medium of incidence stack from the top", async () => {
  const changes = {
    incident_epsilon: 1.77,
    film: { n: 1.5, thickness: "0.5 lambda" },
    layers: [{ Material: "m.csv", thickness: "9 nm" }, { epsilon: "-4+1i", thickness: "5 nm" }],
  };
  const [point] = await tinyPoints(changes, { set: ["layers.1.thickness=7nm"] }, {
    "m.csv": MATERIAL,
  });
  deepStrictEqual(point.problem.media, {
    incident: 1.77,
    layers: [
      { epsilon: [2.25, 0], thickness: 250e-9 },
      { epsilon: [2.55, 0.32], thickness: 9e-9 },
      { epsilon: [-4, 1], thickness: 7e-9 },
    ],
    substrate: [2.64, 0],
  });
});

Deno.test("every spectrum can be a part of a sum", async () => {
  const common = { rms: "1 nm", correlation: ["100 nm", "200 nm"] };
  const band = ["1 rad/um", "9 rad/um"];
  const parts = [
    { spectrum: "exponential", ...common, rotation: -30 },
    { spectrum: "K correlation", ...common, exponent: 3 },
    { spectrum: "self-affine", rms: "1 nm", hurst: 0.8, band, rolloff: "2 rad/um" },
    { spectrum: "table", table: "psd.csv", frequency_unit: "rad/m", power_unit: "m^4" },
  ];
  const files = { "psd.csv": "1e6,2e-33\n2e6,1e-33\n" };
  const si = { rms: 1e-9, correlation: [1e-7, 2e-7] };
  const [point] = await tinyPoints({ surface: { spectrum: "sum", parts } }, {}, files);
  deepStrictEqual(point.surface.spectrum.parts, [
    { kind: "exponential", ...si, rotation: 150 },
    { kind: "k-correlation", ...si, exponent: 3 },
    { kind: "self-affine", rms: 1e-9, hurst: 0.8, band: [1e6, 9e6], rolloff: 2e6 },
    { kind: "table", q: [1e6, 2e6], power: [2e-33, 1e-33] },
  ]);
});

Deno.test("points alone give the paper's cutoff, and neither gives a converged one", async () => {
  const paper = {
    epsilon: "-7.5+0.24i",
    surface: { rms: "0.025 lambda", correlation: "0.25 lambda", size: "25 lambda", points: 319 },
    incidence: { theta: 18.24, phi: 45, snap: true },
  };
  const [given] = await tinyPoints(paper);
  near(given.problem.cutoff, 3.18);
  near(given.problem.incidence.theta, Math.asin(5.5 * Math.SQRT2 / 25) * 180 / Math.PI);
  deepStrictEqual((await tinyPoints({ ...paper, cutoff: 4.7 }))[0].surface, given.surface);

  const open = { set: ["surface.points=null"] };
  const [silver] = await tinyPoints(paper, open);
  const [glass] = await tinyPoints({ ...paper, epsilon: 2.64 }, open);
  ok(silver.problem.cutoff >= 4.5 && silver.problem.cutoff < 6, `${silver.problem.cutoff}`);
  ok(glass.problem.cutoff < silver.problem.cutoff);
  deepStrictEqual(glass.surface, silver.surface);
  deepStrictEqual(silver.warnings, []);
});

Deno.test("a scan gives as many realizations as tiles, or any number from its spectrum", async () => {
  const row = (j) =>
    Array.from({ length: 32 }, (_, i) => 5 * Math.sin(i * 0.8) * Math.cos(j * 0.4));
  const files = { "scan.txt": Array.from({ length: 32 }, (_, j) => row(j).join(" ")).join("\n") };
  const surface = { file: "scan.txt", size: "2 um", height_unit: "nm", tiles: 2 };
  const scan = async (changes) =>
    (await tinyPoints({ surface, realizations: null, ...changes }, {}, files))[0];
  deepStrictEqual([(await scan()).realizations, (await scan()).problem.size], [4, [1e-6, 1e-6]]);
  await rejects(() => scan({ surface: { file: "scan.txt", height_unit: "nm" } }), /scan_size/);
  await rejects(() => scan({ realizations: 5 }), /cut into 4/);
  await rejects(() => scan({ estimator: "control-variate" }), /needs a known spectrum/);
  await rejects(() => scan({ film: { n: 1.4, thickness: "3 nm" } }), /would cut through the film/);
  await rejects(() => scan({ surface: { ...surface, height_unit: null } }), /height_unit/);
  const drawn = { ...surface, use: "spectrum", scan_size: "2 um", size: "3 um" };
  const { surface: source, realizations } = await scan({ surface: drawn, realizations: 50 });
  deepStrictEqual([source.kind, source.size, realizations], ["scan-spectrum", [3e-6, 3e-6], 50]);
});

Deno.test("resolved.yaml, with the other attachments, resolves to the same points", async () => {
  const study = { ...TINY, incidence: { theta: [0, 10] }, sweep: { seed: [1, 2] } };
  const profiles = { quick: { material: "../m.csv" } };
  using project = new Project(undefined, {
    "a/pipeline.yaml": { studies: { s: study, other: TINY }, profiles },
    "m.csv": MATERIAL,
  });
  const selection = {
    only: ["s"],
    set: ["surface.rms=5nm"],
    zip: ["cutoff=2,3", "tolerance=1e-3,1e-4"],
  };
  const job = await prepareJob(project.path("a/pipeline.yaml"), selection);
  using restored = new Project(undefined, job.attachments(await Graph.create([])));
  strictEqual(job.studies[0].points.length, 8);
  deepStrictEqual((await prepareJob(restored.path("resolved.yaml"))).studies, job.studies);
});

Deno.test("the repository's pipeline has the paper's parameters and the built-in tasks", async () => {
  const file = join(ROOT, "pipeline.yaml");
  const first = async (profile) =>
    Object.fromEntries(
      (await prepareJob(file, { profile })).studies.map((s) => [s.name, s.points[0]]),
    );
  const [paper, converged] = [await first("paper"), await first("converged")];
  deepStrictEqual(
    ["silver", "glass", "anisotropic", "cylindrical"].map((name) => paper[name].realizations),
    [14200, 21800, 6800, 7000],
  );
  deepStrictEqual(paper.silver.points, [319, 319]);
  deepStrictEqual(paper.glass.surface, paper.silver.surface);
  deepStrictEqual(converged.silver.surface, paper.silver.surface);
  strictEqual(converged.silver.problem.cutoff, 4.7);
  const { pipeline } = await prepareJob(file);
  deepStrictEqual(pipeline.tasks, readDag({}, writtenAt("", {}), ROOT));
  strictEqual(Object.keys(pipeline.figures).filter((name) => /^figure\d$/.test(name)).length, 7);
});

Deno.test("the example pipelines resolve with no warning but of the film's guided modes", async () => {
  for (const [name, count] of Object.entries({ yoneda: 0, mueller: 0, coated_metal: 2 })) {
    const { studies } = await prepareJob(join(ROOT, `examples/${name}.yaml`));
    const warnings = studies.flatMap(({ points }) => points.flatMap((one) => one.warnings));
    deepStrictEqual(
      warnings.map(({ message }) => /the stack has a mode/.test(message) || message),
      new Array(count).fill(true),
    );
  }
});

Deno.test("pipeline.schema.json is what `deno task schema` writes", () => {
  const committed = JSON.parse(Deno.readTextFileSync(join(ROOT, "pipeline.schema.json")));
  deepStrictEqual(committed, JSON.parse(JSON.stringify(jsonSchema())));
});

Deno.test("the JSON Schema passes the shipped pipelines, and not a misspelt key", async () => {
  const { z } = await import("zod");
  const schema = z.fromJSONSchema(JSON.parse(JSON.stringify(jsonSchema())));
  const passes = (text) => schema.safeParse(parseYaml(text, "").value).success;
  for (const name of ["pipeline", "examples/yoneda", "examples/own_task/pipeline"]) {
    const text = Deno.readTextFileSync(join(ROOT, `${name}.yaml`));
    ok(passes(text), name);
    ok(!passes(text.replace("rms:", "rsm:")), name);
  }
});
