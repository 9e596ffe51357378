/** What a stack's study must say, or settle, so that no interface and no mode is lost in silence. */
import assert from "node:assert/strict";
import { narrowModes } from "../../../lib/optics/rayleigh/narrow_modes.ts";
import { solveField } from "../../../lib/methods/fields/solve_field.ts";
import { rigorous } from "../../../lib/methods/rigorous/method.ts";
import { describeSurface } from "../../../lib/output/figures/caption.ts";
import { computeMoments, profileOf } from "../../../lib/surface/moments.ts";
import { near, rough } from "../../optics/cases.ts";
import { resultsOf, studyPoints } from "../solve_point.ts";

const gaussian = (rms, a) => ({ spectrum: "gaussian", rms: `${rms} nm`, correlation: `${a} nm` });
const TOP = { ...gaussian(5, 200), size: "2 um" };
const FILM = { n: 2, k: 0.1, thickness: "150 nm" };
const STUDY = { wavelength: "600 nm", n: 1.5, surface: TOP, film: FILM };

function mapText(points) {
  const { heights } = rough({ rms: 3, a: 600, size: 1500, points });
  const row = (_, i) => heights.slice(points * i, points * (i + 1)).join(" ");
  return Array.from({ length: points }, row).join("\n");
}

const FILES = { "map.txt": mapText(8), "wide.txt": mapText(16) };
const SCAN = { file: "map.txt", scan_size: "1.5 um", height_unit: "nm" };

const pointOf = async (keys) => (await studyPoints({ ...STUDY, ...keys }, FILES))[0];
const warningsOf = async (keys) =>
  (await pointOf(keys)).warnings.map(({ message }) => message).join("\n");
const over = (bottom) => ({ film: { ...FILM, bottom } });

Deno.test("a drawn interface gets the points that it would have alone, whatever lies beside it", async () => {
  const fine = gaussian(0.3, 80);
  const { points } = await pointOf({ surface: { ...fine, size: "1.5 um" }, method: "rigorous" });
  for (
    const keys of [
      { surface: SCAN, ...over(fine) },
      { surface: fine, ...over(SCAN) },
      { surface: { ...gaussian(10, 400), size: "1.5 um" }, ...over(fine) },
    ]
  ) assert.deepEqual((await pointOf(keys)).points, points);
});

Deno.test("a grid that loses a part of one interface says which", async () => {
  assert.match(
    await warningsOf({ surface: SCAN, ...over(gaussian(1, 5000)) }),
    /for film.bottom, .* too small/,
  );
  assert.match(
    await warningsOf({ "surface.points": 33, ...over(gaussian(0.3, 40)) }),
    /for film.bottom, .* outside the grid's band/,
  );
  assert.equal(await warningsOf(over("independent")), "");
});

Deno.test("tiles that have no partner in another scan are not dropped in silence", async () => {
  assert.match(
    await warningsOf({
      surface: { ...SCAN, file: "wide.txt", scan_size: "3 um", tiles: 2 },
      ...over(SCAN),
    }),
    /surface has 4 tiles and film.bottom has 1, so the other 3 are not solved/,
  );
});

Deno.test("one key does not turn a copied or a grown interface into an independent one", async () => {
  const sweep = { "film.bottom.rms": ["1 nm"] };
  for (const word of ["same", "grown"]) {
    await assert.rejects(pointOf({ ...over(word), sweep }), new RegExp(`"${word}" independent`));
  }
  for (
    const keys of [
      { ...over("independent"), sweep },
      { ...over("same"), sweep: { "film.bottom": [{ rms: "1 nm" }] } },
    ]
  ) assert.equal((await pointOf(keys)).surface.buried[0].spectrum.rms, 1e-9);
});

Deno.test("layers may grow with no roughness of their own, and a sweep may start from a flat top", async () => {
  const grown = await pointOf({
    surface: { rms: 0, grown: { relaxation: "10 nm" } },
    ...over("grown"),
    layers: [{ ...FILM, bottom: gaussian(2, 300) }],
  });
  assert.equal(grown.surface.buried.length, 2);
  for (const bottom of ["independent", { correlated: 0.5 }]) {
    assert.match(
      await warningsOf({ ...over(bottom), sweep: { "surface.rms": [0, "2 nm"] } }),
      /takes the top's spectrum, which is flat/,
    );
  }
  assert.match(await warningsOf({ surface: { rms: 0 }, ...over("same") }), /copies a flat/);
});

Deno.test("a layer that is too thick to solve is blamed, and not the surface's height", async () => {
  await assert.rejects(
    pointOf({ layers: [{ n: 1.4, thickness: "50 um", bottom: "independent" }] }),
    /layers.0 lies above a rough interface, and is too thick/,
  );
});

Deno.test("a film of the medium of incidence leaves its bottom as a bare surface", async () => {
  const bare = {
    wavelength: "600 nm",
    incident_epsilon: 2.25,
    n: 2,
    transmission: true,
    incidence: { theta: 20 },
    surface: { ...TOP, dimensions: 1 },
    method: "rigorous",
    realizations: 1,
  };
  const film = { n: 1.5, thickness: "100 nm" };
  const { summary: expected } = await resultsOf(bare);
  const { summary } = await resultsOf({ ...bare, film: { ...film, bottom: "same" } });
  for (const side of ["reflectance", "transmittance"]) {
    for (const light of ["p", "s"]) {
      near(summary[side].flat[light], expected[side].flat[light], 1e-12);
      near(summary[side][light], expected[side][light], 1e-5);
      near(summary[side].incoherent[light], expected[side].incoherent[light], 1e-5);
    }
  }
  await assert.rejects(resultsOf({ ...bare, film }), /there is no surface/);
});

Deno.test("a slab's modes lie where its dispersion relation puts them, as wide as its loss", () => {
  const modesOf = (loss) =>
    narrowModes({
      wavelength: 2 * Math.PI,
      media: { incident: 1, layers: [{ epsilon: [4, loss], thickness: 1 }], substrate: [1, 0] },
    });
  const rates = (q) => [Math.sqrt(4 - q * q), Math.sqrt(q * q - 1)];
  const [p, s] = modesOf(0);
  for (const [{ q, width }, ratio] of [[p, 4], [s, 1]]) {
    const [inside, outside] = rates(q);
    near(inside * Math.tan(inside / 2), ratio * outside, 1e-5);
    assert(width < 1e-6);
  }
  // Im q is Im ε/2q times the share of |E|² that lies in the slab.
  const [inside, outside] = rates(s.q);
  const share = (1 + 2 * outside / (inside ** 2 + outside ** 2)) / (1 + 2 / outside);
  near(modesOf(1e-3).at(-1).width / (1e-3 * share / (2 * s.q)), 1, 0.15);
});

Deno.test("a guided mode that is too narrow for the lattice draws a warning", async () => {
  const guide = { film: { ...FILM, k: 0 }, incidence: { theta: 20 } };
  assert.match(await warningsOf(guide), /mode at \|q\| = 1\.58 .* may change with the size/);
  for (
    const change of [
      { film: FILM },
      { film: { ...FILM, k: 0.003 }, surface: { ...TOP, rms: "0.5 nm" } },
      { film: { n: 1.38, thickness: "100 nm" } },
      { surface: { ...TOP, size: "12 um" } },
      { surface: { ...TOP, correlation: "700 nm", size: "4 um" } },
      { method: "first-order" },
    ]
  ) assert.doesNotMatch(await warningsOf({ ...guide, ...change }), /too narrow/);
});

Deno.test("first-order theory doubts a filter that its roughness detunes", async () => {
  const filter = async (rms, bottom) => {
    const [high, low] = [2.3, 1.46].map((n) => ({ n, thickness: `${150 / n} nm`, bottom }));
    const mirror = [high, low, high, low, high];
    const [film, ...layers] = [...mirror, { ...low, thickness: `${300 / 1.46} nm` }, ...mirror];
    const surface = { ...gaussian(rms, 2000), size: "80 um", dimensions: 1 };
    const keys = { film, layers, surface, transmission: true, method: "first-order" };
    const { summary } = await resultsOf({ ...STUDY, ...keys });
    return [summary.warnings, summary.known_wrong].map((all) => /resonant/.test(all.join()));
  };
  assert.deepEqual(await filter(0.3, "independent"), [false, false]);
  assert.deepEqual(await filter(1.5, "independent"), [true, false]);
  assert.deepEqual(await filter(4, "independent"), [true, true]);
  assert.deepEqual(await filter(4, "same"), [false, false]);
});

Deno.test("fields that would hold nothing, or drop a key, are refused", async () => {
  await assert.rejects(pointOf({ fields: { interfaces: [], vertical: [] } }), /no cuts either/);
  await assert.rejects(
    pointOf({ "surface.dimensions": 1, fields: { points: [64, 32] } }),
    /fields.points needs one value/,
  );
});

Deno.test("fields that need more memory than there is are refused, though the far field fits", async () => {
  const { systemMemoryInfo } = Deno;
  Deno.systemMemoryInfo = () => ({ ...systemMemoryInfo(), total: 2e9 });
  try {
    const keys = { surface: { ...TOP, size: "30 um" }, method: "rigorous" };
    await pointOf(keys);
    await assert.rejects(pointOf({ ...keys, fields: true }), /fields need about .* of memory/);
  } finally {
    Deno.systemMemoryInfo = systemMemoryInfo;
  }
});

Deno.test("a surface task that leaves out the lower interfaces is told so", async () => {
  const { problem, solver } = await pointOf(over("independent"));
  const surface = { points: [8, 8], size: problem.size, heights: new Float64Array(64) };
  const profile = profileOf(surface, computeMoments(surface, surface.points));
  assert.throws(() => rigorous.assemble(problem, [0, 0], solver, profile), /"buried"/);
  assert.throws(() => solveField(problem, solver, profile), /"buried"/);
});

Deno.test("a flat top is not given a spectrum in captions", async () => {
  const ensemble = await pointOf({ surface: { rms: 0 }, ...over(gaussian(2, 300)) });
  assert.match(describeSurface({ ensemble }), /^A flat top; lower interface: independent \(Gauss/);
  const bare = await pointOf({ surface: { rms: 0 } });
  assert.equal(describeSurface({ ensemble: bare }), "A flat surface");
});
