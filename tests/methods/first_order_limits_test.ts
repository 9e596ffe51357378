import assert from "node:assert/strict";
import { rough, solveRayleigh } from "../optics/cases.ts";
import { tinyPoints } from "../study/project.ts";

const GLASS = [2.25, 0];

/** What first-order theory says of itself, and its true error in the diffuse p power. */
async function tried(shape, options) {
  const surface = rough(shape);
  const [theory, full] = await Promise.all(
    ["first-order", "fast"].map((method) =>
      solveRayleigh(surface, { wavelength: 1, tolerance: 1e-3, ...options, method })
    ),
  );
  const diffuse = ({ reflected }) =>
    reflected.filter(({ order }) => order[0] || order[1])
      .reduce((sum, { efficiency }) => sum + efficiency.p_to_p + efficiency.p_to_s, 0);
  return { ...theory, error: Math.abs(diffuse(theory) / diffuse(full) - 1) };
}

Deno.test("first-order theory is silent, doubtful or wrong as its true error grows", async () => {
  const at = (rms) => tried({ rms, a: 1, size: 6.2, points: 24 }, { epsilon: GLASS, cutoff: 2 });
  const [low, high, higher] = [await at(0.015), await at(0.04), await at(0.08)];
  assert.deepEqual(low.warnings, []);
  assert.match(high.warnings.join(), /is high for first-order theory/);
  assert.deepEqual(high.known_wrong, []);
  assert.match(higher.known_wrong.join(), /too high for first-order theory/);
  assert.ok(low.error < 0.05 && high.error > 0.05 && higher.error > 0.3);
});

Deno.test("it warns of plasmons on silver, and not on aluminium, which absorbs them", async () => {
  const on = (epsilon) => tried({ rms: 0.01, size: 4.2 }, { epsilon, theta: 60, cutoff: 4 });
  const [silver, aluminium] = [await on([-7.5, 0.24]), await on([-40, 12])];
  assert.match(silver.warnings.join(), /plasmons/);
  assert.doesNotMatch(aluminium.warnings.join(), /plasmons/);
  assert.ok(silver.error > 0.05 && aluminium.error < 0.05);
});

const warnings = async (changes) =>
  (await tinyPoints(changes))[0].warnings.map(({ message }) => message).join();

Deno.test("it checks the slope, and lets a high surface pass at grazing incidence", async () => {
  const theory = { method: "first-order" };
  assert.equal(await warnings(theory), "");
  assert.match(await warnings({ ...theory, "surface.correlation": "50 nm" }), /δ\/a is 0.2.*first/);
  const long = {
    ...theory,
    "surface.size": null,
    "surface.points": null,
    "surface.rms": "50 nm",
    "surface.correlation": "100 um",
  };
  assert.match(await warnings(long), /too high/);
  assert.equal(await warnings({ ...long, "incidence.theta": 88 }), "");
});

Deno.test("no warning speaks of what the study does not have", async () => {
  const high = { "surface.rms": "150 nm", "surface.correlation": "2 um" };
  assert.doesNotMatch(await warnings(high), /decay length/);
  assert.doesNotMatch(await warnings({ ...high, epsilon: "15+0.15i" }), /decay length/);
  assert.match(await warnings({ ...high, epsilon: "-7.5+0.24i" }), /decay length/);
  const film = (n) => ({ film: { n, thickness: "100 nm" }, cutoff: 1.4 });
  assert.doesNotMatch(await warnings(film(1.38)), /guided/);
  assert.match(await warnings(film(2)), /guided/);
  assert.equal(await warnings({ epsilon: -1.2, cutoff: 2, "surface.rms": "0 nm" }), "");
});
