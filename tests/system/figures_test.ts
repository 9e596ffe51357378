import assert from "node:assert/strict";
import { XMLValidator } from "fast-xml-parser";
import { Resvg } from "@resvg/resvg-wasm";
import { InputError } from "../../lib/base/input_error.ts";
import { axisTicks } from "../../lib/output/draw/axes.ts";
import { discDrawer } from "../../lib/output/figures/disc.ts";
import { judge } from "../../lib/output/common/checks.ts";
import { drawFigure, figureSvg } from "../../lib/output/figures/figures.ts";
import { showEstimate } from "../../lib/output/common/numbers.ts";
import { renderPng } from "../../lib/output/draw/png.ts";
import { FIGURE_TYPES } from "../../lib/output/common/request.ts";
import { journalSvg } from "../../lib/output/draw/figure.ts";
import { renderPdf } from "../../lib/output/draw/pdf.ts";
import { COLUMN, svgFigure } from "../../lib/output/draw/svg.ts";
import { directions } from "../../lib/optics/geometry/directions.ts";
import { average, ensemble, firstOrderAverage, speckle } from "../statistics/ensembles.ts";
import { parseCsv, plot } from "../output/files.ts";

function result(options, count) {
  const study = ensemble(options);
  return count ? average(study, speckle(study, count, 1, () => 0.1)) : firstOrderAverage(study);
}

function assertSound(svg) {
  assert.equal(XMLValidator.validate(svg), true);
  assert.doesNotMatch(svg.replace(/base64,[^"]*/g, ""), /NaN|Infinity|undefined|null/);
}

Deno.test("each type of figure comes as SVG, PNG and CSV, with the same bytes every time", async () => {
  const average = result({ phi: 45 }, 4);
  // These need a wider surface, or trials. They are drawn in tests/output/series_figures_test.ts.
  const others = ["backscattering", "rayleigh-error"];
  for (const type of FIGURE_TYPES.filter((type) => !others.includes(type))) {
    const request = {
      kind: "figure",
      name: "f",
      type,
      title: `<a href="x">&\u0001`,
      overlay: true,
    };
    const files = await plot(request, [average]);
    assert.deepEqual(Object.keys(files).sort(), ["f.csv", "f.png", "f.svg"]);
    assertSound(files["f.svg"]);
    assert.doesNotMatch(files["f.svg"], /<a /);
    assert.equal(new DataView(files["f.png"].buffer).getUint32(16), 1800);
    assert.equal(parseCsv(files["f.csv"]).length > 0, type !== "orders");
    assert.deepEqual(await plot(request, [average]), files);
    const column = journalSvg(drawFigure(request, [judge(average)], COLUMN));
    assertSound(column);
    assert.equal(new TextDecoder().decode((await renderPdf(column)).subarray(0, 8)), "%PDF-1.4");
    if (type === "geometry") continue;
    const words = files["f.svg"].replace(/<[^>]*>/g, " ").replace(/ +/g, " ");
    for (const fact of ["θ₀ = 20°", "51×51 points", "4 realizations"]) {
      assert.ok(words.includes(fact), fact);
    }
  }
});

Deno.test("awkward results still give sound figures and a report", async () => {
  const cases = [
    result({ rms: 0 }, 3),
    result({}, 1),
    result({ theta: 0 }, 2),
    result({ size: [0.6, 0.6], phi: 17 }, 3),
    result({ size: [9, 2], theta: 88, phi: -200, estimator: "control-variate" }, 3),
    result({ incident: 2.64, epsilon: [1, 0], theta: 60, transmission: true }, 3),
    result({ epsilon: [15, 0], transmission: true, correlation: [3, 3] }, 0),
  ];
  for (const average of cases) {
    const files = await plot({ kind: "standard", overlay: true, png: false }, [average]);
    assert.equal(Object.keys(files).length, average.transmitted ? 10 : 5);
    Object.values(files).forEach(assertSound);
    for (const type of ["in-plane", "near-specular", "maps", "mueller", "energy"]) {
      assertSound(figureSvg({ kind: "figure", name: "f", type, scale: "log" }, [judge(average)]));
    }
  }
  const points = cases.map((_, n) => ({
    folder: `${n}`,
    values: [`case ${n}`],
    average: n,
    warnings: [],
  }));
  const axes = [{ key: "case", unit: "" }];
  assertSound((await plot({ kind: "sweep", axes, points }, cases))["sweep.svg"]);
  const studies = [{ name: "all", folder: "all", axes, points, overlay: true }];
  const files = await plot({ kind: "report", studies, figures: [], provenance: {} }, cases);
  assert.doesNotMatch(
    files["index.html"].split("<script")[0].replace(/base64,[^"]*/g, ""),
    /NaN|Infinity|undefined|null/,
  );
});

Deno.test("a map puts each direction's value at its own q, with q₁ across and q₂ up", async () => {
  const average = result({ size: [5, 8], phi: 30 }, 0);
  const modes = directions(average.ensemble.problem, "reflected");
  const bright = modes.findIndex(({ order }) => order.join() === "-4,3");
  const box = { x: 100, y: 50, width: 416, height: 416 };
  const values = modes.map((_, i) => Number(i === bright));
  const map = discDrawer(average, "reflected")(box, values, { label: "", range: [0, 1] }, [
    true,
    true,
  ]);
  const svg = svgFigure("", 500, [map]);
  await renderPng(svg); // Loads the renderer.
  const { pixels, width } = new Resvg(svg).render();
  const colour = (q1, q2) => {
    const at = 4 * (Math.round(258 - 200 * q2) * width + Math.round(308 + 200 * q1));
    return [...pixels.subarray(at, at + 3)];
  };
  const [q1, q2] = modes[bright].q;
  for (const [d1, d2] of [[1, 0], [-1, 0], [0, 1], [0, -1]]) {
    assert.deepEqual(colour(q1 + 0.4 * d1 / 5, q2 + 0.4 * d2 / 8), [253, 231, 37]);
    assert.deepEqual(colour(q1 + 0.6 * d1 / 5, q2 + 0.6 * d2 / 8), [68, 1, 84]);
  }
});

Deno.test("a figure that cannot be drawn is refused as bad input", async () => {
  const average = result({}, 0);
  const figure = { kind: "figure", name: "f", type: "maps" };
  await assert.rejects(plot({ ...figure, side: "transmitted" }, [average]), InputError);
  await assert.rejects(plot(figure, [average, average]), InputError);
  const ring = result({ spectrum: { kind: "cylindrical", rms: 1e-9, band: [1e6, 2e7] } }, 0);
  await assert.rejects(plot({ ...figure, type: "energy" }, [ring]), InputError);
});

Deno.test("an energy curve holds together while the cutoff changes along it", async () => {
  const curves = async (...cases) => {
    const averages = cases.map(([rms, cutoff]) => result({ rms, cutoff }, 2));
    const curves = cases.map(([, , name = ""]) => name);
    const files = await plot({ kind: "figure", name: "f", type: "energy", curves }, averages);
    return files["f.csv"].trim().split("\n").slice(1).map((row) => Number(row.split(",")[0]));
  };
  assert.deepEqual(await curves([0.01, 2], [0.02, 2.5], [0.03, 3]), [1, 1, 1]);
  assert.deepEqual(await curves([0.01, 2, "a"], [0.02, 2, "a"], [0.03, 3, "b"]), [1, 1, 2]);
});

Deno.test("ticks are distinct and round, and errors set the digits that are shown", () => {
  const labels = (range) => axisTicks({ range }, 4).ticks.map(({ label }) => label);
  assert.deepEqual(labels([0.9995, 1.0015]), ["0.9995", "1.0000", "1.0005", "1.0010", "1.0015"]);
  assert.deepEqual(labels([0, 3e-7]), ["0", "1", "2", "3"]);
  assert.equal(axisTicks({ range: [0, 3e-7] }, 4).factor, "10⁻⁷");
  assert.equal(showEstimate({ value: 0.04670012, stderr: 0.000123 }), "0.04670 ± 0.00012");
  assert.equal(showEstimate({ value: -3.14159e-7, stderr: 2e-9 }), "(−3.142 ± 0.020)×10⁻⁷");
});
