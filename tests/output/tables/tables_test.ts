import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import { dataFileNames } from "../../../lib/output/tables/tables.ts";
import { average, ensemble, firstOrderAverage, speckle } from "../../statistics/ensembles.ts";
import { REFERENCE, referenceEnsemble } from "../../statistics/reference.ts";
import { parseCsv, plot } from "../files.ts";

const tables = (result, warnings = []) => plot({ kind: "tables", warnings }, [result]);

Deno.test("drc.csv and summary.json have the contract's columns and keys", async () => {
  const cones = [
    { side: "transmitted", theta: 0, phi: 0, halfAngle: 90 },
    { side: "reflected", theta: 0, phi: 0, halfAngle: 90 },
  ];
  const study = ensemble({ transmission: true, polarizations: ["left", -22.5], cones, rms: 0.002 });
  const result = average(study, speckle(study, 5));
  const files = await tables(result, ["mind the gap"]);
  assert.deepEqual(Object.keys(files).sort(), [...dataFileNames(result), "summary.json"].sort());
  assert.equal(
    files["drc.csv"].split("\n")[0],
    "q1,q2,theta,phi,p_to_p,p_to_s,s_to_p,s_to_s," +
      "p_to_p_stderr,p_to_s_stderr,s_to_p_stderr,s_to_s_stderr",
  );
  const summary = JSON.parse(files["summary.json"]);
  assert.deepEqual([summary.realizations, summary.incidence], [5, { theta: 20, phi: 0 }]);
  assert.deepEqual(summary.warnings, ["mind the gap"]);
  assert.ok(summary.reflectance.stderr["linear_-22.5"] > 0);
  assert.ok(parseCsv(files["polarizations.csv"]).every((row) => row.left_to_all > 0));
  for (
    const [file, power, index, cone] of [["drc.csv", "reflectance", 1, 1], [
      "dtc.csv",
      "transmittance",
      2.64,
      0,
    ]]
  ) {
    const integral = parseCsv(files[file]).reduce(
      (sum, row) =>
        sum + (row.s_to_p + row.s_to_s) / 16 / index / Math.cos(row.theta * Math.PI / 180),
      0,
    );
    assert.ok(Math.abs(integral / summary[power].incoherent.s - 1) < 1e-6);
    assert.ok(Math.abs(summary.cones[cone].power.s / summary[power].s - 1) < 1e-9);
  }
});

Deno.test("the BRDF, BTDF and Mueller files hold SCATMECH's values", async () => {
  for (const reference of REFERENCE.cases) {
    const files = await tables(firstOrderAverage(referenceEnsemble(reference)));
    const arrays = unzipSync(files["arrays.npz"]);
    const array = (name) => {
      const bytes = arrays[`${name}.npy`];
      return new Float32Array(bytes.slice(10 + bytes[8] + 256 * bytes[9]).buffer);
    };
    for (
      const [side, name, suffix] of [["reflected", "brdf", ""], [
        "transmitted",
        "btdf",
        "_transmitted",
      ]]
    ) {
      if (!reference[side]) continue;
      const [rows, mueller] = [name, `mueller${suffix}`].map((file) =>
        parseCsv(files[`${file}.csv`])
      );
      for (const point of reference[side]) {
        const i = rows.findIndex(({ q1, q2 }) =>
          Math.hypot(q1 - point.q[0], q2 - point.q[1]) < 1e-8
        );
        const close = (found, wanted) =>
          assert.ok(Math.abs(found - wanted) < 1e-6 * rows[i].unpolarized_to_all);
        ["p_to_p", "p_to_s", "s_to_p", "s_to_s"].forEach((channel, c) => {
          close(rows[i][channel], point[name][channel]);
          close(array(name)[4 * i + c], point[name][channel]);
        });
        point.mueller_ps?.flat().forEach((wanted, at) => {
          close(mueller[i][`m${1 + (at >> 2)}${1 + (at & 3)}`], wanted);
          close(array(`mueller${suffix}`)[16 * i + at], wanted);
        });
        assert.equal(mueller[i].depolarization_index, 1);
      }
    }
  }
});

Deno.test("one realization's errors are written as empty and null, with a warning", async () => {
  const study = ensemble();
  const files = await tables(average(study, speckle(study, 1)));
  assert.ok(parseCsv(files["drc.csv"]).every((row) => row.p_to_p_stderr === null));
  const summary = JSON.parse(files["summary.json"]);
  assert.deepEqual(summary.reflectance.stderr, { p: null, s: null, unpolarized: null });
  assert.deepEqual(summary.sampling_error, { power: null, drc: null });
  assert.match(summary.warnings.join(), /one realization has no standard error/);
});

Deno.test("a result that makes energy is flagged", async () => {
  const study = ensemble({ epsilon: [-7.5, 0] });
  const files = await tables(average(study, speckle(study, 3)));
  assert.match(JSON.parse(files["summary.json"]).warnings.join(), /energy is not conserved/);
});

Deno.test("a scan's steps and warnings reach the summary", async () => {
  const study = ensemble();
  const steps = [{ step: "level", detail: "removed a plane", removed: 3e-9, rms: 4e-9 }];
  const { spectrum, points } = study.surface;
  const scan = { tiles: [{ points }], spectrum, rms: 5e-9, steps, warnings: ["few tiles"] };
  const result = average({ ...study, surface: { kind: "scan-tile" } }, speckle(study, 4), scan);
  const summary = JSON.parse((await tables(result))["summary.json"]);
  assert.deepEqual(summary.surface.scan, { rms: 5e-9, steps });
  assert.deepEqual([summary.surface.points, summary.warnings], [points, ["few tiles"]]);
});

Deno.test("sweep.csv has a row a point, and text in it cannot become a formula", async () => {
  const studies = [0.01, 0.02].map((rms) => ensemble({ rms }));
  const results = studies.map((study) => average(study, speckle(study, 3)));
  const files = await plot({
    kind: "sweep",
    axes: [{ key: "surface.rms", unit: "m" }, { key: "material", unit: "" }],
    points: [{ folder: "a", values: [5e-9, "=1+1"] }, { folder: "b", values: [1e-8, "<b>"] }],
  }, results);
  const rows = parseCsv(files["sweep.csv"]);
  assert.deepEqual(rows.map((row) => [row["surface.rms"], row.material]), [[5e-9, "'=1+1"], [
    1e-8,
    "<b>",
  ]]);
  assert.ok(
    Math.abs(rows[1].incoherent_reflectance_s / rows[0].incoherent_reflectance_s - 4) < 1e-6,
  );
  assert.ok(Math.abs(rows[1].reflectance_p / results[1].reflected.power[2].total.value - 1) < 1e-9);
  assert.match(files["sweep.svg"], /rms height δ \(nm\)/);
});

Deno.test("a swept angle is plotted at the angle that was used", async () => {
  const results = [10, 30, 40].map((theta) => firstOrderAverage(ensemble({ theta })));
  const [exact, snapped] = await Promise.all([[10, 30, 40], [12, 27, 41]].map((asked) =>
    plot({
      kind: "sweep",
      axes: [{ key: "incidence.theta", unit: "deg" }],
      points: asked.map((theta) => ({ folder: "", values: [theta] })),
    }, results)
  ));
  assert.equal(snapped["sweep.svg"], exact["sweep.svg"]);
  assert.deepEqual(parseCsv(snapped["sweep.csv"]).map((row) => row.theta_used), [10, 30, 40]);
});
