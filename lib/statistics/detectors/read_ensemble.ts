/** Adds the BRDF at an ensemble's own detectors to its average. */
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating, type PreparedScan } from "../../surface/source.ts";
import { detected, detectorsOf, namedSets } from "../detector_sets.ts";
import type { Assessment, Average, Ensemble } from "../ensemble.ts";
import { assess } from "./assess.ts";
import { estimateDetectors } from "./estimate_detectors.ts";

/** A profile's or a grating's light is not spread over the hemisphere, and has no BRDF. */
export function withDetectors(ensemble: Ensemble, average: Average, scan?: PreparedScan): Average {
  const detectors = detectorsOf(ensemble);
  if (
    detectors.length === 0 || isOneDimensional(ensemble.problem.size) || isGrating(ensemble.surface)
  ) return average;
  const estimates = estimateDetectors(average, detectors, scan);
  const assessments: Record<string, Assessment> = {};
  let from = 0;
  for (
    const [name, set] of [
      ["directions", ensemble.directions ?? []] as const,
      ...namedSets(ensemble),
    ]
  ) {
    if (set.length > 0) assessments[name] = assess(ensemble, [...set], estimates, from);
    from += set.length;
  }
  return { ...average, ...detected(ensemble, estimates), assessments };
}
