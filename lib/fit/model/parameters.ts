/** The study's keys that a fit varies, each as a coordinate of order one that starts at zero. */
import { InputError } from "../../base/input_error.ts";
import { canonical } from "../../base/rounding.ts";
import * as math from "../../numerics/math.ts";
import { keyPath, type Override } from "../../study/load/overrides.ts";
import type { Settings } from "../../study/schema/study_schema.ts";
import { isMap, valueAt, writtenAt } from "../../study/values/located.ts";
import { inSi, type Quantity } from "../../study/values/values.ts";

export interface Parameter {
  /** As `--vary` takes it: `surface.rms`, `surface.correlation.0` or `epsilon.im`. */
  name: string;
  /** Of the study's key. */
  path: string[];
  /** Where that key holds two numbers: this one's place, and the first guess of both. */
  member?: { index: number; both: number[] };
  unit: "m" | "rad/m" | "deg" | "";
  /** Whether the coordinate is the value's logarithm. */
  isLogarithm: boolean;
  /** The first guess is at 0. */
  valueAt(coordinate: number): number;
}

/** Keys that set up the calculation or the measurement, and say nothing of the sample. */
const NOT_OF_SAMPLE =
  /^(wavelength|frequency|cutoff|levels|tolerance|seed|precision|(max_)?realizations|cones|directions|fields|polarizations|options|incidence)\b|\.(size|points|tiles|dimensions|shortest|scan_size|\w+_unit)$/;
const MEMBERS: Record<string, number> = { 0: 0, 1: 1, re: 0, im: 1 };
/** Degrees in a unit of an angle's coordinate. */
const ANGLE_SCALE = 30;
/** The most wavelengths in a unit of a thickness's coordinate: about a fringe of a dense film. */
const FRINGE = 1 / 6;

export const isQuantity = (value: unknown): value is Quantity =>
  isMap(value) && typeof value.value === "number" && typeof value.unit === "string";

export const unitOf = ({ unit }: Quantity): "m" | "rad/m" =>
  unit === "m" || unit === "lambda" ? "m" : "rad/m";

type Scale = Pick<Parameter, "isLogarithm" | "valueAt">;

/** Plain numbers that have a range, by the end of their names. The first that matches counts. */
const RANGES: [name: RegExp, low: number, high: number][] = [
  [/grown\.exponent$/, 1, 4],
  [/exponent$/, 1, Infinity],
  [/hurst$/, 0, 1],
  [/correlated$/, -1, 1],
  [/(^|\.)(n|k|im|incident_epsilon)$/, 0, Infinity],
];

/** The scale that keeps a key within its range. Undefined if the guess is not inside that range. */
function scaleOf(name: string, guess: number, unit: Parameter["unit"]): Scale | undefined {
  if (unit === "deg") return { isLogarithm: false, valueAt: (u) => guess + ANGLE_SCALE * u };
  const [low, high] = unit
    ? [0, Infinity]
    : RANGES.find(([key]) => key.test(name))?.slice(1) as number[] ?? [];
  if (low === undefined) {
    return { isLogarithm: false, valueAt: (u) => guess + Math.max(1, Math.abs(guess)) * u };
  }
  if (!(guess > low && guess < high)) return undefined;
  if (high === Infinity) {
    return { isLogarithm: low === 0, valueAt: (u) => low + (guess - low) * math.exp(u) };
  }
  const odds = (high - guess) / (guess - low);
  return { isLogarithm: false, valueAt: (u) => low + (high - low) / (1 + odds * math.exp(-u)) };
}

function parametersOf(typed: string, settings: Settings, wavelength: number): Parameter[] {
  const place = `--vary ${typed}`;
  const refuse = (cause: string): never => {
    throw new InputError(`${place}: ${cause}`);
  };
  if (typed.includes("=")) refuse("name the key alone, and give its first guess with --set");
  const [, head, part] = /^(.*?)(?:(?<!layers|parts)\.(0|1|re|im))?$/s.exec(typed.toLowerCase())!;
  const path = keyPath(head, writtenAt(place, null));
  const [key, name] = [path.at(-1)!, path.join(".")];
  if (NOT_OF_SAMPLE.test(name)) refuse(`${name} does not describe the sample, so it is not fitted`);
  const value = valueAt(settings, path) ??
    refuse(`the study has no ${name}: give a first guess there, or with --set ${name}=VALUE`);
  const isComplex = isMap(value) && "re" in value;
  const members = isComplex ? [value.re, value.im] : Array.isArray(value) ? value : [value];
  const numbers = members.map((one) =>
    isQuantity(one) ? inSi(one, wavelength) : typeof one === "number" ? one : refuse(
      `${name} is not a number` +
        (isMap(one) ? `: name a key under it, as in ${name}.${Object.keys(one)[0]}` : ""),
    )
  );
  const unit = isQuantity(members[0]) ? unitOf(members[0]) : key === "rotation" ? "deg" : "";
  const make = (index?: number): Parameter => {
    const suffix = index === undefined ? undefined : isComplex ? ["re", "im"][index] : `${index}`;
    const [own, guess] = [suffix ? `${name}.${suffix}` : name, numbers[index ?? 0]];
    const scale = scaleOf(own, guess, unit) ??
      refuse(`the first guess, ${guess}, must lie inside the key's range: give one with --set`);
    if (key === "thickness" && guess > FRINGE * wavelength) {
      scale.isLogarithm = false;
      scale.valueAt = (u) => guess * math.exp(u * FRINGE * wavelength / guess);
    }
    const member = index === undefined ? undefined : { index, both: numbers };
    return { name: own, path, member, unit, ...scale };
  };
  if (part !== undefined) {
    return numbers.length === 2 ? [make(MEMBERS[part])] : refuse(`${name} is one number`);
  }
  // Equal axes stay equal, and a real ε stays real.
  const isOne = numbers.length === 1 || numbers[1] === (isComplex ? 0 : numbers[0]);
  return isOne ? [make()] : [make(0), make(1)];
}

/**
 * The parameters that `--vary` names. A key with two different numbers gives two.
 *
 * @throws {InputError} if a key is unknown, has no numeric value, or is named twice.
 */
export function readParameters(
  keys: string[],
  settings: Settings,
  wavelength: number,
): Parameter[] {
  const parameters = keys.flatMap((text) => text.split(","))
    .flatMap((typed) => parametersOf(typed.trim(), settings, wavelength));
  const overlap = (a: Parameter, b: Parameter) =>
    a.name === b.name || `${a.path}` === `${b.path}` && !(a.member && b.member);
  const twice = parameters.find((a, i) => parameters.slice(0, i).some((b) => overlap(a, b)));
  if (twice) throw new InputError(`--vary: ${twice.name} is named twice`);
  return parameters;
}

export const valuesAt = (parameters: Parameter[], at: number[]): number[] =>
  parameters.map((parameter, i) => canonical(parameter.valueAt(at[i])));

/** A number as a study's key takes it. */
export const typedValue = (value: number, unit: Parameter["unit"]): string | number =>
  unit === "m" || unit === "rad/m" ? `${value} ${unit}` : value;

/** The layer that gives the parameters these values, each number written by `write`. */
export function layerOf(parameters: Parameter[], values: number[], write = typedValue): Override[] {
  const byKey = Map.groupBy(parameters.keys(), (i) => parameters[i].path.join("."));
  return Array.from(byKey, ([key, own]) => {
    const { path, member, unit } = parameters[own[0]];
    const value = member
      ? own.reduce((both, i) => both.with(parameters[i].member!.index, values[i]), member.both)
        .map((one) => write(one, unit))
      : write(values[own[0]], unit);
    return { ...writtenAt(`--vary ${key}`, value), path };
  });
}
