/** Whole fits in first-order theory, to data from the Rayleigh–Rice formulas. */
import assert from "node:assert/strict";
import { enoughRealizations } from "../../lib/fit/model/enough_realizations.ts";
import { fitFiles, fitJson } from "../../lib/fit/report/fit_files.ts";
import { complaints } from "../../lib/fit/report/words.ts";
import { readSpectrumTable } from "../../lib/formats/spectrum_table.ts";
import * as math from "../../lib/numerics/math.ts";
import { firstOrderBrdf } from "../../lib/statistics/continuum/brdf.ts";
import { channelIndex } from "../../lib/statistics/polarization.ts";
import { pointsOf } from "../study/project.ts";
import {
  ANGLES,
  csv,
  fitText,
  gaussian,
  inPlane,
  kCorrelation,
  MIRROR,
  normals,
} from "./rayleigh_rice.ts";

const BOTH = ["surface.rms", "surface.correlation"];
const close = (a, b, within) => assert.ok(Math.abs(a / b - 1) <= within, `${a} is not ${b}`);
const valuesAre = ({ parameters }, expected, within = 1e-3) => {
  assert.deepEqual(parameters.map(({ name }) => name), Object.keys(expected));
  for (const { name, value } of parameters) close(value, expected[name], within);
};

function scan(power, noise = 0, seed = 1, light = {}) {
  const normal = normals(seed);
  return csv(
    "theta,s_to_s",
    ANGLES.map((at) => [at, inPlane(power, at, light) * (1 + noise * normal())]),
  );
}

/** The project's own first-order values, for samples that have no formula here. */
async function simulated(study, directions, beams = [{}]) {
  const rows = [];
  for (const { wavelength = 633, theta0 = 20 } of beams) {
    const lit = {
      ...study,
      wavelength: `${wavelength} nm`,
      incidence: { theta: theta0 },
      directions,
    };
    const [point] = await pointsOf({ studies: { s: lit } });
    const brdf = firstOrderBrdf(point, point.directions);
    point.directions.forEach(({ theta, phi, aperture, side, inAir = false }, i) => {
      const values = ["p", "s"].map((one) => brdf[channelIndex(one, "all")][i]);
      rows.push([
        wavelength,
        theta0,
        theta,
        phi,
        aperture,
        +(side === "transmitted"),
        +inAir,
        ...values,
      ]);
    });
  }
  return csv(
    "wavelength (nm),theta0,theta,phi,aperture,transmitted,back_face,p_to_all,s_to_all",
    rows,
  );
}

Deno.test("a mirror's three parameters are found from a far guess, at two wavelengths and angles", async () => {
  const power = kCorrelation(1.2e-9, 3e-6, 1.7);
  const rows = [[633, 20], [1064, 55]].flatMap(([nm, theta0]) =>
    [...ANGLES, theta0 + 0.3, theta0 + 1].filter((at) => at !== theta0).map((theta) => {
      const light = { theta0, wavelength: nm * 1e-9 };
      return [
        nm,
        theta0,
        theta,
        inPlane(power, theta, light),
        inPlane(power, theta, { ...light, polarization: "p" }),
      ];
    })
  );
  // Lengths in lambda are those at the study's wavelength.
  const surface = {
    spectrum: "k-correlation",
    rms: "10 nm",
    correlation: "0.5 lambda",
    exponent: 3,
  };
  const fit = await fitText(csv("wavelength (nm),AOI,theta,ss,pp", rows), { ...MIRROR, surface }, [
    ...BOTH,
    "surface.exponent",
  ]);
  valuesAre(fit, { "surface.rms": 1.2e-9, "surface.correlation": 3e-6, "surface.exponent": 1.7 });
  assert.deepEqual(complaints(fit), []);
  assert.match(fit.data.warnings.join(), /give a material file/);
});

Deno.test("a length in lambda that is not varied is one length at all wavelengths", async () => {
  const rows = ANGLES.map((
    at,
  ) => [1266, at, inPlane(gaussian(2e-9, 316.5e-9), at, { wavelength: 1266e-9 })]);
  const surface = { ...MIRROR.surface, correlation: "0.5 lambda" };
  const fit = await fitText(csv("wavelength,theta,ss", rows), { ...MIRROR, surface }, [
    "surface.rms",
  ]);
  valuesAre(fit, { "surface.rms": 2e-9 });
});

Deno.test("intervals cover the truth over noisy trials", async () => {
  const errors = [];
  for (let seed = 0; seed < 40; seed++) {
    const fit = await fitText(scan(gaussian(2e-9, 300e-9), 0.1, seed), MIRROR, BOTH, {
      error: 0.1,
    });
    errors.push(
      ...fit.parameters.map(({ value, stderr }, i) => (value - [2e-9, 300e-9][i]) / stderr),
    );
  }
  close(math.hypot(...errors) / Math.sqrt(errors.length), 1, 0.25);
});

Deno.test("a correlation length far below the wavelength is undetermined, and so is the rms", async () => {
  for (const noise of [0, 0.03]) {
    const fit = await fitText(scan(gaussian(2e-9, 10e-9), noise), MIRROR, BOTH);
    const json = fitJson(fit);
    assert.deepEqual([json.converged, json.fits, json.undetermined], [true, true, BOTH]);
    const { stderr, limits } = json.parameters["surface.correlation"];
    assert.ok(stderr === null && limits.low === null && limits.high > 10e-9 && limits.high < 60e-9);
    close(fit.parameters[0].value * fit.parameters[1].value, 2e-17, 0.02);
    close(fit.products[0].power, 1, 0.05);
  }
});

Deno.test("a wrong model is told from noise, and still gives the spectrum, which a study reads", async () => {
  const power = kCorrelation(1e-9, 1e-6, 2);
  const fit = await fitText(scan(power), MIRROR, BOTH);
  assert.match(complaints(fit)[0], /does not fit.*trend/);
  const files = await fitFiles(fit);
  assert.match(files["fit.svg"], /DO NOT USE/);
  const table = readSpectrumTable(new TextEncoder().encode(files["spectrum.csv"]), "spectrum.csv");
  table.q.forEach((q, i) => close(table.power[i], power(q), 1e-3));

  const file = Deno.makeTempFileSync({ suffix: ".csv" });
  try {
    Deno.writeTextFileSync(file, files["spectrum.csv"]);
    const study = { ...MIRROR, surface: { spectrum: "table", table: file } };
    const [point] = await pointsOf({ studies: { s: { ...study, incidence: { theta: 45 } } } });
    const detector = { side: "reflected", theta: 12, phi: 0, aperture: 0 };
    const [brdf] = firstOrderBrdf(point, [detector])[channelIndex("p", "p")];
    close(brdf, inPlane(power, 12, { theta0: 45, polarization: "p" }), 2e-3);
  } finally {
    Deno.removeSync(file);
  }
  assert.ok((await fitText(scan(gaussian(2e-9, 300e-9), 0.2), MIRROR, BOTH)).goodness.fits);
});

Deno.test("the beam's skirt is suspected where only the nearest values are too bright", async () => {
  const power = gaussian(2e-9, 300e-9);
  const rows = [...ANGLES, 20.2].map((at) => [at, inPlane(power, at) * (at === 20.2 ? 30 : 1)]);
  const fit = (beam) => fitText(csv("theta,ss", rows), MIRROR, BOTH, { error: 0.05, beam });
  assert.match(complaints(await fit())[0], /give --beam.*line 42/);
  assert.deepEqual(complaints(await fit(0.5)), []);
});

Deno.test("a thickness, an index, one axis and a part of a sum are found", async () => {
  const study = (thickness, n, correlation, rms) => ({
    ...MIRROR,
    film: { n, thickness },
    surface: {
      spectrum: "sum",
      parts: [
        { spectrum: "gaussian", rms: "1 nm", correlation: ["600 nm", correlation] },
        { spectrum: "exponential", rms, correlation: "100 nm" },
      ],
    },
  });
  const directions = { theta: [5, 15, 30, 45, 60, 75], phi: [0, 70, 180] };
  const text = await simulated(study("120 nm", 1.6, "300 nm", "0.7 nm"), directions, [{}, {
    wavelength: 450,
  }]);
  const truth = {
    "film.thickness": 120e-9,
    "film.n": 1.6,
    "surface.parts.0.correlation.1": 300e-9,
    "surface.parts.1.rms": 0.7e-9,
  };
  const fit = await fitText(text, study("105 nm", 1.5, "600 nm", "1 nm"), Object.keys(truth));
  valuesAre(fit, truth);
  assert.ok(fitJson(fit).set.includes("surface.parts.0.correlation=[600nm,300nm]"));
  assert.match(fit.spectrum, /not isotropic/);
});

Deno.test("a guess in the wrong fringe is left for a better one, with a warning", async () => {
  const study = (thickness) => ({ ...MIRROR, film: { n: 2, thickness } });
  const text = await simulated(study("300 nm"), { theta: [-70, -50, -30, -10, 5, 40, 55, 70] }, [
    {},
    { wavelength: 450 },
  ]);
  const fit = await fitText(text, study("215 nm"), ["film.thickness"]);
  valuesAre(fit, { "film.thickness": 300e-9 });
  assert.match(fit.warnings[0], /several minima/);
});

Deno.test("a buried interface's height and its correlation with the top are found", async () => {
  const study = (rms, correlated) => ({
    ...MIRROR,
    epsilon: 2.25,
    film: { n: 2.3, thickness: "90 nm", bottom: { rms, correlated } },
  });
  const text = await simulated(study("1.6 nm", -0.3), { theta: [-70, -40, -10, 5, 40, 70] });
  const fit = await fitText(text, study("1 nm", 0.5), [
    "film.bottom.rms",
    "film.bottom.correlated",
  ]);
  valuesAre(fit, { "film.bottom.rms": 1.6e-9, "film.bottom.correlated": -0.3 });
  assert.match(fit.spectrum, /more than one interface/);
});

Deno.test("wide apertures and transmitted light are fitted as they were measured", async () => {
  const glass = { ...MIRROR, epsilon: 2.25, transmission: true };
  const surface = { spectrum: "gaussian", rms: "3 nm", correlation: "900 nm" };
  const directions = ["reflected", "transmitted", "back-face"]
    .map((side) => ({ theta: [-20, 0, 35, 50], aperture: 8, side }));
  const fit = await fitText(await simulated({ ...glass, surface }, directions), glass, BOTH);
  valuesAre(fit, { "surface.rms": 3e-9, "surface.correlation": 900e-9 });
  const { q, power } = fit.spectrum;
  q.forEach((one, i) => close(power[i], gaussian(3e-9, 900e-9)(one), 0.02));
});

Deno.test("keys that cannot be fitted are refused by name", async () => {
  const text = scan(gaussian(2e-9, 300e-9));
  for (
    const [vary, words, study] of [
      [["surface.rsm"], /--vary surface.rsm: .*did you mean "rms"/],
      [["surface.spectrum"], /is not a number/],
      [["surface"], /name a key under it/],
      [["seed"], /does not describe the sample/],
      [["film.thickness"], /give a first guess/],
      [["surface.rms.0"], /is one number/],
      [["surface.correlation", "surface.correlation.1"], /named twice/],
      [["surface.rms"], /must lie inside/, { "surface": { ...MIRROR.surface, rms: 0 } }],
      [["surface.rms"], /one value of incidence.theta/, { incidence: { theta: [10, 20] } }],
    ]
  ) await assert.rejects(fitText(text, { ...MIRROR, ...study }, vary), words);
});

Deno.test("a size that was enlarged for a plasmon takes fewer surfaces, and no other does", async () => {
  const count = async (epsilon, correlation) => {
    const surface = { spectrum: "gaussian", rms: "40 nm", correlation };
    const study = { ...MIRROR, method: "rigorous", epsilon, surface };
    return enoughRealizations((await pointsOf({ studies: { s: study } }))[0]);
  };
  assert.equal(await count(MIRROR.epsilon, "400 nm"), 12);
  assert.equal(await count(MIRROR.epsilon, "3 um"), 32);
  assert.equal(await count(2.25, "400 nm"), 32);
});
