/** What the dense method takes: nearly all of it is the LU. */
import * as math from "../../numerics/math.ts";
import { sidesOf } from "../../optics/geometry/problem.ts";
import { baseCost } from "../common/cost.ts";
import type { RealizationCost, Workload } from "../common/method.ts";
import { type DenseSolver, PORTABLE } from "./dense.ts";

/** Single-precision operations a core-second. Double precision has half as many. */
const FLOPS = { portable: 3e10, lapack: 1e11 };
const SECONDS_PER_ELEMENT = 4e-8;
/** The moments' table, for each point of the quadrature grid. */
const BYTES_PER_SAMPLE = 400;
/** The portable LU has not been tried on a larger job, which LAPACK does twice as fast. */
const PORTABLE_BYTES = 2 ** 32;

export function denseCost({ problem, points, solver }: Workload<DenseSolver>): RealizationCost {
  const { samples, ...base } = baseCost(problem, points, 8);
  const [{ unknowns }, sides] = [base, sidesOf(problem).length];
  const words = solver.precision === "single" ? 1 : 2;
  const portable = solver.backend === PORTABLE;
  const matrix = unknowns ** 2 * 2 * Float32Array.BYTES_PER_ELEMENT * words;
  const lu = 8 / 3 * math.pow(unknowns, 3) * words / (portable ? FLOPS.portable : FLOPS.lapack);
  return {
    unknowns,
    // The portable LU works on a copy in WebAssembly's memory.
    bytes: base.bytes + matrix * (sides + (portable ? 1 : 0)) + BYTES_PER_SAMPLE * samples,
    addressable: portable ? PORTABLE_BYTES : Infinity,
    seconds: base.seconds + sides * (lu + SECONDS_PER_ELEMENT * unknowns ** 2),
    shares: { surface: 0.001, moments: 0.001, assemble: 0.98, solve: 0.018 },
    stored: { ...base.stored, assemble: sides * matrix },
  };
}
