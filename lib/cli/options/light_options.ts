/** The flags that give the light's wavelength. */
import { FREQUENCY_UNITS, parseFrequency, wavelengthOf } from "../../base/frequencies.ts";
import { InputError } from "../../base/input_error.ts";
import { quote } from "../../base/text.ts";
import { parseLengthFlag } from "./map_options.ts";

export const FREQUENCY_OPTION = {
  frequency: { value: "VALUE", help: "In place of --wavelength: 1.26GHz, 2.33eV or 1000cm-1" },
} as const;

/** In metres, from either flag. Undefined if neither is given. */
export function wavelengthFlag(
  { wavelength, frequency }: { wavelength?: string; frequency?: string },
): number | undefined {
  if (frequency === undefined) {
    return wavelength === undefined ? undefined : parseLengthFlag("--wavelength", wavelength);
  }
  if (wavelength !== undefined) throw new InputError("give --wavelength or --frequency, not both");
  const parsed = parseFrequency(frequency);
  if (parsed) return wavelengthOf(parsed);
  throw new InputError(
    `--frequency needs a positive number with a unit (${FREQUENCY_UNITS}): got ${quote(frequency)}`,
  );
}
