/** `backend: gpu` through the command, with its real permissions and its workers. */
import assert from "node:assert/strict";
import { solveSurface } from "../../../lib/solver.ts";
import { Project } from "../../cli/project.ts";
import { near, rough } from "../../optics/cases.ts";
import { FakeSlurm } from "../slurm/fake_slurm.ts";
import { gpuTest } from "./device.ts";

const NO_VULKAN = { VK_ICD_FILENAMES: "/nonexistent", VK_DRIVER_FILES: "/nonexistent" };
const NO_ADAPTER = { ...NO_VULKAN, DENO_WEBGPU_BACKEND: "vulkan" };
const STUDY = { realizations: 2, cutoff: 2, backend: "gpu", dense: { backend: "portable" } };

gpuTest("a study runs on two workers, under keys of its own", async () => {
  await using project = new Project({
    study: { ...STUDY, method: undefined, sweep: { method: ["fast", "rigorous"] } },
  });
  const summaries = () =>
    ["fast", "rigorous"].map((name) =>
      JSON.parse(project.read(`out/s/method_${name}/summary.json`))
    );
  assert.equal((await project.json("run", "--jobs", "2")).tasks.solve.ran, 4);
  const gpu = summaries();
  const plain = await project.json("run", "--jobs", "1", "--set", "backend=cpu");
  assert.equal(plain.tasks.solve.ran, 4);
  assert.doesNotMatch(plain.stderr, /GPU|XDG/);
  summaries().forEach(({ solver, reflectance }, i) => {
    assert.deepEqual(gpu[i].solver, { ...solver, backend: "gpu" });
    near(gpu[i].reflectance.p, reflectance.p, 1e-5);
  });
  // What is stored needs no GPU to be read.
  project.env = NO_ADAPTER;
  assert.equal((await project.json("run", "--jobs", "1")).tasks.solve.ran, 0);
});

gpuTest("a Slurm job can solve", async () => {
  await using project = new Project({ study: STUDY, slurm: { options: ["--gres=gpu:1"] } });
  await using slurm = new FakeSlurm(project);
  assert.equal((await project.json("run", "--executor", "slurm")).tasks.solve.ran, 2);
  assert.equal(slurm.callsOf("sbatch")[0].options.gres, "gpu:1");
  assert.equal(JSON.parse(project.read("out/s/summary.json")).solver.backend, "gpu");
});

const MAP = rough({ size: 1.5, points: 16 });

function projectWithMap() {
  const row = (j) => MAP.heights.subarray(16 * j, 16 * (j + 1)).join(" ");
  const files = { "map.txt": Array.from({ length: 16 }, (_, j) => `${row(j)}\n`).join("") };
  return new Project({ study: STUDY, files });
}

const SOLVE = [
  ...["solve", "map.txt", "--size", "1.5um", "--height-unit", "um", "--wavelength", "1um"],
  ...["--epsilon", "2.25", "--method", "fast", "--backend", "gpu"],
];

Deno.test("with no adapter, solve and run fail with the cause and no trace", async () => {
  await using project = projectWithMap();
  project.env = NO_ADAPTER;
  for (const args of [SOLVE, ["run", "--jobs", "1"]]) {
    const { code, stderr } = await project.start(...args).done;
    assert.equal(code, 1);
    assert.match(stderr, /no GPU was found: .* or use the backend cpu/);
    assert.doesNotMatch(stderr, /\.ts:\d/);
  }
});

Deno.test("with no Vulkan, a solve ends: on another driver, or for lack of one", async () => {
  await using project = projectWithMap();
  project.env = NO_VULKAN;
  const { code, stdout, stderr } = await project.start(...SOLVE, "--json").done;
  if (code !== 0) return assert.match(stderr, /no GPU was found/);
  const cpu = await solveSurface(MAP, { wavelength: 1, epsilon: [2.25, 0], method: "fast" });
  near(JSON.parse(stdout).reflectance.p, cpu.reflectance.p, 1e-6);
});
