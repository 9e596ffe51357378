/** First-order theory at any detectors. */
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Detector, Ensemble } from "../ensemble.ts";
import { intensities, type Quadratic } from "../polarization.ts";
import { collect, projectedSolidAngle, relativeBound } from "./collect.ts";
import { inAir } from "./in_air.ts";
import { Lobe } from "./lobe.ts";

/**
 * The BRDF or BTDF in 1/sr, as `[channel][detector]`. An aperture's is the power into it, over the
 * integral of cos θ on it. No light leaves along the horizon itself.
 */
export function firstOrderBrdf(
  ensemble: Ensemble,
  detectors: Detector[],
  scan?: PreparedScan,
): Float64Array[] {
  const lobes: Partial<Record<Side, Lobe>> = {};
  const lobeOn = (side: Side) => lobes[side] ??= new Lobe(ensemble, side, scan);
  return readDetectors(lobeOn, intensities(ensemble.polarizations), detectors).value;
}

/** The same, with a bound on the relative error of the worst aperture. */
export function readDetectors(
  lobeOn: (side: Side) => Lobe,
  channels: Quadratic,
  detectors: Detector[],
): { value: Float64Array[]; error: number } {
  const rows = Array.from({ length: channels.count }, () => new Float64Array(detectors.length));
  const values = new Float64Array(channels.count);
  let error = 0;
  detectors.forEach((detector, place) => {
    const lobe = detector.inAir ? inAir(lobeOn(detector.side)) : lobeOn(detector.side);
    const theta = toRadians(Math.abs(detector.theta));
    const phi = toRadians(detector.theta < 0 ? detector.phi + 180 : detector.phi);
    if (detector.aperture > 0) {
      const cone = { theta, phi, halfAngle: toRadians(detector.aperture) };
      const power = collect(lobe, cone, {
        count: channels.count,
        write: (radius, azimuth, out) => lobe.brdf(channels, radius, azimuth, out),
      });
      const solidAngle = projectedSolidAngle(cone);
      values.set(power.value.map((one) => one / solidAngle));
      error = Math.max(error, relativeBound(power));
    } else if (Math.abs(detector.theta) < 90) {
      lobe.brdf(channels, lobe.index * math.sin(theta), phi, values);
    } else values.fill(0);
    rows.forEach((row, channel) => row[place] = values[channel]);
  });
  return { value: rows, error };
}
