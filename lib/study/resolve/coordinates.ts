/** The swept values of each point, as tables and folder names give them, whatever their spelling. */
import { foldedName } from "../../base/file_names.ts";
import { canonical, significant } from "../../base/rounding.ts";
import { digest } from "../../engine/store/digest.ts";
import { tellingDigits } from "../../output/common/numbers.ts";
import { type SweepAxis, type SweepPoint, usualDigits } from "../../output/common/request.ts";
import { isMap, valueAt } from "../values/located.ts";
import { plainName } from "../values/names.ts";
import type { Settings } from "../schema/study_schema.ts";
import { inSi, type Quantity } from "../values/values.ts";
import {
  formatFrequency,
  type Frequency,
  inBaseUnit,
  isFrequency,
} from "../../base/frequencies.ts";
import { formatLength } from "../../base/lengths.ts";
import { givesRadarFrequency } from "./wavelength.ts";

interface Coordinate {
  /** In SI units or degrees, if the value is one real number. */
  number?: number;
  unit: string;
  text: string;
  /** With the keys and digits that `text` leaves out, for where that would name two values. */
  longText: string;
  /** The same for two values only if they mean the same. */
  identity: string;
}

const words = (text: string): Coordinate => (
  { unit: "", text, longText: text, identity: JSON.stringify(text) }
);

function describeFrequency({ value, unit }: Frequency): Coordinate {
  const text = unit === "Hz" ? formatFrequency(value, 12).replace(" ", "") : `${value}${unit}`;
  return { ...words(text), number: value, unit };
}

/** A point's wavelength, and whether its study names lengths in nm and wave numbers in rad/µm. */
interface Scale {
  wavelength: number;
  isOptical: boolean;
}

function describe(value: unknown, key: string, scale: Scale): Coordinate {
  if (typeof value === "number") {
    const unit = /^(theta|phi|rotation|half_angle)$/.test(key) ? "deg" : "";
    return { ...words(String(value)), number: value, unit };
  }
  if (Array.isArray(value)) {
    const parts = value.map((part) => describe(part, key, scale));
    const isotropic = parts.length === 2 && parts[0].text === parts[1].text;
    return {
      ...isotropic ? parts[0] : words(parts.map(({ text }) => text).join("_") || "none"),
      longText: parts.map(({ longText }) => longText).join("_") || "none",
      identity: `[${parts.map(({ identity }) => identity)}]`,
    };
  }
  if (!isMap(value)) return words(String(value ?? "none"));
  if (key === "frequency" && isFrequency(value)) return describeFrequency(inBaseUnit(value));
  const { re, im, unit, file } = value;
  if (typeof re === "number" && typeof im === "number") {
    return im === 0 ? describe(re, key, scale) : words(`${re}${im < 0 ? "" : "+"}${im}i`);
  }
  if (typeof unit === "string" && typeof value.value === "number") {
    const si = inSi(value as unknown as Quantity, scale.wavelength);
    if (unit === "m" || unit === "lambda") {
      const text = scale.isOptical
        ? `${canonical(si * 1e9)}nm`
        : formatLength(si, 12).replace(" ", "").replace("µ", "u");
      return { ...words(text), number: si, unit: "m" };
    }
    const [name, size] = scale.isOptical ? ["rad_um", 1e6] : ["rad_m", 1];
    const text = `${significant(si / size, 6)}${name}`;
    return { ...words(`${canonical(si / size)}${name}`), number: si, unit: "rad/m", text };
  }
  const parts = Object.keys(value).sort().filter((name) => value[name] !== undefined)
    .map((name) => ({ name, ...describe(value[name], name, scale) }));
  return {
    unit: "",
    text: key === "material" ? String(file) : parts.map(({ text }) => text).join("_"),
    longText: parts.map(({ name, longText }) => `${name}_${longText}`).join("_"),
    identity: `{${parts.map(({ name, identity }) => `${name}:${identity}`)}}`,
  };
}

/** A task's option reaches it as it was typed, so no two spellings of one are the same. */
function describeOption(value: unknown, key: string, scale: Scale): Coordinate {
  const identity = JSON.stringify(value ?? null, (_, part) => {
    if (isMap(part)) return { map: Object.entries(part).sort(([a], [b]) => a < b ? -1 : 1) };
    return typeof part === "number" ? { number: String(part) } : part;
  });
  return { ...describe(value, key, scale), identity };
}

/** Each item's text, or its `longer` one where items that differ would share a file's name. */
function tellApart<Item extends Pick<Coordinate, "text" | "identity">>(
  items: Item[],
  longer: (item: Item) => string,
): Item[] {
  const shared = new Set<Item>();
  for (const alike of Map.groupBy(items, ({ text }) => foldedName(text)).values()) {
    if (alike.every(({ identity }) => identity === alike[0].identity)) continue;
    for (const item of alike) shared.add(item);
  }
  return items.map((item) => shared.has(item) ? { ...item, text: longer(item) } : item);
}

function withDigest({ text, identity }: Pick<Coordinate, "text" | "identity">): string {
  return `${text}-${digest(identity).slice(0, 12)}`;
}

/** A key under a list was set in each of its members, so the first speaks for them. */
function sweptValue(settings: Settings, path: string[]): unknown {
  return path.reduce<unknown>(
    (value, step) =>
      valueAt(value, Array.isArray(value) && !/^\d+$/.test(step) ? [0, step] : [step]),
    settings,
  );
}

/**
 * An axis holds numbers if all of its values are real numbers of one unit, and else text. Two
 * points get one folder only if all their swept values mean the same.
 */
export function sweepCoordinates(
  keys: string[][],
  points: { settings: Settings; wavelength: number }[],
): { axes: SweepAxis[]; points: SweepPoint[] } {
  const isOptical = !points.some(({ settings }) => givesRadarFrequency(settings));
  const columns = keys.map((path) => {
    const read = path[0] === "options" ? describeOption : describe;
    const column = points
      .map(({ settings, wavelength }) =>
        read(sweptValue(settings, path), path.at(-1)!, { wavelength, isOptical })
      );
    return tellApart(tellApart(column, ({ longText }) => longText), withDigest);
  });
  const numeric = columns.map((column) =>
    column.every(({ number, unit }) => number !== undefined && unit === column[0].unit)
  );
  const axes = keys.map((path, i): SweepAxis => {
    const [key, unit] = [path.join("."), numeric[i] ? columns[i][0].unit : ""];
    const numbers = numeric[i] ? columns[i].map(({ number }) => number!) : [];
    const digits = tellingDigits(numbers, usualDigits(unit));
    return digits ? { key, unit, digits } : { key, unit };
  });
  const rows = points.map((_, at) => {
    const row = columns.map((column) => column[at]);
    return {
      text: row.map(({ text }, i) => `${axes[i].key}_${text}`).join("__"),
      identity: row.map(({ identity }) => identity).join(),
      values: row.map(({ number, text }, i) => numeric[i] ? number! : text),
    };
  });
  return {
    axes,
    points: tellApart(rows, withDigest)
      .map(({ text, values }) => ({ folder: text && plainName(text), values })),
  };
}
