import assert from "node:assert/strict";
import { flatPower } from "../../lib/optics/rayleigh/flat.ts";
import { channelIndex } from "../../lib/statistics/polarization.ts";
import { firstPrediction } from "../../lib/study/run/growth.ts";
import { parseCsv, plot } from "../output/files.ts";
import { riceBrdf, ringSum, tripling } from "../statistics/continuum_cases.ts";
import { firstOrderAverage, latticePower } from "../statistics/ensembles.ts";
import { REFERENCE } from "../statistics/reference.ts";
import { pointsOf, tinyPoints } from "./project.ts";

const MIRROR = {
  wavelength: "633 nm",
  epsilon: "-54.73+21.85i",
  incidence: { theta: 5 },
  surface: { spectrum: "k-correlation", rms: "1 nm", correlation: "10 um", exponent: 1.5 },
  method: "first-order",
};
const XRAY = {
  wavelength: "0.154 nm",
  epsilon: "0.9999848+3.5e-7i",
  "incidence.theta": 89.9,
  "surface.rms": "0.3 nm",
};

const pointOf = async (changes) =>
  (await pointsOf({ studies: { base: MIRROR, s: { extends: "base", ...changes } } }, {
    only: ["s"],
  }))[0];
const warningsOf = async (changes) =>
  (await pointOf(changes)).warnings.map(({ message }) => message).join("\n");

async function run(changes) {
  const point = await pointOf(changes);
  const files = await plot({ kind: "tables", warnings: [] }, [firstOrderAverage(point)]);
  const rows = files["directions.csv"] && parseCsv(files["directions.csv"]);
  return { point, files, rows, summary: JSON.parse(files["summary.json"]) };
}

Deno.test("directions multiply in the order given, from values, lists and ranges", async () => {
  const listed = async (directions, set = []) =>
    (await tinyPoints({ directions, transmission: true }, { set }))[0].directions
      ?.map(({ side, theta, phi, aperture }) => `${side[0]} ${theta} ${phi} ${aperture}`);
  assert.deepEqual(await listed({ theta: "0.5 deg" }), ["r 0.5 0 0"]);
  assert.deepEqual(
    await listed([
      { theta: [-5, { from: 10, to: 20, step: 10 }], phi: 90 },
      { theta: [2, 1], phi: { from: 0, to: 180, count: 2 }, aperture: 5, side: "transmitted" },
    ]),
    ["r -5 90 0", "r 10 90 0", "r 20 90 0", "t 2 0 5", "t 2 180 5", "t 1 0 5", "t 1 180 5"],
  );
  assert.deepEqual(
    await listed([{ theta: [1, 2] }, { theta: 3 }], [
      "directions.0.theta={from: 7, to: 8, step: 1}",
      "directions.aperture=1",
    ]),
    ["r 7 0 1", "r 8 0 1", "r 3 0 1"],
  );
  assert.equal(await listed(null), undefined);
});

Deno.test("bad directions are refused with their place and cause", async () => {
  for (
    const [directions, message] of [
      [{ theta: 91 }, /yaml:\d+:\d+: directions.theta .*−90° to 90°: got 91°/],
      [[{ theta: 1 }, { theta: [1, "wide"] }], /directions.1.theta.1 needs an angle/],
      [{ phi: 0 }, /directions.theta is missing/],
      [[{ phi: 0 }], /directions.0.theta is missing/],
      [{ theta: [] }, /at least one angle/],
      [[], /at least 1 value/],
      [5, /directions needs/],
      [{ theta: { from: 0, to: 10 } }, /either step or count/],
      [{ theta: 1, aperture: -1 }, /aperture is a half angle/],
      [{ theta: 1, apperture: 1 }, /did you mean "aperture"/],
      [{ theta: 1, side: "transmitted" }, /needs transmission: true/],
      [
        { theta: { from: 0, to: 90, count: 9000 }, phi: { from: 0, to: 90, count: 9000 } },
        /limit of 50000/,
      ],
    ]
  ) await assert.rejects(tinyPoints({ directions }), message);
});

for (const reference of REFERENCE.cases) {
  Deno.test(`directions.csv has SCATMECH's BRDF, with no size: ${reference.name}`, async () => {
    const wanted = ["reflected", "transmitted"].flatMap((side) =>
      (reference[side] ?? []).map((one) => ({ ...one, side }))
    );
    const { rows } = await run({
      epsilon: reference.eps,
      transmission: "transmitted" in reference,
      "incidence.theta": reference.theta0_deg,
      surface: {
        spectrum: "gaussian",
        rms: `${REFERENCE.rms_height} lambda`,
        correlation: `${REFERENCE.correlation_length} lambda`,
      },
      directions: wanted.map(({ theta_deg: theta, phi_deg: phi, side }) => ({ theta, phi, side })),
    });
    assert.equal(rows.length, wanted.length);
    wanted.forEach(({ brdf, btdf }, i) => {
      assert.equal(rows[i].transmitted ?? 0, Number(btdf !== undefined));
      for (const [channel, value] of Object.entries(brdf ?? btdf)) {
        const allowed = 1e-6 * value + 1e-15 * rows[i].unpolarized_to_all;
        assert.ok(Math.abs(rows[i][channel] - value) <= allowed, `${channel} in row ${i}`);
      }
    });
  });
}

Deno.test("a polished mirror scatters 3.54e-4 whatever its size, and has a BRDF up to the beam", async () => {
  const theta = [5.01, 5.1, 6, 45, 85, -30];
  const { point, rows, summary, files } = await run({ directions: { theta } });
  const flat = flatPower(point.problem, "reflected");
  const scatter = summary.total_integrated_scatter.reflected.unpolarized;
  assert.ok(Math.abs(scatter * (flat.p + flat.s) / 2 / ringSum(point, tripling(1e-3)) - 1) < 1e-6);
  assert.equal(scatter.toPrecision(3), "0.000354");
  assert.ok(summary.integration_error < 1e-4);
  assert.deepEqual([point.warnings, summary.surface.size, summary.surface.points], [
    [],
    null,
    null,
  ]);
  const brdf = riceBrdf(point);
  theta.forEach((angle, i) =>
    assert.ok(
      Math.abs(rows[i].unpolarized_to_all / brdf(Math.sin(angle * Math.PI / 180), 0) - 1) < 1e-7,
    )
  );
  for (const { q1, q2, unpolarized_to_all: found } of parseCsv(files["brdf.csv"])) {
    assert.ok(Math.abs(found / brdf(q1, q2) - 1) < 1e-6);
  }

  const small = await run({ "surface.size": "12 lambda" });
  assert.equal(small.summary.total_integrated_scatter.reflected.unpolarized, scatter);
  assert.equal(parseCsv(small.files["brdf.csv"]).length, 440);
  assert.equal(small.files["directions.csv"], undefined);
});

Deno.test("a surface that is too small is told which size or method would do", async () => {
  const small = { "surface.size": "12 lambda" };
  assert.match(await warningsOf(small), /do not add up .* a size of 80 µm/);
  const solved = { method: "fast", cutoff: 1.5 };
  assert.match(
    await warningsOf({ ...small, ...solved }),
    /A size of 80 µm .* so would the method first-order/,
  );
  assert.doesNotMatch(
    await warningsOf({ ...small, ...solved, "surface.rms": "60 nm" }),
    /first-order/,
  );
  assert.doesNotMatch(await warningsOf({ ...solved, "surface.size": "80 um" }), /too small/);
});

Deno.test("no size is too large for first order, and keys with no effect are named", async () => {
  assert.match(await warningsOf({ "surface.size": "25 mm" }), /on a grid of 24 steps/);
  assert.equal(await warningsOf({ "surface.size": "200 lambda" }), "");
  const { warnings, problem } = await pointOf({
    cutoff: 0.5,
    "surface.points": 3,
    "incidence.snap": true,
  });
  assert.deepEqual(warnings.map(({ message }) => message.split(" ")[0]), [
    "surface.points",
    "cutoff",
    "incidence.snap",
  ]);
  assert.equal(problem.incidence.theta, 5);
  assert.match(
    await warningsOf({
      cutoff: 2,
      "surface.points": 9,
      "surface.size": "12 lambda",
      "surface.correlation": "500 nm",
    }),
    /points cut the spectrum short/,
  );
});

Deno.test("an X-ray mirror is sound near the surface, until it is too rough", async () => {
  assert.match(
    await warningsOf(XRAY),
    /^first-order theory holds for the powers, .* within 1.3° [^\n]*$/,
  );
  const oxide = { film: { epsilon: "0.999986+2e-7i", thickness: "1 nm" } };
  assert.equal(await warningsOf({ ...XRAY, ...oxide }), await warningsOf(XRAY));
  assert.ok(
    (await pointOf({ ...XRAY, "surface.rms": "4 nm" })).warnings.some(({ wrong }) => wrong),
  );
  assert.equal(
    await warningsOf({
      wavelength: "13.5 nm",
      epsilon: "0.785+0.03i",
      "incidence.theta": 85,
      "surface.rms": "0.3 nm",
    }),
    "",
  );
});

Deno.test("a diffuse power that a small surface inflates is known to be wrong, unless the BRDF is the aim", async () => {
  const small = { method: "fast", cutoff: 1.5, "surface.size": "12 lambda" };
  const excess = async (changes) =>
    (await pointOf({ ...small, ...changes })).warnings.find(({ message }) =>
      /times too high/.test(message)
    );
  const { message, wrong } = await excess({});
  const point = await pointOf(small);
  const ratio = latticePower(point, channelIndex("unpolarized", "all")) /
    ringSum(point, tripling(1e-3));
  assert.ok(Math.abs(Number(/about ([\d.]+) times/.exec(message)[1]) / ratio - 1) < 0.15);
  assert.equal(wrong, true);
  for (const aim of [{ directions: { theta: 6 } }, { exports: ["zemax"] }]) {
    assert.equal((await excess(aim)).wrong, undefined);
  }
  for (
    const sound of [{ method: "first-order" }, { "surface.size": "80 um" }, {
      "surface.rms": "200 nm",
    }]
  ) {
    assert.equal(await excess(sound), undefined);
  }
});

Deno.test("directions and exports that need unmeasured waves are told so", async () => {
  // At 633 nm, these periods scatter from 0.0063 to 0.32 in sin θ.
  const table = { spectrum: "table", table: "t.csv", frequency_unit: "1/um", power_unit: "nm^4" };
  const row = (j) =>
    Array.from({ length: 32 }, (_, i) => Math.sin(i * i + 2 * j * j * j)).join(" ");
  const files = {
    "t.csv": "0.01,1e6\n0.1,1e4\n0.5,1e2\n",
    "map.txt": Array.from({ length: 32 }, (_, j) => row(j)).join("\n"),
  };
  const told = async (changes) =>
    (await pointsOf({ studies: { s: { ...MIRROR, ...changes } } }, {}, files))[0].warnings
      .map(({ message }) => message).filter((message) => /not measured at/.test(message)).join(
        "\n",
      );
  const directions = { theta: [5.1, 5.2, 10, -10, 30] };
  assert.match(
    await told({ surface: table, directions }),
    /over 100 µm, .* 2 of 5 directions, such as θ = 5.1°.*\n.*under 2 µm, .* 1 of 5 .* θ = 30°/,
  );
  const scan = { file: "map.txt", scan_size: "32 um", height_unit: "nm", use: "spectrum" };
  assert.match(await told({ surface: scan, directions }), /over .* 2 of 5 .*\n.*under .* 1 of 5/);
  assert.match(
    await told({ surface: table, exports: ["fred"] }),
    /nearer than 0.0063 .*\n.*further than 0.32/,
  );
  assert.equal(await told({ surface: table, directions: { theta: [10, -10] } }), "");
  assert.equal(await told({ directions, exports: ["fred"] }), "");
});

Deno.test("a dry run's first guess allows for the directions that a detector pools", async () => {
  const guess = async (changes) =>
    firstPrediction(await pointOf({ method: "fast", cutoff: 1.5, precision: "1%", ...changes }));
  const at = (size) => guess({ "surface.size": `${size} lambda`, directions: { theta: 30 } });
  assert.equal(Math.round(await guess({ "surface.size": "25 lambda" })), 10_000);
  // The paper's silver takes 96 at 25λ, and about 600 at 10λ.
  assert.ok(Math.abs(await at(25) / 96 - 1) < 0.2 && Math.abs(await at(10) / 600 - 1) < 0.2);
});

Deno.test("X-rays of 100 keV are served by first order, and other methods point to it", async () => {
  const hard = {
    wavelength: "0.0124 nm",
    epsilon: "0.9999999+1e-10i",
    "incidence.theta": 89.99,
    "surface.rms": "0.2 nm",
    directions: { theta: [89.97, 89.995] },
  };
  const { point, rows, summary } = await run(hard);
  const brdf = riceBrdf(point);
  for (const { theta, unpolarized_to_all: found } of rows) {
    assert.ok(Math.abs(found / brdf(Math.sin(theta * Math.PI / 180), 0) - 1) < 1e-6);
  }
  assert.ok(summary.integration_error < 1e-3);
  const small = { method: "auto", "surface.size": "5 lambda" };
  await assert.rejects(pointOf({ ...hard, ...small }), /within 1e-6 .* use the method first-order/);
  await assert.rejects(
    pointOf({ ...XRAY, method: "auto" }),
    /too large .* first-order needs no size/,
  );
});
