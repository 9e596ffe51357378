import assert from "node:assert";
import { anchor, lattice, snapIncidence } from "../../lib/optics/geometry/lattice.ts";
import { longPeriodsWarning } from "../../lib/surface/band_warning.ts";
import { generateSurface } from "../../lib/surface/generate.ts";
import { computeMoments, momentIndex, momentTable, profileOf } from "../../lib/surface/moments.ts";
import { resample } from "../../lib/surface/resample.ts";
import { gridMeasures, spectrumRms } from "../../lib/surface/spectrum_measures.ts";
import { near, rough, sampled } from "../optics/cases.ts";

/** The mean of ζ(x) ζ(x + lag), with the lag in points. */
function covariance(surfaces, [lag1, lag2]) {
  let sum = 0;
  for (const { points: [n1, n2], heights } of surfaces) {
    heights.forEach((z, i) =>
      sum += z * heights[(Math.floor(i / n1) + lag2) % n2 * n1 + (i + lag1) % n1]
    );
  }
  return sum / surfaces.length / surfaces[0].heights.length;
}

const ensemble = (make) => Array.from({ length: 200 }, (_, realization) => make(realization));

Deno.test("Gaussian surfaces have the asked rms and correlation lengths", () => {
  const surfaces = ensemble((realization) =>
    rough({ rms: 2, a: [0.25, 0.75], size: [4, 6], points: [64, 48], realization })
  );
  near(covariance(surfaces, [0, 0]) / 4, 1, 0.03);
  near(covariance(surfaces, [4, 0]) / 4, Math.exp(-1), 0.02);
  near(covariance(surfaces, [0, 6]) / 4, Math.exp(-1), 0.02);
  near(covariance(surfaces, [2, 3]) / 4, Math.exp(-0.5), 0.02);
  // Rescaling each surface to the asked rms would take this scatter away.
  const variances = surfaces.map((surface) => covariance([surface], [0, 0]) / 4);
  assert(Math.max(...variances) - Math.min(...variances) > 0.3);
});

Deno.test("cylindrical surfaces have the asked rms, and no harmonic outside the band", () => {
  const spectrum = { kind: "cylindrical", rms: 1, band: [0.82 * 2 * Math.PI, 1.97 * 2 * Math.PI] };
  const surfaces = ensemble((realization) =>
    generateSurface({ spectrum, size: [8, 8], points: [48, 48], seed: 3, realization })
  );
  near(covariance(surfaces, [0, 0]), 1, 0.03);
  const table = momentTable(profileOf(surfaces[0], computeMoments(surfaces[0], [48, 48])), 1, [
    20,
    20,
  ]);
  const size = (m1, m2) =>
    Math.hypot(...table.values.slice(momentIndex(table, m1, m2)).slice(0, 2));
  assert(size(6, 0) < 1e-15 && size(12, 12) < 1e-15 && size(7, -3) > 1e-5);
});

Deno.test("a seed and an index fix a surface, and more points only add detail to it", () => {
  assert.deepStrictEqual(rough(), rough());
  assert.notDeepStrictEqual(rough({ realization: 1 }), rough());
  const cut = resample(rough({ points: 64 }), [21, 21]);
  rough({ points: 21 }).heights.forEach((z, i) => near(cut.heights[i], z, 1e-15));
});

Deno.test("resampling keeps a band-limited surface, on grids of any size", () => {
  const height = (x, y) => 1 + Math.sin(2 * Math.PI * (2 * x - y)) + Math.cos(2 * Math.PI * 3 * x);
  for (const [from, to] of [[[6, 5], [11, 16]], [[13, 17], [7, 3]], [[6, 4], [6, 29]]]) {
    const expected = sampled(1, to, height).heights;
    resample(sampled(1, from, height), to).heights.forEach((z, i) => near(z, expected[i], 1e-13));
  }
});

Deno.test("the moments of a sinusoid are binomial coefficients", () => {
  const surface = sampled(1, [16, 5], (x) => 3 * Math.cos(2 * Math.PI * x));
  const table = momentTable(profileOf(surface, computeMoments(surface, [16, 5])), 5, [5, 0]);
  const moment = (n, m) => table.values[momentIndex(table, m, 0) + 2 * (n - 1)];
  [[1, 1, 1 / 2], [2, 0, 2 / 4], [3, -1, 3 / 8], [4, 2, 4 / 16], [5, 1, 10 / 32], [5, 2, 0]]
    .forEach(([n, m, expected]) => near(moment(n, m), expected, 1e-15));
});

Deno.test("snapping the paper's angle gives its grid of 19,856 modes", () => {
  const setup = {
    wavelength: 1,
    size: [25, 25],
    cutoff: 3.18,
    domain: "circle",
    media: { incident: 1 },
  };
  const snapped = (theta) => snapIncidence({ ...setup, incidence: { theta, phi: 45 } });
  near(snapped(18.24).theta, 18.13, 0.005);
  const { steps, offset } = anchor({ ...setup, incidence: snapped(18.24) });
  assert.deepStrictEqual([steps, offset], [[5, 5], [0.5, 0.5]]);
  assert.strictEqual(lattice(setup, offset).count, 19_856);
  assert(snapped(0.01).theta > 1 && snapped(89.9).theta < 90);
  assert.strictEqual(snapped(0).theta, 0);
});

Deno.test("a surface far smaller than a measured spectrum's periods keeps its rms", () => {
  const spectrum = { kind: "sum", parts: [{ kind: "table", q: [0, 1e4], power: [1e-22, 1e-22] }] };
  const [size, points, rms] = [[5e-6, 5e-6], [5, 5], spectrumRms(spectrum)];
  const surfaces = ensemble((realization) =>
    generateSurface({ spectrum, size, points, seed: 1, realization })
  );
  // Three standard errors of 200 values.
  assert.ok(Math.abs(covariance(surfaces, [0, 0]) / rms ** 2 - 1) < 0.3);
  assert.ok(Math.abs(gridMeasures(spectrum, size, points).inside / rms - 1) < 1e-12);
  assert.match(longPeriodsWarning(spectrum, size), /longer than the drawn surfaces, 5 µm/);
  assert.equal(longPeriodsWarning(spectrum, [0.01, 0.01]), undefined);
});

Deno.test("a surface does not depend on those drawn before it, even from an edited recipe", () => {
  const spectrum = { kind: "gaussian", rms: 1, correlation: [0.3, 0.4] };
  const recipe = { spectrum, size: [3, 2], points: [15, 12], seed: 4, realization: 0 };
  const first = generateSurface(recipe).heights;
  assert.deepStrictEqual(generateSurface(recipe).heights, first);
  spectrum.rms = 2;
  assert.deepStrictEqual(generateSurface(recipe).heights, first.map((height) => 2 * height));
  const wider = generateSurface({ ...recipe, size: [4, 2] }).heights;
  generateSurface({ ...recipe, points: [9, 9] });
  assert.deepStrictEqual(generateSurface({ ...recipe, size: [4, 2] }).heights, wider);
});
