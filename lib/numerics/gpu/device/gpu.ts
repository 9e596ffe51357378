/** This thread's WebGPU device, and the kernels that have been compiled for it. */
import { GpuError } from "./gpu_error.ts";
import { type Kernel, sourceOf } from "./kernel.ts";

/** The limits that are raised from WebGPU's defaults to all that the adapter has. */
const RAISED = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxComputeWorkgroupStorageSize",
] as const;

/** The largest subgroup of an adapter that does not know its own, as OpenGL's do not. */
const UNKNOWN_SUBGROUP = 128;

const nameOf = ({ description }: GPUAdapterInfo): string => description || "unnamed";

export interface Compiled {
  pipeline: GPUComputePipeline;
  layout: GPUBindGroupLayout;
}

export class Gpu {
  /** Why the device is gone, once it is. */
  loss?: GpuError;
  readonly #compiled = new Map<string, Compiled>();

  readonly name: string;
  readonly isSoftware: boolean;
  /** The bytes of workgroup memory that a kernel may use for its arrays. */
  readonly workgroupBytes: number;

  constructor(readonly device: GPUDevice, info: GPUAdapterInfo) {
    const name = this.name = nameOf(info);
    this.isSoftware = info.isFallbackAdapter;
    // Where there is no Vulkan, Deno takes OpenGL. Its shaders clear workgroup memory with one
    // statement an element, and Mesa's software driver had not compiled that after four minutes.
    const isSoftwareOpenGl = this.isSoftware && info.subgroupMaxSize === UNKNOWN_SUBGROUP;
    this.workgroupBytes = isSoftwareOpenGl ? 0 : device.limits.maxComputeWorkgroupStorageSize!;
    device.lost.then(({ message }) => {
      this.loss = new GpuError(`the GPU (${name}) was lost: "${message}"`, "Run it again");
    });
  }

  /** The bytes of the largest array that a kernel can be given. */
  get largestBuffer(): number {
    const { maxBufferSize, maxStorageBufferBindingSize } = this.device.limits;
    return Math.min(maxBufferSize!, maxStorageBufferBindingSize!);
  }

  compile(kernel: Kernel): Compiled {
    let compiled = this.#compiled.get(kernel.name);
    if (compiled) return compiled;
    const { device } = this;
    const buffers: GPUBufferBindingLayout[] = [
      { type: "uniform", hasDynamicOffset: true },
      ...Object.keys(kernel.reads).map(() => ({ type: "read-only-storage" as const })),
      ...Object.keys(kernel.writes).map(() => ({ type: "storage" as const })),
    ];
    const visibility = GPUShaderStage.COMPUTE;
    const layout = device.createBindGroupLayout({
      entries: buffers.map((buffer, binding) => ({ binding, visibility, buffer })),
    });
    const pipeline = device.createComputePipeline({
      label: kernel.name,
      layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }),
      compute: {
        module: device.createShaderModule({ label: kernel.name, code: sourceOf(kernel) }),
        entryPoint: "main",
      },
    });
    this.#compiled.set(kernel.name, compiled = { pipeline, layout });
    return compiled;
  }
}

let hasWarned = false;

async function open(): Promise<Gpu> {
  if (!navigator.gpu) {
    throw new GpuError("WebGPU is turned off in this runtime", "Start Deno with --unstable-webgpu");
  }
  const adapter = await navigator.gpu.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) {
    throw new GpuError(
      "no GPU was found: WebGPU has no adapter on this machine",
      "Install its Vulkan, Metal or Direct3D 12 driver",
    );
  }
  const name = nameOf(adapter.info);
  const requiredLimits = Object.fromEntries(RAISED.map((key) => [key, adapter.limits[key]!]));
  const device = await adapter.requestDevice({ requiredLimits }).catch((error: Error) => {
    throw new GpuError(`the GPU (${name}) could not be opened: ${error.message}`);
  });
  if (adapter.info.isFallbackAdapter && !hasWarned) {
    hasWarned = true;
    console.error(
      `warning: the only GPU here is a software driver (${name}): the backend cpu is much faster`,
    );
  }
  return new Gpu(device, adapter.info);
}

let current: Gpu | undefined;

/**
 * Opens the device at its first use, and again after it was lost.
 *
 * @throws {GpuError} If there is none.
 */
export async function currentGpu(): Promise<Gpu> {
  if (!current || current.loss) current = await open();
  return current;
}

/** Frees the device. The next use opens another. */
export function closeGpu(): void {
  current?.device.destroy();
  current = undefined;
}
