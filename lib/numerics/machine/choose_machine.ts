import type { Machine } from "./machine.ts";
import { vectorBits } from "./vector_bits.ts";
import { WASM_VECTOR_BYTES, WasmMachine } from "./wasm_machine.ts";
import { widestNative, X86Machine } from "./x86_machine.ts";

let widest: number | undefined;

/** The bytes in the widest vectors that can and may be used. */
export function widestVectorBytes(): number {
  if (widest) return widest;
  const setting = vectorBits();
  if ("fault" in setting) throw new Error(setting.fault);
  const allowed = setting.bits / 8;
  const native = allowed > WASM_VECTOR_BYTES ? Math.min(allowed, widestNative()) : 0;
  return widest = native || WASM_VECTOR_BYTES;
}

export function machineFor(memory: WebAssembly.Memory, vectorBytes: number): Machine {
  return vectorBytes === WASM_VECTOR_BYTES
    ? new WasmMachine(memory)
    : new X86Machine(memory, vectorBytes);
}
