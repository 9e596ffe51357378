import assert from "node:assert/strict";
import {
  directions,
  flatPower,
  generateSurface,
  InputError,
  solveSurface,
} from "../../lib/solver.ts";
import { rough } from "../optics/cases.ts";
import { ensemble } from "../statistics/ensembles.ts";

const SURFACE = rough({ size: 1, points: 12, rms: 0.01 });
const OPTIONS = { wavelength: 1, epsilon: [2.25, 0] };

const refusal = (pattern) => (error) => {
  assert.ok(error instanceof InputError, error.stack);
  assert.match(error.message, pattern);
  return true;
};

Deno.test("solveSurface names the argument that has the wrong form", async () => {
  const cases = [
    [{ domain: "circular" }, /options.domain must be one of "circle", "square": got "circular"/],
    [{ method: "Fast" }, /options.method .* got "Fast"; did you mean "fast"/],
    [{ method: "dense", precision: "half" }, /options.precision/],
    [{ backend: "cuda" }, /options.backend/],
    [{ epsilon: 2.25 }, /options.epsilon must be \[re, im\]/],
    [{ epsilon: [2.25, NaN] }, /options.epsilon\[1\]/],
    [{ wavelength: "500 nm" }, /options.wavelength must be a positive number: got "500 nm"/],
    [{ transmission: "false" }, /options.transmission/],
    [{ layers: [{ epsilon: [2, 0] }] }, /options.layers\[0\].thickness/],
    [{ cores: NaN }, /options.cores/],
    [{ Theta: 20 }, /no option "Theta": did you mean "theta"/],
    [{ incident_epsilon: 2 }, /did you mean "incidentEpsilon"/],
  ];
  for (const [change, pattern] of cases) {
    await assert.rejects(solveSurface(SURFACE, { ...OPTIONS, ...change }), refusal(pattern));
  }
  await assert.rejects(solveSurface(SURFACE), refusal(/options must be an object/));
  await assert.rejects(solveSurface({ ...SURFACE, size: 1 }, OPTIONS), refusal(/surface.size/));
});

Deno.test("a program's own keys among the options draw a warning, and change nothing", async () => {
  const plain = await solveSurface(SURFACE, OPTIONS);
  const labelled = await solveSurface(SURFACE, { ...OPTIONS, methodName: "mine", cutoff: null });
  assert.deepEqual(labelled.warnings, ['there is no option "methodName", so it was not used']);
  assert.deepEqual(labelled.reflected, plain.reflected);
});

const RECIPE = {
  spectrum: { kind: "gaussian", rms: 0.01, correlation: [0.3, 0.3] },
  size: [1, 1],
  points: [8, 8],
  seed: 1,
  realization: 0,
};

Deno.test("generateSurface refuses a recipe that would give no surface, or another", () => {
  const cases = [
    [{ spectrum: { ...RECIPE.spectrum, kind: "Gaussian" } }, /did you mean "gaussian"/],
    [{ spectrum: { ...RECIPE.spectrum, correlation: 0.3 } }, /spectrum.correlation must be a pair/],
    [{ spectrum: { ...RECIPE.spectrum, kind: "k-correlation", exponent: 1 } }, /above 1/],
    [
      { spectrum: { kind: "sum", parts: [{ kind: "cylindrical", rms: 1, band: [2, 1] }] } },
      /\[0\].band/,
    ],
    [{ spectrum: { kind: "self-affine", rms: 1, hurst: 0.8, band: [0, 9] } }, /rolloff/],
    [{ spectrum: { kind: "table", q: [1, 2, 3], power: [1, 1] } }, /power must be 3 numbers/],
    [{ points: [8.5, 8] }, /recipe.points\[0\]/],
    [{ points: [1e5, 1e5] }, /at most/],
    [{ seed: {} }, /recipe.seed/],
  ];
  for (const [change, pattern] of cases) {
    assert.throws(() => generateSurface({ ...RECIPE, ...change }), refusal(pattern));
  }
});

Deno.test("directions and flatPower refuse an unknown side, gain, and light from below", () => {
  const { problem } = ensemble();
  for (const call of [directions, flatPower]) {
    assert.throws(() => call(problem, "reflection"), refusal(/side must be one of/));
    const media = { ...problem.media, substrate: [-7.5, -0.24] };
    assert.throws(() => call({ ...problem, media }, "reflected"), refusal(/without gain/));
    const incidence = { theta: 120, phi: 0 };
    assert.throws(() => call({ ...problem, incidence }, "reflected"), refusal(/incidence.theta/));
  }
  assert.throws(() => directions({ ...problem, size: [2, 2] }, "reflected"), refusal(/too many/));
});

/** Each argument with one of its parts, at any depth, replaced by junk. */
function* spoiled(value) {
  yield* [undefined, null, NaN, "1", [], {}, () => 1];
  if (typeof value !== "object" || ArrayBuffer.isView(value)) return;
  for (const key of Object.keys(value)) {
    for (const part of spoiled(value[key])) {
      yield Object.assign(Array.isArray(value) ? [...value] : { ...value }, { [key]: part });
    }
  }
}

Deno.test("junk anywhere in an argument is refused, or leaves every number finite", async () => {
  const layers = [{ epsilon: [2, 0], thickness: 0.3 }];
  const { problem } = ensemble({ size: [1, 1] });
  const options = {
    ...OPTIONS,
    layers,
    theta: 9,
    cutoff: 2,
    method: "first-order",
    domain: "square",
  };
  const calls = [
    [solveSurface, SURFACE, options],
    [generateSurface, RECIPE],
    [directions, problem, "transmitted"],
    [flatPower, { ...problem, media: { ...problem.media, layers } }, "transmitted"],
  ];
  for (const [call, ...sound] of calls) {
    for (const [i, argument] of sound.entries()) {
      for (const junk of spoiled(argument)) {
        const what = `${call.name}: ${Deno.inspect(junk, { depth: 5 })}`;
        const result = await Promise.try(call, ...sound.with(i, junk))
          .catch((error) => assert.ok(error instanceof InputError, `${what}: ${error.stack}`));
        assert.doesNotMatch(JSON.stringify(result) ?? "", /null/, what);
      }
    }
  }
});
