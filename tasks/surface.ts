import type { Task } from "../lib/engine/graph/task.ts";
import { generateStack } from "../lib/surface/generate_stack.ts";
import type { PreparedScan, SurfaceSource } from "../lib/surface/source.ts";
import type { Surface } from "../lib/surface/surface.ts";

interface Parameters {
  surface: SurfaceSource;
  seed: number;
  realization: number;
}

/** One realization: drawn from a spectrum, or a tile of a scan, with any surfaces under it. */
const task: Task<Parameters, { scan?: PreparedScan }, Surface> = {
  run: ({ surface, ...which }, { scan }) => generateStack(surface, which, scan),
};

export default task;
