/** The values of pipeline.yaml as people type them. Each is a zod schema with its JSON Schema. */
import { z } from "zod";
import { parseAngle, parseFraction } from "../../base/ratios.ts";
import { canonical } from "../../base/rounding.ts";
import { parseBytes } from "../../engine/mod.ts";
import { parseComplex, parseNumber, plainText } from "../../base/numbers.ts";
import { LENGTH_UNITS, lengthUnit, splitQuantity } from "../../base/units.ts";
import { parsePermittivity } from "../../optics/geometry/permittivity.ts";
import { isPerfectConductor } from "../../optics/geometry/problem.ts";
import { scalarText } from "./located.ts";
import { suggest } from "../../base/suggest.ts";
import { FREQUENCY_UNITS, parseFrequency } from "../../base/frequencies.ts";

/** A length or a wave number, which may be relative to a wavelength that is not yet known. */
export interface Quantity {
  value: number;
  unit: "m" | "lambda" | "rad/m" | "omega/c";
}

/** In metres or rad/m, to 12 digits. */
export function inSi({ value, unit }: Quantity, wavelength: number): number {
  if (unit === "lambda") return canonical(value * wavelength);
  return canonical(unit === "omega/c" ? value * 2 * Math.PI / wavelength : value);
}

/** Why a value was refused: the words that follow its key. */
class Refusal extends Error {}

/** A value for a message, cut short. */
export function show(value: unknown): string {
  const text = typeof value === "number" ? String(value) : JSON.stringify(value) ?? "nothing";
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}

function refuse(wanted: string, got: unknown, hint?: string): never {
  const comma = typeof got === "string" && /^[^[]*\d,\d/.test(got);
  const advice = comma ? "write numbers with a decimal point and no commas" : hint;
  throw new Refusal(`${wanted}: got ${show(got)}${advice ? `; ${advice}` : ""}`);
}

function leaf<T>(json: Record<string, unknown>, read: (value: unknown) => T) {
  return z.unknown().meta(json).transform((value, context) => {
    try {
      return read(value);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      context.addIssue({ code: "custom", message: error.message });
      return z.NEVER;
    }
  });
}

const SCALAR = { type: ["number", "string"] };

function quantity(value: unknown) {
  return splitQuantity(scalarText(value));
}

function readLength(value: unknown, relative: boolean, signed = false): Quantity {
  const units = relative ? `lambda, ${LENGTH_UNITS}` : LENGTH_UNITS;
  const parts = quantity(value) ?? refuse(`needs a length, such as "500 nm"`, value);
  if (parts.value === 0 && parts.unit === "") return { value: 0, unit: "m" };
  if (parts.unit === "") {
    const other = relative ? "lambda" : "um";
    refuse("needs a unit", value, `write "${parts.value} nm" or "${parts.value} ${other}"`);
  }
  if (parts.value < 0 && !signed) refuse("cannot be negative", value);
  const metres = lengthUnit(parts.unit);
  if (metres !== undefined) return { value: canonical(parts.value * metres), unit: "m" };
  if (relative && lengthUnit(parts.unit, 1)) return { value: parts.value, unit: "lambda" };
  const isFrequency = !relative && parseFrequency(scalarText(value));
  const other = isFrequency ? `, or give "frequency" in place of a wavelength` : "";
  return refuse("has an unknown unit", value, `use ${units}${other}`);
}

function positive(length: Quantity, value: unknown): Quantity {
  return length.value > 0 ? length : refuse("must be above zero", value);
}

export const signedLength = leaf(SCALAR, (value) => readLength(value, true, true));
export const lengthOrZero = leaf(SCALAR, (value) => readLength(value, true));
export const length = leaf(SCALAR, (value) => positive(readLength(value, true), value));
export const absoluteLength = leaf(SCALAR, (value) => positive(readLength(value, false), value));

export const frequency = leaf(SCALAR, (value) => {
  return parseFrequency(scalarText(value)) ??
    refuse(`needs a frequency above zero, such as "1.26 GHz"`, value, `use ${FREQUENCY_UNITS}`);
});

/** The name of a unit, or a length such as that of a converter's count, read as metres. */
export const unitOfLength = leaf({ type: "string" }, (value) => {
  return lengthUnit(scalarText(value)) ??
    (quantity(value)
      ? positive(readLength(value, false), value).value
      : refuse("needs a unit of length", value, `use ${LENGTH_UNITS}`));
});

export const waveNumber = leaf(SCALAR, (value): Quantity => {
  const units = `write "0.82 omega/c", "8 rad/um", or "1.3 1/um" for cycles`;
  const parts = quantity(value) ?? refuse("needs a wave number", value, units);
  if (parts.value < 0) refuse("cannot be negative", value);
  if (parts.value === 0) return { value: 0, unit: "rad/m" };
  const unit = parts.unit.replaceAll(" ", "");
  if (/^((omega|ω|w)\/c|k_?0)$/.test(unit)) return { value: parts.value, unit: "omega/c" };
  const [, top, bottom = ""] = /^(rad|1|cycles)\/(.+)$/.exec(unit) ?? [];
  const metres = lengthUnit(bottom) ?? refuse("needs a unit of wave number", value, units);
  return { value: parts.value * (top === "rad" ? 1 : 2 * Math.PI) / metres, unit: "rad/m" };
});

function readAngle(value: unknown): number | undefined {
  const degrees = parseAngle(scalarText(value));
  return degrees === undefined ? undefined : canonical(degrees);
}

export const angle = leaf(SCALAR, (value) => {
  return readAngle(value) ?? refuse("needs an angle in degrees", value);
});

/** An angle, a range, or a list of either. It is one value to overrides, and is read when resolved. */
export const angles = leaf({ type: ["number", "string", "array", "object"] }, (value) => {
  return value ?? refuse("needs angles in degrees", value);
});

/** A number that passes `test`. `wanted` describes such numbers. */
export function real(wanted = "a number", test = (_: number) => true) {
  return leaf(SCALAR, (value) => {
    const number = parseNumber(value);
    return number !== undefined && test(number)
      ? canonical(number)
      : refuse(`needs ${wanted}`, value);
  });
}

export function whole(least: number, most: number) {
  return leaf({ type: ["integer", "string"], minimum: least, maximum: most }, (value) => {
    const number = parseNumber(value) ?? NaN;
    if (Number.isInteger(number) && number >= least && number <= most) return number;
    return refuse(`needs a whole number from ${least} to ${most}`, value);
  });
}

export const permittivity = leaf({ type: ["number", "string", "array"] }, (value) => {
  const [re, im] = parsePermittivity(value) ??
    refuse(
      "needs a complex number",
      value,
      "write -7.5+0.24i or [-7.5, 0.24], or pec for a perfect conductor",
    );
  if (isPerfectConductor([re, im])) return "pec" as const;
  return { re: canonical(re), im: canonical(im) };
});

export const losslessEpsilon = leaf(SCALAR, (value) => {
  const [re, im] = parseComplex(value) ?? [0, 0];
  if (re > 0 && im === 0) return canonical(re);
  return refuse("needs a real number above zero, as that medium must be lossless", value);
});

export const fraction = leaf(SCALAR, (value) => {
  const number = parseFraction(scalarText(value)) ?? NaN;
  if (number > 0 && number < 1) return canonical(number);
  const hint = /^(single|double)$/i.test(scalarText(value)) ? "LU's is dense.precision" : undefined;
  return refuse(`needs a relative error between 0 and 100%, such as "2%"`, value, hint);
});

function readFlag(value: unknown, wanted = "needs true or false"): boolean {
  const word = plainText(scalarText(value));
  if (/^(true|yes|on)$/.test(word)) return true;
  return /^(false|no|off)$/.test(word) ? false : refuse(wanted, value);
}

export const flag = leaf({ type: "boolean" }, (value) => readFlag(value));

export function flagOr<const Word extends string>(word: Word) {
  return leaf(
    { enum: [true, false, word] },
    (value) =>
      plainText(scalarText(value)) === word
        ? word
        : readFlag(value, `needs true, false or ${word}`),
  );
}

/** One of some words, in any letter case. */
export function choice<const Word extends string>(words: readonly Word[]) {
  return leaf({ enum: [...words] }, (value) => {
    const typed = typeof value === "string" ? plainText(value).replace(/[_ ]/g, "-") : "";
    return words.find((word) => word === typed) ??
      refuse("has an unknown value", value, suggest(typed, words));
  });
}

/** A name or a path, kept as typed. */
export const text = leaf(SCALAR, (value) => {
  const isText = typeof value === "number" || typeof value === "string" && value !== "";
  return isText ? String(value) : refuse("needs text", value);
});

export const byteSize = leaf(SCALAR, (value) => {
  const bytes = parseBytes(scalarText(value));
  return bytes ?? refuse(`needs a size, such as "2 GB"`, value);
});

/** The three that every study has anyway are read as null. */
export const polarization = leaf(SCALAR, (value) => {
  const word = plainText(scalarText(value));
  if (word === "left" || word === "right") return word;
  if (/^(p|s|unpolari[sz]ed)$/.test(word)) return null;
  return readAngle(value) ??
    refuse("needs left, right, or the angle of linear light from p toward s", value);
});

/** One value for both axes, or `[x₁, x₂]`. */
export function perAxis<T>(one: z.ZodType<T>) {
  return z.union([one.transform((value): [T, T] => [value, value]), z.tuple([one, one])]);
}

/** A list, or its only member. */
export function listOf<T>(one: z.ZodType<T>) {
  return z.union([one.transform((value) => [value]), z.array(one)]);
}
