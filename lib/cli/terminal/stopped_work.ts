import { Interrupted, TaskFailed } from "../../converge/trials.ts";

/** Says why a command's trials stopped, and returns its exit status. Any other error is thrown on. */
export function stoppedStatus(error: unknown, signal: AbortSignal): number {
  if (error instanceof Interrupted) {
    console.error("Interrupted. Finished work is stored, and the same command resumes.");
    return signal.reason;
  }
  if (!(error instanceof TaskFailed)) throw error;
  console.error(error.message);
  return 1;
}
