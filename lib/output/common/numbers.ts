/** Numbers for people to read. */
import * as math from "../../numerics/math.ts";
import { unitFor } from "../../base/lengths.ts";
import { significant } from "../../base/rounding.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { Estimate } from "../../statistics/ensemble.ts";

export function powerOfTen(exponent: number): string {
  return "10" + [...String(exponent)].map((digit) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[Number(digit)] ?? "⁻").join("");
}

/** With a true minus sign, no trailing zeros, and a power of ten when very large or small. */
export function showNumber(value: number, digits = 4): string {
  const rounded = significant(value, digits);
  const size = Math.abs(rounded);
  if (size === 0 || !Number.isFinite(size) || (size >= 1e-4 && size < 1e6)) {
    return String(rounded).replace("-", "−");
  }
  const [mantissa, exponent] = rounded.toExponential().split("e");
  return `${mantissa.replace("-", "−")}×${powerOfTen(Number(exponent))}`;
}

/** An X-ray's ε is all in its difference from 1, which four digits would lose. */
export function showComplex([re, im]: Complex): string {
  const isNearOne = re !== 1 && Math.abs(re - 1) < 1e-3;
  return (isNearOne ? `1 ${re < 1 ? "−" : "+"} ${showNumber(Math.abs(re - 1))}` : showNumber(re)) +
    (im === 0 ? "" : ` + ${showNumber(im)}i`);
}

/** A figure keeps the nanometre up to 2000 of it, so that a wavelength reads 1550 nm. */
export function figureUnit(metres: number): ReturnType<typeof unitFor> {
  return unitFor(metres, Math.abs(metres) < 2e-6 ? 2 : 1);
}

/** The length per which to give a wave number in rad/m: the micrometre, unless that is far too short. */
export function unitOfWaveNumber(q: number): ReturnType<typeof unitFor> {
  return q >= 1e5 || q === 0 ? ["µm", 1e-6] : q >= 1e3 ? ["mm", 1e-3] : ["m", 1];
}

export const showLength = (metres: number): string => showLengthTo(metres);

export function showLengthTo(metres: number, digits?: number): string {
  const [name, unit] = figureUnit(metres);
  return `${showNumber(metres / unit, digits)} ${name}`;
}

/** Values that agree to this many digits differ only by rounding. */
const ALL_DIGITS = 12;

/** The digits that tell the values apart, or undefined if the `usual` number of them does. */
export function tellingDigits(values: number[], usual = 4): number | undefined {
  const kinds = (digits: number) => new Set(values.map((one) => significant(one, digits))).size;
  const all = kinds(ALL_DIGITS);
  let digits = usual;
  while (kinds(digits) < all) digits++;
  return digits > usual ? digits : undefined;
}

/** The value to as many places as two digits of its error need. */
export function showEstimate(estimate: Estimate | null): string {
  if (!estimate) return "—";
  const { value, stderr } = estimate;
  if (!stderr) return showNumber(value, 6);
  const order = (size: number) => Math.floor(math.log10(size));
  const size = order(Math.max(Math.abs(value), stderr));
  const power = size < -4 ? size : 0;
  const places = Math.min(12, Math.max(0, 1 + power - order(stderr)));
  const both = [value, stderr].map((part) => (part / math.pow(10, power)).toFixed(places)).join(
    " ± ",
  );
  return power ? `(${both.replace("-", "−")})×${powerOfTen(power)}` : both.replace("-", "−");
}

export function showPercent(share: number): string {
  return `${showNumber(100 * share, 2)}%`;
}
