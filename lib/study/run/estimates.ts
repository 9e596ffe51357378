/** What each task is expected to cost, for scheduling and for dry runs. */
import type { Cost } from "../../engine/mod.ts";
import { solveCost } from "../../methods/choose_method.ts";
import { type Step } from "../../methods/common/method.ts";
import type { Point } from "../resolve/point.ts";

/** Bytes of a block's sums, or of an average, for each byte of one solution. */
const SUMS_PER_SOLUTION = 30;

/** By the name of a built-in task. `plot` is for one point's tables or figures. */
export function estimateTasks(point: Point): Record<string, Cost | undefined> {
  const { bytes, seconds, shares, stored } = solveCost(point);
  const step = (task: Step, memory: number) => ({
    memory,
    seconds: seconds * shares[task],
    stored: stored[task],
  });
  const sums = SUMS_PER_SOLUTION * stored.solve;
  return {
    surface: step("surface", 8 * stored.surface),
    moments: step("moments", 4 * stored.moments),
    assemble: step("assemble", bytes),
    solve: step("solve", bytes),
    average: { memory: 8 * sums, seconds: 5e-8 * sums, stored: sums },
    plot: { memory: 2e8 + 20 * sums, seconds: 0.5 + 3e-7 * sums, stored: 3e5 + sums },
  };
}
