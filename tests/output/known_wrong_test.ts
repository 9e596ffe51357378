import assert from "node:assert/strict";
import { knownWrong } from "../../lib/methods/common/known_wrong.ts";
import { FIGURE_TYPES } from "../../lib/output/common/request.ts";
import { average, ensemble, SILVER } from "../statistics/ensembles.ts";
import { solutions } from "../statistics/solutions.ts";
import { parseCsv, plot, reportStudy } from "./files.ts";

const MARK = /KNOWN TO BE WRONG/;

async function mirror(rms) {
  const study = ensemble({ size: [2, 2], points: [24, 24], epsilon: [-7.5, 0], rms });
  return average(study, await solutions(study, 2));
}
const [sound, steep] = [await mirror(0.01), await mirror(0.07)];

Deno.test("energy that is gained, lost where it cannot be, or not a number is wrong", () => {
  const reasons = (options, p) =>
    knownWrong({ problem: ensemble(options).problem, solution: {}, leaving: { p, s: 1 } }, [])
      .join();
  for (const options of [{ epsilon: [-7.5, 0] }, { transmission: true }]) {
    for (const p of [0.991, 1.009]) assert.equal(reasons(options, p), "");
    for (const p of [0.98, 1.02, NaN]) assert.match(reasons(options, p), /incident p power;/);
  }
  for (const options of [{ epsilon: SILVER }, {}]) {
    assert.equal(reasons(options, 0.04), "");
    assert.match(reasons(options, 1.48), /1.48 times/);
  }
});

Deno.test("only a finding of that grade makes a sound average wrong", () => {
  const findings = [{ message: "doubtful" }, { message: "false", wrong: true }];
  assert.deepEqual(knownWrong(sound, findings), ["false"]);
});

Deno.test("every figure of a wrong result says so, and none of a sound one", async () => {
  const request = { kind: "standard", overlay: false, png: false };
  const cases = [[steep, [], /not conserved/], [sound, ["too <high>"], /Too &#60;high/], [
    sound,
    [],
  ]];
  for (const [result, findings, reason] of cases) {
    const figures = Object.values(await plot({ ...request, wrong: [findings] }, [result]));
    assert.equal(figures.length, 5);
    for (const svg of figures) {
      assert.equal(MARK.test(svg), Boolean(reason));
      if (reason) assert.match(svg, reason);
    }
  }
});

Deno.test("a sweep and its table mark the wrong points only", async () => {
  const { axes, points } = reportStudy("s", 0, [5e-9, 35e-9]);
  const files = await plot({ kind: "sweep", axes, points }, [sound, steep]);
  assert.deepEqual(parseCsv(files["sweep.csv"]).map((row) => row.known_wrong), [0, 1]);
  assert.match(files["sweep.svg"], /1 of 2 points.*surface.rms = 35 nm: energy/);
  // One for p and one for s, in each of two panels.
  assert.equal(files["sweep.svg"].match(/m-5 -5/g).length, 4);
});

Deno.test("the report names a wrong study first, and marks each type of figure", async () => {
  const report = async (result) => {
    const figures = FIGURE_TYPES.filter((type) =>
      !["geometry", "backscattering", "rayleigh-error"].includes(type)
    )
      .map((type) => ({ figure: { kind: "figure", name: type, type }, folder: "", averages: [0] }));
    const request = { kind: "report", studies: [reportStudy("s", 0)], figures, provenance: {} };
    const page = (await plot(request, [result]))["index.html"];
    return [page, ...[...page.matchAll(/svg\+xml;base64,([^"]*)/g)].map(([, data]) => atob(data))];
  };
  const parts = await report(steep);
  assert.equal(parts.length, 1 + 8 + 5);
  for (const part of parts) assert.match(part, MARK);
  assert.match(parts[0], /<\/h1><div class="wrong">.{0,60}href="#study-1"/);
  for (const part of await report(sound)) assert.doesNotMatch(part, MARK);
});
