/** What more than one method cannot solve. */
import { hasBuriedRoughness, mediumUnderTop } from "../../optics/geometry/interfaces.ts";
import { isPerfectConductor } from "../../optics/geometry/problem.ts";
import type { Finding, Workload } from "./method.ts";

/** For a method that solves the reduced Rayleigh equation in full. */
export function* rayleighErrors(work: Workload): Generator<Finding> {
  if (hasBuriedRoughness(work.problem.media)) {
    yield {
      key: "method",
      message: `the ${work.solver.method} method needs flat lower interfaces: use the method ` +
        "rigorous, or first-order",
    };
  }
  if (!isPerfectConductor(mediumUnderTop(work.problem.media))) return;
  yield {
    key: "method",
    message: `the ${work.solver.method} method cannot solve a rough perfect conductor: use ` +
      "the method rigorous, or first-order",
  };
}
