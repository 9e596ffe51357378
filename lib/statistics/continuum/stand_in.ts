/** First-order theory's light as a function of q. */
import type { Pair } from "../../numerics/complex.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { firstOrder } from "../../optics/rayleigh/first_order.ts";
import { type PreparedScan, sourceSpectrum } from "../../surface/source.ts";
import { powerSpectrum, type Spectrum } from "../../surface/spectrum.ts";
import type { Ensemble } from "../ensemble.ts";

export const spectraOf = (
  { surface }: Ensemble,
  scan?: PreparedScan,
): Spectrum[] => [sourceSpectrum(surface, scan)];

export function firstOrderLight(
  { problem, surface }: Ensemble,
  side: Side,
  scan?: PreparedScan,
): (q: Pair) => Float64Array[] {
  const jones = firstOrder(problem, side);
  const power = powerSpectrum(sourceSpectrum(surface, scan));
  const [k, unit] = [incidentVector(problem), 2 * Math.PI / problem.wavelength];
  return (q) => {
    const height = Math.sqrt(power((q[0] - k[0]) * unit, (q[1] - k[1]) * unit)) /
      problem.wavelength;
    return [jones(q).map((value) => value * height)];
  };
}
