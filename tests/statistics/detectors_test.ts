import assert from "node:assert/strict";
import seedrandom from "seedrandom";
import { factorCholesky, solveCholesky } from "../../lib/numerics/linear/cholesky.ts";
import { directions } from "../../lib/optics/geometry/directions.ts";
import { incidentVector } from "../../lib/optics/geometry/lattice.ts";
import { projectedSolidAngle } from "../../lib/statistics/continuum/collect.ts";
import { firstOrderBrdf } from "../../lib/statistics/continuum/brdf.ts";
import { estimateDetectors } from "../../lib/statistics/detectors/estimate_detectors.ts";
import { studentFactor } from "../../lib/statistics/detectors/spread.ts";
import { symmetryOf } from "../../lib/statistics/detectors/symmetry.ts";
import { channelIndex } from "../../lib/statistics/polarization.ts";
import { aimedError, relativeError } from "../../lib/statistics/relative_error.ts";
import { powerSpectrum } from "../../lib/surface/spectrum.ts";
import { average, ensemble, SILVER, speckle, steps, WAVELENGTH } from "./ensembles.ts";
import { solutions } from "./solutions.ts";

const [PP, ALL] = [channelIndex("p", "p"), channelIndex("unpolarized", "all")];
const [K0, DEGREE] = [2 * Math.PI / WAVELENGTH, Math.PI / 180];
const RING = { kind: "cylindrical", rms: 0.003 * WAVELENGTH, band: [0.5 * K0, 1.1 * K0] };
const polish = (rms) => ({
  kind: "k-correlation",
  rms: rms * WAVELENGTH,
  correlation: [20 * WAVELENGTH, 20 * WAVELENGTH],
  exponent: 1.5,
});

const at = (theta, phi = 0, aperture = 0, side = "reflected") => ({ side, theta, phi, aperture });
const spiral = (count, aperture, side = "reflected") =>
  Array.from(
    { length: count },
    (_, i) => at(Math.acos(1 - 0.95 * (i + 0.5) / count) / DEGREE, 137.5 * i, aperture, side),
  );
const rms = (values) => Math.sqrt(values.reduce((sum, one) => sum + one * one, 0) / values.length);
const covered = (scores) => scores.filter((z) => Math.abs(z) < 1.96).length / scores.length;

/** A detector's place from the beam, in lattice steps. */
function orderOf({ problem }, { theta, phi }) {
  const q = [Math.cos, Math.sin].map((part) => Math.sin(theta * DEGREE) * part(phi * DEGREE));
  return incidentVector(problem).map((k, axis) => (q[axis] - k) * problem.size[axis] / WAVELENGTH);
}

/** Errors over their estimates, where the truth is 1 + `extra(order)` times first-order theory. */
function scores(study, detectors, extra, { seeds, count, channels = [0, 1, 3, 4] }) {
  const theory = firstOrderBrdf(study, detectors);
  return Array.from({ length: seeds }, (_, seed) => {
    const { value, stderr } = estimateDetectors(
      average(study, speckle(study, count, seed, extra)),
      detectors,
    );
    return channels.flatMap((channel) =>
      detectors.map((one, i) =>
        (value[channel][i] - theory[channel][i] * (1 + extra(orderOf(study, one)))) /
        stderr[channel][i]
      )
    );
  }).flat();
}

Deno.test("first-order speckle gives first-order theory, at edges, spikes and any aperture", () => {
  const cases = [
    { spectrum: RING, theta: 30, phi: 10 },
    { spectrum: polish(0.001), theta: 5, epsilon: [-54, 21], polarizations: ["left", 30] },
    { theta: 0, phi: 15, transmission: true, polarizations: ["right", 30], rms: 0.002 },
    { theta: 60, incident: 2.25, epsilon: [1, 0], transmission: true, rms: 0.002 },
  ];
  for (const options of cases) {
    const study = ensemble(options), { theta, phi } = study.problem.incidence;
    const side = options.transmission ? "transmitted" : "reflected";
    const detectors = [
      ...spiral(12, 0, side),
      ...[0, 0.01, 3].map((gap) => at(theta + gap, phi)),
      at(theta + 1, phi, 2),
      at(58.3, 125, 5, side),
      at(-70, 20, 30, side),
    ];
    const { value } = estimateDetectors(average(study, speckle(study, 4)), detectors);
    const theory = firstOrderBrdf(study, detectors);
    theory.forEach((row, channel) =>
      detectors.forEach((one, i) => {
        const allowed = (one.aperture ? 1e-3 : 1e-5) * theory[ALL][i] +
          1e-6 * Math.max(...theory[ALL].slice(0, 12));
        assert.ok(
          Math.abs(value[channel][i] - row[i]) <= allowed,
          JSON.stringify([options, channel, one]),
        );
      })
    );
  }
});

Deno.test("95% intervals cover a BRDF that first order does not give, between the modes", () => {
  const study = ensemble({ size: [5.3, 5.3], points: [21, 21], theta: 25, rms: 0.002 });
  const extra = ([m1, m2]) => 1.5 + Math.sin(m1 / 3) * Math.cos(m2 / 2);
  const found = scores(study, spiral(24, 0), extra, { seeds: 16, count: 24 });
  assert.ok(covered(found) > 0.92 && covered(found) < 0.985, `${covered(found)}`);
  assert.ok(rms(found) > 0.75 && rms(found) < 1.1, `${rms(found)}`);
});

Deno.test("the errors still cover when a long run leaves only interpolation", () => {
  const study = ensemble({ size: [4.3, 4.3], points: [21, 21], theta: 25, rms: 0.002 });
  const extra = ([m1, m2]) => 1 + 4 / (1 + ((m1 + 1.4) ** 2 + m2 ** 2) / 1.5);
  const found = scores(study, spiral(60, 0), extra, { seeds: 1, count: 1024 });
  assert.ok(covered(found) > 0.92, `${covered(found)}`);
});

Deno.test("a backscattering peak on the lattice is kept", () => {
  const study = ensemble({ ...steps(2, 0, 6), points: [25, 25], rms: 0.002 });
  const extra = ([m1, m2]) => m1 === -4 && m2 === 0 ? 2 : 1;
  const back = at(-study.problem.incidence.theta);
  const { value, stderr } = estimateDetectors(average(study, speckle(study, 256, 1, extra)), [
    back,
  ]);
  const height = value[PP][0] / firstOrderBrdf(study, [back])[PP][0];
  assert.ok(Math.abs(height - 3) < 0.4 && stderr[PP][0] < 0.08 * value[PP][0], `${height}`);
});

Deno.test("solved silver: an aperture holds its cone's power, and a narrow peak is told of", async () => {
  const cone = { side: "reflected", theta: 35, phi: 100, halfAngle: 40 };
  const study = ensemble({
    size: [3.3, 3.3],
    points: [31, 31],
    cutoff: 2.2,
    epsilon: [-7.5, 2],
    cones: [cone],
  });
  const solved = await solutions(study, 48, 1e-3);
  const whole = average(
    { ...study, directions: [at(0, 0, 90), at(35, 100, 40), at(-20), at(90)] },
    solved,
  );
  const { value, stderr } = whole.directions;
  const areas = [
    Math.PI,
    projectedSolidAngle({ theta: 35 * DEGREE, phi: 0, halfAngle: 40 * DEGREE }),
  ];
  [whole.reflected.power, whole.reflected.cones[0]].forEach((powers, i) => {
    const power = powers[ALL].incoherent;
    assert.ok(Math.abs(value[ALL][i] * areas[i] - power.value) < 3 * power.stderr);
    assert.ok(stderr[ALL][i] * areas[i] < power.stderr);
  });
  assert.equal(value[ALL][3], 0);
  assert.match(whole.assessments.directions.notes[0], /backscattering peak .* 1 of 4 .* θ = -20°/);
  assert.ok(aimedError(whole) < relativeError(whole) / 2);
});

Deno.test("symmetry is used only where the ensemble has it", () => {
  const of = (options, rotation = 0) => {
    const study = ensemble(options);
    study.surface.spectrum.rotation = rotation;
    return symmetryOf(study);
  };
  const long = { correlation: [0.25, 1] };
  assert.deepEqual([of({ phi: 17 }), of({ theta: 0 }), of({ ...long, theta: 0 })], [
    "mirror",
    "rotation",
    "mirror",
  ]);
  assert.deepEqual([of({ ...long, phi: 30 }, 120), of({ ...long, phi: 30 })], ["mirror", "none"]);
  const { problem, surface: { spectrum } } = ensemble();
  assert.equal(
    symmetryOf({ problem, surface: { kind: "scan-tile" } }, { spectrum, tiles: [] }),
    "none",
  );
  const buried = [{ spectrum: ensemble(long).surface.spectrum }];
  const stack = ensemble({ phi: 30 });
  assert.equal(symmetryOf({ ...stack, surface: { ...stack.surface, buried } }), "none");
});

Deno.test("mirror images are equal, with their polarizations mirrored, on any lattice", () => {
  for (const phi of [0, 23]) {
    const study = ensemble({ phi, polarizations: ["left", "right", 30, -30] });
    const whole = average(study, speckle(study, 8, 1, () => 1));
    const { value } = estimateDetectors(whole, [at(40, phi + 50), at(40, phi - 50)]);
    for (const names of [["p", "p"], ["left", "right"], ["linear_30", "linear_-30"]]) {
      const [a, b] = names.map((name, i) => value[whole.channels.indexOf(`${name}_to_s`)][i]);
      assert.ok(Math.abs(a / b - 1) < 1e-9, `${names} at ${phi}`);
    }
  }
});

Deno.test("a detector's bits do not depend on the others, and its deviations give its error", () => {
  const study = ensemble({ size: [12, 12], theta: 30 });
  const whole = average(study, speckle(study, 40, 1, () => 1));
  const detectors = spiral(6, 3);
  const [all, one] = [detectors, detectors.slice(4, 5)].map((set) => estimateDetectors(whole, set));
  assert.deepEqual([all.value[PP][4], all.stderr[PP][4]], [one.value[PP][0], one.stderr[PP][0]]);
  const ratio = all.sampling[PP][4] / Math.hypot(...all.deviations(PP, 4));
  assert.ok(ratio > 1 && ratio < 1.15);
  // Batches of unequal size keep the ensemble's mean.
  const { counts, products } = whole.reflected.batches;
  const mean = products.reduce((sum, batch, b) => sum + batch[7] * counts[b] / 40, 0);
  assert.ok(Math.abs(mean / whole.reflected.diffuse.value[PP][7] - 1) < 1e-6);
  assert.equal(products[0].length, 4 * directions(study.problem, "reflected").length);
});

Deno.test("high waves that are longer than the surface are told of", () => {
  const study = {
    ...ensemble({ spectrum: polish(0.1), epsilon: SILVER }),
    directions: [at(20.1), at(-60)],
  };
  const { directions: { value, stderr }, assessments } = average(study, speckle(study, 4));
  assert.ok(stderr[ALL][0] > 0.5 * value[ALL][0] && stderr[ALL][1] < 0.01 * value[ALL][1]);
  assert.match(assessments.directions.notes.join(), /waves longer than the surface .* 1 of 2/);
});

Deno.test("a flat surface is dark, and two realizations leave the error unknown", () => {
  const [flat, rough] = [0, 0.01].map((rms) => ({
    ...ensemble({ rms }),
    directions: [at(30), at(20, 0, 5)],
  }));
  const dark = average(flat, speckle(flat, 4));
  assert.deepEqual([
    ...dark.directions.value[ALL],
    ...dark.directions.stderr[ALL],
    aimedError(dark),
  ], [0, 0, 0, 0, 0]);
  const few = average(rough, speckle(rough, 2));
  assert.ok(few.directions.value[ALL][0] > 0 && Number.isNaN(few.directions.stderr[ALL][0]));
  assert.equal(aimedError(few), Infinity);
});

Deno.test("Student's factor matches its tables", () => {
  for (const [freedom, t] of [[2, 4.303], [4, 2.776], [15, 2.131], [31, 2.040]]) {
    assert.ok(Math.abs(1.96 * studentFactor(freedom + 1) / t - 1) < 0.01);
  }
});

Deno.test("Cholesky's factor solves random definite systems", () => {
  const random = seedrandom("cholesky");
  for (let size = 1; size <= 12; size++) {
    const list = () => Array.from({ length: size }, () => random() - 0.5);
    const [rows, x] = [Array.from({ length: 2 * size }, list), list()];
    const entry = (i, j) => rows.reduce((sum, row) => sum + row[i] * row[j], 0);
    const matrix = Float64Array.from(
      { length: size * size },
      (_, n) => entry(Math.floor(n / size), n % size),
    );
    const vector = Float64Array.from(
      x,
      (_, i) => x.reduce((sum, one, j) => sum + entry(i, j) * one, 0),
    );
    factorCholesky(matrix, size);
    solveCholesky(matrix, vector);
    assert.ok(x.every((one, i) => Math.abs(one - vector[i]) < 1e-10));
  }
});

Deno.test("the hole that levelling leaves in a scan's spectrum is covered, and told of", () => {
  const drawn = ensemble({ rms: 0.002 }), { size, points, spectrum } = drawn.surface;
  const [step, half, power] = [K0 / 20, 50, powerSpectrum(spectrum)];
  const nodes = Array.from({ length: 2 * half + 1 }, (_, i) => (i - half) * step);
  const grid = nodes.flatMap((q2) => nodes.map((q1) => q1 || q2 ? power(q1, q2) : 0));
  const scan = {
    spectrum: { kind: "grid", step: [step, step], half: [half, half], power: grid },
    steps: [],
    warnings: [],
    tiles: [],
  };
  const directions = [at(20.1), at(-40)];
  const study = { ...drawn, surface: { kind: "scan-spectrum", size, points }, directions };
  const { directions: { value, stderr }, assessments } = average(study, speckle(drawn, 4), scan);
  const truth = firstOrderBrdf(drawn, directions)[ALL];
  assert.ok(value[ALL][0] < truth[0] / 10 && truth[0] - value[ALL][0] < 1.96 * stderr[ALL][0]);
  assert.ok(stderr[ALL][1] < 0.01 * truth[1]);
  assert.match(assessments.directions.notes.join(), /scan is too small .* 1 of 2/);
});
