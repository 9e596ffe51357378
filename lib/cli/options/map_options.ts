/** The flags that say how to read a height map, shared by the commands that read one. */
import { DECIMALS } from "../../formats/table/cells.ts";
import { readHeightMap } from "../../formats/maps/formats.ts";
import { type MetricMap, requireMetric } from "../../formats/maps/height_map.ts";
import { LIMITS } from "../../base/limits.ts";
import { LAYOUTS, type MapOptions } from "../../formats/maps/common/raw_map.ts";
import { readInputFile } from "../../formats/read_file.ts";
import { quote } from "../../base/text.ts";
import { LENGTH_UNITS, lengthUnit, parseLength, splitQuantity } from "../../base/units.ts";
import { InputError } from "../../base/input_error.ts";
import type { Pair } from "../../numerics/complex.ts";
import { implausibilities } from "../../scan/plausibility.ts";
import { type Values, warn } from "./command.ts";
import { isRadar } from "../../base/frequencies.ts";

export const MAP_OPTIONS = {
  size: { value: "LENGTH", help: "The map's size, points × spacing: 10um, or 10um,5um" },
  "height-unit": { value: "UNIT", help: "The unit of the file's heights: nm, um, lambda, …" },
  "lateral-unit": { value: "UNIT", help: "The unit of the file's coordinates" },
  channel: { value: "NAME", help: "The title or number of the channel that holds the heights" },
  layout: { value: "KIND", help: `What a table of numbers is: ${LAYOUTS.join(", ")}` },
  decimal: { value: "MARK", help: `A text file's decimal mark: ${DECIMALS.join(" or ")}` },
} as const;

/** Lengths may be in `lambda` if the wavelength, in metres, is given. */
export function parseMapOptions(
  flags: Values<typeof MAP_OPTIONS>,
  wavelength?: number,
): MapOptions {
  const unit = (flag: "height-unit" | "lateral-unit") => {
    const text = flags[flag];
    if (text === undefined) return undefined;
    // A length will do too, for heights in a converter's counts.
    const metres = lengthUnit(text, wavelength) ?? parseLength(text, wavelength) ?? 0;
    if (metres > 0) return metres;
    throw refusal(`--${flag}`, `a unit (${LENGTH_UNITS})`, text);
  };
  return {
    size: flags.size === undefined ? undefined : parseSize(flags.size, wavelength),
    heightUnit: unit("height-unit"),
    lateralUnit: unit("lateral-unit"),
    channel: flags.channel,
    layout: parseChoice("--layout", flags.layout, LAYOUTS),
    decimal: parseChoice("--decimal", flags.decimal, DECIMALS),
  };
}

/** Whether a flag was given that only heights can have, which settles what kind of file it is. */
export function describesMap({ decimal: _, ...options }: MapOptions): boolean {
  return Object.values(options).some((value) => value !== undefined);
}

/** Reads a map in metres, and prints its warnings. Missing points are NaN. */
export async function loadMap(
  path: string,
  flags: Values<typeof MAP_OPTIONS>,
  wavelength?: number,
): Promise<MetricMap> {
  const options = parseMapOptions(flags, wavelength);
  const bytes = readInputFile(path, LIMITS.mapBytes);
  const map = requireMetric(await readHeightMap(bytes, path, options), path);
  const doubts = implausibilities(map, wavelength !== undefined && isRadar(wavelength));
  for (const warning of [...map.warnings, ...doubts]) warn(`${path}: ${warning}`);
  return map;
}

/** The value of a flag such as `--wavelength`, in metres. */
export function parseLengthFlag(flag: string, text: string, wavelength?: number): number {
  const metres = parseLength(text, wavelength) ?? 0;
  if (metres > 0 && Number.isFinite(metres)) return metres;
  throw refusal(flag, "a positive length with a unit, such as 500nm or 2.5um", text);
}

/** `10um`, `10um,5um`, `10um x 5um` or `10x5um`. */
function parseSize(text: string, wavelength?: number): Pair {
  const sides = text.split(/[x×]|(?<!\d),/i).map((side) => side.trim());
  if (sides.length > 2) throw refusal("--size", "one length or two, such as 10um,5um", text);
  if (sides.length === 2 && splitQuantity(sides[0])?.unit === "") {
    sides[0] += splitQuantity(sides[1])?.unit ?? "";
  }
  const [first, second = first] = sides.map((side) => parseLengthFlag("--size", side, wavelength));
  return [first, second];
}

export function parseChoice<T extends string>(
  flag: string,
  text: string | undefined,
  of: readonly T[],
) {
  const choice = of.find((name) => name === text?.toLowerCase());
  if (text !== undefined && !choice) throw refusal(flag, `one of ${of.join(", ")}`, text);
  return choice;
}

function refusal(flag: string, wanted: string, text: string): InputError {
  const hint = /lambda|λ/i.test(text) ? "; lambda needs --wavelength" : "";
  return new InputError(`${flag} needs ${wanted}: got ${quote(text)}${hint}`);
}
