/** A GPU that is missing, small, lost or wrong gives an error or a right answer. */
import assert from "node:assert/strict";
import { currentGpu, Gpu } from "../../../lib/numerics/gpu/device/gpu.ts";
import { solveSurface } from "../../../lib/solver.ts";
import { diffuseError, near, rough } from "../../optics/cases.ts";
import { gpuTest, onNewDevice, replacing } from "./device.ts";

const SURFACE = rough({ size: 1.5, points: 16 });
const OPTIONS = { wavelength: 1, epsilon: [2.25, 0], theta: 18, cutoff: 2.4, tolerance: 1e-4 };
const METHODS = ["fast", "rigorous"];
const NOT_CONVERGED = /did not converge: .* on the GPU.* faulty: try the backend cpu/;

const solve = (method, backend = "gpu") => solveSurface(SURFACE, { ...OPTIONS, method, backend });

async function assertRight(method) {
  const [gpu, cpu] = [await solve(method), await solve(method, "cpu")];
  near(diffuseError(gpu.reflected, cpu.reflected), 0, 10 * OPTIONS.tolerance);
  return gpu.iterations;
}

/** Runs `work` while `spoil` changes each array that is read back. */
const withReadings = (spoil, work) =>
  replacing(GPUBuffer.prototype, "getMappedRange", (read) =>
    function () {
      const values = new Float32Array(read.call(this).slice(0));
      spoil(values);
      return values.buffer;
    }, work);

/** Runs `work` while the operator's tables reach the device multiplied by `factor`. */
const withWrongOperator = (factor, work) =>
  replacing(Gpu.prototype, "compile", (compile) =>
    function (kernel) {
      const body = kernel.body.replace(/(= )(heights|direction)(\[index\]|s\[mode\]);/, (
        _,
        equals,
        name,
        at,
      ) => `${equals}${name}${at} * ${name === "heights" ? factor : `vec4f(${factor}, 1, 1, 1)`};`);
      const name = body === kernel.body ? kernel.name : `${kernel.name} times ${factor}`;
      return compile.call(this, { ...kernel, name, body });
    }, work);

/** Longer than any column of a Hessenberg matrix here, so it is a correction. */
const isVector = (values) => values.length > 150;

for (const method of METHODS) {
  gpuTest(`a slightly wrong device only slows the ${method} method`, async () => {
    const sound = await assertRight(method);
    assert.ok(await withWrongOperator(0.97, () => assertRight(method)) > sound);
    const tilt = (values) => isVector(values) && values.forEach((_, i) => values[i] *= 1.02);
    assert.ok(await withReadings(tilt, () => assertRight(method)) > sound);
  });

  gpuTest(`a badly wrong device gives no ${method} result, though it reports success`, async () => {
    const faults = [
      (values) => values.fill(0),
      (values) => values.fill(NaN),
      (values) => isVector(values) && values.reverse(),
      (values) => isVector(values) && values.fill(1e30, 9, 10),
      (values) => isVector(values) && values.fill(Infinity, 9, 10),
    ];
    for (const fault of faults) {
      await withReadings(fault, () => assert.rejects(solve(method), NOT_CONVERGED));
    }
  });
}

gpuTest(
  "a device that is lost in mid-solve is an error, and the next solve opens another",
  async () => {
    const { device } = await currentGpu();
    await withReadings(
      () => queueMicrotask(() => device.destroy()),
      () => assert.rejects(solve("fast"), /^GpuError: the GPU \(.+\) was lost.*backend cpu$/s),
    );
    await assertRight("fast");
  },
);

gpuTest("a job past the device's limit is refused, with both sizes", async () => {
  const before = await currentGpu();
  await replacing(Gpu.prototype, "largestBuffer", () => 2000, async () => {
    for (const method of METHODS) {
      await assert.rejects(
        solve(method),
        /too large for the GPU .* one buffer of [\d.]+ MB for .* limit is 0.002 MB.* lower cutoff/,
      );
    }
  });
  // A study of many such surfaces must not open a device for each.
  assert.equal(await currentGpu(), before);
});

gpuTest(
  "a kernel that the driver refuses is an error",
  () =>
    onNewDevice(GPUDevice.prototype, "createShaderModule", (create) =>
      function () {
        return create.call(this, { code: "not WGSL" });
      }, () => assert.rejects(solve("fast"), /^GpuError: the GPU \(.+\) failed: .*backend cpu$/s)),
);

gpuTest(
  "a device that is out of memory says so",
  () =>
    onNewDevice(GPUDevice.prototype, "popErrorScope", (pop) =>
      function () {
        return pop.call(this).then(() => ({ message: "not enough memory left" }));
      }, () => assert.rejects(solve("rigorous"), /ran out of memory, at [\d.]+ MB.* fewer jobs/)),
);

Deno.test("a missing adapter, or a runtime with WebGPU off, is an error", async () => {
  const runtimes = [
    [
      { requestAdapter: () => Promise.resolve(null) },
      /no GPU was found.* driver, or use the backend cpu/,
    ],
    [undefined, /--unstable-webgpu, or use the backend cpu/],
  ];
  for (const [gpu, message] of runtimes) {
    await onNewDevice(navigator, "gpu", () => gpu, async () => {
      for (const method of METHODS) await assert.rejects(solve(method), message);
      assert.ok((await solve("fast", "cpu")).reflectance.p > 0);
    });
  }
});
