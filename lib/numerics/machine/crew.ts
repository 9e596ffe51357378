/**
 * Threads that play tapes in one shared memory. Each has its own tape. A tape that its thread has
 * not begun when it is needed is played by the caller, so a slow or missing thread costs only time.
 */
import type { Machine } from "./machine.ts";

/** A helper's words, in a cache line of its own: its state, and what its tape holds and needs. */
export const [STATE, LENGTH, MODULES] = [0, 1, 2];
const CONTROL_BYTES = 128;
export const [IDLE, READY, PLAYING, FAILED, DISMISSED] = [0, 1, 2, 3, 4];

/** A thread looks this often before it sleeps, since waking takes as long as a short tape. */
const SPINS = 30_000;
/** A sleeping thread cannot be ended, so it wakes after this many milliseconds. */
const NAP = 50;

/** A helper's first message. Each later one is a module. */
export interface Invitation {
  memory: WebAssembly.Memory;
  vectorBytes: number;
  control: Int32Array;
  tape: Float64Array;
}

/** Waits a while for the state to leave `state`, and gives the state that it then has. */
export function waitWhile(control: Int32Array, state: number): number {
  for (let spin = 0; spin < SPINS && Atomics.load(control, STATE) === state; spin++);
  Atomics.wait(control, STATE, state, NAP);
  return Atomics.load(control, STATE);
}

export function setState(control: Int32Array, state: number): void {
  Atomics.store(control, STATE, state);
  Atomics.notify(control, STATE);
}

/** Whether the caller is the one to play a tape that is ready. */
export const claim = (control: Int32Array): boolean =>
  Atomics.compareExchange(control, STATE, READY, PLAYING) === READY;

export class Helper {
  readonly #control = new Int32Array(new SharedArrayBuffer(CONTROL_BYTES));
  readonly #worker = new Worker(new URL("./helper_main.ts", import.meta.url), { type: "module" });
  #modules = 0;

  constructor(
    private readonly machine: Machine,
    memory: WebAssembly.Memory,
    private readonly tape: Float64Array,
  ) {
    const { vectorBytes } = machine;
    this.#worker.onerror = (event) => event.preventDefault();
    this.#worker.postMessage(
      { memory, vectorBytes, control: this.#control, tape } satisfies Invitation,
    );
  }

  /** Offers the helper its tape, which is now `length` numbers long. */
  start(length: number): void {
    const { modules } = this.machine;
    while (this.#modules < modules.length) this.#worker.postMessage(modules[this.#modules++]);
    this.#control[LENGTH] = length;
    this.#control[MODULES] = this.#modules;
    setState(this.#control, READY);
  }

  /** Returns once any tape that was offered has been played. */
  finish(): void {
    const control = this.#control;
    for (let state; (state = waitWhile(control, PLAYING)) !== IDLE;) {
      if (state === FAILED) throw new Error("One of a solve's threads failed");
      if (!claim(control)) continue;
      setState(control, IDLE);
      this.machine.play(this.tape, control[LENGTH]);
    }
  }

  dismiss(): void {
    setState(this.#control, DISMISSED);
    this.#worker.terminate();
  }
}
