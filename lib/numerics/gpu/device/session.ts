/** One solve's use of the GPU: its buffers, its queue of dispatches, and the reading of results. */
import { closeGpu, currentGpu, type Gpu } from "./gpu.ts";
import { GpuError, TooLargeForGpu } from "./gpu_error.ts";
import type { Kernel } from "./kernel.ts";

/** What this thread has asked of its GPU so far. Sizes are in bytes. */
export const traffic = {
  dispatches: 0,
  submissions: 0,
  readBacks: 0,
  uploaded: 0,
  downloaded: 0,
  /** The most that one session has held. */
  mostHeld: 0,
};

/** The room for one dispatch's parameters: the alignment that every device accepts. */
const PARAMETER_BYTES = 256;
/** The most dispatches in one submission. */
const MOST_QUEUED = 64;
/** No binding may be smaller than its largest element. */
const LEAST_BYTES = 16;
const FILTERS: GPUErrorFilter[] = ["validation", "internal", "out-of-memory"];
const SMALLER = "Take a smaller size or a lower cutoff";

const megabytes = (bytes: number): string => `${Number((bytes / 1e6).toPrecision(4))} MB`;

type Data = Float32Array | Uint32Array | Int32Array;

export class Session {
  readonly #device: GPUDevice;
  /** Each buffer's number. */
  readonly #buffers = new Map<GPUBuffer, number>();
  readonly #bindings = new Map<string, GPUBindGroup>();
  readonly #parameters: GPUBuffer;
  readonly #values = new Uint32Array(MOST_QUEUED * PARAMETER_BYTES / 4);
  #queued: ((pass: GPUComputePassEncoder) => void)[] = [];
  #made = 0;
  #held = 0;

  constructor(readonly gpu: Gpu) {
    this.#device = gpu.device;
    for (const filter of FILTERS) this.#device.pushErrorScope(filter);
    const usage = GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST;
    this.#parameters = this.#create(this.#values.byteLength, usage);
  }

  #create(size: number, usage: number): GPUBuffer {
    const buffer = this.#device.createBuffer({ size, usage });
    this.#buffers.set(buffer, this.#made++);
    traffic.mostHeld = Math.max(traffic.mostHeld, this.#held += size);
    return buffer;
  }

  /**
   * An array of zeros. `what` names it for the user.
   *
   * @throws {GpuError} If the device allows none so large.
   */
  allocate(what: string, bytes: number): GPUBuffer {
    const { name, largestBuffer } = this.gpu;
    if (bytes > largestBuffer) {
      throw new TooLargeForGpu(
        `the job is too large for the GPU (${name}): it needs one buffer of ` +
          `${megabytes(bytes)} for ${what}, and the limit is ${megabytes(largestBuffer)}`,
        SMALLER,
      );
    }
    const usage = GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
    return this.#create(Math.max(bytes, LEAST_BYTES), usage);
  }

  /** A new array that holds `data`, in single precision. */
  upload(what: string, data: Data | Float64Array): GPUBuffer {
    const buffer = this.allocate(what, 4 * data.length);
    this.write(buffer, data);
    return buffer;
  }

  write(buffer: GPUBuffer, data: Data | Float64Array): void {
    this.submit();
    const narrow = data instanceof Float64Array ? new Float32Array(data) : data;
    this.#device.queue.writeBuffer(buffer, 0, narrow as Float32Array<ArrayBuffer>);
    traffic.uploaded += narrow.byteLength;
  }

  /** A larger array that starts with the same contents, in place of `buffer`. */
  grow(what: string, buffer: GPUBuffer, bytes: number): GPUBuffer {
    const larger = this.allocate(what, bytes);
    this.submit((encoder) => encoder.copyBufferToBuffer(buffer, 0, larger, 0, buffer.size));
    this.free(buffer);
    return larger;
  }

  free(buffer: GPUBuffer): void {
    this.submit();
    buffer.destroy();
    this.#buffers.delete(buffer);
    this.#held -= buffer.size;
  }

  /** Queues a kernel, with its parameters and its arrays by name. */
  run(kernel: Kernel, workgroups: number, given: Record<string, number | GPUBuffer>): void {
    if (this.#queued.length === MOST_QUEUED) this.submit();
    const { pipeline, layout } = this.gpu.compile(kernel);
    const arrays = [...Object.keys(kernel.reads), ...Object.keys(kernel.writes)]
      .map((name) => given[name] as GPUBuffer);
    const key = `${kernel.name} ${arrays.map((buffer) => this.#buffers.get(buffer))}`;
    if (!this.#bindings.has(key)) {
      const entries = [
        { buffer: this.#parameters, size: PARAMETER_BYTES },
        ...arrays.map((buffer) => ({ buffer })),
      ].map((resource, binding) => ({ binding, resource }));
      this.#bindings.set(key, this.#device.createBindGroup({ layout, entries }));
    }
    const offset = this.#queued.length * PARAMETER_BYTES;
    const values = kernel.parameters.map((name) => given[name] as number);
    this.#values.set([workgroups, ...values], offset / 4);
    const rows = Math.ceil(workgroups / this.#device.limits.maxComputeWorkgroupsPerDimension!);
    this.#queued.push((pass) => {
      pass.setPipeline(pipeline);
      pass.setBindGroup(0, this.#bindings.get(key)!, [offset]);
      pass.dispatchWorkgroups(Math.ceil(workgroups / rows), rows);
    });
    traffic.dispatches++;
  }

  /** Starts what is queued, and then any `copy`. It does not wait for them. */
  submit(copy?: (encoder: GPUCommandEncoder) => void): void {
    const queued = this.#queued.splice(0);
    if (queued.length === 0 && !copy) return;
    const encoder = this.#device.createCommandEncoder();
    if (queued.length > 0) {
      const values = this.#values.subarray(0, queued.length * PARAMETER_BYTES / 4);
      this.#device.queue.writeBuffer(this.#parameters, 0, values);
      traffic.uploaded += values.byteLength;
      const pass = encoder.beginComputePass();
      for (const dispatch of queued) dispatch(pass);
      pass.end();
    }
    copy?.(encoder);
    this.#device.queue.submit([encoder.finish()]);
    traffic.submissions++;
  }

  /**
   * Waits for all that is queued, and reads a part of an array.
   *
   * @throws {GpuError} If anything has failed since the last reading.
   */
  async read(buffer: GPUBuffer, from: number, bytes: number): Promise<Float32Array> {
    const staging = this.#create(bytes, GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST);
    this.submit((encoder) => encoder.copyBufferToBuffer(buffer, from, staging, 0, bytes));
    await this.#check();
    let values: Float32Array;
    try {
      await staging.mapAsync(GPUMapMode.READ);
      values = new Float32Array(staging.getMappedRange().slice(0));
      staging.unmap();
    } catch (error) {
      await this.#check();
      throw await this.#failure((error as Error).message);
    }
    this.free(staging);
    traffic.readBacks++;
    traffic.downloaded += bytes;
    return values;
  }

  async #failure(message: string): Promise<GpuError> {
    // Deno tells of a loss only in the event loop's next turn.
    await new Promise((wake) => setTimeout(wake));
    return this.gpu.loss ?? new GpuError(`the GPU (${this.gpu.name}) failed: ${message.trim()}`);
  }

  #popErrors(): Promise<(GPUError | null)[]> {
    return Promise.all(FILTERS.map(() => this.#device.popErrorScope().catch(() => null)));
  }

  async #check(): Promise<void> {
    const popped = this.#popErrors();
    for (const filter of FILTERS) this.#device.pushErrorScope(filter);
    // A buffer that could not be made also makes all that uses it invalid, so memory comes first.
    const [memory, ...others] = await popped;
    if (this.gpu.loss) throw this.gpu.loss;
    if (memory) {
      throw new GpuError(
        `the GPU (${this.gpu.name}) ran out of memory, at ${megabytes(this.#held)}`,
        `${SMALLER}, run fewer jobs at once`,
      );
    }
    const error = others.find((other) => other);
    if (error) throw await this.#failure(error.message);
  }

  async close(): Promise<void> {
    for (const buffer of this.#buffers.keys()) buffer.destroy();
    await this.#popErrors();
  }
}

let lastTurn: Promise<unknown> = Promise.resolve();

/**
 * Lends the GPU to `work`, and then frees all that it allocated. A thread's sessions take turns,
 * since a device does not say whose an error is.
 */
export function withGpu<T>(work: (session: Session) => Promise<T>): Promise<T> {
  const turn = lastTurn.then(async () => {
    const session = new Session(await currentGpu());
    let isSound = true;
    try {
      return await work(session);
    } catch (error) {
      isSound = !(error instanceof GpuError) || error instanceof TooLargeForGpu;
      throw error;
    } finally {
      await session.close();
      // Its compiled kernels may be invalid too.
      if (!isSound) closeGpu();
    }
  });
  lastTurn = turn.catch(() => {});
  return turn;
}
