/** Results have the same bits on every runtime: see docs/architecture.md. */
import assert from "node:assert/strict";
import { digest } from "../../lib/engine/store/digest.ts";
import * as math from "../../lib/numerics/math.ts";
import { generateSurface, solveSurface } from "../../lib/solver.ts";
import { APPROXIMATE } from "../numerics/runtime_math.ts";
import { plot } from "../output/files.ts";
import { average, ensemble, SILVER } from "../statistics/ensembles.ts";
import { solutions } from "../statistics/solutions.ts";

/** The same under Deno 2.9.0 and 2.9.6, whose own functions differ. */
const PINNED = {
  "functions": "4ea9bdb1bfedf1bc",
  "surface": "cc186881b7ccb1ec",
  "fast": "c5289f1a7bf8e442",
  "dense": "c7bcb05b7155c284",
  "first-order": "191547e7cbfcd383",
  "average": "3ed19294e1b395f0",
};

const short = (value) => digest(JSON.stringify(value)).slice(0, 16);

/** No transform of 23 points is smooth, so fft.js has its part. */
async function digests(wavelength) {
  const numbers = Array.from({ length: 2000 }, (_, n) => (n - 1000.5) / 997);
  const { heights } = generateSurface({
    spectrum: { kind: "k-correlation", exponent: 3.3, rms: 0.01, correlation: [0.3, 0.4] },
    size: [2.3, 2.3],
    points: [24, 24],
    seed: 1,
    realization: 0,
  });
  const cut = heights.filter((_, i) => i % 24 < 23 && i < 23 * 24);
  const surface = { size: [2.3, 2.3], points: [23, 23], heights: cut };
  const solve = (method) =>
    solveSurface(surface, {
      wavelength,
      epsilon: SILVER,
      layers: [{ epsilon: [1.9, 0], thickness: 0.3 }],
      theta: 18.24,
      phi: 37,
      method,
      tolerance: 1e-8,
      backend: "portable",
    }).then(({ reflected }) => short(reflected));
  const study = ensemble({ size: [2.2, 2.2], points: [21, 21], polarizations: [30], phi: 37 });
  const mean = average(study, await solutions(study, 3, 1e-8));
  return {
    functions: short(
      "sin cos exp expm1 log log2 log10 pow atan2 asin acos hypot".split(" ")
        .map((name) => numbers.map((x) => [math[name](x, 0.7), math[name](37 * x, -2.1)])),
    ),
    surface: short(heights),
    fast: await solve("fast"),
    dense: await solve("dense"),
    "first-order": await solve("first-order"),
    average: short([mean.reflected.diffuse, mean.reflected.cut, mean.reflected.power]),
    figures: short(await plot({ kind: "standard", overlay: true, png: false }, [mean])),
  };
}

Deno.test("results have the bits that were pinned", async () => {
  const { figures: _, ...found } = await digests(1);
  assert.deepEqual(
    found,
    PINNED,
    "If no numerical code has changed, this runtime gives other bits than those before it. " +
      `If some has, pin these:\n${JSON.stringify(found, null, 2)}`,
  );
});

Deno.test("no library lets the runtime's own functions into a result or a figure", async () => {
  const own = Object.fromEntries(APPROXIMATE.map((name) => [name, Math[name]]));
  let disturbed;
  try {
    for (const name of APPROXIMATE) {
      Math[name] = (...args) => {
        const value = own[name](...args);
        return Number.isInteger(value) ? value : value * (1 + 4 * Number.EPSILON);
      };
    }
    // At a new wavelength, and first, so that nothing comes from a cache.
    disturbed = await digests(1.01);
  } finally {
    Object.assign(Math, own);
  }
  assert.deepEqual(disturbed, await digests(1.01));
});
