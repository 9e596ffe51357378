/**
 * `solveSeparable`, with every round of GMRES on the GPU. The right-hand side, the solution and
 * its residual are the processor's, so the device only ever proposes corrections.
 */
import { answerLater } from "../../answer.ts";
import type { GmresResult } from "../../linear/gmres.ts";
import type { Solved } from "../../linear/solved.ts";
import type { Separable } from "../../separable/separable_operator.ts";
import {
  attemptsFor,
  isOpen,
  Product,
  ranksFor,
  refine,
  type Round,
  type SeparableSystem,
  setUp,
  unsolved,
} from "../../separable/separable_solver.ts";
import { simdWorkspace } from "../../separable/simd_backend.ts";
import { withHeapAlone } from "../../simd/lend_heap.ts";
import { COMPLEX } from "../device/kernel.ts";
import { type Session, withGpu } from "../device/session.ts";
import { DeviceGmres } from "../krylov/device_gmres.ts";
import { ROUND_FLOOR } from "../krylov/device_system.ts";
import { GridSweeps } from "../transforms/grid_sweeps.ts";
import { COMPONENTS, DeviceCoupling, uploadDirections } from "./device_coupling.ts";
import { devicePreconditioner } from "./device_preconditioner.ts";

/** Terms of K that are smaller are lost in single precision's rounding. */
const FINEST_TERM = 1e-8;

/** Loads D + K and M⁻¹. The result overwrites a unit residual r with its correction. */
export function separableCorrector(
  session: Session,
  { diagonal: flat, preconditioner }: Pick<SeparableSystem, "diagonal" | "preconditioner">,
  operator: Separable,
): (r: Float64Array, round: Round, limit: number) => Promise<GmresResult> {
  const operators = [operator, preconditioner.correction];
  const ranks = operators.map((one) => one && ranksFor(one, FINEST_TERM));
  const fields = COMPONENTS * Math.max(...ranks.flatMap((pair) => pair ?? []));
  const sweeps = new GridSweeps(session, operator.modes, operator.grid, fields);
  const directions = uploadDirections(session, operator);
  const [coupling, mirror] = operators
    .map((one, i) => one && new DeviceCoupling(session, sweeps, directions, one, ranks[i]!));
  const precondition = devicePreconditioner(session, preconditioner, mirror);
  const [diagonal, size] = [session.upload("a vector", flat), flat.length / 2];
  let allowed = 0;
  const gmres = new DeviceGmres(session, {
    size,
    apply: (v, w, reached) =>
      coupling!.addTo(diagonal, precondition(v), w, ranksFor(operator, allowed / reached)),
  });
  return async (r, { aim, allowance }, limit) => {
    allowed = allowance;
    const result = await gmres.solve(r, { tolerance: aim, limit });
    r.set(await session.read(precondition(gmres.v), 0, size * COMPLEX));
    return result;
  };
}

/** @throws {GpuError} If the GPU is missing, too small or lost. */
export async function solveSeparableOnGpu(
  system: SeparableSystem,
  unknowns: number[],
  tolerance: number,
): Promise<Solved[]> {
  const results = unsolved(system, unknowns, tolerance);
  const values = new Float64Array(system.diagonal.length);
  for (const attempt of attemptsFor(system.sensitivity)) {
    if (!results.some(isOpen)) break;
    await withGpu((session) =>
      withHeapAlone(async (heap) => {
        const plan = setUp(system, tolerance, attempt);
        const correct = separableCorrector(session, system, plan.operator);
        const outer = new Product(simdWorkspace(heap), plan.check, system.diagonal, plan.operator);
        const { layout } = outer.coupling;
        for (const [i, solved] of results.entries()) {
          if (!isOpen(solved)) continue;
          const rounds = refine(outer, plan, ROUND_FLOOR, unknowns[i], solved);
          await answerLater(rounds, async ({ r, ...round }) => {
            const result = await correct(layout.read(r, values), round, plan.limit);
            layout.write(values, r);
            return result;
          });
          solved.attempt = "GMRES on the GPU";
        }
      })
    );
  }
  return results;
}
