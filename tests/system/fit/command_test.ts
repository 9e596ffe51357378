import assert from "node:assert/strict";
import { join } from "../../../lib/base/path.ts";
import { exists, Project, ROOT } from "../../cli/project.ts";

const example = (name) => Deno.readTextFileSync(join(ROOT, "examples/fit", name));
const BOTH = ["--vary", "surface.rms", "--vary", "surface.correlation"];
const off = ({ parameters }, key, truth) => parameters[key].value / truth - 1;

function exampleProject() {
  const project = new Project();
  for (const name of ["pipeline.yaml", "mirror.csv", "matt.csv"]) {
    project.write(name, example(name));
  }
  return project;
}

// matt.csv comes from another program: see docs/fit.md.
Deno.test("the full solver finds what first-order theory misses, and a second fit solves nothing", async () => {
  await using project = exampleProject();
  const fit = (...more) =>
    project.json("fit", "matt.csv", "--only", "matt", ...BOTH, "--jobs", "1", ...more);
  const first = await fit("--set", "method=first-order");
  assert.ok(off(first, "surface.rms", 44.31e-9) < -0.1);
  assert.equal(first.fits, false);

  const full = await fit();
  assert.deepEqual([full.converged, full.fits, full.methods], [true, true, ["rigorous"]]);
  for (const [key, truth] of [["surface.rms", 44.31e-9], ["surface.correlation", 379.8e-9]]) {
    const { value, stderr, sampling_stderr: sampling } = full.parameters[key];
    assert.ok(Math.abs(off(full, key, truth)) < 0.03, `${key} ${value}`);
    assert.ok(Math.abs(value - truth) < 3 * stderr && sampling > stderr / 3 && sampling < stderr);
  }
  const files = () =>
    ["fit.json", "fit.csv", "fit.svg"].map((name) => project.read(`out/fit/${name}`));
  const before = files();
  assert.equal((await fit()).tasks.solve.ran, 0);
  assert.deepEqual(files(), before);
});

Deno.test("the tutorial's mirror: a wrong spectrum is refused under --strict, and the right one found", async () => {
  await using project = exampleProject();
  const args = ["fit", "mirror.csv", "--only", "mirror", ...BOTH];
  const wrong = await project.start(...args, "--strict").done;
  assert.equal(wrong.code, 1);
  assert.match(wrong.stdout, /the model does not fit.*spectrum.csv.*holds only if/s);
  assert.match(wrong.stderr, /specular beam \(line 21\)/);

  const spectrum = ["--set", "surface.spectrum=k-correlation", "--set", "surface.exponent=3"];
  const right = await project.json(...args, ...spectrum, "--vary", "surface.exponent", "--strict");
  const truth = { "surface.rms": 1.5e-9, "surface.correlation": 4e-6, "surface.exponent": 1.8 };
  for (const [key, value] of Object.entries(truth)) {
    assert.ok(Math.abs(right.parameters[key].value - value) < 2 * right.parameters[key].stderr);
  }
  assert.ok(
    exists(project.path("out/fit/fit.png")) && exists(project.path("out/fit/spectrum.csv")),
  );

  const hurried = await project.start(...args, "--rounds", "1", "--aperture", "0.1", "--json").done;
  assert.deepEqual([hurried.code, JSON.parse(hurried.stdout).converged], [1, false]);
  assert.match(hurried.stderr, /did not converge/);
});

Deno.test("a study's own Zemax and FRED tables give its roughness back", async () => {
  const surface = { spectrum: "exponential", rms: "2 nm", correlation: "900 nm" };
  const study = {
    surface,
    method: "first-order",
    incidence: { theta: [10, 40] },
    exports: ["zemax", "fred"],
  };
  await using project = new Project({ study });
  await project.json("run", "--jobs", "1");
  for (const name of ["zemax_brdf.bsdf", "fred_brdf.txt"]) {
    const guess = ["--set", "surface.rms=5nm", "--set", "surface.correlation=300nm"];
    const fit = await project.json("fit", `out/s/${name}`, ...BOTH, ...guess);
    assert.ok(Math.abs(off(fit, "surface.rms", 2e-9)) < 0.01, name);
    assert.ok(Math.abs(off(fit, "surface.correlation", 900e-9)) < 0.01, name);
  }
});
