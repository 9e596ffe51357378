/** Rounds of GMRES on a coarse grid, which lattices of 3,000 modes or more take. */
import assert from "node:assert";
import { coarseSurface } from "../../../lib/methods/fast/coarse_surface.ts";
import { generateSurface } from "../../../lib/surface/generate.ts";
import { computeMoments, profileOf } from "../../../lib/surface/moments.ts";
import { resample } from "../../../lib/surface/resample.ts";
import { diffuseError, near, rough, solveRayleigh } from "../../optics/cases.ts";

function profile(correlation, points) {
  const spectrum = { kind: "gaussian", rms: 0.025, correlation };
  const surface = generateSurface({ spectrum, size: [10, 10], points, seed: 1, realization: 0 });
  return profileOf(surface, computeMoments(surface, surface.points));
}

Deno.test("a coarse surface is the resampled one, on as few points as each axis needs", () => {
  for (
    const [correlation, points, grid] of [
      [[0.3, 0.3], [128, 128], [96, 96]],
      [[0.1, 0.6], [135, 140], [135, 96]],
    ]
  ) {
    const fine = profile(correlation, points);
    const coarse = coarseSurface(fine, [64, 64]);
    assert.deepStrictEqual(coarse.grid, grid);
    // The two differ in the harmonic N/2 alone, whose rms is under 1e-6.
    const { heights } = resample(fine, grid);
    heights.forEach((height, i) => near(coarse.heights[i] - height, 0, 5e-6, `point ${i}`));
  }
});

Deno.test("a surface with fine detail has no coarse form", () => {
  assert.strictEqual(coarseSurface(profile([0.1, 0.1], [128, 128]), [64, 64]), null);
});

const CASES = {
  "silver": [0.025, { epsilon: [-7.5, 0.24] }, 34],
  "both sides of glass": [0.025, { epsilon: [2.64, 0], transmission: true }, 16],
  "lossless silver that is too steep for the sketch": [0.035, { epsilon: [-7.5, 0] }, 120],
};

for (const [name, [rms, media, most]] of Object.entries(CASES)) {
  Deno.test(`${name} is as accurate as the tolerance, in few iterations`, async () => {
    const surface = rough({ rms, a: 0.3, size: 10, points: 127 });
    const options = { wavelength: 1, theta: 18, phi: 45, ...media };
    // Below 1e-5 no sketch is used.
    const exact = await solveRayleigh(surface, { ...options, tolerance: 2e-6 });
    const found = await solveRayleigh(surface, { ...options, tolerance: 1e-4 });
    assert(found.residual <= 1e-4);
    assert(found.iterations <= most, `${found.iterations} iterations`);
    for (const side of media.transmission ? ["reflected", "transmitted"] : ["reflected"]) {
      near(diffuseError(found[side], exact[side]), 0, 2e-4, side);
    }
  });
}
