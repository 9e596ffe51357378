/** The Rayleigh methods against other programs. */
import assert from "node:assert";
import {
  diffuseError,
  near,
  reference,
  referencePath,
  sampled,
  solveRayleigh,
} from "../optics/cases.ts";

/** Declares the tests through `test`. The dense method runs only on the processor. */
export function testRayleighReferences(test, backend = "cpu") {
  const isOffered = ({ method }) => backend === "cpu" || method !== "dense";
  for (const expected of reference("rough_surfaces.json").cases) {
    const heights = Float64Array.from(
      Deno.readTextFileSync(referencePath(expected.heights)).trim().split(/\s+/),
    );
    const surface = { points: [63, 63], size: [expected.size, expected.size], heights };
    const problem = {
      backend,
      wavelength: 1,
      epsilon: expected.eps,
      theta: expected.theta0_deg,
      phi: expected.phi0_deg,
    };
    // The reference's heights have eight decimals, which limits agreement to about 1e-6.
    const solvers = [
      [{ tolerance: 1e-4 }, 1e-3],
      [{ tolerance: 1e-8 }, 2e-6],
      [{ method: "dense" }, 2e-6],
      [{ method: "dense", precision: "single", backend: "portable", tolerance: 1e-8 }, 2e-6],
    ];
    for (const [solver, within] of solvers) {
      if (!isOffered(solver)) continue;
      test(`${expected.name} matches the NumPy solution with ${JSON.stringify(solver)}`, async () => {
        const result = await solveRayleigh(surface, { ...problem, ...solver });
        assert.strictEqual(result.modes, expected.modes);
        near(diffuseError(result.reflected, expected.reflected), 0, within);
        for (const p of ["p", "s"]) {
          near(result.reflectance[p], expected.reflectance[p], within / 10);
        }
        expected.reflected.forEach(({ amplitude }, i) => {
          for (const [channel, value] of Object.entries(amplitude)) {
            value.forEach((part, j) =>
              near(result.reflected[i].amplitude[channel][j], part, within / 10)
            );
          }
        });
      });
    }
  }

  for (const expected of reference("gratings.json").cases) {
    const wave = (x) => expected.h * Math.cos(2 * Math.PI * x);
    const height = expected.profile === "crossed" ? (x, y) => (wave(x) + wave(y)) / 2 : wave;
    for (
      const [points, solver] of [[32, { method: "dense" }], [32, {}], [64, { tolerance: 1e-6 }]]
    ) {
      if (!isOffered(solver)) continue;
      test(`${expected.name} matches SCATMECH on ${points} points with ${JSON.stringify(solver)}`, async () => {
        const result = await solveRayleigh(sampled(expected.period, points, height), {
          backend,
          wavelength: 1,
          epsilon: expected.eps_substrate,
          layers: expected.film
            ? [{ epsilon: expected.film.eps, thickness: expected.film.mean_thickness }]
            : [],
          theta: expected.theta0_deg,
          phi: expected.phi0_deg,
          transmission: expected.transmitted !== null,
          ...solver,
        });
        for (const side of ["reflected", "transmitted"]) {
          for (const { order, efficiency } of expected[side] ?? []) {
            const got = result[side].find((found) => String(found.order) === String(order));
            for (const [channel, value] of Object.entries(efficiency)) {
              if (value === null) continue;
              const within = expected.uncertainty[`${channel[0]}_incident`] + 5e-6;
              near(got.efficiency[channel], value, within, `${side} ${order} ${channel}`);
            }
          }
        }
      });
    }
  }
}
