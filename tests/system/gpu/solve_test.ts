/** Whole solves on the GPU, against the processor's. */
import assert from "node:assert/strict";
import { traffic } from "../../../lib/numerics/gpu/device/session.ts";
import { solveSurface } from "../../../lib/solver.ts";
import { diffuseError, near, rough } from "../../optics/cases.ts";
import { gpuTest } from "./device.ts";

const SILVER = { wavelength: 1, epsilon: [-7.5, 0.24], theta: 18 };
const small = (more) => rough({ size: 2, points: 24, ...more });

/** Returns both results, and what the GPU was asked. */
async function compare(surface, options) {
  const before = { ...traffic };
  const gpu = await solveSurface(surface, { ...options, backend: "gpu" });
  const used = Object.fromEntries(
    Object.keys(before).map((key) => [key, traffic[key] - before[key]]),
  );
  const cpu = await solveSurface(surface, { ...options, backend: "cpu" });
  assert.ok(gpu.residual <= options.tolerance && used.dispatches > 0);
  assert.equal(traffic.dispatches, before.dispatches + used.dispatches);
  for (const side of options.transmission ? ["reflected", "transmitted"] : ["reflected"]) {
    near(diffuseError(gpu[side], cpu[side]), 0, 10 * options.tolerance, side);
  }
  return { gpu, cpu, used };
}

for (const [method, dispatches] of [["fast", 17], ["rigorous", 12]]) {
  gpuTest(
    `the ${method} method takes the processor's iterations, with few read-backs`,
    async () => {
      const options = { ...SILVER, method, cutoff: 3, tolerance: 1e-4 };
      // Too high for the rigorous method's ring, which only the processor has.
      const surface = rough(method === "rigorous" ? { rms: 0.09, a: 0.6 } : {});
      const { gpu, cpu, used } = await compare(surface, options);
      assert.ok(gpu.iterations <= 1.2 * cpu.iterations, `${gpu.iterations} for ${cpu.iterations}`);
      assert.ok(used.dispatches < 1.3 * dispatches * gpu.iterations, `${used.dispatches}`);
      assert.ok(used.readBacks < 0.4 * gpu.iterations, `${used.readBacks}`);
    },
  );

  gpuTest(`the ${method} method refines single precision to 1e-11, at any height`, async () => {
    const mesh = { method, cutoff: 2.5, ...method === "rigorous" && { levels: 3 } };
    await compare(small(), { ...SILVER, ...mesh, tolerance: 1e-11 });
    await compare(small({ rms: 1e-7 }), { ...SILVER, ...mesh, tolerance: 1e-6 });
  });

  gpuTest(`${method} solves repeat bit for bit, even when asked for at once`, async () => {
    const options = { ...SILVER, method, cutoff: 2, tolerance: 1e-3 };
    const solve = (backend) => solveSurface(small(), { ...options, backend });
    const alone = [await solve("gpu"), await solve("cpu")];
    assert.deepEqual(await Promise.all(["gpu", "cpu", "gpu"].map(solve)), [...alone, alone[0]]);
  });
}

gpuTest("ill-conditioned systems keep their accuracy, with a Krylov basis that grows", async () => {
  const options = { ...SILVER, method: "fast", tolerance: 1e-4 };
  const { gpu } = await compare(rough({ rms: 0.05 }), { ...options, epsilon: [-7.5, 0] });
  assert.ok(gpu.iterations > 2 * 32, `${gpu.iterations}`);
  await compare(rough({ rms: 0.04, a: 0.5 }), { ...options, epsilon: [-56, 21] });
  await compare(small({ rms: 0.01, points: 32 }), { ...options, epsilon: [-2, 0] });
});

gpuTest("a rough buried interface, and a faint contrast, are solved", async () => {
  const options = { ...SILVER, method: "rigorous", cutoff: 2.5, levels: 3, tolerance: 1e-5 };
  const layers = [{ epsilon: [4, 0.3], thickness: 0.2, bottom: 0 }];
  await compare(small(), { ...options, epsilon: [2.25, 0], layers, transmission: true });
  await compare(small(), { ...options, epsilon: [1.001, 0] });
});

Deno.test("a method with no GPU back end says so, and runs on the processor", async () => {
  for (const method of ["dense", "first-order"]) {
    const solve = (backend) => solveSurface(small({ rms: 0.001 }), { ...SILVER, method, backend });
    const [gpu, cpu] = [await solve("gpu"), await solve("cpu")];
    assert.deepEqual(gpu.reflected, cpu.reflected);
    assert.match(gpu.warnings[0], /has no GPU back end, so it runs on the processor/);
    assert.deepEqual(cpu.warnings, gpu.warnings.slice(1));
  }
});
