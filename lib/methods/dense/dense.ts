/** The paper's method: every matrix element by its Taylor sum, then one LU for all angles. */
import { norm } from "../../numerics/complex.ts";
import { taylorTerms } from "../../numerics/exponential_basis.ts";
import { withHeap } from "../../numerics/simd/lend_heap.ts";
import { lapackFactorize, lapackName, lapackSolve } from "../../numerics/linear/lapack.ts";
import { factorize, type Lu, luSolver } from "../../numerics/linear/lu.ts";
import type { Solved } from "../../numerics/linear/solved.ts";
import { Coupling } from "../../optics/rayleigh/coupling.ts";
import { modeOf } from "../../optics/rayleigh/modes.ts";
import type { SolverOf } from "../common/method.ts";
import {
  largestPhase,
  modesFor,
  sensitivity,
  sourceField,
  type System,
} from "../../optics/rayleigh/system.ts";

export type DenseSolver = SolverOf<"dense">;

export const PORTABLE = "portable";

/** The Taylor sums are cut off this far below the tolerance. */
const TAYLOR_MARGIN = 1e-3;
/** Refinement goes on while each step leaves less than this share of the residual. */
const LEAST_GAIN = 0.5;

function usesLapack({ backend }: DenseSolver): boolean {
  if (backend !== PORTABLE && backend !== lapackName()) {
    throw new Error(
      `the LU was planned for "${backend}", but here it is "${lapackName() ?? PORTABLE}"`,
    );
  }
  return backend !== PORTABLE;
}

/** The operator's columns, with the Taylor terms that this surface and tolerance need. */
export function denseMatrix(system: System, tolerance: number) {
  const modes = modesFor(system);
  const terms = taylorTerms(largestPhase(system), tolerance * TAYLOR_MARGIN / sensitivity(system)) +
    1;
  const reach = [modes.span[0] - 1, modes.span[1] - 1] as const;
  const coupling = new Coupling(modes, system.profile, system.setup.wavelength, terms, reach);
  const all = Int32Array.from({ length: 2 * modes.count }, (_, u) => u);
  const column = (j: number, into: Float64Array): void => coupling.operatorColumn(all, j, into);
  return { coupling, all, column };
}

export function assembleDense(system: System, solver: DenseSolver): Lu {
  const { all, column } = denseMatrix(system, solver.tolerance);
  return (usesLapack(solver) ? lapackFactorize : factorize)(all.length, solver.precision, column);
}

/**
 * Solves for light that comes in as each of `unknowns`. Residuals are recomputed in double
 * precision, a column at a time, and refined for as long as that helps.
 */
export function solveDense(
  system: System,
  lu: Lu,
  unknowns: number[],
  solver: DenseSolver,
): Solved[] {
  const { coupling, all, column } = denseMatrix(system, solver.tolerance);
  const { waves } = sourceField(system, modeOf(unknowns[0]));
  const states = unknowns.map((unknown) => {
    const source = new Float64Array(2 * all.length);
    coupling.column(all, unknown, source, waves);
    const b = source.map((value) => -value);
    return { b, r: b.slice(), x: new Float64Array(b.length), residual: 1, iterations: 0 };
  });
  const target = solver.tolerance / sensitivity(system);
  const worst = (): number => Math.max(...states.map(({ residual }) => residual));
  withHeap((heap) => {
    const solve = usesLapack(solver) ? (b: Float64Array) => lapackSolve(lu, b) : luSolver(heap, lu);
    const a = new Float64Array(2 * all.length);
    for (let before = Infinity; worst() > target && worst() < LEAST_GAIN * before;) {
      before = worst();
      // x += LU⁻¹ r.
      for (const { b, r, x } of states) {
        solve(r);
        r.forEach((step, i) => x[i] += step);
        r.set(b);
      }
      // r = b − (D + K) x, of (7).
      for (let j = 0; j < all.length; j++) {
        column(j, a);
        for (const { r, x } of states) {
          const re = x[2 * j], im = x[2 * j + 1];
          for (let i = 0; i < a.length; i += 2) {
            r[i] -= a[i] * re - a[i + 1] * im;
            r[i + 1] -= a[i] * im + a[i + 1] * re;
          }
        }
      }
      for (const state of states) {
        state.residual = norm(state.r) / (norm(state.b) || 1);
        state.iterations++;
      }
    }
  });
  const attempt = `a ${solver.precision}-precision LU with refinement`;
  return states.map(({ x, residual, iterations }) => {
    const stop = residual <= target ? "converged" : "stalled";
    return { x, residual, target, iterations, attempt, stop };
  });
}
