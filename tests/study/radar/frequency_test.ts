import assert from "node:assert/strict";
import seedrandom from "seedrandom";
import {
  formatFrequency,
  hertzOf,
  parseFrequency,
  wavelengthOf,
} from "../../../lib/base/frequencies.ts";
import { wavelengthFlag } from "../../../lib/cli/options/light_options.ts";
import { pointLabel } from "../../../lib/output/sweeps/sweep_layout.ts";
import { implausibilities } from "../../../lib/scan/plausibility.ts";
import { near } from "../../optics/cases.ts";
import { tinyPoints } from "../project.ts";
import { studyPoints } from "../solve_point.ts";

const wavelength = (text) => wavelengthOf(parseFrequency(text));
const SCALED = {
  "surface.rms": "0.02 lambda",
  "surface.correlation": "0.4 lambda",
  "surface.size": "2 lambda",
};

Deno.test("frequencies, energies and wave numbers give their wavelengths", () => {
  for (const text of ["1.26 GHz", "1260mhz", "1.26e9 Hz", "0.00126 THZ", "1_260_000 kHz"]) {
    assert.equal(wavelength(text), 0.237930522222);
  }
  near(wavelength("1 eV"), 1.239841984e-6, 1e-15);
  assert.equal(wavelength("1000 meV"), wavelength("1eV"));
  for (const text of ["1000 cm-1", "1000 cm⁻¹", "1000 1/cm", "1000 cm^-1"]) {
    assert.equal(wavelength(text), 1e-5);
  }
  for (
    const text of [
      "1.26",
      "0 Hz",
      "-1 GHz",
      "3 nm",
      "GHz",
      "1e-320 Hz",
      "1e308 PHz",
      "1 MeV",
      "5mHz",
    ]
  ) {
    assert.equal(parseFrequency(text), undefined, text);
  }
  const random = seedrandom("hertz");
  for (let n = 0; n < 200; n++) {
    const hertz = Number((10 ** (17 * random())).toPrecision(4));
    assert.equal(hertzOf(wavelength(formatFrequency(hertz))), hertz);
  }
});

Deno.test("frequency and wavelength displace each other, and cannot both be given", async () => {
  const [point] = await tinyPoints({ ...SCALED, frequency: "1 THz" });
  assert.equal(point.problem.wavelength, 299.792458e-6);
  const [back] = await tinyPoints({ ...SCALED, frequency: "1 THz" }, { set: ["wavelength=2um"] });
  assert.equal(back.problem.wavelength, 2e-6);
  await assert.rejects(tinyPoints({ frequency: "1 THz", wavelength: "1 um" }), /not both/);
  await assert.rejects(tinyPoints({ frequency: 1.26 }), /such as "1.26 GHz"/);
  await assert.rejects(tinyPoints({ wavelength: "1.26 GHz" }), /give "frequency"/);
  assert.equal(wavelengthFlag({ frequency: "1THz" }), 299.792458e-6);
  assert.throws(() => wavelengthFlag({ frequency: "1THz", wavelength: "1um" }), /not both/);
});

Deno.test("a sweep of the frequency is in hertz, whatever the spelling", async () => {
  const swept = (frequency) => tinyPoints({ ...SCALED, sweep: { frequency } });
  const points = await swept({ from: "500 MHz", to: "1.5 GHz", step: "0.5 GHz" });
  assert.deepEqual(
    points.map(({ folder, values }) => [folder, ...values]),
    [["frequency_500MHz", 5e8], ["frequency_1GHz", 1e9], ["frequency_1.5GHz", 1.5e9]],
  );
  assert.equal((await swept(["1 GHz", "1000 MHz", "2 GHz"])).length, 2);
  assert.deepEqual((await swept(["2 eV", "2500 meV"])).map(({ values }) => values[0]), [2, 2.5]);
  await assert.rejects(swept({ from: "1 MeV", to: "2 MeV", count: 2 }), /unknown unit/);
  const axes = [{ key: "frequency", unit: "Hz" }, { key: "a", unit: "" }];
  assert.equal(
    pointLabel(axes, [1.26e9, "19800000nm_50nm"]),
    "frequency = 1.26 GHz, a = 19.8 mm_50nm",
  );
});

Deno.test("a scan of metres is plausible for radar only", async () => {
  const row = (j) => Array.from({ length: 16 }, (_, i) => Math.sin(i * i + j * j * j)).join(" ");
  const files = { "soil.txt": Array.from({ length: 16 }, (_, j) => row(j)).join("\n") };
  const surface = { file: "soil.txt", scan_size: "1 m", height_unit: "cm" };
  const [{ scan }] = await studyPoints({ frequency: "1 GHz", epsilon: 9, surface }, files);
  const map = {
    points: [2, 2],
    size: [1, 1],
    heights: Float64Array.of(0, 0.01, 0.02, 0),
    inMetres: true,
  };
  assert.deepEqual(implausibilities(map, scan.options.mayBeTerrain), []);
  assert.equal(implausibilities(map).length, 2);
});
