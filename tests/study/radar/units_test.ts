/** Lengths that people read, from radar to X-rays. */
import assert from "node:assert/strict";
import { showValue } from "../../../lib/fit/report/words.ts";
import { showLength } from "../../../lib/output/common/numbers.ts";
import { describeSurface } from "../../../lib/output/figures/caption.ts";
import { pointLabel } from "../../../lib/output/sweeps/sweep_layout.ts";
import { studyPoints } from "../solve_point.ts";

const BANDED = {
  epsilon: 9,
  method: "first-order",
  surface: { spectrum: "cylindrical", rms: "1 mm", band: ["5 rad/m", "60 rad/m"] },
  sweep: { "surface.rms": ["19.8 mm", "0.3 mm"], "surface.band": [["5 rad/m", "60 rad/m"]] },
};

Deno.test("a radar's folders are in its own units, and those of a wavelength keep their names", async () => {
  const folders = async (light) =>
    (await studyPoints({ ...BANDED, ...light })).map(({ folder }) => folder.split("__").sort());
  assert.deepEqual(await folders({ frequency: "1.26 GHz" }), [
    ["surface.band_5rad_m_60rad_m", "surface.rms_19.8mm"],
    ["surface.band_5rad_m_60rad_m", "surface.rms_300um"],
  ]);
  assert.deepEqual(
    (await folders({ wavelength: "24 cm" }))[0],
    ["surface.band_0.000005rad_um_0.00006rad_um", "surface.rms_19800000nm"],
  );
});

Deno.test("a warning of the grid's band gives a soil's heights in millimetres", async () => {
  const [{ warnings }] = await studyPoints({
    wavelength: "24 cm",
    epsilon: 9,
    surface: {
      spectrum: "exponential",
      rms: "2 cm",
      correlation: "10 cm",
      size: "2 m",
      points: 64,
    },
  });
  assert.match(warnings[0].message, /an rms of 19\.\d mm, not 20 mm/);
});

Deno.test("labels, captions and fitted values suit their size", () => {
  assert.deepEqual([1.55e-6, 1e-3, 1.5].map(showLength), ["1550 nm", "1 mm", "1.5 m"]);
  assert.deepEqual(
    [26, 2e4, 3e6].map((q) => showValue(q, "rad/m")),
    ["26 rad/m", "20 rad/mm", "3 rad/µm"],
  );
  assert.equal(
    pointLabel([{ key: "band", unit: "" }], ["5e-7rad_um_0.00006rad_um"]),
    "band = 0.5 rad/m_60 rad/m",
  );
  const spectrum = { kind: "gaussian", rms: 3e-10, correlation: [1e-7, 1e-7] };
  const problem = { wavelength: 1.54e-10, size: [1e-6, 1e-6], media: { layers: [] } };
  assert.match(
    describeSurface({ ensemble: { surface: { kind: "spectrum", spectrum }, problem } }),
    /δ = 0.3 nm, a = 100 nm/,
  );
});
