import assert from "node:assert/strict";
import { generateSurface, solveSurface } from "../../../lib/solver.ts";

const diffuseOf = ({ reflected }) =>
  reflected.filter(({ order }) => order[0] !== 0)
    .flatMap(({ efficiency }) => Object.values(efficiency));

Deno.test("auto is within 1% on a metal profile that a surface's cutoff would not serve", async () => {
  const surface = generateSurface({
    spectrum: { kind: "gaussian", rms: 0.026, correlation: [0.38, 0.38] },
    size: [6, 0],
    points: [97, 1],
    seed: 50,
    realization: 0,
  });
  const solve = (more) =>
    solveSurface(surface, { wavelength: 1, epsilon: [-8.5, 0.05], theta: 50, ...more });
  const exact = diffuseOf(await solve({ method: "rigorous", cutoff: 7, tolerance: 2e-6 }));
  const errorOf = (result) =>
    Math.hypot(...diffuseOf(result).map((value, i) => value - exact[i])) / Math.hypot(...exact);
  const taken = await solve({});
  assert.equal(taken.method, "fast");
  assert.ok(errorOf(taken) < 0.005, `${errorOf(taken)}`);
  assert.ok(errorOf(await solve({ method: "fast", cutoff: taken.cutoff / 1.25 })) > 0.005);
});
