import { luSolver } from "../linear/lu.ts";
import { type Heap, type Pointer, withHeap } from "../simd/heap.ts";
import type { Backend, Workspace } from "./backend.ts";
import { SeparableOperator } from "./separable_operator.ts";

export const simdWorkspace = (heap: Heap): Workspace<Pointer> => ({
  load: (precision, operator) => new SeparableOperator(heap, precision, operator),
  loadLu: (lu) => luSolver(heap, lu),
});

/** WebAssembly's 128-bit vectors, on this thread. */
export const simdBackend: Backend<Pointer> = (work) =>
  withHeap((heap) => work(simdWorkspace(heap)));
