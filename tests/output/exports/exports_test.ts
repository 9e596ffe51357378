import assert from "node:assert/strict";
import * as fc from "fast-check";
import { readBsdf } from "../../../lib/formats/bsdf/read_bsdf.ts";
import { crowded, middle } from "../../../lib/output/exports/angle_grid.ts";
import { balance } from "../../../lib/output/exports/balance.ts";
import { fitScatterModels } from "../../../lib/output/exports/scatter_models.ts";
import { tabulate } from "../../../lib/output/exports/tabulate.ts";
import { firstOrderBrdf } from "../../../lib/statistics/continuum/brdf.ts";
import { channelIndex } from "../../../lib/statistics/polarization.ts";
import { assertClose } from "../../formats/checks.ts";
import { utf8 } from "../../formats/maps/writers.ts";
import {
  average,
  ensemble,
  firstOrderAverage,
  speckle,
  WAVELENGTH,
} from "../../statistics/ensembles.ts";
import { tinyPoints } from "../../study/project.ts";
import { parseCsv, plot } from "../files.ts";
import { DEGREE, fredIntegrals, zemaxIntegrals, zemaxOf } from "./integrals.ts";

const UNPOLARIZED = channelIndex("unpolarized", "all");
const ALUMINIUM = [-54.73, 21.85];
const POLISH = { kind: "k-correlation", rms: 1e-9, correlation: [1e-5, 1e-5], exponent: 1.5 };

const smooth = (options) => firstOrderAverage(ensemble(options));
const mirror = (theta, more = {}) =>
  smooth({ epsilon: ALUMINIUM, spectrum: POLISH, theta, ...more });
const exported = (averages, formats = ["zemax", "fred"], more = {}) =>
  plot({ kind: "exports", formats, ...more }, averages);
const recordOf = (files) => JSON.parse(files["exports.json"]);
const powers = (averages, side = "reflected") =>
  averages.map((one) => one[side].power[UNPOLARIZED].incoherent.value);

function assertBalanced(files, averages, side = "reflected") {
  const name = side === "reflected" ? "brdf" : "btdf";
  const [zemax, wanted] = [files[`zemax_${name}.bsdf`], powers(averages, side)];
  assertClose(zemaxIntegrals(zemax), wanted, 0.01, "Zemax");
  assertClose(zemaxIntegrals(zemax), zemaxOf(zemax).blocks.map(({ tis }) => tis), 0.01, "TIS");
  assertClose(fredIntegrals(files[`fred_${name}.txt`]), wanted, 0.01, "FRED");
}

/** Some of a table's values, as the reader places them, against the theory there. */
function assertReadsBack(text, averages, side = "reflected") {
  readBsdf(utf8(text), "export").blocks.forEach(({ samples }, n) => {
    const { ensemble } = averages[n];
    const some = samples.filter(({ theta, value }, i) => i % 97 === 0 && theta < 89.9 && value > 0);
    const detectors = some.map(({ theta, phi }) => (
      { side, theta, phi: phi + ensemble.problem.incidence.phi, aperture: 0 }
    ));
    assert.ok(some.length > 5);
    const theory = firstOrderBrdf(ensemble, detectors)[UNPOLARIZED];
    assertClose(some.map(({ value }) => value), theory, 1e-6);
  });
}

Deno.test("a polished mirror's tables hold its BRDF, and integrate to its diffuse power", async () => {
  const averages = [0, 5, 80].map((theta) => mirror(theta, { phi: 30 }));
  const files = await exported(averages.toReversed());
  assert.deepEqual(zemaxOf(files["zemax_brdf.bsdf"]).incidences, [0, 5, 80]);
  assertBalanced(files, averages);
  assertReadsBack(files["zemax_brdf.bsdf"], averages);
  assertReadsBack(files["fred_brdf.txt"], averages);
  assert.deepEqual(recordOf(files).warnings, []);
});

Deno.test("the grids resolve a lobe of microradians, and a spectrum's edges", async () => {
  const unit = 2 * Math.PI / WAVELENGTH;
  for (
    const spectrum of [
      { ...POLISH, correlation: [0.02, 0.02] },
      { kind: "cylindrical", rms: 1e-9, band: [0.3 * unit, 0.5 * unit] },
    ]
  ) {
    const averages = [mirror(40, { spectrum })];
    assertBalanced(await exported(averages), averages);
  }
});

Deno.test("a BTDF is about the refracted ray, and leaves out an angle that has none", async () => {
  const glass = { epsilon: [1, 0], incident: 2.25, transmission: true, rms: 0.002 };
  const averages = [30, 60].map((theta) => smooth({ ...glass, theta }));
  const files = await exported(averages);
  const table = zemaxOf(files["zemax_btdf.bsdf"]);
  assert.equal(table.scatterType, "BTDF");
  assertClose(table.incidences, [Math.asin(0.75) / DEGREE], 1e-10);
  assertBalanced(files, averages);
  assertBalanced(files, averages.slice(0, 1), "transmitted");
  assertReadsBack(files["zemax_btdf.bsdf"], averages, "transmitted");
  assert.match(recordOf(files).warnings.join(), /leaves out the incidence 60°/);
});

Deno.test("past the back face, a BTDF is about the incident ray, and holds what leaves", async () => {
  const study = ensemble({ theta: 30, transmission: true, rms: 0.002 });
  const average = firstOrderAverage({ ...study, backFace: true });
  const files = await exported([average]);
  const power = average.transmitted.backFace.power[UNPOLARIZED].incoherent.value;
  assertClose(zemaxOf(files["zemax_btdf.bsdf"]).incidences, [30]);
  assertClose(zemaxIntegrals(files["zemax_btdf.bsdf"]), [power], 0.01);
  assertClose(fredIntegrals(files["fred_btdf.txt"]), [power], 0.01);
});

Deno.test("a surface too small for its spectrum is not scaled to its wrong power", async () => {
  const study = ensemble({ theta: 5, epsilon: ALUMINIUM, spectrum: POLISH });
  const files = await exported([average(study, speckle(study, 8))], ["zemax", "abg"]);
  const [truth] = powers([mirror(5)]);
  assertClose(zemaxIntegrals(files["zemax_brdf.bsdf"]), [truth], 0.01);
  assertClose(parseCsv(files["abg.csv"])[0].tis, truth, 0.01);
  assert.match(recordOf(files).warnings.join(), /too small for its spectrum/);
});

Deno.test("an anisotropic surface draws a warning, and a skew one has all azimuths", async () => {
  for (const [rotation, symmetry] of [[90, "PlaneSymmetrical"], [30, "Asymmetrical"]]) {
    const spectrum = { kind: "gaussian", rms: 1e-9, correlation: [2e-7, 6e-7], rotation };
    const averages = [mirror(20, { spectrum })];
    const files = await exported(averages);
    assert.equal(zemaxOf(files["zemax_brdf.bsdf"]).symmetry, symmetry);
    assertBalanced(files, averages);
    assertReadsBack(files["zemax_brdf.bsdf"], averages);
    assert.match(recordOf(files).warnings[0], /not isotropic/);
  }
});

Deno.test("a result that is known to be wrong gets other names, and its reasons", async () => {
  const averages = [10, 20].map((theta) => smooth({ theta, rms: 0.002 }));
  const files = await exported(averages, ["zemax", "fred", "abg"], { wrong: [[], ["too high"]] });
  assert.deepEqual(Object.keys(files), [
    "zemax_brdf_KNOWN_WRONG.bsdf",
    "fred_brdf_KNOWN_WRONG.txt",
    "abg_KNOWN_WRONG.csv",
    "exports.json",
  ]);
  assert.match(files["zemax_brdf_KNOWN_WRONG.bsdf"], /^# KNOWN TO BE WRONG at 20 deg: too high$/m);
  assert.deepEqual(parseCsv(files["abg_KNOWN_WRONG.csv"]).map((row) => row.known_wrong), [0, 1]);
  assert.deepEqual(recordOf(files).known_wrong, ["at 20°: too high"]);
});

Deno.test("a k-correlation mirror's Harvey–Shack parameters are those of the closed form", async () => {
  const average = mirror(0);
  const [row] = parseCsv((await exported([average], ["abg"]))["abg.csv"]);
  const { rms, correlation: [a], exponent } = POLISH;
  const reflectance = average.reflected.flat[UNPOLARIZED];
  const b0 = 32 * Math.PI ** 3 * reflectance * (exponent - 1) * (rms * a) ** 2 / WAVELENGTH ** 4;
  assertClose([row.b0, row.L, row.S], [b0, WAVELENGTH / (2 * Math.PI * a), -(exponent + 1)], 0.03);
  assert.ok(row.abg_misfit < 0.1 && row.harvey_shack_misfit < 0.1);
  // Each model has the mirror's power: ∫ BSDF 2πx dx, in steps of ln x.
  const xs = Array.from({ length: 2000 }, (_, i) => Math.exp(-(i + 0.5) / 100));
  const power = (bsdf) => xs.reduce((sum, x) => sum + 2 * Math.PI * x * x * bsdf(x) / 100, 0);
  assertClose(power((x) => row.A / (row.B + x ** row.g)), row.tis, 0.002);
  assertClose(power((x) => row.b0 * (1 + (x / row.L) ** 2) ** (row.S / 2)), row.tis, 0.002);
});

Deno.test("a ring of light, which neither model fits, draws a warning", async () => {
  const unit = 2 * Math.PI / WAVELENGTH;
  for (const band of [[0.5, 0.505], [0.3, 0.6]]) {
    const spectrum = { kind: "cylindrical", rms: 1e-9, band: band.map((q) => q * unit) };
    const files = await exported([mirror(0, { spectrum })], ["abg"]);
    assert.match(recordOf(files).warnings.join(), /fits the reflected light poorly at 0°/);
  }
});

const between = (min, max) =>
  fc.integer({ min: 0, max: 1000 }).map((n) => min + n * (max - min) / 1e3);

Deno.test("each model's own lobe gives its parameters back, at any incidence", async () => {
  const cases = [between(0, 85), between(-4, -1), between(1.2, 4), fc.boolean()];
  await fc.assert(
    fc.property(...cases, (specular, decades, slope, isAbg) => {
      const [k, knee] = [Math.sin(specular * DEGREE), 10 ** decades];
      const model = (x) =>
        isAbg ? 1 / (1 + (x / knee) ** slope) : (1 + (x / knee) ** 2) ** (-slope / 2);
      let power = 0;
      for (let x = 1e-7; x < 2; x *= Math.exp(0.001)) {
        const arc = Math.acos(Math.max(-1, Math.min(1, (k * k + x * x - 1) / (2 * k * x))));
        power += 2 * arc * x * x * model(x) * 0.001;
      }
      const bsdf = (directions) =>
        Float64Array.from(directions, ({ theta, phi }) => {
          const q = Math.sin(theta * DEGREE);
          return model(Math.hypot(q * Math.cos(phi * DEGREE) - k, q * Math.sin(phi * DEGREE)));
        });
      const { abg, harveyShack } = fitScatterModels({ specular, bsdf, power }, knee);
      const found = isAbg
        ? [abg.A / abg.B, abg.B ** (1 / abg.g), abg.g]
        : [harveyShack.b0, harveyShack.L, -harveyShack.S];
      assertClose(found, [1, knee, slope], 0.005);
      assert.ok((isAbg ? abg : harveyShack).misfit < 0.005);
    }),
    { seed: 16, numRuns: 12 },
  );
});

Deno.test("a refined grid integrates a Gaussian lobe, wherever it lies", async () => {
  await fc.assert(
    fc.property(between(0, 0.7), between(0.01, 0.05), (k, width) => {
      const value = ({ theta, phi }) => {
        const q = Math.sin(theta * DEGREE);
        return Math.exp(-(q * q + k * k - 2 * q * k * Math.cos(phi * DEGREE)) / width ** 2);
      };
      const chart = {
        direction: (theta, phi) => ({ theta, phi }),
        bsdf: (directions) => Float64Array.from(directions, value),
      };
      const { sheets } = tabulate([chart], [crowded(2, 2, 90), crowded(5, 5, 180)]);
      assertClose(sheets[0].integral, Math.PI * width ** 2, 0.004);
    }),
    { seed: 16, numRuns: 10 },
  );
});

Deno.test("lists of angles ascend from 0 to their end, in bounded steps", async () => {
  await fc.assert(
    fc.property(
      between(-7, 0.6),
      fc.constantFrom(2, 5),
      between(90, 360),
      (power, widest, last) => {
        const angles = crowded(10 ** power, widest, last);
        assert.deepEqual([angles[0], angles.at(-1)], [0, last]);
        angles.slice(1).forEach((angle, i) => {
          assert.ok(angle > angles[i] && angle - angles[i] <= 1.5 * widest);
          assert.ok(middle(angles[i], angle) > angles[i] && middle(angles[i], angle) < angle);
        });
      },
    ),
    { seed: 16, numRuns: 50 },
  );
});

Deno.test("only an ensemble's table is scaled to its power, and only by a little", () => {
  const lobe = (isSampled) => (
    { isSampled, side: "reflected", incidence: 5, power: { value: 0.1, stderr: 0.001 } }
  );
  const found = [[true, 0.104], [true, 0.11], [false, 0.1005], [false, 0.104]]
    .map(([isSampled, integral]) => balance(lobe(isSampled), integral));
  assertClose(found.map(({ tis }) => tis), [0.1, 0.11, 0.1005, 0.104], 1e-6);
  assert.deepEqual(found.map(({ scale }) => scale), [0.961538, 1, 1, 1]);
  assert.deepEqual(found.map(({ warning }) => Boolean(warning)), [true, true, false, true]);
  assert.match(found[0].warning, /scaled by 0.962/);
  const noisy = balance({ ...lobe(true), power: { value: 0.1, stderr: 0.004 } }, 0.11);
  assertClose(noisy.tis, 0.1, 1e-6);
  assert.match(noisy.warning, /scaled by 0.909.*known only to 4%/);
  assert.equal(balance(lobe(true), 0.1015).warning, undefined);
  assert.match(found[1].warning, /too small for its spectrum/);
});

Deno.test("points that differ only in their angle of incidence share their exports", async () => {
  const folders = async (changes) =>
    (await tinyPoints({ method: "first-order", exports: ["abg", "Zemax", "abg"], ...changes }))
      .map(({ exports }) => (assert.deepEqual(exports.formats, ["zemax", "abg"]), exports.folder));
  assert.deepEqual(await folders({}), [""]);
  assert.deepEqual(await folders({ "incidence.theta": [5, 10] }), ["", ""]);
  assert.deepEqual(
    await folders({ "incidence.theta": [5, 10], sweep: { wavelength: ["500 nm", "0.6 um"] } }),
    ["wavelength_500nm", "wavelength_600nm", "wavelength_500nm", "wavelength_600nm"],
  );
});

Deno.test("profiles, gratings and unknown formats are refused", async () => {
  await assert.rejects(tinyPoints({ exports: "zemacs" }), /did you mean "zemax"/);
  await assert.rejects(
    tinyPoints({ exports: "zemax", "surface.dimensions": 1 }),
    /exports needs a two-dimensional surface/,
  );
  await assert.rejects(
    tinyPoints({
      exports: "fred",
      surface: { grating: "sinusoid", period: "1 um", depth: "9 nm" },
    }),
    /a grating has no BSDF/,
  );
});
