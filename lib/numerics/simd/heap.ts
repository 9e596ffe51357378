import {
  Assembler,
  BLOCK,
  type Local,
  NUMBER_BYTES,
  type Precision,
  VECTOR,
} from "../machine/assembler.ts";
import { machineFor } from "../machine/choose_machine.ts";
import { Helper } from "../machine/crew.ts";
import { CALL, createMemory, growMemory, type Machine, MEMORY_LIMIT } from "../machine/machine.ts";

/** An address in a {@link Heap}, in sixteenths of a vector. */
export type Pointer = number;

/** A compiled kernel. Its arguments are pointers and counts. */
export type Kernel = (...values: number[]) => void;

export type Reals = Float32Array | Float64Array;

/** Every allocation starts on a cache line, at any width. */
const ALIGNMENT = 64;
/** Memory grows by this factor, and in whole huge pages. */
const [GROWTH, HUGE_PAGE] = [1.25, 2 ** 21];
/** The calls that a tape holds. The caller's own is played early, while it is in cache. */
const TAPE_CALLS = { own: 128, helper: 2 ** 16 };
/** Threads clear new memory in pieces of this size. */
const PIECE = 2 ** 16;

const newTape = (calls: number): Float64Array =>
  new Float64Array(new SharedArrayBuffer(calls * CALL * NUMBER_BYTES.double));

/**
 * Memory that is allocated as a stack, and the kernels that work on it with so many threads. A call
 * of a kernel is written on a tape, which is played at once, or at the end of a {@link spread}.
 */
export class Heap {
  /** Bytes in a sixteenth of a vector. */
  readonly unit: number;
  readonly #memory: WebAssembly.Memory;
  readonly #machine: Machine;
  readonly #kernels = new Map<string, { kernel: Kernel; source: string }>();
  readonly #tapes = [newTape(TAPE_CALLS.own)];
  readonly #helpers: Helper[] = [];
  readonly #zero: Kernel;
  readonly #copy: Kernel;
  #buffer: ArrayBuffer;
  #tape: Float64Array;
  #length = 0;
  #isSpreading = false;
  #top = 0;
  /** From here on the memory has not been used, and so is zero. */
  #fresh = 0;

  constructor(readonly vectorBytes: number, threads = 1) {
    this.unit = vectorBytes / VECTOR;
    this.#memory = createMemory(threads > 1 || this.unit > 1);
    this.#buffer = this.#memory.buffer as ArrayBuffer;
    this.#machine = machineFor(this.#memory, vectorBytes);
    this.#tape = this.#tapes[0];
    this.hire(threads);
    this.#zero = this.kernel("zero", "single", (code, to, count) => {
      const zero = code.constant(0);
      code.repeat(count, [[to, BLOCK]], () => code.storeBlock(to, 0, [zero, zero]));
    });
    this.#copy = this.kernel("copy", "single", (code, from, to, count) => {
      code.repeat(
        count,
        [[from, BLOCK], [to, BLOCK]],
        () => code.storeBlock(to, 0, code.loadBlock(from, 0)),
      );
    });
  }

  /** What it has taken from the system. */
  get bytes(): number {
    return this.#fresh * this.unit;
  }

  /** Numbers in a vector. */
  lanes(precision: Precision): number {
    return this.vectorBytes / NUMBER_BYTES[precision];
  }

  /** Zeroed memory. Growing the heap may invalidate every earlier {@link view}. */
  allocate(size: number): Pointer {
    const fresh = this.#fresh;
    const pointer = this.allocateUncleared(size);
    const used = Math.min(this.#top, fresh) - pointer;
    this.spread(
      Math.ceil(used / PIECE),
      (i) => this.zero(pointer + i * PIECE, Math.min(PIECE, used - i * PIECE)),
    );
    return pointer;
  }

  /** The same, for memory in which all that will reach a result is written first. */
  allocateUncleared(size: number): Pointer {
    const pointer = this.#top;
    const end = pointer + Math.ceil(size / ALIGNMENT) * ALIGNMENT;
    if (end * this.unit > MEMORY_LIMIT) {
      throw new Error(`The solver needs more than its limit of ${MEMORY_LIMIT / 2 ** 30} GiB`);
    }
    if (end * this.unit > this.#buffer.byteLength) {
      const wanted = Math.max(end * this.unit, this.#buffer.byteLength * GROWTH);
      growMemory(this.#memory, Math.min(MEMORY_LIMIT, Math.ceil(wanted / HUGE_PAGE) * HUGE_PAGE));
      this.#buffer = this.#memory.buffer as ArrayBuffer;
    }
    [this.#top, this.#fresh] = [end, Math.max(end, this.#fresh)];
    return pointer;
  }

  /** New memory that holds these numbers, side by side. */
  numbers(precision: Precision, values: ArrayLike<number>): Pointer {
    const pointer = this.allocate(values.length * VECTOR / this.lanes(precision));
    this.view(precision, pointer, values.length).set(values);
    return pointer;
  }

  integers(values: Int32Array): Pointer {
    const pointer = this.allocateUncleared(values.byteLength / this.unit);
    new Int32Array(this.#buffer, pointer * this.unit, values.length).set(values);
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

  /** Gives all but `kept` bytes of its free memory back to the system, and says if it could. */
  shrink(kept: number): boolean {
    const from = Math.ceil(Math.max(kept, this.#top * this.unit) / HUGE_PAGE) * HUGE_PAGE;
    if (this.bytes <= from) return true;
    if (!this.#machine.release(from, this.bytes)) return false;
    this.#fresh = from / this.unit;
    return true;
  }

  get threads(): number {
    return this.#tapes.length;
  }

  /** Whether other threads can reach its memory. */
  get isShared(): boolean {
    return this.#buffer instanceof SharedArrayBuffer;
  }

  /** Starts or ends threads, to leave so many. Nothing that was made for another number may be used. */
  hire(threads: number): void {
    for (const helper of this.#helpers.splice(threads - 1)) helper.dismiss();
    this.#tapes.splice(threads);
    while (this.threads < threads) {
      const tape = newTape(TAPE_CALLS.helper);
      this.#helpers.push(new Helper(this.#machine, this.#memory, tape));
      this.#tapes.push(tape);
    }
  }

  view(precision: Precision, pointer: Pointer, length: number): Reals {
    const type = precision === "single" ? Float32Array : Float64Array;
    return new type(this.#buffer, pointer * this.unit, length);
  }

  /** The size is in whole blocks, here and in `copy`. */
  zero(pointer: Pointer, size: number): void {
    if (size > 0) this.#zero(pointer, size / BLOCK);
  }

  copy(from: Pointer, to: Pointer, size: number): void {
    if (size > 0) this.#copy(from, to, size / BLOCK);
  }

  /**
   * Does `count` jobs, a run of them on each thread. A job may only call kernels, whose work is done
   * by the time that this returns. No job may touch what another writes, except in its thread's own
   * scratch memory. Then the result cannot depend on the number of threads.
   */
  spread(count: number, job: (index: number, thread: number) => void): void {
    if (this.#isSpreading) throw new Error("A job of a spread may only call kernels");
    const threads = Math.min(this.threads, count);
    this.#isSpreading = true;
    try {
      for (let thread = threads - 1; thread >= 0; thread--) {
        [this.#tape, this.#length] = [this.#tapes[thread], 0];
        const end = Math.ceil((thread + 1) * count / threads);
        for (let i = Math.ceil(thread * count / threads); i < end; i++) job(i, thread);
        if (thread > 0) this.#helpers[thread - 1].start(this.#length);
        else this.#play();
      }
    } finally {
      [this.#tape, this.#length, this.#isSpreading] = [this.#tapes[0], 0, false];
      for (let thread = 1; thread < threads; thread++) this.#helpers[thread - 1].finish();
    }
  }

  /** Makes many calls on this thread, for the overhead of one. */
  together(calls: () => void): void {
    this.spread(1, calls);
  }

  #play(): void {
    const length = this.#length;
    this.#length = 0;
    this.#machine.play(this.#tape, length);
  }

  /** Compiles a kernel once for each name and precision. The name must determine the code. */
  kernel(
    name: string,
    precision: Precision,
    write: (code: Assembler, ...parameters: Local[]) => void,
  ): Kernel {
    const [key, source] = [`${precision} ${name}`, String(write)];
    const known = this.#kernels.get(key);
    if (known && known.source !== source) throw new Error(`Two kernels are named "${key}"`);
    if (known) return known.kernel;
    if (write.length > CALL) throw new Error(`The kernel "${key}" has too many parameters`);
    const number = this.#machine.compile(key, () => {
      const code = new Assembler(precision, this.vectorBytes, write.length - 1);
      write(code, ...Array(code.arity).keys());
      return code;
    });
    const kernel: Kernel = (...values) => {
      const [tape, at] = [this.#tape, this.#length];
      tape[at] = number;
      for (let i = 0; i < values.length; i++) tape[at + 1 + i] = values[i];
      this.#length = at + CALL;
      if (!this.#isSpreading || this.#length === tape.length) this.#play();
    };
    this.#kernels.set(key, { kernel, source });
    return kernel;
  }
}
