/** The costs that every method has. The constants are measured: see docs/performance.md. */
import type { Pair } from "../../numerics/complex.ts";
import { MEMORY_LIMIT } from "../../numerics/machine/machine.ts";
import { quadratureGrid } from "../../optics/geometry/grid.ts";
import { JONES } from "../../optics/geometry/jones.ts";
import { modesWithin } from "../../optics/geometry/lattice.ts";
import { refractiveIndex, type Setup, sidesOf } from "../../optics/geometry/problem.ts";
import type { RealizationCost } from "./method.ts";

/** A worker before its first task, and what each point of the quadrature grid adds. */
const BYTES = { worker: 60e6, sample: 100 };
/** Generating a surface and taking its moments. */
const SECONDS = { fixed: 0.004, sample: 4.5e-7 };
/** A grid this much finer than the surface's is taken to be another, so the moments hold heights. */
const REGRIDDED = 1.1;

/** Of a realization whose solve is free. `width` is the bytes in a number of its solution. */
export function baseCost(
  setup: Setup,
  points: Pair,
  width: 4 | 8,
): RealizationCost & { samples: number } {
  const grid = quadratureGrid(setup, points);
  const samples = grid[0] * grid[1];
  const leaving = sidesOf(setup).reduce(
    (sum, side) => sum + modesWithin(setup, refractiveIndex(setup.media, side), "circle"),
    0,
  );
  return {
    samples,
    unknowns: 2 * Math.round(modesWithin(setup)),
    bytes: BYTES.worker + BYTES.sample * samples,
    addressable: MEMORY_LIMIT,
    seconds: SECONDS.fixed + SECONDS.sample * samples,
    shares: { surface: 0.02, moments: 0.03, assemble: 0.15, solve: 0.8 },
    stored: {
      surface: Float64Array.BYTES_PER_ELEMENT * points[0] * points[1],
      moments: Float64Array.BYTES_PER_ELEMENT * (grid[0] > REGRIDDED * points[0] ? 3 : 2) * samples,
      assemble: 0,
      solve: leaving * (JONES * width + Float32Array.BYTES_PER_ELEMENT),
    },
  };
}
