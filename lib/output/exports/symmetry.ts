/** Which of a ray tracer's assumptions about a surface hold. */
import type { Ensemble } from "../../statistics/ensemble.ts";
import { spectraOf } from "../../statistics/first_order_light.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Spectrum } from "../../surface/spectrum.ts";

/** From the least. "mirror" is symmetry about the plane of incidence alone. */
const SYMMETRIES = ["none", "mirror", "isotropic"] as const;
export type Symmetry = typeof SYMMETRIES[number];

export const leastSymmetry = (all: Symmetry[]): Symmetry =>
  SYMMETRIES.find((one) => all.includes(one)) ?? "isotropic";

export function symmetryOf(ensemble: Ensemble, scan?: PreparedScan): Symmetry {
  const of = (spectrum: Spectrum): Symmetry => {
    if (spectrum.kind === "sum") return leastSymmetry(spectrum.parts.map(of));
    if (spectrum.kind === "grid") return "none";
    if (!("correlation" in spectrum)) return "isotropic";
    const { correlation: [a1, a2], rotation = 0 } = spectrum;
    if (a1 === a2) return "isotropic";
    const quarters = (rotation - ensemble.problem.incidence.phi) / 90;
    return Math.abs(quarters - Math.round(quarters)) < 1e-9 ? "mirror" : "none";
  };
  return leastSymmetry(spectraOf(ensemble, scan).map(of));
}
