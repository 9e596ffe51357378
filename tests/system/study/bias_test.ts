/** The bias that a loose study reports, against a tight run of its whole ensemble. */
import assert from "node:assert/strict";
import { Project, STUDY } from "../../cli/project.ts";
import { near } from "../../optics/cases.ts";

const SILVER = {
  surface: { ...STUDY.surface, rms: "12 nm", correlation: "125 nm", size: "3 um", points: 64 },
  cutoff: 3,
  tolerance: 0.01,
};

const summaryOf = (project) => JSON.parse(project.read("out/s/summary.json"));

async function run(project, ...settings) {
  const flags = settings.flatMap((one) => ["--set", one]);
  return { ...await project.json("run", "--jobs", "1", ...flags), summary: summaryOf(project) };
}

Deno.test("a few surfaces show the whole ensemble's bias, and are solved once", async () => {
  await using project = new Project({ study: { ...SILVER, realizations: 100 } });
  const loose = await run(project);
  assert.deepEqual([loose.tasks.solve.ran, loose.tasks["solve.bias"].ran], [100, 5]);
  const longer = await run(project, "realizations=101");
  assert.deepEqual(longer.tasks["solve.bias"], { ran: 1, cached: 5 });
  const tight = await run(project, "tolerance=1e-4");
  assert.ok(!("solver_bias" in tight.summary) && !("solve.bias" in tight.tasks));

  const { against, realizations, reflected: { diffuse } } = loose.summary.solver_bias;
  assert.deepEqual([against, realizations], [1e-4, 5]);
  for (const from of ["p", "s"]) {
    const [found, exact] = [loose, tight].map(({ summary }) =>
      summary.reflectance.incoherent[from]
    );
    near(diffuse[from], found / exact - 1, 3 * diffuse.stderr[from], from);
    assert.ok(Math.abs(found / exact - 1) > diffuse.stderr[from], "there is a bias to find");
  }
  assert.doesNotMatch(loose.stderr, /bias/);
});

Deno.test("with every surface solved twice, the bias is the runs' own difference", async () => {
  const glass = { epsilon: 2.64, transmission: true, realizations: 3 };
  for (const method of ["fast", "rigorous"]) {
    await using project = new Project({ study: { ...SILVER, ...glass, method } });
    const [loose, tight] = [await run(project), await run(project, "tolerance=1e-4")];
    for (const [side, power] of [["reflected", "reflectance"], ["transmitted", "transmittance"]]) {
      for (const from of ["p", "s"]) {
        const change = loose.summary[power][from] / tight.summary[power][from] - 1;
        const found = loose.summary.solver_bias[side].total[from];
        near(found, change, 1e-8 + 1e-3 * Math.abs(change), `${method}, ${side}, ${from}`);
      }
    }
  }
});

Deno.test("a bias that the sampling error does not hide draws a warning", async () => {
  // The control variate leaves a gentle surface almost no sampling error.
  const surface = { ...SILVER.surface, rms: "3 nm" };
  const study = { ...SILVER, surface, epsilon: 15, estimator: "control-variate", realizations: 64 };
  await using project = new Project({ study });
  const warning = /tolerance 0.01 biases the diffuse reflected power .* its sampling error of/;
  const loose = await run(project);
  assert.match(loose.stderr, warning);
  assert.match(loose.summary.warnings.join(), warning);
  assert.match(project.read("out/index.html"), warning);
  assert.doesNotMatch((await run(project, "tolerance=2e-4")).stderr, /bias/);
  assert.doesNotMatch(project.read("out/index.html"), warning);
});
