import assert from "node:assert/strict";
import { peakRings } from "../../lib/statistics/detectors/peak_rings.ts";
import { average, ensemble, speckle, steps } from "./ensembles.ts";

/** k is one step along each axis, so −k is the order (−2, −2). The spectrum is nearly white. */
const study = ensemble({ ...steps(1, 1, 10), points: [51, 51], correlation: [0.05, 0.05] });
const fromPeak = ([m1, m2]) => Math.round(Math.hypot(m1 + 2, m2 + 2));

Deno.test("rings recover a planted peak, within errors that match their scatter", () => {
  const planted = [1, 0.4, 0, 0];
  const misses = [];
  for (let seed = 1; seed <= 6; seed++) {
    const solutions = speckle(study, 32, seed, (order) => planted[fromPeak(order)] ?? 0);
    const rings = peakRings(average(study, solutions));
    // The specular direction lies in the third ring, and is left out of its 16.
    assert.deepEqual(rings.map(({ modes }) => modes), [1, 8, 12, 15, 32]);
    assert.deepEqual(rings.map(({ isSurrounding }) => isSurrounding), [
      false,
      false,
      true,
      true,
      true,
    ]);
    assert.ok(Math.abs(rings[1].distance - (1 + Math.SQRT2) / 2 / 10) < 1e-12);
    for (const n of [0, 1]) {
      const { value, stderr } = rings[n].excess[0];
      misses.push((value - planted[n]) / stderr);
      assert.ok(stderr < 0.6 * planted[n]);
    }
  }
  const rms = Math.sqrt(misses.reduce((sum, miss) => sum + miss * miss, 0) / misses.length);
  assert.ok(rms > 0.5 && rms < 1.6, `${misses}`);
});

Deno.test("the curvature of a smooth lobe is not taken for a peak", () => {
  // The control variate leaves first-order light with almost no noise.
  const lobe = ensemble({ ...steps(1, 1, 10), points: [51, 51], correlation: [0.3, 0.3] });
  const rings = peakRings(average(lobe, speckle(lobe, 32)));
  assert.ok(rings[0].drc[1].value > 1.15 * rings.at(-1).drc[1].value);
  for (const { excess } of rings) assert.ok(Math.abs(excess[1].value) < 0.015);
});

Deno.test("rings need a mode at −k, and three realizations for an error", () => {
  const few = peakRings(average(study, speckle(study, 2)));
  assert.ok(few.every(({ drc }) => drc[0].value > 0 && drc[0].stderr === null));
  const off = ensemble();
  assert.throws(() => peakRings(average(off, speckle(off, 1))), /no mode at backscattering/);
});
