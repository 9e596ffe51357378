/** Stacks with several rough interfaces, and where they absorb. Lengths are in wavelengths. */
import assert from "node:assert";
import * as fc from "fast-check";
import { solveSurface } from "../../../lib/solver.ts";
import { diffuseError, near, reference, rough, sampled } from "../../optics/cases.ts";
import { stacked } from "./stacked.ts";

const UNLIKE = reference("unlike_faces.json");

for (const expected of UNLIKE.cases) {
  Deno.test(`${expected.name}, with two unlike faces, matches a separate solver`, async () => {
    const [top, bottom] = [UNLIKE.top, UNLIKE.bottom].map((terms) =>
      sampled(
        UNLIKE.size,
        12,
        (x, y) =>
          terms.reduce(
            (z, [m1, m2, a, phase]) => z + a * Math.cos(2 * Math.PI * (m1 * x + m2 * y) + phase),
            0,
          ),
      )
    );
    const result = await solveSurface({ ...top, buried: [bottom.heights] }, {
      wavelength: 1,
      epsilon: expected.eps_substrate,
      layers: [{ epsilon: expected.eps_film, thickness: UNLIKE.thickness, bottom: 1 }],
      theta: UNLIKE.theta0_deg,
      phi: UNLIKE.phi0_deg,
      transmission: Boolean(expected.transmitted),
      method: "rigorous",
      tolerance: 1e-7,
    });
    for (const side of ["reflected", "transmitted"].filter((side) => expected[side])) {
      assert.equal(result[side].length, expected[side].length);
      for (const { order, efficiency } of expected[side]) {
        const found = result[side].find((one) => `${one.order}` === `${order}`);
        const within = 1e-4 * Math.max(...efficiency);
        Object.values(found.efficiency).forEach((value, i) =>
          near(value, efficiency[i], within, `${side} ${order}`)
        );
      }
    }
  });
}

Deno.test("the rigorous method tends to first-order theory on every reference stack", async () => {
  const complete = { Correlated: () => 0, Uncorrelated: (i) => i + 1, Growth: (i) => i + 1 };
  for (
    const { name, model, eps, layers, theta0_deg, transmitted, rough_interface } of reference(
      "rough_stacks.json",
    ).cases
  ) {
    const bottomOf = complete[model.split("_")[0]] ??
      ((i) => i + 1 === rough_interface ? 1 : undefined);
    const options = {
      wavelength: 1,
      epsilon: eps,
      layers: layers.map(({ eps, thickness }, i) => ({
        epsilon: eps,
        thickness,
        bottom: bottomOf(i),
      })),
      theta: theta0_deg,
      phi: 20,
      transmission: Boolean(transmitted),
    };
    const errors = [];
    for (const rms of [2e-5, 2e-6]) {
      const count = Math.max(...options.layers.map(({ bottom = 0 }) => bottom));
      const surface = stacked(count, { rms, size: 1.3, points: 9 });
      if (rough_interface) surface.heights.fill(0);
      const theory = await solveSurface(surface, { ...options, method: "first-order" });
      const exact = await solveSurface(surface, {
        ...options,
        method: "rigorous",
        cutoff: 3.6,
        levels: 7,
        tolerance: 1e-7,
      });
      errors.push(
        Math.max(
          diffuseError(exact.reflected, theory.reflected),
          transmitted ? diffuseError(exact.transmitted, theory.transmitted) : 0,
        ),
      );
    }
    assert(errors[1] < 2e-3, `${name}: ${errors}`);
    near(errors[0] / errors[1], 10, 1, name);
  }
});

Deno.test("R + T and the media's absorptances add to 1 on rough, lossy stacks", async () => {
  const layer = fc.record({
    epsilon: fc.constantFrom([2.1, 0], [4, 0.3], [12, 2], [-7.5, 0.24], [1, 1e-3]),
    thickness: fc.constantFrom(0.12, 0.25),
    bottom: fc.constantFrom("flat", "same", "own"),
  });
  const substrate = fc.constantFrom([2.25, 0], [15, 0.2], [-30, 3], "pec");
  await fc.assert(
    fc.asyncProperty(
      fc.array(layer, { maxLength: 3 }),
      substrate,
      fc.constantFrom(0, 35),
      fc.boolean(),
      async (drawn, epsilon, theta, through) => {
        let [count, above] = [0, 0];
        const layers = drawn.map((one) => {
          above = { flat: undefined, same: above, own: count + 1 }[one.bottom];
          if (one.bottom === "own") count++;
          return { ...one, bottom: above };
        });
        const transmission = through && epsilon[1] === 0;
        const surface = stacked(count, { rms: 0.012, size: 1.4, points: 14 });
        const result = await solveSurface(surface, {
          wavelength: 1,
          epsilon,
          layers,
          theta,
          phi: 30,
          transmission,
          method: "rigorous",
        });
        const { absorptance } = result;
        assert.equal(absorptance.from, "fields");
        for (const light of ["p", "s"]) {
          near(absorptance[light], absorptance.balance[light], 1e-4);
          if (transmission || epsilon[1] !== 0) {
            near(
              result.reflectance[light] + (result.transmittance?.[light] ?? 0) + absorptance[light],
              1,
              1e-4,
            );
          }
          layers.forEach(({ epsilon }, i) =>
            assert.equal(absorptance.layers[i][light] > 0, epsilon[1] > 0)
          );
        }
      },
    ),
    { seed: 7, numRuns: 14 },
  );
});

Deno.test("at normal incidence the azimuth changes neither the balance nor the mesh", async () => {
  const surface = stacked(1, { rms: 0.03, a: 0.4, size: 1.4, points: 8 });
  const layers = [{ epsilon: [4, 0.4], thickness: 0.4, bottom: 1 }];
  const resolutions = [];
  for (const phi of [0, 45]) {
    const { absorptance, resolution } = await solveSurface(surface, {
      wavelength: 1,
      epsilon: [-9, 1],
      layers,
      phi,
      method: "rigorous",
      tolerance: 1e-5,
    });
    for (const light of ["p", "s"]) near(absorptance[light], absorptance.balance[light], 2e-5);
    resolutions.push(resolution);
  }
  assert.equal(resolutions[1].cutoff, resolutions[0].cutoff);
  near(resolutions[1].error, resolutions[0].error, 1e-9);
});

Deno.test("a layer's absorptance is the same whether slabs or flat waves carry it", async () => {
  const surface = rough({ rms: 0.02, size: 1.4, points: 14 });
  const solve = (bottom, buried) =>
    solveSurface({ ...surface, buried }, {
      wavelength: 1,
      epsilon: [-9, 1],
      layers: [{ epsilon: [3, 0.2], thickness: 0.2 }, { epsilon: [6, 1], thickness: 0.1, bottom }],
      theta: 30,
      method: "rigorous",
      tolerance: 1e-7,
    });
  const [waves, slabs] = [
    await solve(),
    await solve(1, [new Float64Array(surface.heights.length)]),
  ];
  assert.notEqual(waves.resolution.levels.length, slabs.resolution.levels.length);
  for (const light of ["p", "s"]) {
    const shares = ({ absorptance: { layers, substrate } }) =>
      [...layers, substrate].map((one) => one[light]);
    shares(waves).forEach((share, i) => near(shares(slabs)[i], share, 2e-5));
  }
});

Deno.test("a weak absorber keeps its digits", async () => {
  const surface = stacked(1, { rms: 0.02, size: 1.4, points: 14 });
  const absorbed = async (loss) =>
    (await solveSurface(surface, {
      wavelength: 1,
      epsilon: [-20, 1],
      layers: [{ epsilon: [2, loss], thickness: 0.2, bottom: 1 }],
    }))
      .absorptance.layers[0].p / loss;
  near(await absorbed(1e-9) / await absorbed(1e-5), 1, 1e-3);
});

Deno.test("without fields, the balance goes to the one absorber, and is not split between two", async () => {
  const solve = async (film, epsilon, method = "fast") =>
    (await solveSurface(rough({ rms: 0.01, size: 1.4, points: 24 }), {
      wavelength: 1,
      epsilon,
      layers: [{ epsilon: film, thickness: 0.2 }],
      method,
    })).absorptance;
  const [one, exact] = [await solve([2, 0], [-9, 1]), await solve([2, 0], [-9, 1], "rigorous")];
  assert.equal(one.from, "balance");
  near(one.substrate.p, exact.substrate.p, 1e-4);
  const two = await solve([2, 0.1], [-9, 1]);
  assert.deepEqual([two.layers, two.substrate, two.p], [[null], null, two.balance.p]);
  // What enters the glass is not known.
  assert.equal((await solve([2, 0.1], [3, 0])).p, null);
});

Deno.test("interfaces that cross are refused, with the place", async () => {
  const bump = sampled(
    2,
    8,
    (x, y) => 0.06 * (Math.cos(2 * Math.PI * (x - 0.25)) + Math.cos(2 * Math.PI * (y - 0.5))),
  );
  const surface = {
    ...bump,
    heights: new Float64Array(64),
    buried: [bump.heights.map((z) => z * 1e-6)],
    size: [2e-6, 2e-6],
  };
  const layers = [{ epsilon: [2, 0], thickness: 3e-7 }, {
    epsilon: [3, 0],
    thickness: 1e-7,
    bottom: 1,
  }];
  for (const method of ["auto", "first-order"]) {
    await assert.rejects(
      solveSurface(surface, { wavelength: 1e-6, epsilon: [4, 0], layers, method }),
      /the interfaces of layers\.0 cross at x₁ = [45]\d\d nm, x₂ = (1 µm|9\d\d nm|1000 nm)/,
    );
  }
});

Deno.test("layers must follow just the surfaces that there are", async () => {
  const solve = (surface, bottom) =>
    solveSurface(surface, {
      wavelength: 1,
      epsilon: [4, 0],
      layers: [{ epsilon: [2, 0], thickness: 0.3, bottom }],
    });
  await assert.rejects(solve(stacked(0), 1), /bottom is 1, but surface.buried has 0/);
  await assert.rejects(solve(stacked(1), 0), /no layer follows surface.buried\[0\]/);
  await assert.rejects(solve({ ...stacked(0), buried: [[0]] }, 1), /1 heights do not make/);
});
