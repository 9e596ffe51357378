import assert from "node:assert/strict";
import { judge } from "../../lib/output/common/checks.ts";
import { captionText, journalSvg } from "../../lib/output/draw/figure.ts";
import { COLUMN } from "../../lib/output/draw/svg.ts";
import { drawFigure, figureSvg, standardFigures } from "../../lib/output/figures/figures.ts";
import { polarizations } from "../../lib/output/figures/geometry_figure.ts";
import { grazingMap } from "../../lib/output/figures/grazing_figure.ts";
import { intensityScale } from "../../lib/output/figures/maps_figure.ts";
import { discGrid } from "../../lib/output/figures/disc.ts";
import { riceBrdf } from "../statistics/continuum_cases.ts";
import { ensemble, firstOrderAverage } from "../statistics/ensembles.ts";

const request = (type) => ({ kind: "figure", name: "f", type, title: "The title" });
const textsOf = (svg) => [...svg.matchAll(/<text[^>]*>(.*?)</g)].map(([, words]) => words);
const silver = judge(firstOrderAverage(ensemble({ epsilon: [-7.5, 0.24] })));

Deno.test("a journal's figure is a column or two wide, and its words go to the caption", () => {
  for (const [type, width] of [["in-plane", 86], ["near-specular", 86], ["maps", 172]]) {
    const figure = drawFigure(request(type), [silver], COLUMN);
    const svg = journalSvg(figure);
    assert.match(svg, new RegExp(`^<svg[^>]* width="${width}mm"`));
    assert.doesNotMatch(textsOf(svg).join(), /The title|perturbation/);
    assert.match(captionText(figure), /^The title\. λ = .*perturbation theory\..*\n$/);
    const points = width / svg.match(/viewBox="0 0 (\d+)/)[1] * 72 / 25.4;
    for (const [, size] of svg.matchAll(/font-size="(.*?)"/g)) assert.ok(size * points > 6.7);
  }
});

Deno.test("a wrong result's notice is in a journal's image, and its reasons in the caption", () => {
  const figure = drawFigure(request("brdf"), [{ ...silver, wrong: ["it gains power"] }], COLUMN);
  assert.ok(textsOf(journalSvg(figure)).includes("KNOWN TO BE WRONG"));
  assert.match(captionText(figure), /^KNOWN TO BE WRONG\s+It gains power/);
});

Deno.test("a channel with no light is named in the caption, and not in the legend", () => {
  const figure = drawFigure(request("in-plane"), [silver], COLUMN);
  const named = textsOf(journalSvg(figure)).filter((words) => words.includes("→"));
  assert.deepEqual(named, ["p → p", "s → s"]);
  assert.match(captionText(figure), /No light goes p → s or s → p/);
});

Deno.test("maps have one colour scale, which a glaring specular cell does not use up", () => {
  const bars = textsOf(figureSvg(request("maps"), [silver])).filter((one) => one.includes("sr⁻¹"));
  assert.equal(bars.length, 1);
  const { cells, specular } = discGrid(silver, "reflected");
  const scaled = (beam) => {
    const maps = [1, 3].map((level) =>
      Float64Array.from(cells, (_, i) => i === specular ? beam : level)
    );
    return intensityScale(silver, "reflected", maps, { label: "", log: false });
  };
  assert.deepEqual([2, 50, 1e9].map((beam) => scaled(beam).scale.range[1]), [3, 50, 3]);
  assert.match(scaled(1e9).note, /off the scale at 1×10⁹/);
  const { caption } = drawFigure({ ...request("maps"), scale: "log" }, [silver], COLUMN);
  assert.match(caption[0], /All values under \S+ have the lowest colour/);
});

Deno.test("grazing light gets a map of its lobe, whose cells are first-order theory's", () => {
  const study = ensemble({ epsilon: [1 - 1.52e-5, 3.5e-7], theta: 89.8 });
  const grazing = firstOrderAverage(study);
  const has = (average) =>
    standardFigures(average, false).some(({ name }) => name === "brdf_grazing");
  assert.deepEqual([has(grazing), has(silver)], [true, false]);
  const { x, y, raster: { columns, rows, values } } = grazingMap(grazing);
  const brdf = riceBrdf(study);
  for (const [column, row] of [[40, 28], [3, 2], [70, 150]]) {
    const phi = (x.range[0] + 2 * x.range[1] * (column + 0.5) / columns) * Math.PI / 180;
    const q = Math.cos(y.range[1] * (row + 0.5) / rows * Math.PI / 180);
    const expected = brdf(q * Math.cos(phi), q * Math.sin(phi));
    assert.ok(Math.abs(values[row * columns + column] / expected - 1) < 1e-5);
  }
});

Deno.test("the sketch's p, s and direction of travel are a right-handed triad, as in the tables", () => {
  const rounded = ({ p, s }) => [p, s].map((vector) => vector.map((part) => +part.toFixed(9) + 0));
  assert.deepEqual(rounded(polarizations([0.6, 0, 0.8])), [[0.8, 0, -0.6], [0, 1, 0]]);
  assert.deepEqual(rounded(polarizations([0, 0.6, -0.8])), [[0, -0.8, -0.6], [-1, 0, 0]]);
  const letters = textsOf(figureSvg(request("geometry"), [])).filter((one) => /^[ps]$/.test(one));
  assert.deepEqual(letters, ["p", "s", "p", "s"]);
});
