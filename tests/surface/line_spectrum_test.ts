import assert from "node:assert/strict";
import seedrandom from "seedrandom";
import { generateSurface } from "../../lib/solver.ts";
import { lineSpectrum } from "../../lib/surface/line_spectrum.ts";
import { powerSpectrum } from "../../lib/surface/spectrum.ts";
import { gridMeasures, spectrumRms } from "../../lib/surface/spectrum_measures.ts";
import { near } from "../optics/cases.ts";

/** Over the whole axis, in steps that grow with |x|. */
function integral(f, steps = 20_000) {
  let sum = 0;
  for (let i = 0.5; i < steps; i++) {
    const t = 40 * i / steps - 20;
    sum += f(Math.sinh(t)) * Math.cosh(t) * 40 / steps;
  }
  return sum / (2 * Math.PI);
}

Deno.test("a profile has the correlation of a line across the surface", () => {
  const random = seedrandom("lines");
  for (let n = 0; n < 4; n++) {
    const shape = {
      rms: 2,
      correlation: [0.3 + random(), 0.3 + random()],
      rotation: 180 * random(),
    };
    const spectra = [
      [{ kind: "gaussian", ...shape }, 1e-9],
      [{ kind: "exponential", ...shape }, 1e-9],
      [{ kind: "k-correlation", ...shape, exponent: 1.5 + 4 * random() }, 1e-9],
      [{ kind: "table", q: [0, 0.5, 2, 9, 12], power: [3, 2 + random(), 1, 0.01, 0] }, 1e-4],
      [{ kind: "grid", step: [3, 2], half: [1, 1], power: [1, 2, 3, 4, 9, 4, 3, 2, 1] }, 1e-5],
    ];
    for (const [spectrum, within] of spectra) {
      const [power, q] = [powerSpectrum(spectrum), n && 8 * random() - 4];
      near(lineSpectrum(spectrum)(q) / integral((q2) => power(q, q2)), 1, within, spectrum.kind);
    }
  }
});

const BANDED = [
  { kind: "cylindrical", rms: 2, band: [0, 3] },
  { kind: "cylindrical", rms: 2, band: [1, 3] },
  { kind: "self-affine", rms: 2, hurst: 0, band: [1, 9] },
  { kind: "self-affine", rms: 2, hurst: 0.7, band: [0, 9], rolloff: 2 },
  { kind: "line", q: [0, 1, 4, 6], power: [5, 4, 0.1, 0] },
];

Deno.test("spectra that are given by a band keep it, with their rms and their exponent", () => {
  for (const spectrum of BANDED) {
    near(
      integral(lineSpectrum(spectrum), 200_000) / spectrumRms(spectrum) ** 2,
      1,
      5e-4,
      spectrum.kind,
    );
  }
  assert.equal(lineSpectrum(BANDED[1])(0.9), 0);
  const affine = lineSpectrum(BANDED[3]);
  near(affine(-3) / affine(6), 2 ** 2.4, 1e-12);
});

Deno.test("a grid's parts of a profile's variance add up, and profiles have theirs", () => {
  const exponential = { kind: "exponential", rms: 2, correlation: [1, 0.2], rotation: 20 };
  for (const spectrum of [...BANDED, exponential]) {
    const [size, points] = [[2000, 0], [1500, 1]];
    const { rms, inside, outside } = gridMeasures(spectrum, size, points);
    near(Math.hypot(inside, outside) / rms, 1, 2e-3, spectrum.kind);
    const { heights } = generateSurface({ spectrum, size, points, seed: 1, realization: 0 });
    near(Math.hypot(...heights) / Math.sqrt(heights.length) / inside, 1, 0.07);
  }
});

Deno.test("more points add detail to the same profile, and a profile's spectrum makes no surface", () => {
  const recipe = { spectrum: BANDED[1], size: [20, 0], seed: 1, realization: 0 };
  const [coarse, fine] = [32, 64].map((n) =>
    generateSurface({ ...recipe, points: [n, 1] }).heights
  );
  coarse.forEach((z, i) => near(z, fine[2 * i], 1e-12));
  const flat = { spectrum: BANDED[4], size: [9, 9], points: [8, 8] };
  assert.throws(() => generateSurface({ ...recipe, ...flat }), /\[L, 0\]/);
  assert.throws(() => generateSurface({ ...recipe, points: [8, 8] }), /recipe.size/);
});
