import { formatLength } from "../../../base/lengths.ts";
import { formatNumber } from "../../../base/rounding.ts";
import { toDegrees } from "../../../numerics/angles.ts";
import * as math from "../../../numerics/math.ts";
import {
  describeEstimate,
  type Estimate,
  estimateDoubts,
} from "../../../scan/profile/isotropic_spectrum.ts";

/** What a user must know of a spectrum that comes from a profile, with its band as angles. */
export function profileWarnings(estimate: Estimate, wavelength?: number): string[] {
  const { usable, measured } = estimate;
  let angles = "";
  if (wavelength !== undefined && usable) {
    const sine = (q: number) => q * wavelength / (2 * Math.PI);
    const angle = (q: number) => `${formatNumber(toDegrees(math.asin(Math.min(sine(q), 1))), 2)}°`;
    angles = `. At ${formatLength(wavelength)} and normal incidence, ` +
      (sine(usable[0]) >= 1
        ? "those periods are too short to scatter by themselves"
        : `those periods scatter ${angle(usable[0])} to ${
          angle(usable[1])
        } from the specular beam`) +
      (sine(measured[1]) < 1 ? `, and the scatter beyond ${angle(measured[1])} is missing` : "");
  }
  return [describeEstimate(estimate) + angles, ...estimateDoubts(estimate)];
}
