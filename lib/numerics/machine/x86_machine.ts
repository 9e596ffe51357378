/** Runs kernels as native code, on Linux with AVX2 or AVX-512, where Deno may call C. */
import type { Assembler } from "./assembler.ts";
import { CALL, type Machine, MEMORY_LIMIT } from "./machine.ts";
import { x86Driver, x86Kernel } from "./x86_code.ts";

const SYMBOLS = {
  mmap: { parameters: ["usize", "usize", "i32", "i32", "i32", "i64"], result: "isize" },
  mprotect: { parameters: ["usize", "usize", "i32"], result: "i32" },
  madvise: { parameters: ["usize", "usize", "i32"], result: "i32" },
} as const;
const DRIVER = { parameters: ["buffer", "usize", "usize"], result: "void" } as const;

const PROTECTION = { writable: 3, executable: 5 };
const PRIVATE_AND_ANONYMOUS = 0x22;
const ADVICE = { release: 4, hugePages: 14 };

interface Native {
  libc: Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];
  driver: Deno.UnsafeFnPointer<typeof DRIVER>;
  /** The bytes in this processor's widest vectors. */
  widest: number;
}

/** Gives the address of new code. Other threads may run it, so it stays until the process ends. */
function install(libc: Native["libc"], code: number[]): bigint {
  const length = BigInt(code.length);
  const address = BigInt(libc.mmap(0n, length, PROTECTION.writable, PRIVATE_AND_ANONYMOUS, -1, 0n));
  if (address < 0) throw new Error("The system has no memory for the solver's code");
  const pointer = Deno.UnsafePointer.create(address)!;
  new Uint8Array(Deno.UnsafePointerView.getArrayBuffer(pointer, code.length)).set(code);
  if (libc.mprotect(address, length, PROTECTION.executable) !== 0) {
    throw new Error("The system does not let the solver run its code");
  }
  return address;
}

function functionOf<const F extends Deno.ForeignFunction>(
  libc: Native["libc"],
  code: number[],
  definition: F,
): Deno.UnsafeFnPointer<F> {
  return new Deno.UnsafeFnPointer(Deno.UnsafePointer.create<F>(install(libc, code))!, definition);
}

/** Asks the processor, and whether the system saves its registers: Intel's manual, 1, 15.2. */
function widestVectors(libc: Native["libc"]): number {
  const ask = (code: number[]): number =>
    functionOf(libc, code, { parameters: [], result: "u32" }).call();
  /** push rbx; mov eax, leaf; xor ecx, ecx; cpuid; mov eax, register; pop rbx; ret. */
  const cpuid = (leaf: number, register: number): number =>
    ask([0x53, 0xb8, leaf, 0, 0, 0, 0x31, 0xc9, 0x0f, 0xa2, 0x8b, 0xc0 + register, 0x5b, 0xc3]);
  const has = (found: number, ...bits: number[]): boolean => bits.every((bit) => found >> bit & 1);
  const [eax, ecx, ebx, features] = [0, 1, 3, 7];
  const [osxsave, avx, avx2, avx512f, avx512dq] = [27, 28, 5, 16, 17];
  if (cpuid(0, eax) < features || !has(cpuid(1, ecx), osxsave, avx)) return 0;
  // xor ecx, ecx; xgetbv; ret.
  const [saved, extended] = [ask([0x31, 0xc9, 0x0f, 0x01, 0xd0, 0xc3]), cpuid(features, ebx)];
  if (!has(saved, 1, 2) || !has(extended, avx2)) return 0;
  return has(saved, 5, 6, 7) && has(extended, avx512f, avx512dq) ? 64 : 32;
}

let loaded: Native | null | undefined;

function native(): Native | null {
  if (loaded !== undefined) return loaded;
  const isPossible = Deno.build.os === "linux" && Deno.build.arch === "x86_64" &&
    Deno.permissions.querySync({ name: "ffi" }).state === "granted";
  try {
    const libc = isPossible && Deno.dlopen("libc.so.6", SYMBOLS).symbols;
    return loaded = libc
      ? { libc, driver: functionOf(libc, x86Driver(), DRIVER), widest: widestVectors(libc) }
      : null;
  } catch {
    return loaded = null; // Another C library, or a policy against new code: WebAssembly serves.
  }
}

/** The bytes in the widest vectors that this machine can use here, or 0. */
export const widestNative = (): number => native()?.widest ?? 0;

/** The addresses of this thread's kernels, which serve any memory. */
const kernels = new Map<string, number>();

export class X86Machine implements Machine {
  readonly modules: WebAssembly.Module[] = [];
  readonly #native = native()!;
  readonly #start: bigint;

  /** `memory` must be shared, since only that never moves as it grows. */
  constructor(readonly memory: WebAssembly.Memory, readonly vectorBytes: number) {
    const first = new Uint8Array(memory.buffer, 0, 1);
    this.#start = BigInt(Deno.UnsafePointer.value(Deno.UnsafePointer.of(first)));
    this.#native.libc.madvise(this.#start, BigInt(MEMORY_LIMIT), ADVICE.hugePages);
  }

  compile(name: string, write: () => Assembler): number {
    const key = `${this.vectorBytes} ${name}`;
    if (!kernels.has(key)) kernels.set(key, Number(install(this.#native.libc, x86Kernel(write()))));
    return kernels.get(key)!;
  }

  play(tape: Float64Array, length: number): void {
    if (length === 0) return;
    this.#native.driver.call(tape as Float64Array<ArrayBuffer>, this.#start, BigInt(length / CALL));
  }

  release(from: number, to: number): boolean {
    const { libc } = this.#native;
    return libc.madvise(this.#start + BigInt(from), BigInt(to - from), ADVICE.release) === 0;
  }
}
