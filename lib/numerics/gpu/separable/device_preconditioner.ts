/**
 * M⁻¹ of (13) in docs/method.md, on the GPU. Substitution in the ring's LU would be hundreds of
 * steps in a row, so the ring is inverted once, and is then one product with a matrix.
 */
import { plainFactors } from "../../linear/lu.ts";
import type { Preconditioner } from "../../separable/separable_solver.ts";
import { COMPLEX, groupsFor, type Kernel } from "../device/kernel.ts";
import type { Session } from "../device/session.ts";
import type { DeviceCoupling } from "./device_coupling.ts";

/**
 * The columns of the inverse in one submission. The largest ring has 2,700 unknowns, and its 2·10¹⁰
 * products at once could outlast the two seconds after which a display's driver is reset.
 */
const COLUMNS = 128;

/** Each workgroup solves L U x = P e for one column of the inverse. */
const INVERT: Kernel = {
  name: "ring invert",
  parameters: ["count", "first"],
  reads: { factors: "vec2f", rowOf: "u32" },
  writes: { ring: "vec2f" },
  body: `
    let n = p.count;
    let column = (p.first + group) * n;
    let row = rowOf[p.first + group];
    if (thread == 0u) { ring[column + row] = vec2f(1.0, 0.0); }
    for (var k = row; k < n; k++) {
      storageBarrier();
      let x = ring[column + k];
      for (var i = k + 1u + thread; i < n; i += THREADS) {
        ring[column + i] -= mul(factors[k * n + i], x);
      }
    }
    for (var k = n - 1u; k > 0u; k--) {
      storageBarrier();
      let x = over(ring[column + k], factors[k * n + k]);
      for (var i = thread; i < k; i += THREADS) { ring[column + i] -= mul(factors[k * n + i], x); }
    }
    storageBarrier();
    for (var i = thread; i < n; i += THREADS) {
      ring[column + i] = over(ring[column + i], factors[i * n + i]);
    }`,
};

/** x = P⁻¹ r. The first threads take the ring's unknowns, where the diagonal is zero. */
const DIVIDE: Kernel = {
  name: "ring divide",
  parameters: ["size", "count"],
  reads: { diagonal: "vec2f", ring: "vec2f", unknowns: "u32", r: "vec2f" },
  writes: { x: "vec2f" },
  body: `
    if (index < p.count) {
      var sum = ZERO;
      for (var j = 0u; j < p.count; j++) { sum += mul(ring[j * p.count + index], r[unknowns[j]]); }
      x[unknowns[index]] = sum;
    } else if (index - p.count < p.size) {
      let i = index - p.count;
      if (any(diagonal[i] != ZERO)) { x[i] = mul(diagonal[i], r[i]); }
    }`,
};

/** The result queues M⁻¹r, and returns the vector that will hold it until its next call. */
export function devicePreconditioner(
  session: Session,
  { inverse, block, weights }: Preconditioner,
  correction: DeviceCoupling | null,
): (r: GPUBuffer) => GPUBuffer {
  const [size, count] = [inverse.length / 2, block?.unknowns.length ?? 0];
  const [corrected, x] = [0, 1].map(() => session.allocate("a vector", size * COMPLEX));
  const [diagonal, weighting] = [inverse, weights].map((one) => session.upload("a vector", one));
  const ring = session.allocate("the resonant modes' matrix", count * count * COMPLEX);
  const unknowns = session.upload("the resonant modes", block?.unknowns ?? Int32Array.of(0));
  if (block) {
    const plain = plainFactors(block.lu);
    const factors = session.upload("the resonant modes' matrix", plain.factors);
    const rowOf = session.upload("the resonant modes", plain.rowOf);
    for (let first = 0; first < count; first += COLUMNS) {
      session.run(INVERT, Math.min(COLUMNS, count - first), { count, first, factors, rowOf, ring });
      session.submit();
    }
    for (const buffer of [factors, rowOf]) session.free(buffer);
  }
  return (r) => {
    correction?.correct(weighting, r, corrected);
    const given = { size, count, diagonal, ring, unknowns, r: correction ? corrected : r, x };
    session.run(DIVIDE, groupsFor(count + size), given);
    return x;
  };
}
