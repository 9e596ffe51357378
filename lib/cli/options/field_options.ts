/** The flags by which `solve` writes a near field. */
import { InputError } from "../../base/input_error.ts";
import { parseNumber } from "../../base/numbers.ts";
import { parseFraction } from "../../base/ratios.ts";
import { quote } from "../../base/text.ts";
import { parseLength } from "../../base/units.ts";
import type { VerticalCut } from "../../methods/fields/near_field.ts";
import type { FieldOptions } from "../../methods/plan_fields.ts";
import type { Values } from "./command.ts";

export const FIELD_OPTIONS = {
  fields: { value: "DIR", help: "Write the near field there: fields.npz, and figures" },
  "field-interfaces": { value: "N,…", help: "On both sides of these, from the top (default: 0)" },
  "field-heights": {
    value: "LENGTH,…",
    help: "The heights of horizontal cuts: --field-heights=20nm,-5nm",
  },
  "field-cuts": {
    value: "PLANE,…",
    help: "Vertical cuts: x2=1um runs along x₁ (default: through the hottest spot)",
  },
  "field-accuracy": {
    value: "SHARE",
    help: "The rms error of E on the surface to refine to (default: 2%)",
  },
  "field-cutoff": { value: "NUMBER", help: "Of the field's own solve (default: chosen)" },
  "field-levels": { value: "N,…", help: "Likewise" },
} as const;

type Flags = Values<typeof FIELD_OPTIONS>;

function parseCut(text: string, wavelength: number): VerticalCut | undefined {
  const [, axis, place] = text.match(/^x([12])\s*=(.*)$/i) ?? [];
  const at = axis ? lengthOrZero(place, wavelength) : undefined;
  return at === undefined ? undefined : { along: axis === "2" ? "x1" : "x2", at };
}

const lengthOrZero = (text: string, wavelength: number): number | undefined =>
  parseNumber(text) === 0 ? 0 : parseLength(text, wavelength);

/** Undefined without `--fields`. */
export function parseFieldOptions(flags: Flags, wavelength: number): FieldOptions | undefined {
  if (flags.fields === undefined) {
    const stray = Object.keys(FIELD_OPTIONS).find((name) =>
      flags[name as keyof Flags] !== undefined
    );
    if (stray) throw new InputError(`--${stray} needs --fields DIR`);
    return undefined;
  }
  const list = <T>(
    name: keyof Flags,
    example: string,
    parse: (text: string) => T | undefined,
    separator = ",",
  ): T[] | undefined =>
    flags[name]?.split(separator).map((text) => {
      const value = parse(text.trim());
      if (value !== undefined) return value;
      throw new InputError(`--${name} needs something like ${example}: got ${quote(flags[name]!)}`);
    });
  const one = (name: keyof Flags, example: string, parse: (text: string) => number | undefined) =>
    list(name, example, parse, "\0")?.[0];
  return {
    interfaces: list("field-interfaces", "0,1", parseNumber),
    horizontal: list("field-heights", "20nm,-5nm", (text) => lengthOrZero(text, wavelength)),
    vertical: list("field-cuts", "x2=1um,x1=0", (text) => parseCut(text, wavelength)),
    accuracy: one("field-accuracy", "1%", parseFraction),
    cutoff: one("field-cutoff", "8", parseNumber),
    levels: list("field-levels", "6,9", parseNumber),
  };
}
