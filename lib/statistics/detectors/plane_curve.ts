/** An ensemble's BRDF along the plane of incidence, for smooth curves. */
import type { Side } from "../../optics/geometry/problem.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import type { PreparedScan } from "../../surface/source.ts";
import { planeAngles, planeDetectors, SAMPLED } from "../continuum/plane_angles.ts";
import { firstOrderBrdf } from "../continuum/brdf.ts";
import { Lobe } from "../continuum/lobe.ts";
import type { Average, SideAverage } from "../ensemble.ts";
import { assess } from "./assess.ts";
import { estimateDetectors } from "./estimate_detectors.ts";
import { FEWEST_BATCHES } from "./samples.ts";

/** Undefined for a profile, without the scan that it needs, and with too few realizations for errors. */
export function planeCurve(
  average: Average,
  side: Side,
  scan?: PreparedScan,
): SideAverage["curve"] {
  const { ensemble, ensemble: { problem, surface }, realizations } = average;
  if (realizations < FEWEST_BATCHES || isOneDimensional(problem.size) || !average[side]?.batches) {
    return undefined;
  }
  if (surface.kind !== "spectrum" && !scan) return undefined;
  const theta = planeAngles(problem, side, new Lobe(ensemble, side, scan), SAMPLED);
  const detectors = planeDetectors(problem, side, theta);
  const estimates = estimateDetectors(average, detectors, scan);
  const { notes } = assess(ensemble, detectors, estimates, 0);
  const firstOrder = firstOrderBrdf(ensemble, detectors, scan);
  return { theta, value: estimates.value, stderr: estimates.stderr, notes, firstOrder };
}

/** Figures find their curves when they are drawn, but are given no scan. So a scan's are kept. */
export function withScanCurves(average: Average, scan?: PreparedScan): Average {
  if (!scan) return average;
  const curved = (side: Side, light: SideAverage) => {
    const curve = planeCurve(average, side, scan);
    return curve ? { ...light, curve } : light;
  };
  const { reflected, transmitted } = average;
  return {
    ...average,
    reflected: curved("reflected", reflected),
    transmitted: transmitted && curved("transmitted", transmitted),
  };
}
