import assert from "node:assert/strict";
import * as fc from "fast-check";
import seedrandom from "seedrandom";
import { readSpectrumTable } from "../../lib/formats/spectrum_table.ts";
import { estimateDoubts } from "../../lib/scan/profile/isotropic_spectrum.ts";
import { tableSpectrum } from "../../lib/scan/profile/table_spectrum.ts";
import { powerSpectrum } from "../../lib/surface/spectrum.ts";
import { spectrumRms } from "../../lib/surface/spectrum_measures.ts";
import { assertClose, assertRefuses, damage, damages, readOrRefuse } from "../formats/checks.ts";
import { stylus, utf8 } from "../formats/maps/writers.ts";
import { lineAcross, prepare } from "./scans.ts";

const [rms, a] = [5e-9, 3e-7];
const GAUSSIAN = { kind: "gaussian", rms, correlation: [a, a] };
const ABC = { kind: "k-correlation", rms, correlation: [a, a], exponent: 3 };

/** The one-sided spectra of their profiles at f cycles a metre, whose integrals over f are δ². */
const ONE_SIDED = {
  gaussian: (f) => 2 * Math.sqrt(Math.PI) * a * rms ** 2 * Math.exp(-((Math.PI * a * f) ** 2)),
  "k-correlation": (f) => 2 * Math.PI * a * rms ** 2 / (1 + (2 * Math.PI * a * f) ** 2) ** 1.5,
};

const table = (frequencies, power, head = "") =>
  `${head}f (1/um),PSD (nm^2 um)\n${
    frequencies.map((f) => `${f},${power(f * 1e6) * 1e24}\n`).join("")
  }`;
const invert = (text) => tableSpectrum(readSpectrumTable(utf8(text), "f"), "f");
const DECADES = Array.from({ length: 61 }, (_, i) => 0.01 * 10 ** (i / 20));

/** ln(estimate/truth) at 24 wave numbers, even in their logarithm. */
function logErrors(estimate, truth, [low, high]) {
  return Array.from({ length: 24 }, (_, i) => low * (high / low) ** (i / 23))
    .map((q) => Math.log(powerSpectrum(estimate)(q, 0) / powerSpectrum(truth)(q, 0)));
}
const rootMeanSquare = (values) => Math.hypot(...values) / Math.sqrt(values.length);

Deno.test("a table of a profile's spectrum gives the surface's, as the closed forms have it", () => {
  for (const truth of [GAUSSIAN, ABC]) {
    const { spectrum, estimate } = invert(table(DECADES, ONE_SIDED[truth.kind]));
    const worst = Math.max(...logErrors(spectrum, truth, [2e5, 4 / a]).map(Math.abs));
    assert.ok(worst < 0.02, `${truth.kind}: ${worst}`);
    assertClose(spectrumRms(spectrum), rms, 0.005);
    assert.equal(estimate.misfit, undefined);
  }
  // S₁ = K/f² has S₂ = K/4f³, from just two rows.
  const { spectrum } = invert(table([0.01, 10], (f) => 1e-12 / f ** 2));
  assertClose(powerSpectrum(spectrum)(2 * Math.PI * 1e6, 0), 1e-12 / 4 / 1e18, 0.01);
  const twoSided = invert(table(DECADES, (f) => ONE_SIDED.gaussian(f) / 2, "# two-sided\n"));
  assertClose(spectrumRms(twoSided.spectrum), rms, 0.005);
});

Deno.test("a table with a periodogram's full scatter gives a smooth, unbiased spectrum", () => {
  const random = seedrandom("table");
  const frequencies = Array.from({ length: 4000 }, (_, i) => i / 400);
  const { spectrum, estimate } = invert(
    table(frequencies, (f) => -Math.log(random()) * ONE_SIDED["k-correlation"](f)),
  );
  assert.ok(rootMeanSquare(logErrors(spectrum, ABC, estimate.usable)) < 0.2);
  assertClose(spectrumRms(spectrum), rms, 0.08);
});

Deno.test("a line across a generated surface gives back its spectrum in the usable band", () => {
  for (const truth of [GAUSSIAN, ABC]) {
    const errors = [];
    for (const realization of Array(8).keys()) {
      const line = lineAcross(truth, realization);
      // A tilt, a gap, and white noise of 0.1 nm.
      const random = seedrandom(`${realization}`);
      line.heights = line.heights.map((z, i) =>
        i % 1000 === 7 ? NaN : z + 1e-10 * i + 3.5e-10 * (random() - 0.5)
      );
      const { spectrum, profile } = prepare(line, { use: "spectrum" }, stylus);
      assert.ok(profile.usable[0] < 3e6 && profile.usable[1] > 1.3e7, `${profile.usable}`);
      assert.deepEqual(estimateDoubts(profile), []);
      assertClose(spectrumRms(spectrum), rms, 0.1);
      errors.push(...logErrors(spectrum, truth, profile.usable));
    }
    assert.ok(rootMeanSquare(errors) < 0.2, `${truth.kind}: ${rootMeanSquare(errors)}`);
  }
});

Deno.test("tool marks on a profile are reported as not isotropic", () => {
  const line = lineAcross(ABC, 0);
  line.heights = line.heights.map((z, i) => z + 1e-8 * Math.sin(2 * Math.PI * i / 15));
  const { profile } = prepare(line, { use: "spectrum" }, stylus);
  assert.match(estimateDoubts(profile)[0], /near a period of 1\.\d µm no isotropic surface fits/);
});

Deno.test("a profile is used as a spectrum only if it has one", () => {
  const line = (n, z) => ({
    points: [n, 1],
    size: [1e-5],
    heights: Float64Array.from({ length: n }, z),
  });
  const rough = (_, i) => 1e-9 * Math.sin(i * i);
  const use = "spectrum";
  assertRefuses(() => prepare(line(20, rough), { use }, stylus), /needs 32 points, not 20/);
  assertRefuses(() => prepare(line(64, rough), { use, tiles: [2, 2] }, stylus), /tiles: \[2, 1\]/);
  assertRefuses(() => prepare(line(64, () => 0), { use }, stylus), /no roughness/);
  for (
    const options of [{ tiles: [2, 1] }, { edges: "periodic" }, { level: "rows" }, {
      shortest: 1e-6,
    }]
  ) {
    const { spectrum } = prepare(line(128, rough), { use, ...options }, stylus);
    assert.ok(spectrum.power.every((power) => power > 0 && power < Infinity));
    assert.ok(spectrum.q.at(-1) <= 2 * Math.PI * 1.001 / (options.shortest ?? 0));
  }
});

Deno.test("a ramp that adds to a line's variance draws a warning, with the share", () => {
  // The ends of this wave are 2 apart, and a ramp of that height has a variance of 1/3 to its 1/2.
  const heights = Float64Array.from(
    { length: 2000 },
    (_, i) => 1e-9 * Math.cos(41 * Math.PI * i / 2000),
  );
  const warnings = (options) =>
    prepare({ points: [2000, 1], size: [1e-4], heights }, options, stylus).warnings.join();
  assert.match(warnings({}), /added 6[5-8]% to the levelled scan's variance.*use: spectrum/);
  assert.doesNotMatch(warnings({ use: "spectrum" }), /added/);
});

Deno.test("a damaged table of a profile's spectrum is inverted or refused, and never crashes", () => {
  const bytes = utf8("f (1/um),PSD (nm^2 um)\n0,9\n0.5,8\n1,4.5\n2,0.5\n3,0\n");
  fc.assert(
    fc.property(...damages(fc), (edits, cut) => {
      const read = () => tableSpectrum(readSpectrumTable(damage(bytes, edits, cut), "f"), "f");
      const power = readOrRefuse(read)?.spectrum.power ?? [];
      assert.ok(power.every((value) => value >= 0 && value < Infinity));
    }),
    { seed: 1, numRuns: 200 },
  );
});
