/** The search and its errors, on models whose answers are known in closed form. */
import assert from "node:assert/strict";
import { estimate } from "../../lib/fit/search/estimate.ts";
import { minimize } from "../../lib/fit/search/least_squares.ts";
import { sharing } from "../../lib/fit/search/shared_errors.ts";
import * as math from "../../lib/numerics/math.ts";
import { normals } from "./rayleigh_rice.ts";

const XS = Array.from({ length: 30 }, (_, i) => i / 29);
const dataOf = (values, error) => ({
  values: values.map((value) => ({ beam: 0, channel: "s_to_s", value, error })),
});
const curve = (of) => (at) => Promise.resolve(Float64Array.from(XS, (x) => of(at, x)));
const exact = (guide, model = guide) => ({
  guide,
  predict: async (at) => ({ at, value: await model(at) }),
});
const run = async (data, model, count = 2, rounds) =>
  estimate(data, model, await model.predict(Array(count).fill(0)), rounds);
const near = (a, b, within) => assert.ok(Math.abs(a - b) <= within, `${a} is not ${b} ± ${within}`);
const decay = ([a, b], x) => math.exp(a - math.exp(b) * x);

Deno.test("Rosenbrock's valley is followed to its end, and around a region that is refused", async () => {
  const valley = ([x, y]) => Promise.resolve(y < -0.2 ? undefined : [10 * (y - x * x), 1 - x]);
  const { at, converged } = await minimize(valley, [-1.2, 1]);
  assert.ok(converged);
  at.forEach((one) => near(one, 1, 1e-5));
});

Deno.test("a straight line has the textbook's covariance", async () => {
  const line = curve(([a, b], x) => 2 + a + b * x);
  const found = await run(dataOf(XS.map((x) => 2.3 - 0.4 * x), { absolute: 0.1 }), exact(line));
  const mean = 0.5, spread = XS.reduce((sum, x) => sum + (x - mean) ** 2, 0);
  near(found.at[0], 0.3, 1e-4);
  near(found.at[1], -0.4, 1e-4);
  near(found.covariance.total[1][1], 0.01 / spread, 1e-8);
  near(found.covariance.total[0][1], -0.01 * mean / spread, 1e-8);
  assert.equal(found.open.size, 0);
});

Deno.test("a guide with the wrong slopes costs rounds, and changes neither values nor errors", async () => {
  const model = curve(([a, b], x) => decay([a, b], x) / (1 + 0.4 * math.exp(a + b) * (1 - x)));
  const data = dataOf([...await model([0.5, 0.6])], { relative: 0.02 });
  const [led, misled] = [
    await run(data, exact(model)),
    await run(data, exact(curve(decay), model)),
  ];
  assert.equal(misled.failure, undefined);
  assert.ok(misled.rounds <= 6, `${misled.rounds}`);
  for (const i of [0, 1]) {
    near(misled.at[i], [0.5, 0.6][i], 1e-3);
    near(Math.sqrt(misled.covariance.total[i][i] / led.covariance.total[i][i]), 1, 0.05);
  }
  assert.equal((await run(data, exact(curve(decay), model), 2, 1)).failure, "rounds");
});

Deno.test("intervals cover the truth where the model's sampling error is shared between values", async () => {
  const [TRIALS, BATCHES] = [200, 16];
  let [covered, flagged] = [0, 0];
  for (let trial = 0; trial < TRIALS; trial++) {
    const normal = normals(trial);
    // Each batch is off by 20% in all values at once, and by 10% in each.
    const batches = Array.from({ length: BATCHES }, () => {
      const shared = 0.2 * normal();
      return XS.map(() => 1 + shared + 0.1 * normal());
    });
    const mean = XS.map((_, i) => batches.reduce((sum, one) => sum + one[i], 0) / BATCHES);
    const guide = curve(decay);
    const predict = async (at) => {
      const truth = await guide(at);
      const deviations = batches.map((one) =>
        truth.map((value, i) => value * (one[i] - mean[i]) / Math.sqrt(BATCHES * (BATCHES - 1)))
      );
      const stderr = truth.map((_, i) => math.hypot(...deviations.map((one) => one[i])));
      return {
        at,
        value: truth.map((value, i) => value * mean[i]),
        stderr,
        sampling: stderr,
        deviations,
      };
    };
    const values = XS.map((x) => decay([0.2, 0.3], x) + 0.01 * normal());
    const found = await run(dataOf(values, { absolute: 0.01 }), { guide, predict });
    covered += Math.abs(found.at[0] - 0.2) < 1.96 * Math.sqrt(found.covariance.total[0][0]);
    flagged += !found.goodness.fits;
  }
  near(covered / TRIALS, 0.95, 0.035);
  assert.equal(flagged, 0);
});

Deno.test("a parameter on which nothing depends stays at its guess, and is open", async () => {
  const model = exact(curve(([a], x) => decay([a, 0], x)));
  const { at, open } = await run(
    dataOf(XS.map((x) => decay([1, 0], x)), { relative: 0.05 }),
    model,
  );
  assert.deepEqual([...open], [[1, { low: undefined, high: undefined }]]);
  near(at[0], 1, 1e-4);
  near(at[1], 0, 1e-6);
});

Deno.test("speckle that changes with the parameters does not pass for information", async () => {
  const BATCHES = 16;
  let [open, rounds] = [0, 0];
  for (let trial = 0; trial < 20; trial++) {
    const normal = normals(`speckle ${trial}`);
    const phases = Array.from(
      { length: BATCHES },
      () => XS.map(() => [normal(), normal(), normal()]),
    );
    // As in geometrical optics, only the ratio of the two parameters counts.
    const mean = ([a, b], x) => math.exp(2 * (b - a) - 3 * x * math.exp(2 * (b - a)));
    const predict = (at) => {
      const batches = phases.map((own) =>
        XS.map((x, i) =>
          mean(at, x) *
          (1 + 0.5 * math.sin(9 * own[i][0] + 5 * (own[i][1] * at[0] + own[i][2] * at[1])))
        )
      );
      const value = Float64Array.from(
        XS,
        (_, i) => batches.reduce((sum, one) => sum + one[i], 0) / BATCHES,
      );
      const deviations = batches.map((one) =>
        value.map((v, i) => (one[i] - v) / Math.sqrt(BATCHES * (BATCHES - 1)))
      );
      const stderr = value.map((_, i) => math.hypot(...deviations.map((one) => one[i])));
      return Promise.resolve({ at, value, stderr, sampling: stderr, deviations });
    };
    const values = XS.map((x) => mean([0.3, 0.1], x) * (1 + 0.03 * normal()));
    const found = await run(dataOf(values, { relative: 0.03 }), { guide: curve(decay), predict });
    near(found.at[0] - found.at[1], 0.2, 0.1);
    open += found.open.size === 2;
    rounds += found.rounds;
  }
  assert.ok(open >= 19 && rounds < 20 * 8, `${open} ${rounds}`);
});

/** The rms of the first parameter's error, in its stated errors, over trials. */
async function spread(trials, trial) {
  let squares = 0;
  for (let seed = 0; seed < trials; seed++) {
    const { at, covariance } = await trial(normals(`spread ${seed}`));
    squares += at[0] ** 2 / covariance.total[0][0];
  }
  return Math.sqrt(squares / trials);
}

Deno.test("errors that neighbouring angles and polarizations share widen the intervals", async () => {
  const [COUNT, TRIALS] = [100, 400];
  const places = Array.from({ length: 2 * COUNT }, (_, i) => (
    { beam: 0, detector: i % COUNT, channel: i < COUNT ? "p" : "s" }
  ));
  const normal = normals("shared");
  const noise = (width, channels) => {
    const draws = Array.from({ length: 3 * COUNT }, normal);
    return Float64Array.from(places, (_, i) => {
      const from = i % (channels * COUNT);
      return draws.slice(from, from + width).reduce((a, b) => a + b) / Math.sqrt(width);
    });
  };
  // Taken as independent, the intervals of these means would cover 95%, 83% and 43% of the time.
  for (const [width, channels] of [[1, 2], [1, 1], [6, 1]]) {
    let covered = 0;
    for (let trial = 0; trial < TRIALS; trial++) {
      const values = noise(width, channels);
      const mean = values.reduce((a, b) => a + b) / values.length;
      const factor = sharing(places, values.map((one) => one - mean), 1);
      covered += Math.abs(mean) < 1.96 * Math.sqrt(factor / values.length);
    }
    near(covered / TRIALS, 0.95, 0.05);
  }
  const errors = noise(6, 1);
  const values = places.map((place, i) => ({ ...place, value: errors[i], error: { absolute: 1 } }));
  const level = exact(([a]) => Promise.resolve(Float64Array.from(places, () => a)));
  const { covariance } = await run({ values }, level, 1);
  near(Math.sqrt(covariance.total[0][0] * values.length / 12), 1, 0.5);
});

Deno.test("another ensemble's values share their errors as the model's do", async () => {
  const BATCHES = 16;
  const guide = curve(decay);
  const ensemble = (normal) => {
    const batches = Array.from({ length: BATCHES }, () => {
      const shared = 0.1 * normal();
      return XS.map(() => 1 + shared + 0.05 * normal());
    });
    const mean = XS.map((_, i) => batches.reduce((sum, one) => sum + one[i], 0) / BATCHES);
    return async (at) => {
      const truth = await guide(at);
      const deviations = batches.map((one) =>
        truth.map((value, i) => value * (one[i] - mean[i]) / Math.sqrt(BATCHES * (BATCHES - 1)))
      );
      const stderr = truth.map((_, i) => math.hypot(...deviations.map((one) => one[i])));
      const value = truth.map((one, i) => one * mean[i]);
      return { at, value, stderr, sampling: stderr, deviations };
    };
  };
  // Taken as independent, the data's half of the variance would be lost.
  const found = await spread(100, async (normal) => {
    const { value, stderr } = await ensemble(normal)([0, 0]);
    const values = XS.map((_, i) => (
      { beam: 0, detector: i, channel: "s", value: value[i], error: { absolute: stderr[i] } }
    ));
    return run({ values, isEstimated: true }, { guide, predict: ensemble(normal) });
  });
  near(found, 0.95, 0.2);
});
