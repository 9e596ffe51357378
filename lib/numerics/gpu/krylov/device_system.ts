/** What the Krylov solvers on the GPU share. */
import * as math from "../../math.ts";
import { THREADS } from "../device/kernel.ts";

/** A linear operator on vectors that stay on the device. */
export interface DeviceSystem {
  /** Complex numbers in a vector. */
  size: number;
  /** Queues y = A x. The `residual` is the last that was read back, so it may lag. */
  apply(x: GPUBuffer, y: GPUBuffer, residual: number): void;
}

/** The least relative residual to ask of one round in single precision. */
export const ROUND_FLOOR = 1e-5;

/** Iterations between two read-backs: at first, and at most. */
const BATCH = { first: 3, most: 32, growth: 3 };
/** The share of the foreseen iterations to queue. Those past convergence are wasted. */
const CAUTION = 0.9;

/**
 * How many iterations to queue before the next read-back, from the rate so far. It depends on no
 * clock, so a solve repeats.
 */
export function nextBatch(done: number, residual: number, tolerance: number): number {
  if (done === 0) return BATCH.first;
  const left = residual < 1 ? done * (math.log(tolerance) / math.log(residual) - 1) : Infinity;
  return Math.max(1, Math.min(Math.ceil(CAUTION * left), BATCH.growth * done, BATCH.most));
}

/** A sum over a vector is split among at most this many workgroups, each with at least this share. */
const PARTS = { most: 64, leastTerms: 16 * THREADS };

export const partsFor = (size: number): number =>
  Math.min(PARTS.most, Math.ceil(size / PARTS.leastTerms));

/** The sum of all threads' values, for thread 0. The order is fixed, and so is the rounding. */
export const WORKGROUP_SUM = `
var<workgroup> shares: array<vec2f, THREADS>;
fn workgroupSum(thread: u32, value: vec2f) -> vec2f {
  shares[thread] = value;
  workgroupBarrier();
  if (thread < 8u) {
    var sum = ZERO;
    for (var i = thread; i < THREADS; i += 8u) { sum += shares[i]; }
    shares[thread] = sum;
  }
  workgroupBarrier();
  var sum = ZERO;
  if (thread == 0u) { for (var i = 0u; i < 8u; i++) { sum += shares[i]; } }
  return sum;
}`;
