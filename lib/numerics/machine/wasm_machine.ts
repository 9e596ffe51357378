import type { Assembler } from "./assembler.ts";
import { CALL, type Machine } from "./machine.ts";
import { wasmModule } from "./wasm_code.ts";

export const WASM_VECTOR_BYTES = 16;

/** Runs kernels as WebAssembly, on any processor. */
export class WasmMachine implements Machine {
  readonly vectorBytes = WASM_VECTOR_BYTES;
  readonly modules: WebAssembly.Module[] = [];
  readonly #kernels: ((...values: number[]) => void)[] = [];

  constructor(private readonly memory: WebAssembly.Memory) {}

  compile(name: string, write: () => Assembler): number {
    return this.load(wasmModule(write(), name, this.memory.buffer instanceof SharedArrayBuffer));
  }

  load(module: WebAssembly.Module): number {
    const { exports } = new WebAssembly.Instance(module, { env: { memory: this.memory } });
    this.modules.push(module);
    return this.#kernels.push(exports.run as () => void) - 1;
  }

  play(t: Float64Array, length: number): void {
    for (let i = 0; i < length; i += CALL) {
      // deno-fmt-ignore
      this.#kernels[t[i]](
        t[i + 1], t[i + 2], t[i + 3], t[i + 4], t[i + 5],
        t[i + 6], t[i + 7], t[i + 8], t[i + 9], t[i + 10],
      );
    }
  }

  release(): boolean {
    return false;
  }
}
