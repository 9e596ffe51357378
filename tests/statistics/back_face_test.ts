import assert from "node:assert/strict";
import * as fc from "fast-check";
import { exitShares } from "../../lib/optics/geometry/back_face.ts";
import { flatPower } from "../../lib/optics/rayleigh/flat.ts";
import { firstOrderBrdf } from "../../lib/statistics/continuum/brdf.ts";
import { channelIndex } from "../../lib/statistics/polarization.ts";
import { assertClose } from "../formats/checks.ts";
import { parseCsv, plot } from "../output/files.ts";
import { tinyPoints } from "../study/project.ts";
import { average, ensemble, firstOrderAverage, speckle, WAVELENGTH } from "./ensembles.ts";

const DEGREE = Math.PI / 180;
const ALL = channelIndex("unpolarized", "all");
const N = 1.5;

const slab = (options) => (
  {
    ...ensemble({ epsilon: [N * N, 0], transmission: true, rms: 0.004, ...options }),
    backFace: true,
  }
);
const inAir = (theta, phi, aperture = 0) => (
  { side: "transmitted", inAir: true, theta, phi, aperture }
);

/** Fresnel's sine and tangent laws, from the angles on the two sides. */
function fresnel(inside, outside) {
  const [less, more] = [outside - inside, outside + inside];
  return [Math.tan, Math.sin].map((f) => 1 - (f(less) / f(more)) ** 2);
}

Deno.test("the back face passes what a flat surface does, and nothing past the critical angle", async () => {
  await fc.assert(
    fc.property(fc.integer({ min: 5, max: 160 }), fc.nat(89), (tenths, theta) => {
      const media = { incident: (tenths + 0.5) / 10, layers: [], substrate: [1, 0] };
      const problem = { wavelength: WAVELENGTH, media, incidence: { theta, phi: 0 } };
      const q = Math.sqrt(media.incident) * Math.sin(theta * DEGREE);
      const { p, s } = flatPower(problem, "transmitted");
      exitShares(media.incident, q).forEach((got, i) =>
        assert.ok(Math.abs(got - [p, s][i]) < 1e-6)
      );
    }),
    { seed: 16, numRuns: 200 },
  );
});

Deno.test("the BTDF in air is that inside, refracted, times Fresnel's share over n²", () => {
  const study = slab({ theta: 30 });
  const outside = 70 * DEGREE, inside = Math.asin(Math.sin(outside) / N);
  const values = firstOrderBrdf(study, [
    inAir(70, 40),
    { side: "transmitted", theta: inside / DEGREE, phi: 40, aperture: 0 },
  ]);
  const [p, s] = fresnel(inside, outside).map((share, i) => share * values[i][1] / N ** 2);
  assertClose(values.slice(0, 3).map(([air]) => air), [p, s, p + s], 1e-10);
});

Deno.test("a gentle slab's haze is the phase screen's, beyond 2.5° in air", () => {
  const [rms, a] = [0.004, 6];
  const study = slab({ theta: 0, rms, correlation: [a, a] });
  const { backFace, haze } = firstOrderAverage(study).transmitted;
  // A Gaussian lobe has the share exp(−(πa q/λ)²) of its power beyond q.
  const beyond = (q) => (2 * Math.PI * (N - 1) * rms) ** 2 * Math.exp(-((Math.PI * a * q) ** 2));
  const edge = Math.sin(2.5 * DEGREE);
  assertClose([backFace.haze[ALL].value, haze[ALL].value], [beyond(edge), beyond(N * edge)], 0.005);
  assertClose(backFace.flat[ALL], 0.96 ** 2);
  assertClose(
    backFace.returned[ALL].value / backFace.power[ALL].incoherent.value,
    0.04 / 0.96,
    0.005,
  );
});

Deno.test("an ensemble's light past the back face is first-order theory's, where that holds", () => {
  const directions = [inAir(10, 0), inAir(60, 120), inAir(40, 180, 15)];
  const study = { ...slab({ theta: 25, size: [9, 9], points: [75, 75] }), directions };
  const [sampled, theory] = [average(study, speckle(study, 32)), firstOrderAverage(study)];
  const [got, wanted] = [sampled, theory].map(({ transmitted }) => transmitted.backFace);
  const parts = (
    { power, haze, trapped, returned },
    channel,
  ) => [power[channel].incoherent, haze[channel], trapped[channel], returned[channel]];
  for (const channel of [channelIndex("p", "all"), channelIndex("s", "all")]) {
    parts(got, channel).forEach(({ value, stderr }, i) => {
      assert.ok(stderr > 0 && stderr < 0.03 * value);
      // The cells that the critical circle crosses leave an error of 1%.
      const truth = parts(wanted, channel)[i].value;
      assert.ok(Math.abs(value - truth) < 3 * stderr + 0.01 * truth, `${i}: ${value}, ${truth}`);
    });
    assertClose(sampled.directions.value[channel], theory.directions.value[channel], 0.01);
    const { total, coherent, incoherent } = got.power[channel];
    assertClose(total.value, coherent.value + incoherent.value);
    assertClose(coherent.value, got.flat[channel], 1e-3);
  }
});

Deno.test("a beam that the back face traps has no haze, and no export", async () => {
  const average = firstOrderAverage(slab({ theta: 60, incident: 2, correlation: [0.1, 0.1] }));
  const { haze, flat, power } = average.transmitted.backFace;
  assert.deepEqual([haze[ALL], flat[ALL]], [null, 0]);
  assert.ok(power[ALL].incoherent.value > 0);
  const files = await plot({ kind: "exports", formats: ["fred"] }, [average]);
  assert.deepEqual(Object.keys(files), ["fred_brdf.txt", "exports.json"]);
});

Deno.test("back_face and the side back-face reach the tables", async () => {
  await assert.rejects(tinyPoints({ back_face: "air" }), /back_face needs transmission: true/);
  const directions = ["transmitted", "back-face"].map((side) => ({ theta: 0, side }));
  await assert.rejects(tinyPoints({ directions: directions[1] }), /needs transmission: true/);
  const [point] = await tinyPoints({ back_face: "air", transmission: true, directions });
  const average = firstOrderAverage(point);
  const files = await plot({ kind: "tables", warnings: [] }, [average]);
  const [inside, outside] = parseCsv(files["directions.csv"]);
  assert.deepEqual([inside.back_face, outside.back_face, outside.transmitted], [0, 1, 1]);
  const n = Math.sqrt(2.64);
  assertClose(outside.unpolarized_to_all / inside.unpolarized_to_all, 4 / n / (1 + n) ** 2, 1e-6);
  const { back_face: back, transmittance } = JSON.parse(files["summary.json"]);
  assertClose(
    back.transmittance.incoherent.s + back.incoherent_trapped.s + back.incoherent_returned.s,
    transmittance.incoherent.s,
  );
  assert.equal(back.haze.unpolarized, average.transmitted.backFace.haze[ALL].value);
});
