import type { Machine } from "./machine.ts";
import { WASM_VECTOR_BYTES, WasmMachine } from "./wasm_machine.ts";
import { widestNative, X86Machine } from "./x86_machine.ts";

/** It limits the vectors to 128 bits, which is WebAssembly, or to 256. No result depends on it. */
const VARIABLE = "ROUGHLIGHT_VECTOR_BITS";
const BITS = ["128", "256", "512"];

let widest: number | undefined;

/** The bytes in the widest vectors that can and may be used. */
export function widestVectorBytes(): number {
  if (widest) return widest;
  const mayRead =
    Deno.permissions.querySync({ name: "env", variable: VARIABLE }).state === "granted";
  const bits = mayRead && Deno.env.get(VARIABLE) || BITS.at(-1)!;
  if (!BITS.includes(bits)) {
    throw new Error(`${VARIABLE} must be one of ${BITS.join(", ")}: got ${JSON.stringify(bits)}`);
  }
  const allowed = Number(bits) / 8;
  const native = allowed > WASM_VECTOR_BYTES ? Math.min(allowed, widestNative()) : 0;
  return widest = native || WASM_VECTOR_BYTES;
}

export function machineFor(memory: WebAssembly.Memory, vectorBytes: number): Machine {
  return vectorBytes === WASM_VECTOR_BYTES
    ? new WasmMachine(memory)
    : new X86Machine(memory, vectorBytes);
}
