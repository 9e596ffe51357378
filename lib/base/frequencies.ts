/** Frequencies as people type and read them: in hertz, as a photon's energy, or as a wave number. */
import { canonical, significant } from "./rounding.ts";
import { splitQuantity } from "./units.ts";

/** In m/s, and e/h in Hz/eV. Both are exact in the SI. */
const LIGHT_SPEED = 299_792_458;
const ELECTRON_VOLT = 1.602176634e-19 / 6.62607015e-34;

const HERTZ = { PHz: 1e15, THz: 1e12, GHz: 1e9, MHz: 1e6, kHz: 1e3, Hz: 1 };
const UNITS = {
  ...HERTZ,
  keV: 1e3 * ELECTRON_VOLT,
  eV: ELECTRON_VOLT,
  meV: 1e-3 * ELECTRON_VOLT,
  "cm-1": 100 * LIGHT_SPEED,
};

/** The units, as messages list them. */
export const FREQUENCY_UNITS = "Hz, kHz, MHz, GHz, THz, PHz, meV, eV, keV or cm-1";

/** Up to this many hertz, people speak of frequencies and of σ⁰. */
const HIGHEST_RADAR = 1e13;

export interface Frequency {
  value: number;
  unit: keyof typeof UNITS;
}

/** Letter case does not matter, so `mhz` is a megahertz and `mev` a millielectronvolt. */
function unitNamed(text: string): Frequency["unit"] | undefined {
  const typed = text.replaceAll(" ", "").replace(/^(cm\^-1|1?\/cm)$/, "cm-1");
  return (Object.keys(UNITS) as Frequency["unit"][]).find((name) => name.toLowerCase() === typed);
}

/** Hertz in a unit whose name is in lower case, or undefined. */
export function frequencyUnit(text: string): number | undefined {
  const unit = unitNamed(text);
  return unit && UNITS[unit];
}

/** Whether a text ends in mHz or MeV, which would be misread by a factor of 10⁹. */
export const hasOtherPrefix = (text: string): boolean => /(mHz|MeV)\s*$/.test(text);

/** A frequency above zero, such as `1.26 GHz`, `2.33 eV` or `1000 cm-1`, or undefined. */
export function parseFrequency(text: string): Frequency | undefined {
  const quantity = splitQuantity(text);
  const unit = quantity && unitNamed(quantity.unit);
  if (!unit || hasOtherPrefix(text)) return undefined;
  const frequency = { value: canonical(quantity.value), unit };
  const wavelength = wavelengthOf(frequency);
  return wavelength > 0 && wavelength < Infinity ? frequency : undefined;
}

/** In vacuum, in metres to 12 significant digits. */
export function wavelengthOf({ value, unit }: Frequency): number {
  return canonical(LIGHT_SPEED / (value * UNITS[unit]));
}

/** The hertz of a wavelength in vacuum. The last digit that rounding left in that is dropped. */
export function hertzOf(wavelength: number): number {
  return significant(LIGHT_SPEED / wavelength, 11);
}

/** The largest multiple of the hertz that does not exceed a frequency. */
export function hertzUnit(hertz: number): readonly [name: Frequency["unit"], hertz: number] {
  const found = Object.entries(HERTZ).find(([, unit]) => hertz >= unit);
  return found as [Frequency["unit"], number] ?? ["Hz", 1];
}

/** As people write it: `1.26 GHz`. */
export function formatFrequency(hertz: number, digits = 4): string {
  const [name, unit] = hertzUnit(significant(hertz, digits));
  return `${significant(hertz / unit, digits)} ${name}`;
}

/** One spelling for each value: multiples of the hertz become hertz, and those of the eV become eV. */
export function inBaseUnit({ value, unit }: Frequency): Frequency {
  const base = unit in HERTZ ? "Hz" : unit === "cm-1" ? unit : "eV";
  return { value: canonical(value * UNITS[unit] / UNITS[base]), unit: base };
}

/** Whether a wavelength in metres is one of radar or of the terahertz range. */
export const isRadar = (wavelength: number): boolean => hertzOf(wavelength) <= HIGHEST_RADAR;

export function isFrequency(value: object): value is Frequency {
  return "value" in value && typeof value.value === "number" &&
    "unit" in value && Object.hasOwn(UNITS, String(value.unit));
}
