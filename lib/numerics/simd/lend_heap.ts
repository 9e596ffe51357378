/** Lends out heaps, and keeps them between uses, which saves page faults and compilation. */
import type { Pair } from "../complex.ts";
import { widestVectorBytes } from "../machine/choose_machine.ts";
import { WASM_VECTOR_BYTES } from "../machine/wasm_machine.ts";
import { Heap } from "./heap.ts";

/** A heap keeps no more than this between uses. */
const KEPT_BYTES = 256 * 2 ** 20;
/**
 * A grid with fewer points along either axis, as a profile has, would leave wide vectors empty. Along
 * the first the lanes hold modes, which are about half as many, and padding them swells every vector.
 */
const THIN_GRID: Pair = [16, 8];

/** This thread's heaps, by the bytes in their vectors. */
const kept = new Map<number, Heap>();
/** The one heap that all work uses for now, if there is one. */
let appointed: Heap | undefined;
let holders = 0;

const vectorBytesFor = (grid?: Pair): number =>
  grid?.some((points, axis) => points < THIN_GRID[axis]) ? WASM_VECTOR_BYTES : widestVectorBytes();

/** Runs synchronous `work`. Heaps keep their memory until the outermost such work is done. */
function holding<T>(work: () => T): T {
  holders++;
  try {
    return work();
  } finally {
    if (--holders === 0) {
      for (const [bytes, heap] of kept) if (!heap.shrink(KEPT_BYTES)) kept.delete(bytes);
    }
  }
}

/** Lends a heap to synchronous `work`: one that suits a `grid`, if that is given. */
export function withHeap<T>(work: (heap: Heap) => T, grid?: Pair): T {
  const bytes = vectorBytesFor(grid);
  const heap = appointed ?? kept.get(bytes) ?? new Heap(bytes);
  if (!appointed) kept.set(bytes, heap);
  return holding(() => heap.scope(() => work(heap)));
}

/** Gives a heap to `work` that waits. Whatever runs meanwhile gets another. */
export async function withHeapAlone<T>(work: (heap: Heap) => Promise<T>): Promise<T> {
  const bytes = vectorBytesFor();
  const heap = kept.get(bytes) ?? new Heap(bytes);
  kept.delete(bytes);
  try {
    return await heap.waitingScope(() => work(heap));
  } finally {
    const isKept = !kept.has(bytes);
    if (heap.shrink(isKept ? KEPT_BYTES : 0) && isKept) kept.set(bytes, heap);
  }
}

/** Runs synchronous `work` with a heap, the only one that is lent meanwhile, and ends its threads. */
export function onHeap<T>(heap: Heap, work: () => T): T {
  const before = appointed;
  appointed = heap;
  try {
    return work();
  } finally {
    appointed = before;
    heap.hire(1);
  }
}

/**
 * Runs synchronous `work` with its kernels shared among threads, to the same bits as on one. It
 * takes as many as there are `cores`, but no more than the work is `worth`. Their heap suits a
 * `grid`, if that is given.
 */
export function onThreads<T>(cores: number, worth: number, work: () => T, grid?: Pair): T {
  const threads = Math.floor(Math.min(cores, worth, navigator.hardwareConcurrency));
  if (threads < 2 || appointed || holders > 0) return holding(work);
  return withHeap((heap) => {
    if (!heap.isShared) return onHeap(new Heap(heap.vectorBytes, threads), work);
    return onHeap(heap, () => {
      heap.hire(threads);
      return work();
    });
  }, grid);
}
