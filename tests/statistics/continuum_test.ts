import assert from "node:assert/strict";
import { firstOrderBrdf } from "../../lib/statistics/continuum/brdf.ts";
import { Lobe } from "../../lib/statistics/continuum/lobe.ts";
import { firstOrderTotals } from "../../lib/statistics/continuum/totals.ts";
import { channelIndex, intensities } from "../../lib/statistics/polarization.ts";
import { crowded, riceBrdf, ringSum, tripling } from "./continuum_cases.ts";
import { ensemble, normal, WAVELENGTH } from "./ensembles.ts";

const ALL = channelIndex("unpolarized", "all");
const ALUMINIUM = [-54.73, 21.85];
const [UNIT, DEGREE, rms] = [2 * Math.PI / WAVELENGTH, Math.PI / 180, 1e-9];

/** Wave numbers are in ω/c. */
const knees = (kind, first, second = first) => ({
  kind,
  rms,
  correlation: [1 / first / UNIT, 1 / second / UNIT],
});
const powerLaw = (knee) => ({ ...knees("k-correlation", knee), exponent: 1.5 });
const banded = (kind, ...band) => ({ kind, rms, band: band.map((q) => q * UNIT) });

const on = (spectrum, theta, options = {}) =>
  ensemble({ epsilon: ALUMINIUM, spectrum, theta, ...options });
const totals = (study, side = "reflected") =>
  firstOrderTotals(new Lobe(study, side), intensities([]), study.cones);

function close(found, wanted, tolerance) {
  assert.ok(Math.abs(found / wanted - 1) < tolerance, `${found} is not ${wanted}`);
}

for (
  const [name, study, radii, options] of [
    ["a knee at 1e-7 ω/c", on(powerLaw(1e-7), 70), tripling(1e-8)],
    ["a narrow Gaussian", on(knees("gaussian", 1e-6), 30), tripling(1e-7)],
    ["a thin ring", on(banded("cylindrical", 0.3, 0.3001), 30), [0.3, 0.3001]],
    ["a band that the horizon cuts", on(banded("cylindrical", 0.82, 1.97), 30), [0.82]],
    ["a self-affine band", on({ ...banded("self-affine", 1e-5, 0.7), hurst: 0.8 }, 45), [
      0.7,
      ...tripling(1e-5),
    ]],
    [
      "X-rays at 0.1°",
      on(powerLaw(2.4e-6), 89.9, { epsilon: [1 - 1.52e-5, 3.5e-7] }),
      tripling(1e-7),
      { rings: 48, around: 400 },
    ],
  ]
) {
  Deno.test(`the diffuse power is that of closed forms summed in rings: ${name}`, () => {
    const { power, error } = totals(study);
    close(power[ALL], ringSum(study, radii, options), 1e-5);
    assert.ok(error < 1e-4);
  });
}

Deno.test("a narrow ridge that is turned is that of closed forms summed along it", () => {
  const study = on({ ...knees("gaussian", 1e-4, 0.3), rotation: 30 }, 40);
  const [brdf, cos, sin] = [riceBrdf(study), Math.cos(30 * DEGREE), Math.sin(30 * DEGREE)];
  const middle = Math.sin(40 * DEGREE) * cos;
  const along = (u) =>
    crowded(
      (v) => brdf(u * cos - v * sin, u * sin + v * cos) || 0,
      [-1, 1].map((end) => end * Math.sqrt(1 - u * u)),
      100,
    );
  close(totals(study).power[ALL], crowded(along, [middle - 12e-4, middle + 12e-4], 60), 1e-5);
});

Deno.test("a spike in a noisy table is not stepped over", () => {
  const gauss = normal(1);
  const q = Array.from({ length: 200 }, (_, i) => 0.01 * 30 ** (i / 200));
  q.splice(151, 0, q[150] * 1.0001, q[150] * 1.0002);
  const power = q.map((one, i) =>
    1e-32 * Math.exp(0.1 * gauss()) / one ** 2 * (i === 151 ? 1e6 : 1)
  );
  const study = on({ kind: "table", q: q.map((one) => one * UNIT), power }, 20);
  close(totals(study).power[ALL], ringSum(study, q, { rings: 16, around: 12 }), 3e-3);
});

Deno.test("nor is a peak in a scan's spectrum", () => {
  const [half, step] = [200, 0.002];
  const power = new Array((2 * half + 1) ** 2).fill(0).with(
    (half + 17) * (2 * half + 1) + half + 131,
    1e-30,
  );
  const study = on(
    { kind: "grid", step: [step * UNIT, step * UNIT], half: [half, half], power },
    20,
  );
  const peak = riceBrdf(study)(Math.sin(20 * DEGREE) + 131 * step, 17 * step);
  close(totals(study).power[ALL], peak * step ** 2, 3e-3);
});

Deno.test("a leaky mode keeps its light while its width falls a million times", () => {
  // Each spacer is a whole number of half waves, so the incident field is the same in the guide.
  const [wide, narrow] = [3, 9].map((halves) => {
    const study = ensemble({ epsilon: [4, 0], theta: 30, transmission: true });
    study.problem.media.layers = [
      { epsilon: [3, 0], thickness: 0.3 * WAVELENGTH },
      { epsilon: [1.9, 0], thickness: halves * WAVELENGTH / 2 / Math.sqrt(1.65) },
    ];
    const lobe = new Lobe(study, "transmitted");
    const found = firstOrderTotals(lobe, intensities([]), []).power[ALL];
    lobe.landmarks.circles = lobe.landmarks.circles.filter(({ distance, sharp }) =>
      distance || sharp
    );
    return { found, unaided: firstOrderTotals(lobe, intensities([]), []).power[ALL] };
  });
  close(narrow.found, wide.found, 0.02);
  assert.ok(narrow.unaided < 0.9 * narrow.found);
});

Deno.test("transmitted light through the critical angle is a sum over θ and φ", () => {
  const study = ensemble({ epsilon: [2.25, 0], theta: 30, transmission: true });
  const ring = (theta) => {
    const detectors = Array.from(
      { length: 12 },
      (_, i) => ({ side: "transmitted", theta: theta / DEGREE, phi: 30 * i, aperture: 0 }),
    );
    return firstOrderBrdf(study, detectors)[ALL].reduce((a, b) => a + b) * Math.PI / 12 *
      Math.sin(2 * theta);
  };
  close(
    totals(study, "transmitted").power[ALL],
    crowded(ring, [0, Math.asin(1 / 1.5), Math.PI / 2], 40),
    1e-6,
  );
});

Deno.test("haze and the cone around the beam share the power, and the spread is the spectrum's", () => {
  const cones = [{ side: "reflected", theta: 50, phi: 70, halfAngle: 2.5 }];
  const { power, wide, cones: [near] } = totals(on(powerLaw(1e-3), 50, { phi: 70, cones }));
  close(wide[ALL] + near[ALL], power[ALL], 1e-6);
  assert.ok(wide[ALL] > 0.1 * power[ALL] && near[ALL] > 0.1 * power[ALL]);
  // A Gaussian spectrum's mean Q₁² is 2/a₁².
  const narrow = totals(on(knees("gaussian", 1e-4, 3e-4), 50, { phi: 70 }));
  [2e-8, 18e-8].forEach((wanted, axis) =>
    close(narrow.spread[axis][ALL] / narrow.power[ALL], wanted, 1e-4)
  );
});

Deno.test("an aperture's BRDF is its power over its projected solid angle, also past the horizon", () => {
  const study = on(powerLaw(0.01), 20);
  const brdf = riceBrdf(study);
  for (const [theta, phi, aperture] of [[25, 10, 3], [2, 200, 6], [86, 40, 10], [40, 100, 1e-5]]) {
    // In the cone's own polar angles, where the horizon is at cos(turn) = cot θ cot(tilt).
    const [sin, cos] = [Math.sin(theta * DEGREE), Math.cos(theta * DEGREE)];
    const over = (f) =>
      crowded(
        (tilt) => {
          const edge = Math.acos(Math.min(1, cos / sin / Math.tan(tilt)));
          return Math.sin(tilt) * crowded(
            (turn) => {
              const [x, y] = [
                sin * Math.cos(tilt) + cos * Math.sin(tilt) * Math.cos(turn),
                Math.sin(tilt) * Math.sin(turn),
              ];
              const [c, s] = [Math.cos(phi * DEGREE), Math.sin(phi * DEGREE)];
              return Math.sqrt(1 - x * x - y * y) * f(x * c - y * s, x * s + y * c) || 0;
            },
            [edge, 2 * Math.PI - edge],
            60,
          );
        },
        [0, Math.min(aperture, 90 - theta) * DEGREE, aperture * DEGREE],
        40,
      );
    const [found] = firstOrderBrdf(study, [{ side: "reflected", theta, phi, aperture }])[ALL];
    close(found, over(brdf) / over(() => 1), 1e-5);
  }
});
