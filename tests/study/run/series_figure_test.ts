import assert from "node:assert/strict";
import { loadPipeline } from "../../../lib/study/load/load.ts";
import { describeSeries } from "../../../lib/study/run/series_figure.ts";
import { csvRows, Project, ROOT, TINY, tiny } from "../project.ts";

async function describe(figure, changes, others = {}) {
  const pipeline = tiny(changes, { figures: { f: { study: "s", ...figure } } });
  Object.assign(pipeline.studies, others);
  using project = new Project(pipeline);
  const job = await project.job();
  return describeSeries(job.pipeline, "f", job.studies);
}

const RING = { spectrum: "cylindrical", band: ["0.8 omega/c", "1.2 omega/c"] };
const RMS = { "surface.rms": ["5 nm", "10 nm"] };

Deno.test("energy curves are told apart by what the user set, and by nothing else", async () => {
  const curves = async (changes, figure = {}, others = {}) =>
    (await describe({ type: "energy", ...figure }, changes, others)).curves;
  // The method and the cutoff that `auto` takes change along this curve.
  const heights = { "surface.rms": ["1 nm", "60 nm"] };
  assert.deepEqual(await curves({ method: null, sweep: heights }), ["", ""]);
  assert.deepEqual(await curves({ sweep: { zip: { ...RMS, cutoff: [2, 3] } } }), ["", ""]);
  assert.deepEqual(
    await curves({ sweep: { ...RMS, cutoff: [2, 3] } }),
    ["cutoff 2", "cutoff 2", "cutoff 3", "cutoff 3"],
  );
  assert.deepEqual(
    new Set(await curves({ sweep: { ...RMS, "surface.correlation": ["0.2 um", "300 nm"] } })),
    new Set(["surface.correlation 200 nm", "surface.correlation 300 nm"]),
  );
  // These two share no δ/a.
  const others = { exact: { extends: "base", method: "Rigorous", "surface.rms": "30 nm" } };
  const study = ["s", "exact"];
  assert.deepEqual(await curves({}, { study }, others), ["method fast", "method rigorous"]);
  const labels = { s: "old", exact: "new" };
  assert.deepEqual(await curves({}, { study, labels }, others), ["old", "new"]);
  const partly = await curves({}, { study, labels: { s: "old" } }, others);
  assert.deepEqual(partly, ["old", "method rigorous"]);
});

Deno.test("energy curves join no surfaces that differ in more than the roughness along them", async () => {
  const curves = async (changes, other) => {
    const others = { t: { extends: "s", ...other } };
    return [
      ...new Set((await describe({ type: "energy", study: ["s", "t"] }, changes, others)).curves),
    ];
  };
  assert.deepEqual(
    await curves({ sweep: RMS }, { "surface.correlation": "300 nm" }),
    ["surface.correlation 200 nm", "surface.correlation 300 nm"],
  );
  assert.deepEqual(
    await curves({}, { "surface.spectrum": "exponential", "surface.rms": "5 nm" }),
    ["surface.spectrum gaussian", "surface.spectrum exponential"],
  );
  assert.deepEqual(await curves({}, { "surface.rms": "5 nm" }), [""]);
  assert.deepEqual(await curves({}, { "surface.correlation": "300 nm" }), [""]);
  assert.deepEqual(await curves({ sweep: RMS }, { "surface.correlation": "0.2 um" }), [""]);
  assert.deepEqual(await curves({ sweep: RMS }, { sweep: null }), [""]);
  const surface = [["gaussian", 5], ["exponential", 6], ["gaussian", 10]]
    .map(([spectrum, rms]) => ({ ...TINY.surface, spectrum, rms: `${rms} nm` }));
  const swept = async (
    surface,
  ) => [...new Set((await describe({ type: "energy" }, { sweep: { surface } })).curves)];
  assert.deepEqual(await swept(surface), [
    "surface.spectrum gaussian",
    "surface.spectrum exponential",
  ]);
  const crossed = [[5, 200], [10, 200], [5, 400], [10, 400]]
    .map(([rms, a]) => ({ ...TINY.surface, rms: `${rms} nm`, correlation: `${a} nm` }));
  assert.deepEqual(
    await swept(crossed),
    ["surface.correlation 200 nm", "surface.correlation 400 nm"],
  );
  const zip = { ...RMS, "surface.correlation": ["200 nm", "300 nm"] };
  assert.deepEqual(await curves({ sweep: { zip } }, {}), ["study s", "study t"]);
  const film = { n: 2, thickness: "80 nm" };
  assert.deepEqual(
    await curves({ film, method: "rigorous" }, { "film.bottom": "independent" }),
    ["study s", "study t"],
  );
  const close = { ...RMS, "surface.correlation": ["200 nm", "200.01 nm"] };
  assert.equal((await curves({ sweep: close }, {})).length, 2);
});

Deno.test("a figure warns of a key that it ignores, and of a study that it cannot draw", async () => {
  const figures = {
    a: { type: "energy", study: "s", side: "reflected", scale: "log" },
    b: { type: "maps", study: "s", scale: "log", overlay: true },
    c: { type: "near-specular", study: "s", scale: "log", overlay: false },
  };
  using project = new Project(tiny({ method: "first-order" }, { figures }));
  const { stderr } = await project.command("run", "--dry-run");
  assert.deepEqual(stderr.match(/(?<=pipeline.yaml:\d+:\d+: )figure .*/g), [
    "figure a: scale is not used by the type energy",
    "figure a: s is left out: first-order theory gives no total reflectance",
    "figure b: overlay is not used by the type maps",
  ]);
});

Deno.test("a figure of many results is refused, with its line, before any work", async () => {
  const map = { type: "rayleigh-error" };
  const exact = { method: "rigorous" };
  for (
    const [figure, changes, message] of [
      [map, {}, /the reference needs method: rigorous/],
      [map, { ...exact, "surface.rms": 0 }, /is flat/],
      [map, { ...exact, epsilon: "pec" }, /cannot solve a rough perfect conductor/],
      [map, { ...exact, "surface.size": "300 nm" }, /too small to reflect any diffuse light/],
      [map, { ...exact, sweep: { seed: [1, 2] } }, /seed_1 and s\/seed_2 have the same slope/],
      [{ ...map, scale: "log" }, exact, /has no use for scale/],
      [{ type: "backscattering" }, {}, /give incidence.snap: true/],
      [{ type: "backscattering" }, { "incidence.snap": true }, /raise surface.size/],
      [{ type: "backscattering" }, { method: "first-order" }, /has no backscattering peak/],
      [{ type: "comparison" }, { sweep: { seed: [1, 2, 3, 4, 5, 6, 7] } }, /can show 6 results/],
      [{ type: "comparison", labels: { t: "x" } }, {}, /draws no study "t"/],
      [{ type: "energy" }, { surface: RING }, /has no correlation length/],
      [{ type: "maps", labels: { s: "x" } }, {}, /has no use for labels/],
    ]
  ) {
    await assert.rejects(describe(figure, changes), (error) => {
      assert.match(error.message, /pipeline.yaml:\d+:\d+: figure f: /);
      assert.match(error.message, message);
      return true;
    });
  }
});

Deno.test("a run maps a cell that the equation cannot solve, and ends well", async () => {
  const grating = {
    ...TINY,
    method: "rigorous",
    realizations: 1,
    epsilon: "-2900+100i",
    incidence: { theta: 20 },
    surface: { grating: "sinusoid", period: "700 nm", depth: "2 nm" },
    sweep: { "surface.depth": ["2 nm", "180 nm"] },
  };
  using project = new Project({
    studies: { grating },
    figures: { f: { type: "rayleigh-error", study: "grating" } },
  });
  assert.equal((await project.ran())["rayleigh.trial"], 2);
  const rows = csvRows(project.read("out/figures/f.csv"));
  assert.deepEqual(rows.map(({ verdict }) => verdict), ["converged", "unsolved"]);
  assert.ok(Number(rows[0].error) < 0.01 && rows[1].least_error === "");
  assert.deepEqual(await project.ran(), {});
});

Deno.test("a profile's `only` chooses studies, until --only or a later profile does", () => {
  const profiles = {
    one: { only: "s" },
    same: { extends: "one", seed: 2 },
    all: { extends: "one", only: null },
  };
  using project = new Project(tiny({}, { profiles }));
  const names = (selection, file = project.path("pipeline.yaml")) =>
    loadPipeline(file, selection).studies.map(({ name }) => name);
  assert.deepEqual(names({ profile: "same" }), ["s"]);
  assert.deepEqual(names({ profile: "one", only: ["base"] }), ["base"]);
  assert.deepEqual(names({ profile: "all" }), ["s", "base"]);
  for (
    const [only, message] of [[["s", "bass"], /:\d+:\d+: there is no study "bass"/], [[], /null/]]
  ) {
    project.write("pipeline.yaml", tiny({}, { profiles: { bad: { only } } }));
    assert.throws(() => names({}), message);
  }

  const file = `${ROOT}pipeline.yaml`;
  assert.deepEqual(
    new Set(names({ profile: "paper" }, file)),
    new Set(Object.values(loadPipeline(file).claims)),
  );
});
