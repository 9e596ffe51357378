/** A thread of a crew: see `crew.ts`. */
import { machineFor } from "./choose_machine.ts";
import {
  claim,
  DISMISSED,
  FAILED,
  IDLE,
  type Invitation,
  LENGTH,
  MODULES,
  READY,
  setState,
  waitWhile,
} from "./crew.ts";
import type { WasmMachine } from "./wasm_machine.ts";

const scope = self as unknown as Worker;

async function serve({ memory, vectorBytes, control, tape }: Invitation): Promise<void> {
  const machine = machineFor(memory, vectorBytes);
  scope.onmessage = ({ data }) => (machine as WasmMachine).load(data);
  for (let state; (state = waitWhile(control, IDLE)) !== DISMISSED;) {
    if (state !== READY || control[MODULES] > machine.modules.length) {
      // Lets in new modules, or the end.
      await new Promise((resolve) => setTimeout(resolve));
    } else if (claim(control)) {
      // The caller may have taken the tape that was seen, and offered one with a new kernel.
      if (control[MODULES] > machine.modules.length) {
        setState(control, READY);
        continue;
      }
      try {
        machine.play(tape, control[LENGTH]);
      } catch {
        return setState(control, FAILED);
      }
      setState(control, IDLE);
    }
  }
}

scope.onmessage = ({ data }) => serve(data);
