/**
 * `solveSlabs`, with every round of IDR on the GPU. The right-hand side, the solution, its residual
 * and all that is read of it are the processor's, so the device only ever proposes corrections.
 */
import { answerLater } from "../../answer.ts";
import type { GmresResult } from "../../linear/gmres.ts";
import { withHeapAlone } from "../../simd/lend_heap.ts";
import { SlabOperator } from "../../slabs/slab_operator.ts";
import {
  type Correction,
  nextAttempt,
  refineField,
  type SlabJob,
  type SlabResults,
  type SlabSolution,
} from "../../slabs/slab_solver.ts";
import { GPU_ADVICE } from "../device/gpu_error.ts";
import { withGpu } from "../device/session.ts";
import { DeviceIdr } from "../krylov/device_idr.ts";
import { ROUND_FLOOR } from "../krylov/device_system.ts";
import { DeviceSlabs } from "./device_slabs.ts";

/**
 * An attempt's precision is that of the residuals. The device's is always single.
 *
 * @throws {GpuError} If the GPU is missing, too small or lost.
 */
export async function solveSlabsOnGpu(job: SlabJob): Promise<SlabResults> {
  const solutions: SlabSolution[] = [];
  let [attempt, done] = [job.first, 0];
  for (;;) {
    await withGpu((session) =>
      withHeapAlone(async (heap) => {
        const slabs = new DeviceSlabs(session, job.system);
        const idr = new DeviceIdr(session, slabs, attempt.shadows);
        const operator = new SlabOperator(heap, attempt.precision, job.system);
        const correct = async ({ x, r, tolerance, watch }: Correction): Promise<GmresResult> => {
          const vector = slabs.pack(operator.layout.read(r));
          const options = { tolerance: Math.max(tolerance, ROUND_FLOOR), limit: attempt.round };
          const result = await idr.solve(vector, { ...options, watch });
          heap.scope(() => {
            const step = operator.layout.create({ mode: 0, values: slabs.unpack(vector) });
            operator.vectors.addScaled([1, 0], step, x);
          });
          return result;
        };
        for (; done < job.incidents.length; done++) {
          const spent = solutions[done]?.iterations ?? 0;
          const rounds = refineField(operator, job, done, attempt, spent);
          solutions[done] = {
            ...await heap.waitingScope(() => answerLater(rounds, correct)),
            attempt: `IDR(${idr.shadows}) on the GPU`,
          };
          if (solutions[done].stop !== "converged") break;
        }
      })
    );
    const next = done < job.incidents.length && nextAttempt(attempt, solutions[done], job.fits);
    if (!next) return { solutions, attempt, advice: GPU_ADVICE };
    attempt = next;
  }
}
