import assert from "node:assert/strict";
import { judge } from "../../lib/output/common/checks.ts";
import { figureCsv, figureSvg } from "../../lib/output/figures/figures.ts";
import { planeLight } from "../../lib/output/figures/plane_light.ts";
import { riceBrdf } from "../statistics/continuum_cases.ts";
import {
  average,
  ensemble,
  firstOrderAverage,
  speckle,
  WAVELENGTH,
} from "../statistics/ensembles.ts";
import { parseCsv } from "./files.ts";

const FIGURE = { kind: "figure", name: "f", type: "near-specular" };
const sine = (degrees) => Math.sin(degrees * Math.PI / 180);
const wordsOf = (svg) => svg.replace(/<[^>]*>/g, " ").replace(/ +/g, " ");

Deno.test("the curve near specular is first-order theory's, far inside a lattice step", () => {
  const correlation = [100 * WAVELENGTH, 100 * WAVELENGTH];
  const study = ensemble({
    epsilon: [-7.5, 0.24],
    spectrum: { kind: "exponential", rms: 1e-9, correlation },
  });
  const result = [judge(firstOrderAverage(study))];
  const rows = parseCsv(figureCsv(FIGURE, result)).filter(({ theta }) => theta !== 0);
  const brdf = riceBrdf(study);
  for (const { theta, distance, unpolarized_to_all: found } of rows) {
    assert.ok(Math.abs(sine(theta) - sine(20) - distance) < 1e-9);
    assert.ok(Math.abs(found / brdf(sine(theta), 0) - 1) < 1e-6);
  }
  assert.ok(rows.filter(({ distance }) => distance > 0 && distance < 1e-3).length > 50);
  assert.match(wordsOf(figureSvg(FIGURE, result)), /10⁻⁵ .*Symbols are the lattice/);
});

Deno.test("an ensemble's curve covers the truth, and is smoother than its points", () => {
  const study = ensemble({ epsilon: [-7.5, 0.24], size: [6, 6] });
  const sampled = average(study, speckle(study, 32, 1, () => 0.5));
  const { line, points } = planeLight(sampled, "reflected", "distribution");
  const [brdf, all] = [riceBrdf(study), sampled.channels.indexOf("unpolarized_to_all")];
  const misses = ({ theta, value, stderr }) =>
    theta.flatMap((angle, i) => {
      const truth = 1.5 * brdf(sine(angle), 0);
      return angle
        ? [{ share: value[all][i] / truth - 1, errors: (value[all][i] - truth) / stderr[all][i] }]
        : [];
    });
  const rms = (trace) =>
    Math.hypot(...misses(trace).map(({ share }) => share)) / Math.sqrt(trace.theta.length);
  assert.ok(misses(line).every(({ errors }) => Math.abs(errors) < 4));
  assert.ok(rms(line) < 0.7 * rms(points));
});

Deno.test("one or two realizations are drawn as they are", () => {
  const study = ensemble();
  const { line, points } = planeLight(
    average(study, speckle(study, 2)),
    "reflected",
    "coefficient",
  );
  assert.deepEqual([line.theta.length, points], [8, undefined]);
});

Deno.test("grazing light's figure shows the last degrees, and its ε", () => {
  const study = ensemble({ epsilon: [1 - 1.52e-5, 3.5e-7], theta: 89.9 });
  const words = wordsOf(figureSvg({ ...FIGURE, type: "brdf" }, [judge(firstOrderAverage(study))]));
  assert.match(words, /88.6 .* 90.0 .*ε = 1 − 1.52×10⁻⁵ \+ 3.5×10⁻⁷i/);
});

Deno.test("an ensemble's overlay is first-order theory at the curve's own angles", () => {
  const study = ensemble({ epsilon: [-7.5, 0.24] });
  const sampled = average(study, speckle(study, 4, 1, () => 0.5));
  const { line, theory } = planeLight(sampled, "reflected", "coefficient");
  const [brdf, all] = [riceBrdf(study), sampled.channels.indexOf("unpolarized_to_all")];
  assert.ok(line.theta.length > 100);
  line.theta.forEach((angle, i) => {
    const truth = brdf(sine(angle || 1e-9), 0) * sine(90 - angle);
    assert.ok(Math.abs(theory[all][i] / truth - 1) < 1e-6);
  });
});
