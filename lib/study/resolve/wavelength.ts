import { isRadar, wavelengthOf } from "../../base/frequencies.ts";
import type { Settings } from "../schema/study_schema.ts";
import { fail, type Located } from "../values/located.ts";
import { inSi } from "../values/values.ts";

/**
 * Whether a study is written as radar's are. Only such a one gets defaults that a study with the
 * same `wavelength` never had, and that would change its results or its folders.
 */
export const givesRadarFrequency = ({ frequency }: Settings): boolean =>
  frequency !== undefined && isRadar(wavelengthOf(frequency));

/** In vacuum, in metres: from `wavelength` or from `frequency`. */
export function resolveWavelength({ wavelength, frequency }: Settings, source: Located): number {
  if (wavelength && frequency) {
    fail(source, ["frequency"], "give wavelength or frequency, not both", "key");
  }
  if (frequency) return wavelengthOf(frequency);
  return wavelength ? inSi(wavelength, NaN) : fail(
    source,
    ["wavelength"],
    `wavelength is missing: write, say, "wavelength: 632.8 nm" or "frequency: 1.26 GHz"`,
  );
}
