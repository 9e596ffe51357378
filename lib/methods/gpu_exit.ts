/**
 * A worker that has used the GPU frees its driver as its thread ends, some milliseconds after it is
 * stopped. If the process exits just then, the driver's own exit handlers free the same memory, and
 * a finished run dies of SIGSEGV or a double free. Deno cannot wait for a worker's thread, so the
 * process lingers instead.
 */
const LINGER_MS = 250;

function linger(): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LINGER_MS);
}

/** For the thread that starts such workers. Calling it again adds nothing. */
export function lingerAtExit(): void {
  addEventListener("unload", linger);
}
