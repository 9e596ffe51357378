/** Solutions to a block's sums, and blocks to an ensemble's means. */
import type { Task } from "../../engine/graph/task.ts";
import type { Solution } from "../../optics/geometry/problem.ts";
import { type Block, sumBlock } from "../../statistics/block.ts";
import { withScanCurves } from "../../statistics/detectors/plane_curve.ts";
import { withDetectors } from "../../statistics/detectors/read_ensemble.ts";
import type { Average, Ensemble, Origin } from "../../statistics/ensemble.ts";
import { foldBlocks } from "../../statistics/fold.ts";
import type { PreparedScan } from "../../surface/source.ts";

export type AverageParameters =
  | Ensemble & { level: "block" }
  | Ensemble & Origin & { level: "whole" };

export interface AverageInputs {
  /** For a block: its solutions, in realization order. */
  solve?: Solution[];
  /** For the whole: its blocks, in order. Each is read from the store when it is asked for. */
  blocks?: Block[];
  /** At both levels, where the surface comes from a scan. */
  scan?: PreparedScan;
}

export default {
  run(parameters, { solve = [], blocks = [], scan }) {
    if (parameters.level === "block") return sumBlock(parameters, solve, scan);
    const average = foldBlocks(parameters, parameters, blocks, scan);
    return withScanCurves(withDetectors(parameters, average, scan), scan);
  },
} satisfies Task<AverageParameters, AverageInputs, Block | Average>;
