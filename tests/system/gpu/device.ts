/** The GPU of the tests, which is a software driver in CI, and ways to make it misbehave. */
import { closeGpu } from "../../../lib/numerics/gpu/device/gpu.ts";

const hasAdapter = Boolean(await navigator.gpu?.requestAdapter());

/** A test that is skipped only where there is no adapter. */
export const gpuTest = (name, fn) => Deno.test(`on the GPU, ${name}`, { ignore: !hasAdapter }, fn);

/** Runs `work` while `owner[name]` is `change(original)`. */
export async function replacing(owner, name, change, work) {
  const before = Object.getOwnPropertyDescriptor(owner, name);
  const value = change(before?.value);
  Object.defineProperty(owner, name, { value, configurable: true });
  try {
    return await work();
  } finally {
    if (before) Object.defineProperty(owner, name, before);
    else delete owner[name];
  }
}

/** The same, on a device that is opened for it. */
export async function onNewDevice(owner, name, change, work) {
  closeGpu();
  try {
    return await replacing(owner, name, change, work);
  } finally {
    closeGpu();
  }
}

/** Runs `work` with WebGPU's default limits, and with the workgroups that hardware gets. */
export const asLeastHardware = (work) =>
  onNewDevice(navigator.gpu, "requestAdapter", () => async () => {
    const adapter = await GPU.prototype.requestAdapter.call(navigator.gpu);
    return {
      info: { description: "least", isFallbackAdapter: false },
      limits: adapter.limits,
      requestDevice: () => adapter.requestDevice(),
    };
  }, work);
