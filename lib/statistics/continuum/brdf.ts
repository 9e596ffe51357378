/** First-order theory at any detectors. */
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Detector, Ensemble } from "../ensemble.ts";
import { intensities } from "../polarization.ts";
import { collect, projectedSolidAngle } from "./collect.ts";
import { type Lobe, lobeOf } from "./lobe.ts";

/**
 * The BRDF or BTDF in 1/sr, as `[channel][detector]`. An aperture's is the power into it, over the
 * integral of cos θ on it. No light leaves along the horizon itself.
 */
export function firstOrderBrdf(
  ensemble: Ensemble,
  detectors: Detector[],
  scan?: PreparedScan,
): Float64Array[] {
  const channels = intensities(ensemble.polarizations);
  const rows = Array.from({ length: channels.count }, () => new Float64Array(detectors.length));
  const lobes: Partial<Record<Side, Lobe>> = {};
  const values = new Float64Array(channels.count);
  detectors.forEach((detector, place) => {
    const lobe = lobes[detector.side] ??= lobeOf(ensemble, detector.side, scan);
    const theta = toRadians(Math.abs(detector.theta));
    const phi = toRadians(detector.theta < 0 ? detector.phi + 180 : detector.phi);
    if (detector.aperture > 0) {
      const cone = { theta, phi, halfAngle: toRadians(detector.aperture) };
      const { value } = collect(lobe, cone, {
        count: channels.count,
        write: (...at) => lobe.brdf(channels, ...at),
      });
      const solidAngle = projectedSolidAngle(cone);
      values.set(value.map((power) => power / solidAngle));
    } else if (Math.abs(detector.theta) < 90) {
      lobe.brdf(channels, lobe.index * math.sin(theta), phi, values);
    } else values.fill(0);
    rows.forEach((row, channel) => row[place] = values[channel]);
  });
  return rows;
}
