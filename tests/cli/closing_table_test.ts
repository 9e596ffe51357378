import assert from "node:assert/strict";
import { closingTable } from "../../lib/cli/terminal/closing_table.ts";
import { fittedTable } from "../../lib/cli/terminal/fitted_text.ts";
import { laterWarnings } from "../../lib/cli/terminal/summaries.ts";
import { Project, TINY } from "../study/project.ts";

const numbers = (line) => line.match(/\d\.[\d.e-]+/g).map(Number);
const near = (shown, values) =>
  values.forEach((value, i) => assert.ok(Math.abs(shown[i] / value - 1) < 5e-3, `${shown}`));

Deno.test("a run ends with each side's power, scatter and haze, by any method", async () => {
  const film = {
    n: 2,
    thickness: "80 nm",
    bottom: { spectrum: "gaussian", rms: "1 nm", correlation: "1 um" },
  };
  const glass = { ...TINY, transmission: true };
  const surface = { rms: "0 nm" };
  using project = new Project({
    studies: { glass, theory: { ...glass, method: "first-order", surface, film } },
  });
  const { stdout, stderr } = await project.command("run");
  const [sampled, theory] = ["glass", "theory"]
    .map((name) => JSON.parse(project.read(`out/${name}/summary.json`)));
  assert.match(
    stdout,
    /^reflected +method +theta +surfaces +R\(p\) +R\(s\) +scatter +haze$/m,
    stderr,
  );
  assert.match(stdout, /^transmitted +T\(p\) +T\(s\) +scatter +haze$/m);
  [["reflected", "reflectance"], ["transmitted", "transmittance"]].forEach(([side, power], i) => {
    const shares = ({ total_integrated_scatter: scatter, haze }) =>
      [scatter, haze].map((one) => one[side].unpolarized);
    const line = stdout.match(/^glass .*/gm)[i].replace(/±\S+/, "");
    near(numbers(line), [sampled[power].p, sampled[power].s, ...shares(sampled)]);
    const flat = stdout.match(/^theory .*/gm)[i];
    near(numbers(flat), [theory[power].flat.p, theory[power].flat.s, ...shares(theory)]);
    assert.equal(flat.match(/\d\*/g).length, 2);
  });
  assert.match(stdout, /^theory +first-order/m);
  assert.match(stdout, /^\* The flat surface's/m);
  const { flat_top, spectrum: { kind, rms, correlation } } = theory.surface;
  assert.deepEqual([flat_top, kind, rms, correlation.length], [true, "gaussian", 0, 2]);
  assert.ok(!("flat_top" in sampled.surface));
});

Deno.test("a long sweep fits 80 columns, and counts the wrong points that it leaves out", async () => {
  const sweep = {
    epsilon: ["-7.5+0.24i", 2.64],
    "surface.rms": { from: "1 nm", to: "7 nm", step: "1 nm" },
  };
  using project = new Project({ studies: { a_study_with_a_long_name: { ...TINY, sweep } } });
  const { studies } = await project.job();
  const share = { reflected: { unpolarized: 1.234e-5, stderr: { unpolarized: 2e-6 } } };
  const summaries = new Map(studies[0].points.map((point, i) => [point, {
    reflectance: { p: 0.5, s: 0.6 },
    total_integrated_scatter: share,
    haze: share,
    known_wrong: i % 13 === 0 ? ["a reason that is long ".repeat(8).trim()] : [],
  }]));
  // A point that failed has no summary.
  summaries.delete(studies[0].points[1]);
  const text = closingTable(studies, summaries, 80);
  assert.deepEqual(text.split("\n").filter(({ length }) => length > 80), []);
  assert.match(text, /^a_study_with_a_long_name, by epsilon, surface.rms:$/m);
  assert.match(text, /1 nm\s+fast +20 +3 +0.50000 +0.60000 +1.23e-5±16% +1.23e-5 +WRONG$/m);
  assert.match(text, /2 nm\s+fast +20 +3 +- +- +- +-$/m);
  assert.match(text, /and 2 more in sweep.csv, 1 WRONG/);
});

Deno.test("a label that has no room gets its own line, and nothing is cut", () => {
  const rows = [{ label: "a", cells: ["x"] }, { label: "long label", cells: ["123"] }];
  assert.equal(fittedTable(rows, 15), "a             x\nlong label  123");
  assert.equal(fittedTable(rows, 14), "a    x\nlong label\n   123");
});

Deno.test("a warning that a sweep's points share is given once", () => {
  const points = ["s/1", "s/2", "s/3"].map((label) => ({ label }));
  const lists = [["all", "early"], ["all", "some"], ["all", "some", "one"]];
  const summaries = new Map(points.map((point, i) => [point, { warnings: lists[i] }]));
  assert.deepEqual(laterWarnings([{ folder: "s", points }], summaries, new Set(["early"])), [
    "s: all",
    "s/2 and 1 more: some",
    "s/3: one",
  ]);
});

Deno.test("a study that is wrong on purpose is said to be, unless a gentle point is wrong", async () => {
  const surface = { spectrum: "gaussian", correlation: "100 nm", size: "1 um" };
  const sweep = { "surface.rms": ["5 nm", "16 nm"] };
  using project = new Project({ studies: { s: { ...TINY, surface, sweep } } });
  const { studies } = await project.job();
  const ending = (wrong, roles) => {
    const summaries = studies[0].points
      .map((point, i) => [point, { known_wrong: wrong.includes(i) ? ["it gains power"] : [] }]);
    return closingTable(studies, new Map(summaries), 100, roles);
  };
  assert.match(ending([1], { roughness: "s" }), /gains power\s+That is expected of s, which/);
  for (
    const text of [ending([1]), ending([0, 1], { roughness: "s" }), ending([], { roughness: "s" })]
  ) {
    assert.doesNotMatch(text, /on purpose/);
  }
});
