import { Assembler, type Local, type Precision } from "./wasm.ts";

/** A byte address in a {@link Heap}. */
export type Pointer = number;

/** A compiled kernel. Its arguments are pointers and counts. */
export type Kernel = (...values: number[]) => void;

export type Reals = Float32Array | Float64Array;

const PAGE = 65536;

/** What WebAssembly can address. */
export const HEAP_LIMIT = 2 ** 32;

/** A heap that grew past this is dropped after use, so that its memory goes back to the system. */
const KEPT_BYTES = 256 * 2 ** 20;

/** WebAssembly memory, allocated as a stack, and the kernels that work on it. */
export class Heap {
  readonly #memory = new WebAssembly.Memory({ initial: 1 });
  readonly #kernels = new Map<string, Kernel>();
  #all = new Uint8Array(this.#memory.buffer);
  #top = 0;

  get bytes(): number {
    return this.#all.length;
  }

  /** Zeroed memory on a cache line. Growing the heap invalidates every earlier {@link view}. */
  allocate(bytes: number): Pointer {
    const pointer = this.#top;
    const end = pointer + Math.ceil(bytes / 64) * 64;
    if (end > HEAP_LIMIT) throw new Error("The solver needs more than WebAssembly's 4 GiB");
    this.zero(pointer, Math.min(end, this.bytes) - pointer);
    if (end > this.bytes) {
      const wanted = Math.min(HEAP_LIMIT, Math.max(end, this.bytes * 1.25));
      this.#memory.grow(Math.ceil((wanted - this.bytes) / PAGE));
      this.#all = new Uint8Array(this.#memory.buffer);
    }
    this.#top = end;
    return pointer;
  }

  /** Runs `work`, then frees what it allocated. */
  scope<T>(work: () => T): T {
    const top = this.#top;
    try {
      return work();
    } finally {
      this.#top = top;
    }
  }

  /** The same, for work that waits. Nothing else may use the heap meanwhile. */
  async waitingScope<T>(work: () => Promise<T>): Promise<T> {
    const top = this.#top;
    try {
      return await work();
    } finally {
      this.#top = top;
    }
  }

  view(precision: Precision, pointer: Pointer, length: number): Reals {
    const type = precision === "single" ? Float32Array : Float64Array;
    return new type(this.#all.buffer as ArrayBuffer, pointer, length);
  }

  zero(pointer: Pointer, bytes: number): void {
    this.#all.fill(0, pointer, pointer + bytes);
  }

  copy(from: Pointer, to: Pointer, bytes: number): void {
    this.#all.copyWithin(to, from, from + bytes);
  }

  /** Compiles a kernel once for each name and precision. The name must determine the code. */
  kernel(
    name: string,
    precision: Precision,
    write: (code: Assembler, ...parameters: Local[]) => void,
  ): Kernel {
    const key = `${precision} ${name}`;
    let kernel = this.#kernels.get(key);
    if (!kernel) {
      const code = new Assembler(precision, write.length - 1);
      write(code, ...Array(code.arity).keys());
      const instance = new WebAssembly.Instance(code.module(key), {
        env: { memory: this.#memory },
      });
      kernel = instance.exports.run as Kernel;
      this.#kernels.set(key, kernel);
    }
    return kernel;
  }
}

let shared: Heap | undefined;

/** Lends this thread's heap to synchronous `work`. Reuse saves page faults and compilation. */
export function withHeap<T>(work: (heap: Heap) => T): T {
  const heap = shared ??= new Heap();
  try {
    return heap.scope(() => work(heap));
  } finally {
    if (heap.bytes > KEPT_BYTES) shared = undefined;
  }
}

/** Gives this thread's heap to `work` that waits. Whatever runs meanwhile gets another. */
export async function withHeapAlone<T>(work: (heap: Heap) => Promise<T>): Promise<T> {
  const heap = shared ?? new Heap();
  shared = undefined;
  try {
    return await heap.waitingScope(() => work(heap));
  } finally {
    if (heap.bytes <= KEPT_BYTES) shared ??= heap;
  }
}
