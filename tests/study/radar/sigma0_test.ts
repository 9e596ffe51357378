/** σ⁰ against the small-perturbation model, in the closed form that radar's textbooks give. */
import assert from "node:assert/strict";
import seedrandom from "seedrandom";
import { abs, add, div, mul, scale, sub, upperSqrt } from "../../../lib/numerics/complex.ts";
import { backscatteringOrder } from "../../../lib/statistics/cut.ts";
import { chooseSize } from "../../../lib/study/resolve/surface/size.ts";
import { near } from "../../optics/cases.ts";
import { parseCsv, plot } from "../../output/files.ts";
import { averageOf, resultsOf, studyPoints } from "../solve_point.ts";
import { anchor, lattice } from "../../../lib/optics/geometry/lattice.ts";

const [EPSILON, RMS, LENGTH] = [[15, 3.5], 1e-4, 0.08];
const SOIL = {
  frequency: "1.26 GHz",
  epsilon: EPSILON,
  surface: { spectrum: "gaussian", rms: `${RMS} m`, correlation: `${LENGTH} m` },
};

/** In dB: 8 k⁴ δ² cos⁴θ |α|² W(2k sin θ). */
function model(degrees, spectrum = "gaussian") {
  const [k, theta] = [2 * Math.PI * 1.26e9 / 299792458, degrees * Math.PI / 180];
  const [cos, sin2] = [Math.cos(theta), Math.sin(theta) ** 2];
  const [root, contrast] = [upperSqrt(sub(EPSILON, [sin2, 0])), sub(EPSILON, [1, 0])];
  const squared = (z) => mul(z, z);
  const hh = div(contrast, squared(add([cos, 0], root)));
  const vv = div(
    mul(contrast, sub([sin2, 0], scale(EPSILON, 1 + sin2))),
    squared(add(scale(EPSILON, cos), root)),
  );
  const u2 = 4 * k * k * sin2 * LENGTH ** 2;
  const w = LENGTH ** 2 * (spectrum === "gaussian" ? Math.exp(-u2 / 4) / 2 : (1 + u2) ** -1.5);
  const decibels = (alpha) =>
    10 * Math.log10(8 * k ** 4 * RMS ** 2 * cos ** 4 * abs(alpha) ** 2 * w);
  return { vv: decibels(vv), hh: decibels(hh) };
}

Deno.test("first order is the small-perturbation model at any angle and size", async () => {
  const cases = [[0, 0, "gaussian"], [37, 23, "exponential"], [61, -100, "gaussian", "1 m"]];
  for (const [theta, phi, spectrum, size] of cases) {
    const surface = { ...SOIL.surface, spectrum, size };
    const { summary } = await resultsOf({
      ...SOIL,
      surface,
      incidence: { theta, phi },
      method: "first-order",
    });
    for (const name of ["vv", "hh"]) {
      near(summary.sigma0_db[name], model(theta, spectrum)[name], 1e-8);
    }
    assert.deepEqual([summary.sigma0_db.hv, summary.sigma0.hv], [null, 0]);
  }
});

Deno.test("an ensemble of low surfaces tends to it, at the angle that was asked for", async () => {
  const incidence = { theta: 37, phi: 23 };
  const study = { ...SOIL, incidence, realizations: 3, estimator: "control-variate" };
  const { summary: { sigma0_db: found, sigma0, ...summary }, point } = await resultsOf(study);
  assert.deepEqual([summary.incidence, point.warnings], [incidence, []]);
  for (const name of ["vv", "hh"]) near(found[name], model(37)[name], 0.05);
  assert.ok(found.hv < found.hh - 30);
  near(found.stderr.hv, 10 / Math.LN10 * sigma0.stderr.hv / sigma0.hv, 1e-12);
});

const SMALL = {
  ...SOIL,
  method: "fast",
  surface: { ...SOIL.surface, size: "0.5 m" },
  realizations: 3,
};

Deno.test("at normal incidence σ⁰ leaves out the coherent beam", async () => {
  const { summary: { sigma0_db: found } } = await resultsOf({ ...SMALL, realizations: 96 });
  near(found.vv, model(0).vv, 3 * found.stderr.vv);
  near(found.stderr.vv, 10 / Math.LN10 * Math.sqrt(2 / 96), 0.25);
  const { summary, point } = await resultsOf({ ...SMALL, realizations: 1 });
  assert.equal(summary.sigma0_db, null);
  assert.match(point.warnings[0].message, /two or more/);
});

Deno.test("a size that misses backscatter gives no σ⁰, and a warning with one that does not", async () => {
  const study = { ...SMALL, incidence: { theta: 40 } };
  const { summary, point } = await resultsOf(study);
  assert.equal(summary.sigma0_db, null);
  const [, first, second] = /surface.size to \[(.*), (.*)\]/.exec(point.warnings[0].message);
  const sized = { ...study, surface: { ...study.surface, size: [first, second] } };
  for (const mended of [sized, { ...study, incidence: { theta: 40, snap: true } }]) {
    const { summary, point } = await resultsOf(mended);
    assert.ok(summary.sigma0_db.vv < 0 && point.warnings.length === 0);
  }
});

Deno.test("a σ⁰ without its Bragg period, or at the solver's noise, draws a warning", async () => {
  const surface = { ...SMALL.surface, correlation: "0.4 m", size: "1 m", points: 9 };
  const { summary, point } = await resultsOf({
    ...SMALL,
    surface,
    cutoff: 1.5,
    incidence: { theta: 70, snap: true },
  });
  assert.match(point.warnings.map(({ message }) => message).join(), /Bragg period.*\[17, /);
  assert.match(summary.warnings.join(), /σ⁰ in VV, HH, HV .* noise/);
});

Deno.test("a chosen size is long enough, and has −k on its lattice at any azimuth", () => {
  const random = seedrandom("sizes");
  for (let n = 0; n < 300; n++) {
    const incidence = {
      theta: 5 + 84 * random(),
      phi: n % 3 ? 90 * n + 3 + 84 * random() : 90 * n,
    };
    const light = {
      wavelength: 0.03,
      media: { incident: 1 + n % 2, layers: [], substrate: [9, 0] },
      incidence,
    };
    const correlation = [0.1 * random(), 0.1 * random()];
    const size = chooseSize({ kind: "gaussian", rms: 1e-3, correlation }, 2, light);
    assert.ok(backscatteringOrder({ ...light, size }), JSON.stringify(incidence));
    size.forEach((side, axis) =>
      assert.ok(side >= 0.999999 * 8 * Math.max(0.03, correlation[axis]))
    );
  }
});

Deno.test("a chosen size puts no mode at grazing, where a round one would", () => {
  const spectrum = { kind: "gaussian", rms: 0.01, correlation: [0.3, 0.3] };
  for (const [theta, dimensions] of [[0, 1], [0, 2], [30, 2]]) {
    const light = {
      wavelength: 1,
      media: { incident: 1, layers: [], substrate: [9, 0] },
      incidence: { theta, phi: 0 },
    };
    const problem = {
      ...light,
      size: chooseSize(spectrum, dimensions, light),
      cutoff: 2,
      domain: "circle",
    };
    const { q1, q2 } = lattice(problem, anchor(problem).offset);
    assert.ok(q1.every((q, i) => Math.abs(Math.hypot(q, q2[i]) - 1) > 1e-3), `${problem.size}`);
  }
});

Deno.test("a sweep of the angle has σ⁰ in its table and in a figure", async () => {
  const points = await studyPoints({
    ...SOIL,
    method: "first-order",
    incidence: { theta: [20, 40] },
  });
  const request = { kind: "sweep", axes: [{ key: "incidence.theta", unit: "deg" }], points };
  const files = await plot(request, await Promise.all(points.map(averageOf)));
  for (const row of parseCsv(files["sweep.csv"])) {
    near(row.sigma0_hh_db, model(row.theta_used).hh, 1e-7);
    assert.deepEqual([row.sigma0_vv_db_stderr, row.sigma0_hv_db], [0, null]);
  }
  assert.match(files["sigma0.svg"], /σ⁰ \(dB\).*1.26 GHz/s);
});
