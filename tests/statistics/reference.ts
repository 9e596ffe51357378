import REFERENCE from "../fixtures/reference/first_order.json" with { type: "json" };
import { ensemble } from "./ensembles.ts";

export { REFERENCE };

/** One of the reference's cases, on a lattice that has all of its directions. */
export function referenceEnsemble({ eps, k, transmitted }, options = {}) {
  return ensemble({
    epsilon: eps,
    theta: Math.asin(k[0]) * 180 / Math.PI,
    size: [10, 10],
    points: [81, 81],
    rms: REFERENCE.rms_height,
    correlation: [REFERENCE.correlation_length, REFERENCE.correlation_length],
    transmission: Boolean(transmitted),
    ...options,
  });
}
