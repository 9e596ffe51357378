/** Near fields, against closed forms and Maxwell's equations. Lengths are in wavelengths. */
import assert from "node:assert";
import { abs, add, div, expI, mul, scale, sub, upperSqrt } from "../../../lib/numerics/complex.ts";
import { solveSurface } from "../../../lib/solver.ts";
import { near, rough, sampled } from "../../optics/cases.ts";
import { stacked } from "./stacked.ts";

const TAU = 2 * Math.PI;
const conjugate = ([re, im]) => [re, -im];
const sum = (values) => values.reduce(add, [0, 0]);
const cross = (a, b) =>
  [0, 1, 2].map((i) =>
    sub(mul(a[(i + 1) % 3], b[(i + 2) % 3]), mul(a[(i + 2) % 3], b[(i + 1) % 3]))
  );
const distance = (a, b) => Math.hypot(...a.map((one, i) => abs(sub(one, b[i]))));

/** The three complex components at a point, for p (0) or s (1) incidence. */
function vectorAt(values, from, point) {
  const at = from * values.length / 2 + 6 * point;
  return [0, 2, 4].map((i) => [values[at + i], values[at + i + 1]]);
}

/** E and H of a film on a substrate, by Airy's sums, with its top at z = `lift`. */
function airy({ epsilons, thickness, theta, phi, lift }, from, medium, [x, y, z]) {
  const [k, cos, sin] = [
    Math.sqrt(epsilons[0][0]) * Math.sin(theta * TAU / 360),
    Math.cos(phi * TAU / 360),
    Math.sin(phi * TAU / 360),
  ];
  const alphas = epsilons.map((e) => upperSqrt(sub(e, [k * k, 0])));
  const ys = alphas.map((alpha, i) => from ? alpha : div(alpha, epsilons[i]));
  const [r01, r12] = [0, 1].map((i) => div(sub(ys[i], ys[i + 1]), add(ys[i], ys[i + 1])));
  const phase = expI(scale(alphas[1], TAU * thickness));
  const echo = mul(r12, mul(phase, phase));
  const inFilm = div(add([1, 0], r01), add([1, 0], mul(r01, echo)));
  const [down, up] = [
    [[1, 0], div(add(r01, echo), add([1, 0], mul(r01, echo)))],
    [inFilm, mul(inFilm, echo)],
    [mul(mul(inFilm, phase), add([1, 0], r12)), [0, 0]],
  ][medium];
  const height = TAU * (z - lift + (medium === 2 ? thickness : 0));
  const common = scale(
    expI([TAU * (k * (x * cos + y * sin) - alphas[0][0] * lift), 0]),
    from ? 1 : Math.sqrt(epsilons[0][0]),
  );
  const waves = [[down, -1], [up, 1]].map(([amplitude, sign]) => {
    const u = mul(mul(amplitude, common), expI(scale(alphas[medium], sign * height)));
    const [vector, along] = [[[k * cos, 0], [k * sin, 0], scale(alphas[medium], sign)], [
      scale(u, -sin),
      scale(u, cos),
      [0, 0],
    ]];
    const other = cross(vector, along);
    return from
      ? { E: along, H: other }
      : { E: other.map((one) => div(scale(one, -1), epsilons[medium])), H: along };
  });
  return Object.fromEntries(
    ["E", "H"].map((name) => [name, waves[0][name].map((one, i) => add(one, waves[1][name][i]))]),
  );
}

for (
  const [name, ripple, bottom] of [["a flat stack", 0], ["a ripple of no height", 1e-9], [
    "two such",
    1e-9,
    0,
  ]]
) {
  Deno.test(`the field of ${name} is the closed form`, async () => {
    for (const theta of [0, 40]) {
      const stack = {
        epsilons: [[1.44, 0], [4, 0.5], [-5, 1]],
        thickness: 0.2,
        theta,
        phi: 25,
        lift: 0.03,
      };
      const { fields } = await solveSurface(
        sampled(0.9, 6, (x) => stack.lift + ripple * Math.cos(TAU * x)),
        {
          wavelength: 1,
          incidentEpsilon: 1.44,
          epsilon: stack.epsilons[2],
          layers: [{ epsilon: stack.epsilons[1], thickness: stack.thickness, bottom }],
          theta,
          phi: stack.phi,
          fields: {
            interfaces: [0, 1],
            horizontal: [0.3, -0.1, -0.22],
            vertical: [{ along: "x2", at: 0.37 }],
            points: [4, 5],
            rows: 23,
            accuracy: 1e-6,
          },
        },
      );
      const { x1, x2, interfaces, horizontal, vertical: [cut] } = fields;
      const onPlane = (i, z) => [x1[i % 4], x2[Math.floor(i / 4)], z];
      const maps = [
        ...interfaces.flatMap(({ index, x3, above, below }) =>
          [above, below].map((one, side) => [one, () => index + side, (i) => onPlane(i, x3[i])])
        ),
        ...horizontal.map((one) => [one, (i) => one.medium[i], (i) => onPlane(i, one.x3)]),
        [cut, (i) => cut.medium[i], (i) => [cut.at, x2[i % 5], cut.x3[Math.floor(i / 5)]]],
      ];
      assert.deepEqual(horizontal.map(({ medium }) => medium[0]), [0, 1, 2]);
      for (const [map, mediumAt, place] of maps) {
        for (let i = 0; i < map.E.length / 12; i++) {
          for (const from of [0, 1]) {
            const expected = airy(stack, from, mediumAt(i), place(i));
            for (const kind of ["E", "H"]) {
              near(
                distance(vectorAt(map[kind], from, i), expected[kind]),
                0,
                3e-6,
                `${kind} at ${place(i)}`,
              );
            }
          }
        }
      }
    }
  });
}

const ROUGH = {
  wavelength: 1,
  epsilon: [2.25, 0],
  layers: [{ epsilon: [4, 0.4], thickness: 0.2, bottom: 1 }],
  theta: 30,
  phi: 20,
  transmission: true,
  method: "rigorous",
  tolerance: 1e-6,
};
const [SIZE, POINTS, STEP] = [1.3, 40, 5e-4];
const SURFACE = stacked(1, { rms: 0.03, a: 0.3, size: SIZE, points: 9 });
const HEIGHTS = [0.25, -0.5, -0.2 - STEP, -0.2, -0.2 + STEP];
const solved = await solveSurface(SURFACE, {
  ...ROUGH,
  fields: {
    interfaces: [0, 1],
    horizontal: HEIGHTS,
    vertical: [{ along: "x1", at: 0 }],
    x3: [-0.4, 0.2],
    rows: 601,
    points: [POINTS, POINTS],
    accuracy: 1e-3,
  },
});
const EPSILONS = [[1, 0], ROUGH.layers[0].epsilon, ROUGH.epsilon];

Deno.test("on rough interfaces, tangential E, normal D and all of H are continuous", () => {
  for (const { index, normal, above, below } of solved.fields.interfaces) {
    for (let i = 0; i < POINTS * POINTS; i++) {
      const n = [0, 1, 2].map((c) => [normal[3 * i + c], 0]);
      for (const from of [0, 1]) {
        const [a, b] = [above, below].map(({ E }) => vectorAt(E, from, i));
        const flux = (field, epsilon) => [mul(epsilon, sum(field.map((one, c) => mul(one, n[c]))))];
        near(distance(cross(n, a), cross(n, b)), 0, 1e-4);
        near(distance(flux(a, EPSILONS[index]), flux(b, EPSILONS[index + 1])), 0, 3e-4);
        near(distance(vectorAt(above.H, from, i), vectorAt(below.H, from, i)), 0, 3e-4);
      }
    }
  }
});

Deno.test("a vertical cut meets each interface's own field", () => {
  const [cut] = solved.fields.vertical;
  for (const { index, above, below } of solved.fields.interfaces) {
    for (let i = 0; i < POINTS; i++) {
      const z = cut.interfaces[index][i];
      const over = cut.x3.findIndex((one) => one >= z);
      for (const [side, first, second] of [[above, over, over + 1], [below, over - 1, over - 2]]) {
        const share = (z - cut.x3[first]) / (cut.x3[second] - cut.x3[first]);
        const [a, b] = [first, second].map((row) => vectorAt(cut.E, 0, row * POINTS + i));
        near(
          distance(
            a.map((one, c) => add(one, scale(sub(b[c], one), share))),
            vectorAt(side.E, 0, i),
          ),
          0,
          1e-3,
        );
      }
    }
  }
});

Deno.test("within the roughness, the field obeys curl E = iH in true coordinates", () => {
  const [cut] = solved.fields.vertical;
  const [, , lower, plane, upper] = solved.fields.horizontal;
  assert.deepEqual([...new Set(plane.medium)].sort(), [1, 2]);
  let checked = 0;
  for (let i = 2 * POINTS; i < POINTS * (POINTS - 2); i++) {
    const around = [-2, -1, 1, 2].map((n) => i + n);
    const isInside = i % POINTS >= 2 && i % POINTS < POINTS - 2 &&
      [...around.map((j) => plane.medium[j]), lower.medium[i], upper.medium[i]].every((one) =>
        one === plane.medium[i]
      );
    if (!isInside) continue;
    const along = sum(
      around.map((j, n) =>
        scale(vectorAt(plane.E, 0, j)[2], [1, -8, 8, -1][n] / 12 / (TAU * SIZE / POINTS))
      ),
    );
    const up = scale(
      sub(vectorAt(upper.E, 0, i)[0], vectorAt(lower.E, 0, i)[0]),
      1 / (2 * TAU * STEP),
    );
    near(abs(sub(sub(up, along), mul([0, 1], vectorAt(plane.H, 0, i)[1]))), 0, 1e-2);
    checked++;
  }
  assert(checked > 500 && cut.medium.includes(0));
});

Deno.test("the field carries the far field's power, and loses the film's", () => {
  const incoming = Math.cos(ROUGH.theta * TAU / 360);
  /** The mean of Re(E × H*) · n over the true area. */
  const downward = ({ E, H }, from, normal) => {
    let power = 0;
    for (let i = 0; i < POINTS * POINTS; i++) {
      const flow = cross(vectorAt(E, from, i), vectorAt(H, from, i).map(conjugate));
      power -= normal
        ? flow.reduce((s, [re], c) => s + re * normal[3 * i + c], 0) / normal[3 * i + 2]
        : flow[2][0];
    }
    return power / POINTS ** 2 / incoming;
  };
  const { fields: { horizontal, interfaces }, reflectance, transmittance, absorptance } = solved;
  ["p", "s"].forEach((light, from) => {
    near(downward(horizontal[0], from), 1 - reflectance[light], 1e-4);
    near(downward(horizontal[1], from), transmittance[light], 1e-4);
    const [enters, leaves] = interfaces.map(({ above, normal }) => downward(above, from, normal));
    near(enters - leaves, absorptance.layers[0][light], 1e-4);
  });
});

Deno.test("on a perfect conductor E is normal, and nothing lies under it", async () => {
  const { fields } = await solveSurface(rough({ rms: 0.03, a: 0.35, size: SIZE, points: 9 }), {
    wavelength: 1,
    epsilon: "pec",
    theta: 20,
    fields: { points: [12, 12], rows: 20 },
  });
  const [{ interfaces: [{ normal, above, below }], vertical: [cut] }] = [fields];
  for (let i = 0; i < 144; i++) {
    const n = [0, 1, 2].map((c) => [normal[3 * i + c], 0]);
    near(Math.hypot(...cross(n, vectorAt(above.E, 0, i)).flat()), 0, 1e-3);
  }
  assert(below.E.every((part) => part === 0) && above.E.some((part) => Math.abs(part) > 0.5));
  cut.medium.forEach((medium, i) =>
    assert.equal(vectorAt(cut.H, 1, i).flat().some(Boolean), medium === 0)
  );
});

Deno.test("a field's estimate covers its true error on silver", async () => {
  const solve = async (more) =>
    (await solveSurface(rough({ rms: 0.04, size: SIZE, points: 14 }), {
      wavelength: 1,
      epsilon: [-7.5, 0.24],
      theta: 20,
      fields: { vertical: [], points: [32, 32], ...more },
    })).fields;
  const [usual, fine] = [await solve({}), await solve({ cutoff: 13, levels: 9 })];
  const [a, b] = [usual, fine].map((
    { interfaces: [{ above, below }] },
  ) => [...above.E, ...below.E]);
  const error = Math.sqrt(
    a.reduce((s, v, i) => s + (v - b[i]) ** 2, 0) / b.reduce((s, v) => s + v * v, 0),
  );
  assert(
    error < usual.resolution.error && usual.resolution.error <= 0.02,
    `${error} ${usual.resolution.error}`,
  );
});

Deno.test("a request that cannot be met is refused before any work", async () => {
  for (
    const [fields, message] of [
      [{ interfaces: [2] }, /fields.interfaces has 2, but they are counted from 0 to 1/],
      [{ vertical: [{ along: "x1", at: 2 }] }, /outside the surface/],
      [{ x3: [1, 0] }, /lower end first/],
      [{ points: [5000, 5000] }, /past the limit/],
      [{ horizontals: [0] }, /did you mean "horizontal"/],
      [{ cutoff: 1.1 }, /leaves out propagating modes/],
    ]
  ) await assert.rejects(solveSurface(SURFACE, { ...ROUGH, fields }), message);
});
