import assert from "node:assert";
import { join } from "../../lib/base/path.ts";
import { METHOD_NAMES } from "../../lib/methods/choose_method.ts";
import { solveSurface } from "../../lib/solver.ts";
import { filesUnder, ROOT } from "../engine/project.ts";
import { rough } from "../optics/cases.ts";

Deno.test("no code compares a method's name", () => {
  const comparison = new RegExp(`([=!]==|case) "(${METHOD_NAMES.join("|")})"`);
  const files = ["lib", "tasks"].flatMap((top) => filesUnder(join(ROOT, top), `${top}/`));
  const guilty = files.filter((file) => comparison.test(Deno.readTextFileSync(join(ROOT, file))));
  assert.deepStrictEqual(guilty, []);
});

Deno.test("a method for one rough interface refuses a second", async () => {
  const layers = [{ epsilon: [2, 0], thickness: 0.3, bottom: 0 }];
  for (const method of ["fast", "dense"]) {
    const solving = solveSurface(rough(), { wavelength: 1, epsilon: [3, 0], layers, method });
    await assert.rejects(solving, /needs flat lower interfaces/);
  }
});

Deno.test("results do not depend on the unit of length", async () => {
  const solveIn = (unit, method) => {
    const { points, size, heights } = rough({ size: 2, points: 20 });
    const surface = {
      points,
      size: size.map((l) => l * unit),
      heights: heights.map((z) => z * unit),
    };
    const layers = [{ epsilon: [3, 0.1], thickness: 0.3 * unit }];
    const options = { wavelength: unit, epsilon: [2.25, 0], layers, theta: 25, transmission: true };
    return solveSurface(surface, { ...options, method, tolerance: 1e-9 });
  };
  for (const method of METHOD_NAMES) {
    const [a, b] = [await solveIn(1, method), await solveIn(633e-9, method)];
    for (const power of ["reflectance", "transmittance"]) {
      assert(Math.abs(a[power].p - b[power].p) + Math.abs(a[power].s - b[power].s) < 1e-8, method);
    }
  }
});
