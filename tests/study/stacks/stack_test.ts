/** Studies whose lower interfaces are rough. */
import assert from "node:assert/strict";
import { toHarmonics } from "../../../lib/surface/harmonics.ts";
import { generateStack } from "../../../lib/surface/generate_stack.ts";
import { gapMeasures } from "../../../lib/surface/gap_measures.ts";
import { stackSurfaces } from "../../../lib/surface/source.ts";
import { near, reference } from "../../optics/cases.ts";
import { TINY } from "../project.ts";
import { resultsOf, studyPoints } from "../solve_point.ts";

const STACKS = reference("rough_stacks.json");
const lambdas = (length) => `${length} lambda`;
const gaussian = (rms, a) => ({ spectrum: "gaussian", rms: lambdas(rms), correlation: lambdas(a) });

function keysOf({ model, eps, layers, growth, rough_interface: only }) {
  const rough = gaussian(STACKS.rms_height, STACKS.correlation_length);
  const [surface, bottomOf] = {
    Correlated: () => [rough, () => "same"],
    Uncorrelated: () => [rough, () => "independent"],
    Roughness: () => [{ rms: 0 }, (i) => i + 1 === only ? rough : "flat"],
    Growth: () => [{
      ...gaussian(growth.intrinsic_rms_height, growth.intrinsic_correlation_length),
      grown: { relaxation: lambdas(growth.relaxation), exponent: growth.exponent },
    }, (i) => i === layers.length - 1 ? rough : "grown"],
  }[model.split("_")[0]]();
  const [film, ...rest] = layers.map(({ eps, thickness }, i) => ({
    epsilon: eps,
    thickness: lambdas(thickness),
    bottom: bottomOf(i),
  }));
  return { wavelength: "1 um", epsilon: eps, surface, film, layers: rest };
}

for (const expected of STACKS.cases) {
  Deno.test(`first-order theory matches ${expected.name}`, async () => {
    const all = ["reflected", "transmitted"].flatMap((side) =>
      (expected[side] ?? []).map((one) => ({ ...one, side }))
    );
    const { table } = await resultsOf({
      ...keysOf(expected),
      method: "first-order",
      transmission: Boolean(expected.transmitted),
      incidence: { theta: expected.theta0_deg },
      directions: all.map(({ theta_deg, phi_deg, side }) => ({
        theta: theta_deg,
        phi: phi_deg,
        side,
      })),
    });
    const rows = table("directions");
    assert.equal(rows.length, all.length);
    all.forEach(({ brdf, btdf }, i) => {
      const values = Object.entries(brdf ?? btdf);
      const largest = Math.max(...values.map(([, value]) => value));
      for (const [channel, value] of values) {
        near(Number(rows[i][channel]), value, 1e-6 * largest, channel);
      }
    });
  });
}

const FILM = { n: 2, thickness: "200 nm" };
const SMALL = { ...TINY, method: "auto", surface: { ...TINY.surface, rms: "5 nm" } };
const pointOf = async (changes, files) => (await studyPoints({ ...SMALL, ...changes }, files))[0];

/** E[c_a c_b*] at one harmonic, over many realizations, for each pair of surfaces. */
function covariances(source, at, count = 600) {
  const samples = Array.from({ length: count }, (_, realization) => {
    const top = generateStack(source, { seed: 1, realization });
    return [top.heights, ...top.buried].map((heights) =>
      toHarmonics({ ...top, heights }).coefficients.slice(2 * at, 2 * at + 2)
    );
  });
  return (a, b) =>
    samples.reduce((sum, one) => sum + one[a][0] * one[b][0] + one[a][1] * one[b][1], 0) / count;
}

Deno.test("drawn surfaces are correlated and grown as stated", async () => {
  const { surface } = await pointOf({
    surface: { ...SMALL.surface, points: 6 },
    film: { ...FILM, bottom: { correlated: 0.8, rms: "10 nm" } },
    layers: [
      { ...FILM, bottom: { correlated: -0.5 } },
      { ...FILM, bottom: { grown: { relaxation: "50 nm" } } },
      { ...FILM, bottom: { rms: "15 nm" } },
    ],
  });
  const covariance = covariances(surface, 1);
  const unit = covariance(0, 0);
  const copied = Math.exp(-50e-9 * (2 * Math.PI / 1e-6) ** 2 * 200e-9);
  for (
    const [a, b, expected] of [
      [1, 1, 4],
      [0, 1, 0.8 * 2],
      [1, 2, -0.5 * 2],
      [0, 2, -0.4],
      [2, 3, 0],
      [4, 4, 9],
      [3, 4, 9 * copied],
      [3, 3, 9 * copied ** 2 + 1 - copied ** 2],
    ]
  ) {
    near(
      covariance(a, b) / unit,
      expected,
      0.15 * Math.sqrt(covariance(a, a) * covariance(b, b)) / unit,
      `${a}, ${b}`,
    );
  }
  const [gap] = gapMeasures(stackSurfaces(surface), [[0, 1]], surface.size, surface.points);
  const [top] = gapMeasures(stackSurfaces(surface), [[0, undefined]], surface.size, surface.points);
  near((gap.inside / top.inside) ** 2, 1 + 4 - 2 * 0.8 * 2, 1e-12);
});

Deno.test("partly correlated interfaces scatter between the two extremes, linearly", async () => {
  const scatter = async (bottom) =>
    (await resultsOf({ ...SMALL, method: "first-order", film: { ...FILM, bottom } })).summary
      .reflectance.incoherent.p;
  const [same, apart] = [await scatter("same"), await scatter("independent")];
  assert(Math.abs(same / apart - 1) > 0.1);
  near(await scatter({ correlated: 0.3 }), 0.3 * same + 0.7 * apart, 1e-5 * same);
});

Deno.test("an ensemble's absorptance balances for every polarization, at normal incidence too", async () => {
  for (const theta of [0, 20]) {
    const { point: { solver, choice }, summary: { absorptance, reflectance } } = await resultsOf({
      ...SMALL,
      surface: { ...SMALL.surface, rms: "15 nm", size: "0.7 um", points: 8 },
      epsilon: "-9+1i",
      incidence: { theta, phi: 30 },
      film: { ...FILM, k: 0.1, bottom: "independent" },
      polarizations: ["left", 30],
      realizations: 2,
    });
    assert.deepEqual([solver.method, choice, absorptance.from], [
      "rigorous",
      "a lower interface is rough",
      "fields",
    ]);
    for (const light of ["p", "s", "unpolarized", "left", "linear_30"]) {
      near(
        absorptance.layers[0][light] + absorptance.substrate[light],
        1 - reflectance[light],
        1e-4,
        light,
      );
      near(absorptance.stderr[light], reflectance.stderr[light], 1e-4);
      near(absorptance.flat[light], 1 - reflectance.flat[light], 1e-12);
    }
    assert(Math.abs(absorptance.linear_30 - (0.75 * absorptance.p + 0.25 * absorptance.s)) > 2e-4);
  }
});

Deno.test("what cannot be meant is refused at its key", async () => {
  const grown = { relaxation: "5 nm" };
  for (
    const [changes, message] of [
      [{ film: { ...FILM, bottom: "smae" } }, /film.bottom has an unknown value.*same/],
      [
        { film: { ...FILM, bottom: { correlated: 2 } } },
        /film.bottom.correlated needs a number from -1 to 1/,
      ],
      [{ film: { ...FILM, bottom: { size: "1 um" } } }, /unknown key "film.bottom.size"/],
      [{ film: { ...FILM, bottom: "grown" } }, /needs surface.grown/],
      [{ film: { ...FILM, bottom: { grown } } }, /lies on the substrate/],
      [{ "surface.grown": grown }, /lies on the substrate/],
      [{ "surface.grown": grown, film: { ...FILM, bottom: "same" } }, /which is grown from it/],
      [
        { film: FILM, layers: [{ ...FILM, bottom: { correlated: 0.5 } }] },
        /above it, which is flat/,
      ],
      [
        { surface: { rms: 0, size: "1 um" }, film: { ...FILM, bottom: "independent" } },
        /top's spectrum, which is flat/,
      ],
      [{ film: { ...FILM, bottom: "independent" }, method: "fast" }, /needs flat lower interfaces/],
      [
        { film: { ...FILM, bottom: "independent" }, estimator: "control-variate" },
        /needs one surface/,
      ],
      [
        { film: { ...FILM, bottom: "same" }, layers: [{ n: 3, thickness: "8 nm" }] },
        /would cut through layers.0, which is 8 nm thick/,
      ],
      [{
        film: FILM,
        layers: [{ ...FILM, bottom: "independent" }, {
          n: 3,
          thickness: "12 nm",
          bottom: "independent",
        }],
      }, /layers.1, which is 12 nm thick, where its two interfaces cross/],
    ]
  ) await assert.rejects(pointOf(changes), message);
  const conformal = await pointOf({ film: { n: 2, thickness: "1 nm", bottom: "same" } });
  assert(!conformal.warnings.some(({ message }) => /cut through/.test(message)));
});

Deno.test("a key of every layer can be swept", async () => {
  const points = await studyPoints({
    ...SMALL,
    film: FILM,
    layers: [FILM, FILM],
    sweep: { "layers.thickness": ["100 nm", "150 nm"] },
  });
  assert.deepEqual(points.map(({ folder }) => folder), [
    "layers.thickness_100nm",
    "layers.thickness_150nm",
  ]);
  assert.deepEqual(points[1].problem.media.layers.map(({ thickness }) => thickness), [
    2e-7,
    1.5e-7,
    1.5e-7,
  ]);
});
