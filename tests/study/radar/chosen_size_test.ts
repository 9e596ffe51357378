/** The size of a study that leaves it out, and the warnings of one that is too short. */
import assert from "node:assert/strict";
import { backscatteringOrder } from "../../../lib/statistics/cut.ts";
import { studyPoints } from "../solve_point.ts";

const RADAR = { frequency: "1.26 GHz", epsilon: "15+3.5i", incidence: { theta: 35 } };
const SILVER = { wavelength: "633 nm", epsilon: "-18+0.5i", incidence: { theta: 20 } };
const PROFILE = { dimensions: 1, spectrum: "gaussian", rms: "8 nm", correlation: "150 nm" };

const said = async (keys, files) =>
  (await studyPoints(keys, files))[0].warnings.map(({ message }) => message).join("\n");

Deno.test("a scan's spectrum samples backscatter at a frequency, and keeps its size at a wavelength", async () => {
  const row = (j) => Array.from({ length: 32 }, (_, i) => Math.sin(i * i + j * j * j)).join(" ");
  const files = { "soil.txt": Array.from({ length: 32 }, (_, j) => row(j)).join("\n") };
  const surface = { file: "soil.txt", scan_size: "1 m", height_unit: "mm", use: "spectrum" };
  for (const phi of [0, 40]) {
    const [{ problem }] = await studyPoints(
      { ...RADAR, surface, incidence: { theta: 35, phi } },
      files,
    );
    assert.ok(backscatteringOrder(problem));
    assert.deepEqual(problem.incidence, { theta: 35, phi });
    assert.ok(problem.size.every((side) => side >= 1 && side < 1.4), `${problem.size}`);
  }
  const { frequency: _, ...rest } = RADAR;
  const keys = { ...rest, wavelength: "23.8 cm", surface };
  assert.deepEqual((await studyPoints(keys, files))[0].problem.size, [1, 1]);
  assert.match(await said(keys, files), /σ⁰ is not given.*give the frequency/);
});

Deno.test("a chosen size is not too small for its own spectrum", async () => {
  const spectra = [
    { spectrum: "self-affine", hurst: 0.7, band: ["5 rad/m", "60 rad/m"] },
    { spectrum: "self-affine", hurst: 0.9, band: ["3 rad/m", "60 rad/m"], dimensions: 1 },
    { spectrum: "k-correlation", correlation: "25 cm", exponent: 12 },
  ];
  for (const keys of spectra) {
    assert.doesNotMatch(await said({ ...RADAR, surface: { ...keys, rms: "5 mm" } }), /too small/);
  }
});

Deno.test("a metal at a terahertz has no plasmon to lengthen its surfaces", async () => {
  const surface = { spectrum: "gaussian", rms: "10 um", correlation: "100 um" };
  const [{ problem }] = await studyPoints({ frequency: "1 THz", epsilon: "-1e5+1e6i", surface });
  assert.ok(problem.size.every((side) => side < 9 * problem.wavelength));
});

Deno.test("a job that is too large names the size that was chosen", async () => {
  await assert.rejects(
    studyPoints({ ...SILVER, surface: { ...PROFILE, correlation: "1 mm" } }),
    /left out, and chosen as 47400λ/,
  );
});

Deno.test("a profile that is too short for a plasmon that it excites says so", async () => {
  const on = (keys, more = {}) => said({ ...SILVER, surface: { ...PROFILE, ...keys }, ...more });
  // Im q = Im ε/(2 q (ε + 1)²) = 0.00084.
  assert.match(await on({ size: "60 lambda" }), /60λ does not resolve the plasmon.*\(600λ\)/);
  assert.match(await on({ size: "60 lambda" }, { epsilon: -18 }), /no length does/);
  const quiet = [
    on({ size: "600 lambda" }),
    on({ size: "60 lambda", correlation: "1 um" }),
    on({ size: "60 lambda" }, { epsilon: 2.25 }),
    on({ size: "60 lambda" }, { method: "first-order" }),
    on({}, { wavelength: "457.9 nm", epsilon: "-7.5+0.24i" }),
  ];
  for (const text of await Promise.all(quiet)) assert.doesNotMatch(text, /resolve the plasmon/);
});

Deno.test("a grating says which keys it has no use for", async () => {
  const surface = { grating: "sinusoid", period: "800 nm", depth: "50 nm" };
  assert.equal(await said({ ...SILVER, surface }), "");
  assert.match(
    await said({ ...SILVER, surface, seed: 5, overlay: true }),
    /overlay is not used.*seed is not used/s,
  );
});
