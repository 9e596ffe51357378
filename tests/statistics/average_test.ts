import assert from "node:assert/strict";
import { directions } from "../../lib/optics/geometry/directions.ts";
import { flatPower } from "../../lib/optics/rayleigh/flat.ts";
import { relativeError } from "../../lib/statistics/relative_error.ts";
import { FIRST_CONE } from "../../lib/statistics/layout.ts";
import { average, ensemble, firstOrderAverage, latticePower, speckle, steps } from "./ensembles.ts";

const [P_TO_P, P_TO_ALL, S_TO_ALL, UNPOLARIZED] = [0, 2, 5, 8];
const sum = (values) => values.reduce((total, value) => total + value, 0);
const mean = (values) => sum(values) / values.length;
const variance = (values) => {
  const centre = mean(values);
  return sum(values.map((value) => (value - centre) ** 2)) / (values.length - 1);
};

function close(found, wanted, tolerance = 1e-6) {
  assert.ok(Math.abs(found - wanted) <= tolerance * Math.abs(wanted), `${found}, not ${wanted}`);
}

const specularOf = ({ problem }) =>
  directions(problem, "reflected").findIndex(({ order }) => order.join() === "0,0");

Deno.test("blocks give the means and errors of a plain two-pass calculation", () => {
  const study = ensemble();
  const solutions = speckle(study, 75, 1, () => 0.2);
  const { reflected, realizations, residual, iterations } = average(study, solutions);
  assert.deepEqual([realizations, residual, iterations], [75, 1e-6 * 7, 225]);
  const modes = directions(study.problem, "reflected");
  modes.forEach(({ theta, flux }, i) => {
    const gain = flux * 16 * Math.cos(theta * Math.PI / 180);
    const [re, im] = [0, 1].map((part) =>
      solutions.map((one) => one.reflected.amplitudes[8 * i + part])
    );
    const found = [reflected.diffuse.value[P_TO_P][i], reflected.diffuse.stderr[P_TO_P][i]];
    if (i !== specularOf(study)) {
      const drc = re.map((value, n) => gain * (value ** 2 + im[n] ** 2));
      close(found[0], mean(drc));
      return close(found[1], Math.sqrt(variance(drc) / 75));
    }
    const without = (n) =>
      gain * sum([re, im].map((part) => variance(part.filter((_, m) => m !== n))));
    close(found[0], without(-1));
    close(found[1], Math.sqrt(variance(re.map((_, n) => without(n))) * 74 * 74 / 75));
  });
  const powers = solutions.map(({ reflected: { amplitudes } }) =>
    sum(
      modes.map(({ flux }, i) => flux * Math.hypot(...amplitudes.subarray(8 * i, 8 * i + 4)) ** 2),
    )
  );
  close(reflected.power[P_TO_ALL].total.value, mean(powers), 1e-12);
  close(reflected.power[P_TO_ALL].total.stderr, Math.sqrt(variance(powers) / 75), 1e-9);
});

Deno.test("coherent and incoherent power add up, and the DRC integrates to the incoherent", () => {
  for (const estimator of ["mean", "control-variate"]) {
    const study = ensemble({ estimator, transmission: true, polarizations: ["left", 45] });
    const result = average(study, speckle(study, 40, 2, () => 0.1));
    for (const side of ["reflected", "transmitted"]) {
      const modes = directions(study.problem, side);
      result[side].power.forEach(({ total, coherent, incoherent }, channel) => {
        close(coherent.value + incoherent.value, total.value, 1e-12);
        const drc = result[side].diffuse.value[channel];
        close(sum(modes.map(({ solidAngle }, i) => solidAngle * drc[i])), incoherent.value);
        close(result[side].scatter[channel].value, incoherent.value / total.value, 1e-12);
      });
    }
    const totals = ["reflected", "transmitted"].map((side) =>
      result[side].power[S_TO_ALL].total.value
    );
    close(result.energy[S_TO_ALL].value, sum(totals), 1e-12);
  }
});

Deno.test("a flat surface has Fresnel's power and exactly no diffuse light", () => {
  const study = ensemble({ rms: 0, transmission: true, theta: 50 });
  const result = average(study, speckle(study, 35));
  // The lattice holds k to 1e-10 of a step.
  for (const side of ["reflected", "transmitted"]) {
    const { power, flat, diffuse } = result[side];
    close(power[P_TO_ALL].coherent.value, flatPower(study.problem, side).p, 1e-9);
    close(flat[S_TO_ALL], flatPower(study.problem, side).s, 1e-9);
    assert.deepEqual(power[UNPOLARIZED].incoherent, { value: 0, stderr: 0 });
    assert.ok(diffuse.value[UNPOLARIZED].every((value) => value === 0));
  }
  close(result.energy[UNPOLARIZED].value, 1, 1e-9);
  assert.equal(relativeError(result), 0);
});

Deno.test("diffuse light 10⁻²⁰ of the beam's keeps its digits, in the specular direction too", () => {
  const [strong, faint] = [1e-2, 1e-11].map((rms) => {
    const study = ensemble({ rms });
    return average(study, speckle(study, 70)).reflected.diffuse;
  });
  for (const part of ["value", "stderr"]) {
    strong[part][S_TO_ALL].forEach((value, i) =>
      close(faint[part][S_TO_ALL][i], 1e-18 * value, 1e-4)
    );
  }
});

Deno.test("one realization has a DRC but no standard error", () => {
  const study = ensemble();
  const result = average(study, speckle(study, 1));
  const { diffuse, mueller, cut, power, scatter } = result.reflected;
  assert.ok(diffuse.value[S_TO_ALL].every((value, i) => value > 0 === (i !== specularOf(study))));
  for (const { stderr } of [diffuse, mueller, cut]) {
    assert.ok(stderr.every((row) => row.every(isNaN)));
  }
  for (const estimate of [...Object.values(power[S_TO_ALL]), scatter[S_TO_ALL]]) {
    assert.equal(estimate.stderr, null);
  }
  assert.equal(relativeError(result), Infinity);
});

Deno.test("two realizations leave only the specular direction's error unknown", () => {
  const study = ensemble();
  const { diffuse, power } = average(study, speckle(study, 2)).reflected;
  assert.ok(diffuse.stderr[S_TO_ALL].every((error, i) => error > 0 === (i !== specularOf(study))));
  assert.ok(Number.isNaN(diffuse.stderr[S_TO_ALL][specularOf(study)]));
  assert.ok(power[S_TO_ALL].incoherent.stderr > 0);
});

Deno.test("past the critical angle all transmitted light is incoherent", () => {
  const options = { incident: 2.64, epsilon: [1, 0], theta: 60, transmission: true };
  const study = ensemble({ ...options, estimator: "control-variate" });
  const { power, flat, haze } = average(study, speckle(study, 6)).transmitted;
  assert.deepEqual(power[P_TO_ALL].coherent, { value: 0, stderr: 0 });
  assert.ok(power[P_TO_ALL].total.value > 0);
  assert.deepEqual([flat[P_TO_ALL], haze[P_TO_ALL].value], [0, 1]);
});

Deno.test("the relative error of a plain mean is about 1/√realizations", () => {
  const study = ensemble();
  close(relativeError(average(study, speckle(study, 400))), 0.05, 0.1);
});

for (const estimator of ["mean", "control-variate"]) {
  Deno.test(`the ${estimator} is unbiased, and its errors are its true scatter`, () => {
    const cones = [{ side: "reflected", theta: 20, phi: 25, halfAngle: 30 }];
    const study = ensemble({ estimator, cones, polarizations: ["left"], size: [3, 3], phi: 25 });
    const specular = specularOf(study);
    const pick = ({ value, stderr }, channel, i) => ({
      value: value[channel][i],
      stderr: stderr[channel][i],
    });
    const read = ({ reflected }) => ({
      direction: pick(reflected.diffuse, P_TO_P, 3),
      specular: pick(reflected.diffuse, S_TO_ALL, specular),
      unpolarized: pick(reflected.diffuse, UNPOLARIZED, 8),
      circular: pick(reflected.diffuse, 9, 8),
      interpolated: pick(reflected.cut, P_TO_ALL, 1),
      power: reflected.power[UNPOLARIZED].incoherent,
      cone: reflected.cones[0][P_TO_ALL].incoherent,
    });
    const extra = 0.5;
    const runs = Array.from(
      { length: 300 },
      (_, seed) => read(average(study, speckle(study, 6, seed, () => extra))),
    );
    const truths = {
      ...read(firstOrderAverage(study)),
      power: { value: latticePower(study, UNPOLARIZED) },
      cone: { value: latticePower(study, P_TO_ALL, FIRST_CONE) },
    };
    for (const [name, truth] of Object.entries(truths)) {
      const values = runs.map((run) => run[name].value);
      const scatter = Math.sqrt(variance(values));
      // The made-up multiple scattering is unpolarized, so it does not scale circular light alike.
      if (name !== "circular") {
        const bias = mean(values) - (1 + extra) * truth.value;
        assert.ok(Math.abs(bias) < 3.5 * scatter / Math.sqrt(300), `${name} is off by ${bias}`);
      }
      const stated = Math.sqrt(mean(runs.map((run) => run[name].stderr ** 2)));
      assert.ok(Math.abs(stated / scatter - 1) < 0.2, `${name}: ${stated} against ${scatter}`);
    }
  });
}

Deno.test("the control variate removes all of first-order speckle", () => {
  const study = ensemble({
    estimator: "control-variate",
    transmission: true,
    points: [9, 7],
    phi: 10,
  });
  const inBand = ({ order }) => Math.abs(order[0]) <= 4 && Math.abs(order[1]) <= 3;
  const [found, truth] = [average(study, speckle(study, 3)), firstOrderAverage(study)];
  for (const side of ["reflected", "transmitted"]) {
    directions(study.problem, side).forEach((mode, i) => {
      const [value, wanted] = [found, truth].map((one) => one[side].diffuse.value[UNPOLARIZED][i]);
      if (!inBand(mode)) assert.equal(wanted, 0);
      else if (mode.order.join() !== "0,0") close(value, wanted);
    });
  }
});

Deno.test("a smooth lobe has no backscattering peak, and a real peak has its height", () => {
  // The first ring of surroundings encloses the normal, around which p and s spin.
  for (const n of [0.5, 5.5]) {
    const study = ensemble({ ...steps(n, n, 25), points: [319, 319] });
    const { backscattering } = firstOrderAverage(study).reflected;
    for (const { height } of backscattering) {
      assert.ok(Math.abs(height.value) < 1e-3 * backscattering[P_TO_P].peak.value);
    }
  }

  const small = ensemble({ ...steps(2.5, 2.5, 10), estimator: "control-variate" });
  const peaked = speckle(small, 300, 4, (order) => order.join() === "-5,-5" ? 1 : 0);
  const { backscattering, backscatteringLead } = average(small, peaked).reflected;
  const { height } = backscattering[P_TO_ALL];
  const [pp, ss] = [P_TO_P, 4].map((channel) => backscattering[channel].height);
  close(backscatteringLead[4].value, pp.value - ss.value, 1e-5);
  // The made-up peak has its own speckle in each channel.
  close(backscatteringLead[4].stderr, Math.hypot(pp.stderr, ss.stderr), 0.15);
  const { peak } = firstOrderAverage(small).reflected.backscattering[P_TO_ALL];
  assert.ok(Math.abs(height.value - peak.value) < 3 * height.stderr);
  assert.ok(height.value > 5 * height.stderr);
});

Deno.test("there is no backscattering measure off the lattice, or on a coarse one", () => {
  for (const options of [steps(0, 0, 10), steps(2.2, 0, 10), steps(1, 1, 5)]) {
    assert.equal(firstOrderAverage(ensemble(options)).reflected.backscattering, null);
  }
});

Deno.test("solutions that are not finite, or of another problem, are not averaged", () => {
  const study = ensemble();
  const solutions = speckle(study, 2);
  assert.throws(() => average(ensemble({ size: [5, 5] }), solutions), /without the problem's/);
  solutions[1].reflected.amplitudes[5] = NaN;
  assert.throws(() => average(study, solutions), /not finite/);
});

Deno.test("a scan's own tiles cannot take the control variate", () => {
  const study = ensemble({ estimator: "control-variate" });
  const tiles = { ...study, surface: { kind: "scan-tile" } };
  assert.throws(() => average(tiles, speckle(study, 2)), /spectrum is unknown/);
});
