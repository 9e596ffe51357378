/** What runs kernels: WebAssembly anywhere, or the processor's own wider vectors. */
import type { Assembler } from "./assembler.ts";

/** What WebAssembly can address in Deno, in bytes. */
export const MEMORY_LIMIT = 2 ** 34;
export const PAGE = 65536;

/** A call on a tape is this many numbers: its kernel's, and then its arguments. */
export const CALL = 11;

export interface Machine {
  readonly vectorBytes: number;
  /** Makes a kernel, and gives its number. The name must determine the code. */
  compile(name: string, write: () => Assembler): number;
  /** Makes the calls at the start of a tape, which is `length` numbers long. */
  play(tape: Float64Array, length: number): void;
  /** What another thread needs, in this order, before it can play this machine's tapes. */
  readonly modules: WebAssembly.Module[];
  /** Gives the pages of a range of bytes back to the system, if it can. They then read as zero. */
  release(from: number, to: number): boolean;
}

/** Empty memory with 64-bit addresses, which Deno's types do not describe yet. */
export function createMemory(shared: boolean): WebAssembly.Memory {
  const limits = { address: "i64", initial: 1n, maximum: BigInt(MEMORY_LIMIT / PAGE), shared };
  return new WebAssembly.Memory(limits as unknown as WebAssembly.MemoryDescriptor);
}

/** Makes memory hold at least so many bytes. */
export function growMemory(memory: WebAssembly.Memory, bytes: number): void {
  memory.grow(BigInt(Math.ceil((bytes - memory.buffer.byteLength) / PAGE)) as unknown as number);
}
