import assert from "node:assert/strict";
import { planTrial } from "../../lib/methods/hypothesis/plan.ts";
import { tryEquation } from "../../lib/methods/hypothesis/trial.ts";
import { SETTLED } from "../../lib/methods/hypothesis/verdicts.ts";
import { rigorous } from "../../lib/methods/rigorous/method.ts";
import { solveSurface } from "../../lib/methods/solve_surface.ts";
import { quadratureGrid } from "../../lib/optics/geometry/grid.ts";
import { generateStack } from "../../lib/surface/generate_stack.ts";
import { computeMoments, profileOf } from "../../lib/surface/moments.ts";
import { tinyPoints } from "../study/project.ts";

/** The trial of a study's first surface. `change` may alter the plan. */
async function trial(changes, change = (plan) => plan) {
  const [point] = await tinyPoints({ method: "rigorous", tolerance: 1e-6, ...changes });
  const { problem, solver, points } = point;
  const surface = generateStack(point.surface, { seed: 1, realization: 0 });
  const profile = profileOf(surface, computeMoments(surface, quadratureGrid(problem, points)));
  const reference = await rigorous.solve(problem, solver, profile, {}, { cores: 1 });
  const plan = change(planTrial(point, point.surface.spectrum));
  return { ...await tryEquation(plan, surface, reference), point, surface };
}

/** A sinusoid whose steepest slope is `slope`. */
const grating = (slope, more = {}) => ({
  epsilon: "-7.5+0.24i",
  incidence: { theta: 20, phi: 0 },
  surface: { grating: "sinusoid", period: "700 nm", depth: `${slope * 700 / Math.PI} nm` },
  realizations: 1,
  ...more,
});

Deno.test("within Millar's limit the equation converges on the rigorous solution", async () => {
  const { verdict, closest, referenceError } = await trial(grating(0.4));
  assert.equal(verdict, "converged");
  assert.ok(referenceError < 1e-3 && closest.error < 1e-3);
  // This is of the weaker polarization, which the 2-norm hardly weighs.
  assert.ok(closest.powerError < SETTLED);
  // Silver absorbs 2%, so this is its lossless twin's.
  assert.ok(closest.energyDefect < 1e-3, `${closest.energyDefect}`);
});

Deno.test("a steep surface never settles, and its least error is that of a plain solve", async () => {
  const surface = { spectrum: "gaussian", rms: "25 nm", correlation: "90 nm", size: "600 nm" };
  const found = await trial(
    { surface: { ...surface, points: 19 } },
    (plan) => ({ ...plan, cutoffs: plan.cutoffs.slice(0, 3) }),
  );
  const { verdict, closest, highest, point } = found;
  assert.equal(verdict, "diverges");
  assert.ok(closest.cutoff < highest.cutoff && closest.error > 0.01);
  const options = { wavelength: 500e-9, epsilon: [2.64, 0], ...point.problem.incidence };
  const [got, wanted] = await Promise.all([
    solveSurface(found.surface, {
      ...options,
      method: "dense",
      cutoff: closest.cutoff,
      transmission: true,
    }),
    solveSurface(found.surface, { ...options, method: "rigorous", tolerance: 1e-6 }),
  ]);
  const [a, b] = [got, wanted].map(({ reflected }) =>
    reflected.filter(({ order }) => order[0] || order[1])
      .flatMap(({ efficiency }) => Object.values(efficiency))
  );
  const error = Math.hypot(...a.map((value, i) => value - b[i])) / Math.hypot(...b);
  assert.ok(Math.abs(closest.error / error - 1) < 0.02, `${closest.error} for ${error}`);
  const defect = Math.max(
    ...["p", "s"].map((one) => Math.abs(got.reflectance[one] + got.transmittance[one] - 1)),
  );
  assert.ok(Math.abs(closest.energyDefect / defect - 1) < 0.02);
});

Deno.test("a tighter reference takes the cutoff further, but not where that is hopeless", async () => {
  const [usual, long] = [await trial(grating(0.1)), await trial(grating(0.1, { tolerance: 5e-7 }))]
    .map(({ point }) => planTrial(point, point.surface.spectrum));
  assert.ok(long.cutoffs.at(-1) > 1.7 * usual.cutoffs.at(-1));
  const { closest, highest } = await trial(grating(1.5, { tolerance: 5e-7 }));
  assert.ok(closest.error > 0.1 && highest.cutoff <= usual.cutoffs.at(-1));
});

Deno.test("a surface that is too high for the equation is a finding, with no error", async () => {
  const { verdict, closest } = await trial(grating(0.8, { epsilon: "-2900+100i" }));
  assert.deepEqual([verdict, closest], ["unsolved", undefined]);
});

Deno.test("a strong absorber has no test of energy", async () => {
  const { closest } = await trial(grating(0.1, { epsilon: "-2+6i" }));
  assert.equal(closest.energyDefect, null);
});
