import assert from "node:assert/strict";
import { claimsCsv, HOLD_ON_PAPER_GRID, testClaims } from "../../../lib/output/report/claims.ts";
import { between, hasPeak, margin } from "../../../lib/output/report/verdict.ts";
import { average, ensemble, speckle, steps, WAVELENGTH } from "../../statistics/ensembles.ts";
import { solutions } from "../../statistics/solutions.ts";

const verdicts = (evidence) =>
  Object.fromEntries(testClaims(evidence).map(({ id, verdict }) => [id, verdict]));

function madeUp(options, count, extra?, seed = 1) {
  const study = ensemble({ ...steps(2.5, 2.5, 8), estimator: "control-variate", ...options });
  return [average(study, speckle(study, count, seed, extra))];
}

Deno.test("a claim is settled only by its whole confidence interval", () => {
  for (const [count, t] of [[2, 12.706], [7, 2.447], [11, 2.228], [31, 2.042], [1e6, 1.96]]) {
    assert.ok(Math.abs(margin({ value: 0, stderr: 1 }, count) - t) < 2e-3);
  }
  assert.equal(between({ value: 0.5, stderr: 0.2 }, 100, 0, 1), "held");
  assert.equal(between({ value: 0.5, stderr: 0.2 }, 3, 0, 1), "not resolved");
  assert.equal(between({ value: 1.1, stderr: 0.2 }, 100, 0, 1), "not resolved");
  assert.equal(between({ value: 1.5, stderr: 0.2 }, 100, 0, 1), "failed");
  assert.equal(between({ value: 0.5, stderr: null }, 1, 0, 1), "not resolved");
});

Deno.test("a peak needs three standard errors, and its absence needs a small error", () => {
  const peak = (value, stderr) =>
    hasPeak({ height: { value, stderr }, surroundings: { value: 1 } }, 100);
  assert.equal(peak(0.5, 0.16), "held");
  assert.equal(peak(0.5, 0.17), "not resolved");
  assert.equal(peak(0.01, 0.02), "failed");
  assert.equal(peak(-0.5, 0.15), "not resolved");
});

Deno.test("the backscattering claims follow the data, not the study's role", () => {
  const peaked = madeUp({}, 200, (order) => order.join() === "-5,-5" ? 1 : 0.001);
  const smooth = madeUp({}, 20, () => 0.001);
  assert.equal(verdicts({ silver: peaked }).silver_peak, "held");
  assert.equal(verdicts({ glass: peaked }).glass_no_peak, "failed");
  assert.equal(verdicts({ silver: smooth }).silver_peak, "failed");
  assert.equal(verdicts({ glass: smooth }).glass_no_peak, "held");
  assert.equal(verdicts({ silver: madeUp({ estimator: "mean" }, 4) }).silver_peak, "not resolved");
  assert.match(
    claimsCsv(testClaims({ silver: peaked })),
    /silver_peak,[^,]*,held,[\d.]+,[\d.]+,[\d.]+,/,
  );
  assert.deepEqual(testClaims({}), []);
});

Deno.test("the peak is strongest in p → p only if it beats every other channel", () => {
  const [base] = madeUp({}, 50);
  const strongest = (...heights) => {
    const backscatteringLead = heights.map((height) => ({
      value: heights[0] - height,
      stderr: 0.2,
    }));
    const silver = [{ ...base, reflected: { ...base.reflected, backscatteringLead } }];
    return verdicts({ silver }).silver_peak_strongest;
  };
  assert.equal(strongest(2, 0, 9, 0, 1), "held");
  assert.equal(strongest(2, 0, 9, 0, 1.8), "not resolved");
  assert.equal(strongest(2, 3, 9, 0, 1), "failed");
});

Deno.test("the width and window claims follow the spectrum", () => {
  const width = (correlation) =>
    verdicts({ anisotropic: madeUp({ correlation }, 5) }).anisotropic_width;
  assert.equal(width([0.25, 0.75]), "held");
  assert.equal(width([0.75, 0.25]), "failed");
  const band = [0.82, 1.97].map((q) => q * 2 * Math.PI / WAVELENGTH);
  const options = { ...steps(0.5, 0.5, 16), points: [99, 99] };
  const cylindrical = madeUp({ ...options, spectrum: { kind: "cylindrical", rms: 1e-8, band } }, 5);
  const filled = madeUp(options, 5).map((one) => ({ ...one, ensemble: cylindrical[0].ensemble }));
  assert.equal(verdicts({ cylindrical }).cylindrical_window, "held");
  assert.equal(verdicts({ cylindrical: filled }).cylindrical_window, "failed");
});

Deno.test("the square domain is compared on the same surfaces where it can be", () => {
  const silver = madeUp({ rms: 0.025 }, 8);
  const change = (square) => testClaims({ silver, square }).at(-1);
  const same = change(madeUp({ domain: "square" }, 3));
  assert.deepEqual([same.verdict, same.measured, same.realizations], ["held", {
    value: 0,
    stderr: 0,
  }, 3]);
  const other = change(madeUp({ rms: 0.05 }, 8, undefined, 2));
  assert.equal(other.verdict, "failed");
  assert.ok(Math.abs(other.measured.value - 3) < 3 * other.measured.stderr);
});

Deno.test("the energy claims use the lossless points on each side of the limit", async () => {
  const sweep = [];
  for (
    const [rms, loss] of [[0, 0], [0.01, 0], [0.025, 0], [0.025, 0.24], [0.045, 0], [0.05, 0.24]]
  ) {
    const study = ensemble({ rms, epsilon: [-7.5, loss], size: [3, 3], points: [39, 39] });
    sweep.push(average(study, await solutions(study, 3)));
  }
  const claims = testClaims({ lossless: sweep, roughness: sweep });
  const excess = (point, channel) => sweep[point].reflected.power[channel].total.value - 1;
  assert.deepEqual(claims.map(({ id, measured }) => [id, measured.value]), [
    ["energy_p", excess(2, 2)],
    ["energy_s", excess(2, 5)],
    ["energy_below_limit", excess(2, 8)],
    ["energy_beyond_limit", excess(4, 8)],
  ]);
});

Deno.test("glass's reflectance is judged only near the paper's angle", async () => {
  const verdict = async (options) => {
    const study = ensemble({ size: [8, 8], points: [101, 101], phi: 45, ...options });
    return verdicts({ glass: [average(study, await solutions(study, 12))] }).glass_reflectance;
  };
  assert.equal(await verdict({ theta: 18.24 }), "held");
  assert.equal(await verdict({ theta: 18.24, epsilon: [2.25, 0] }), "failed");
  assert.equal(await verdict({ theta: 17 }), "not resolved");
});

/** Lossless silver whose p light gains this much. */
function gaining(value, stderr, realizations, size = 25) {
  const [base] = madeUp({ epsilon: [-7.5, 0] }, 3);
  const power = base.reflected.power.map((one) => ({
    ...one,
    total: { value: 1 + value, stderr },
  }));
  const problem = { ...base.ensemble.problem, size: [size * WAVELENGTH, size * WAVELENGTH] };
  const ensemble = { ...base.ensemble, problem };
  return testClaims({
    lossless: [{ ...base, ensemble, realizations, reflected: { ...base.reflected, power } }],
  })[0];
}

Deno.test("an unresolved claim gives its interval, and a count that does settle it", () => {
  const { verdict, explanation: { reason, remedy } } = gaining(2.5e-4, 4e-5, 128);
  assert.equal(verdict, "not resolved");
  assert.match(reason, /0.000171 to 0.000329, has values on both sides of 0.0003.*gain energy/);
  const count = Number(remedy.match(/about (\d+) realizations would show that it holds\.$/)[1]);
  const at = (n) => gaining(2.5e-4, 4e-5 * Math.sqrt(128 / n), n).verdict;
  assert.deepEqual([at(count), at(Math.floor(0.85 * count))], ["held", "not resolved"]);
  assert.match(gaining(3.1e-4, 4e-5, 128).explanation.remedy, /fails.*could go either way/);
  assert.match(gaining(3e-4, 4e-5, 128).explanation.remedy, /even a million/);
  assert.match(gaining(1e-4, null, 1).explanation.reason, /1 realization there is no standard/);
  assert.equal(gaining(1e-4, 1e-5, 128).explanation, undefined);
});

Deno.test("a failure names the size only where the surface is smaller than the paper's", () => {
  const [small, full] = [13.56, 25].map((size) => gaining(1e-3, 1e-5, 64, size));
  assert.deepEqual([small.verdict, full.verdict], ["failed", "failed"]);
  assert.match(small.explanation.reason, /sampling is not the cause.*13.56λ wide/);
  assert.doesNotMatch(small.explanation.reason, /the claim holds/);
  assert.doesNotMatch(Object.values(full.explanation).join(), /wide|paper's grid/);
  const [header, row] = claimsCsv([small]).split("\n");
  assert.match(header, /^id,claim,verdict,value,stderr,standard_errors,.*,grid,reason,remedy$/);
  assert.ok(row.includes(small.explanation.remedy));
});

Deno.test("every claim that did not hold says why, and what would settle it", () => {
  for (
    const [options, count] of [[{}, 1], [{}, 4], [{ theta: 11, size: [3, 3] }, 4], [{ rms: 0 }, 3]]
  ) {
    const study = madeUp({ estimator: "mean", ...options }, count);
    const roles = ["silver", "glass", "anisotropic", "cylindrical", "square"];
    const claims = testClaims(Object.fromEntries(roles.map((role) => [role, study])));
    for (const { id, explanation } of claims.filter(({ verdict }) => verdict !== "held")) {
      for (const text of [explanation.reason, explanation.remedy]) {
        assert.match(text, /^\S.{15,}\.$/, id);
        assert.doesNotMatch(text, /NaN|Infinity|undefined/, id);
      }
    }
  }
});

Deno.test("what the report says of the paper's grid is what the published results say", () => {
  const published = Deno.readTextFileSync(new URL("../../../results/claims.csv", import.meta.url));
  for (const id of HOLD_ON_PAPER_GRID) {
    assert.match(published, new RegExp(`^${id},[^,]*,held,.*319×319 points over 25λ`, "m"));
  }
});
