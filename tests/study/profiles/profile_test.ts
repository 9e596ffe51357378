/** Random surfaces that vary along x₁ only. Lengths are in µm, and so in wavelengths. */
import assert from "node:assert/strict";
import { solveSurface } from "../../../lib/solver.ts";
import { near, sampled } from "../../optics/cases.ts";
import { resultsOf, studyPoints } from "../solve_point.ts";

const [K, DEGREE] = [2 * Math.PI, Math.PI / 180];
const [RMS, LENGTH, EPSILON, THETA] = [0.002, 0.3, 2.25, 35];
const GAUSSIAN = {
  dimensions: 1,
  spectrum: "gaussian",
  rms: `${RMS} um`,
  correlation: `${LENGTH} um`,
};
const STUDY = {
  wavelength: "1 um",
  epsilon: EPSILON,
  surface: GAUSSIAN,
  incidence: { theta: THETA },
};

/** First-order theory's DRC per radian, in closed form, at a signed angle in radians. */
function theory(angle, channel) {
  const [k, q] = [Math.sin(THETA * DEGREE), Math.sin(angle)];
  const [above, below] = [1, EPSILON].map((epsilon) => (x) => Math.sqrt(epsilon - x * x));
  const power = Math.sqrt(Math.PI) * RMS ** 2 * LENGTH *
    Math.exp(-((K * (q - k) * LENGTH) ** 2) / 4);
  const factor = channel === "s_to_s"
    ? 1 / ((above(q) + below(q)) * (above(k) + below(k)))
    : (EPSILON * q * k - below(q) * below(k)) /
      ((EPSILON * above(q) + below(q)) * (EPSILON * above(k) + below(k)));
  return 2 / Math.PI * K ** 3 * above(q) ** 2 * above(k) * power * ((EPSILON - 1) * factor) ** 2;
}

function integral(channel, from, to) {
  let [sum, step] = [0, (to - from) * DEGREE / 4000];
  for (let i = 0.5; i < 4000; i++) sum += step * theory(from * DEGREE + i * step, channel);
  return sum;
}

const CONES = [{ theta: 20, phi: 180, half_angle: 8 }, { theta: 30, phi: 90, half_angle: 20 }];

Deno.test("first order gives the closed form per radian, and its integrals", async () => {
  for (const phi of [0, 180]) {
    const cones = CONES.map((cone) => ({ ...cone, phi: cone.phi + phi }));
    const incidence = { theta: THETA, phi };
    const { table, summary } = await resultsOf({
      ...STUDY,
      incidence,
      cones,
      method: "first-order",
    });
    for (const [channel, light] of [["p_to_p", "p"], ["s_to_s", "s"]]) {
      for (const row of table("in_plane")) {
        const expected = theory(row.theta * DEGREE, channel);
        near(row[channel], expected, 1e-6 * expected + 1e-20);
      }
      const [whole, beam] = [
        integral(channel, -90, 90),
        integral(channel, THETA - 2.5, THETA + 2.5),
      ];
      near(summary.reflectance.incoherent[light] / whole, 1, 1e-7);
      near(
        summary.haze.reflected[light] * summary.reflectance.flat[light] / (whole - beam),
        1,
        1e-7,
      );
      near(summary.cones[0].power.incoherent[light] / integral(channel, -28, -12), 1, 1e-7);
      assert.equal(summary.cones[1].power.incoherent[light], 0);
    }
    assert.deepEqual([summary.surface.dimensions, summary.sigma0_db], [1, null]);
  }
});

Deno.test("an ensemble of low profiles has that DRC, by every method", async () => {
  for (const method of ["auto", "rigorous", "dense"]) {
    const { table, summary } = await resultsOf({
      ...STUDY,
      surface: { ...GAUSSIAN, size: "20 um" },
      method,
      realizations: 6,
      estimator: "control-variate",
      cones: CONES,
    });
    for (const row of table("in_plane").filter(({ theta }) => Math.abs(theta - THETA) > 1)) {
      near(row.s_to_s / theory(row.theta * DEGREE, "s_to_s"), 1, 0.05, `${method} ${row.theta}`);
    }
    near(summary.cones[0].power.s / integral("s_to_s", -28, -12), 1, 0.02);
    near(summary.reflectance.incoherent.s / integral("s_to_s", -90, 90), 1, 0.02);
  }
});

Deno.test("at conical incidence the light keeps k₂, mixes p and s, and is conserved", async () => {
  const cones = [{ theta: 35, phi: 110, half_angle: 15 }];
  const incidence = { theta: THETA, phi: 55 };
  const study = { ...STUDY, incidence, cones, transmission: true };
  const surface = { ...GAUSSIAN, size: "20 um" };
  const exact = (await resultsOf({ ...study, method: "first-order" })).summary;
  const low = await resultsOf({ ...study, surface, realizations: 4, estimator: "control-variate" });
  for (const row of low.table("dtc")) {
    near(row.q2, Math.sin(THETA * DEGREE) * Math.sin(55 * DEGREE), 1e-9);
  }
  near(low.summary.cones[0].power.p / exact.cones[0].power.incoherent.p, 1, 0.02);
  near(low.summary.transmittance.incoherent.p / exact.transmittance.incoherent.p, 1, 0.02);
  const high = { ...study, surface: { ...surface, rms: "30 nm" }, realizations: 2 };
  const [fast, rigorous] = [
    (await resultsOf({ ...high, method: "fast" })).summary,
    (await resultsOf({ ...high, method: "rigorous" })).summary,
  ];
  for (const summary of [fast, rigorous]) near(summary.reflectance_plus_transmittance.p, 1, 3e-4);
  assert.ok(fast.reflectance.channels.p_to_s > 1e-4);
  near(fast.reflectance.channels.p_to_s / rigorous.reflectance.channels.p_to_s, 1, 0.01);
});

Deno.test("one row is solved as the map of many such rows, and lists the orders of its width", async () => {
  const height = (x) => 0.03 * Math.cos(2 * Math.PI * x) + 0.02 * Math.sin(4 * Math.PI * x);
  const options = {
    wavelength: 1,
    epsilon: [-7.5, 0.24],
    theta: 30,
    phi: -60,
    method: "fast",
    cutoff: 4,
  };
  const map = await solveSurface(sampled([2.2, 1.5], [16, 16], height), options);
  for (const width of [0, 1.5]) {
    const { reflected, modes } = await solveSurface(
      sampled([2.2, width], [16, 1], height),
      options,
    );
    const lit = map.reflected.filter(({ order }) => width > 0 || order[1] === 0);
    assert.deepEqual(reflected.map(({ order }) => order), lit.map(({ order }) => order));
    assert.ok(modes <= 18);
    assert.equal(reflected.some(({ order }) => order[1] !== 0), width > 0);
    reflected.forEach(({ amplitude }, i) => {
      const [found, expected] = [amplitude, lit[i].amplitude].map((one) =>
        Object.values(one).flat()
      );
      found.forEach((value, j) => near(value, expected[j], 1e-5));
    });
  }
  await assert.rejects(solveSurface(sampled([2.2, 1e7], [16, 1], height), options), /\[L, 0\]/);
  await assert.rejects(solveSurface(sampled([2.2, 0], [16, 4], height), options), /surface.size/);
});

Deno.test("a file's line is a profile, unless it stands for an isotropic surface", async () => {
  const row = Array.from({ length: 256 }, (_, i) => Math.sin(i / 3) + Math.sin(i * i));
  const files = { "line.txt": row.join("\n"), "map.txt": Array(16).fill(row.join(" ")).join("\n") };
  const scan = { file: "line.txt", scan_size: "20 um", height_unit: "nm" };
  const sizeOf = async (keys) =>
    (await studyPoints({ ...STUDY, surface: { ...scan, ...keys } }, files))[0].problem.size;
  assert.deepEqual(await sizeOf({}), [2e-5, 0]);
  assert.deepEqual(await sizeOf({ tiles: [2, 1], dimensions: 1 }), [1e-5, 0]);
  assert.deepEqual(await sizeOf({ use: "spectrum", size: "3 um" }), [3e-6, 3e-6]);
  assert.deepEqual(await sizeOf({ use: "spectrum", size: "9 um", dimensions: 1 }), [9e-6, 0]);
  assert.deepEqual(await sizeOf({ file: "map.txt", use: "spectrum", dimensions: 1 }), [2e-5, 0]);
  await assert.rejects(sizeOf({ file: "map.txt", dimensions: 1 }), /is a map.*use: spectrum/);
  await assert.rejects(sizeOf({ dimensions: 2 }), /is one line.*use: spectrum/);
  const [drawn] = await studyPoints({
    ...STUDY,
    surface: { ...scan, use: "spectrum", dimensions: 1 },
  }, files);
  near(drawn.rms / 1e-9, 1, 0.1);
});

Deno.test("in first order, a long line with no size gets the fixed grid", async () => {
  const row = Array.from({ length: 256 }, (_, i) => Math.sin(i / 3) + Math.sin(i * i));
  const line = { file: "line.txt", scan_size: "120 um", height_unit: "nm", use: "spectrum" };
  const resolve = async (keys, more = {}) => {
    const surface = { ...line, ...keys };
    const study = { ...STUDY, wavelength: "600 nm", method: "first-order", surface, ...more };
    const [{ problem, warnings }] = await studyPoints(study, { "line.txt": row.join("\n") });
    const isWarned = warnings.some(({ message }) => /24 steps.*give a surface.size/.test(message));
    return [Math.round(problem.size[0] / problem.wavelength), isWarned];
  };
  assert.deepEqual(await resolve({}), [24, true]);
  const film = { n: 1.4, thickness: "100 nm", bottom: "independent" };
  assert.deepEqual(await resolve({}, { film }), [24, true]);
  assert.deepEqual(await resolve({ scan_size: "54 um" }), [90, false]);
  assert.deepEqual(await resolve({ size: "200 lambda" }), [200, false]);
  assert.deepEqual(await resolve({ dimensions: 1 }), [200, false]);
});

Deno.test("a profile's table is used as it is, and keys for two axes are refused", async () => {
  const table = { dimensions: 1, spectrum: "table", table: "psd.csv" };
  const files = { "psd.csv": "f (1/um), PSD (nm^2 um)\n0.5, 8\n1, 8\n" };
  const [point] = await studyPoints({ ...STUDY, surface: table }, files);
  assert.equal(point.surface.spectrum.kind, "line");
  near(point.rms, 2e-9, 1e-18);
  const surface = { ...GAUSSIAN, size: ["9 um", "3 um"] };
  await assert.rejects(studyPoints({ ...STUDY, surface }), /size needs one value/);
  await assert.rejects(studyPoints({ ...STUDY, directions: { theta: 5 } }), /per radian/);
});

Deno.test("a profile that chooses its size resolves a plasmon, and samples backscatter", async () => {
  const [glass] = await studyPoints(STUDY);
  const [silver] = await studyPoints({ ...STUDY, epsilon: "-7.5+0.24i" });
  near(glass.problem.size[0], 62e-6, 2e-6);
  // The plasmon has Im q = 0.00264.
  near(silver.problem.size[0] / (1e-6 / (2 * 0.00264)), 1.01, 0.015);
  const steps = 2 * Math.sin(THETA * DEGREE) * silver.problem.size[0] / 1e-6;
  near(steps, Math.round(steps), 1e-8);
});

Deno.test("a profile's buried interfaces are profiles too, in first order and rigorously", async () => {
  const bottom = { spectrum: "gaussian", rms: "3 nm", correlation: "500 nm", correlated: 0.6 };
  const study = {
    ...STUDY,
    film: { epsilon: 5, thickness: "120 nm", bottom },
    surface: { ...GAUSSIAN, size: "20 um" },
    incidence: { theta: THETA, phi: 40 },
  };
  const exact = (await resultsOf({ ...study, method: "first-order" })).summary.reflectance;
  const { incoherent } = (await resultsOf({ ...study, realizations: 24 })).summary.reflectance;
  near(incoherent.s, exact.incoherent.s, 3 * incoherent.stderr.s);
  assert.ok(incoherent.stderr.s < 0.08 * incoherent.s);
});
