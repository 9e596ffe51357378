import { luSolver } from "../linear/lu.ts";
import type { Heap, Pointer } from "../simd/heap.ts";
import { withHeap } from "../simd/lend_heap.ts";
import type { Backend, Workspace } from "./backend.ts";
import { SeparableOperator } from "./separable_operator.ts";

export const simdWorkspace = (heap: Heap): Workspace<Pointer> => ({
  load: (precision, operator) => new SeparableOperator(heap, precision, operator),
  loadLu: (lu) => luSolver(heap, lu),
});

/** The processor's vectors. */
export const simdBackend: Backend<Pointer> = (work, grid) =>
  withHeap((heap) => work(simdWorkspace(heap)), grid);
