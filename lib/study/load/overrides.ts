/**
 * A study is built in layers: what it extends, its own keys, a profile, `--set`, and a sweep's
 * values. Each layer is a list of overrides, and each value remembers where it was written.
 */
import { quote } from "../../base/text.ts";
import { Keys, shapeOf } from "../values/keys.ts";
import {
  child,
  fail,
  isMap,
  type Located,
  members,
  scalarText,
  startsWith,
  valueAt,
} from "../values/located.ts";
import { GRATING_KEYS, SCAN_KEYS, settingsSchema, SPECTRUM_KEYS } from "../schema/study_schema.ts";

/** A value for one key. Null removes the key. */
export interface Override extends Located {
  path: string[];
  /** Whether it stands in a map that was written as a layer's whole `bottom`. */
  inBottom?: boolean;
}

const KEYS = new Keys(shapeOf(settingsSchema), ["sweep", "extends"]);

/** The path that a dotted key names under `above`. A number picks a member of a list. */
export function keyPath(dotted: string, source: Located, above: string[] = []): string[] {
  return dotted.split(".").reduce((path, key) => {
    const isIndex = /^\d+$/.test(key) &&
      ["layers", "parts", "cones", "directions", "vertical"].includes(path.at(-1)!);
    return isIndex ? [...path, key] : KEYS.step(path, key, source);
  }, above);
}

/** Whether a map at `path` holds keys of the study, rather than being one value. */
export function isSection(path: string[]): boolean {
  return KEYS.isSection(path);
}

/** One override for each innermost key, so that maps merge while lists and scalars replace. */
export function flatten(source: Located, path: string[] = []): Override[] {
  if (!isMap(source.value) || !isSection(path)) {
    return [{ path, value: KEYS.fold(source, path), locate: source.locate }];
  }
  const overrides = members(source, path.join("."))
    .flatMap(([key, inner]) => flatten(inner, keyPath(key, inner, path)));
  const seen = new Set<string>();
  for (const override of overrides) {
    const key = override.path.join(".");
    if (seen.has(key)) fail(override, [], `duplicate key ${quote(key)}`, "key");
    seen.add(key);
  }
  return path.at(-1) === "bottom"
    ? overrides.map((one) => ({ ...one, inBottom: true }))
    : overrides;
}

const RIVALS: Record<string, string[]> = {
  epsilon: ["n", "k", "material"],
  material: ["epsilon", "n", "k"],
  n: ["epsilon", "material"],
  realizations: ["precision", "max_realizations"],
  precision: ["realizations"],
  wavelength: ["frequency"],
  frequency: ["wavelength"],
  depth: ["amplitude"],
  amplitude: ["depth"],
  spectrum: GRATING_KEYS,
  file: GRATING_KEYS,
};

const SHAPE_KEYS: string[] = Object.values(SPECTRUM_KEYS).flat();

const spectrumName = (value: unknown) => scalarText(value).toLowerCase().replace(/[_ ]/g, "-");

/**
 * The keys of lower layers that an override displaces: other ways to say the same thing, and keys
 * that would change their meaning under it. `below` is the value of those layers.
 */
export function displacedBy(
  { path, value }: Pick<Override, "path" | "value">,
  below?: unknown,
): string[][] {
  if (value === null || path[0] === "options") return [];
  const at = path.includes("material") ? path.indexOf("material") : path.length - 1;
  const [parent, key] = [path.slice(0, at), path[at]];
  const earlier = valueAt(below, [...parent, "spectrum"]);
  const rivals = [...RIVALS[key] ?? []];
  if (key === "file") {
    rivals.push("spectrum", ...SHAPE_KEYS.filter((other) => !SCAN_KEYS.includes(other)));
    // The size of a drawn surface must not be taken for the scan's.
    if (earlier !== undefined) rivals.push("size", "points");
  }
  if (key === "grating") {
    rivals.push("spectrum", ...SHAPE_KEYS, ...SCAN_KEYS, "size", "points", "dimensions");
  }
  const name = spectrumName(value);
  const kept = valueAt(SPECTRUM_KEYS, [name]) as string[] | undefined;
  if (key === "spectrum" && kept) {
    rivals.push(...[...SHAPE_KEYS, ...SCAN_KEYS].filter((other) => !kept.includes(other)));
    // These two have an rms of their own, which another spectrum's must not rescale.
    const isNew = earlier !== undefined && spectrumName(earlier) !== name;
    if (isNew && ["table", "sum"].includes(name)) rivals.push("rms");
  }
  return rivals.map((rival) => [...parent, rival]);
}

/** `base` with one more layer. */
export function applyLayer(base: Located, layer: Override[]): Located {
  let value = base.value;
  for (const override of layer) {
    for (const path of displacedBy(override, base.value)) {
      value = put(value, { ...override, path, value: null });
    }
  }
  for (const override of layer) value = put(value, override);
  const written = layer.filter((override) => override.value !== null);
  return {
    value,
    locate(path, part) {
      const over = written.findLast((override) => startsWith(path, override.path));
      if (over) return over.locate(path.slice(over.path.length), part);
      const opener = valueAt(base.value, path) === undefined && path.length > 0 &&
        written.find((override) => startsWith(override.path, path));
      return opener ? opener.locate([], "key") : base.locate(path, part);
    },
  };
}

/** The words for a `bottom` that tie it to another interface, and the maps that keep that tie. */
const RELATIONS = { same: "correlated: 1", grown: "grown: { relaxation: … }" };

/** One key under such a word would turn it into an independent interface, and nobody would see. */
function checkRelation(into: unknown, override: Override, depth: number): void {
  const [{ path, inBottom }, word] = [override, scalarText(into).trim().toLowerCase()];
  const [key, kept] = [path[depth], valueAt(RELATIONS, [word])];
  if (!kept || inBottom || path[0] === "options") return;
  if (["correlated", "grown", "file"].includes(key)) return;
  const message = `${path.join(".")} would make an interface that is "${word}" independent: ` +
    `write its bottom as a map, { ${kept}, ${key}: … }, or { ${key}: … } if that is meant`;
  fail(override, [], message, "key");
}

/** A copy of `into` with the override's value. A key under a list is set in each member. */
function put(into: unknown, override: Override, depth = 0): unknown {
  const { path, value } = override;
  if (depth === path.length) return value;
  const key = path[depth];
  if (/^\d+$/.test(key) && path[0] !== "options") {
    if (!Array.isArray(into) || Number(key) >= into.length) {
      const list = path.slice(0, depth).join(".");
      fail(override, [], `${list} has no member ${key}; they are counted from 0`, "key");
    }
    return into.with(Number(key), put(into[Number(key)], override, depth + 1))
      .filter((member) => member !== null);
  }
  if (Array.isArray(into)) return into.map((member) => put(member, override, depth));
  if (value === null && !isMap(into)) return into;
  if (path[depth - 1] === "bottom") checkRelation(into, override, depth);
  const short = path[depth - 1] === "material" && typeof into === "string";
  const map: Record<string, unknown> = isMap(into) ? { ...into } : short ? { file: into } : {};
  map[key] = put(valueAt(map, [key]), override, depth + 1);
  if (map[key] === null || map[key] === undefined) delete map[key];
  return map;
}

/** `source` without some keys of its map, and those keys' values. Letter case is ignored. */
export function takeKeys(
  source: Located,
  name: string,
  keys: string[],
): { rest: Located; taken: Record<string, Located | undefined> } {
  const taken: Record<string, Located> = {};
  const rest = members(source, name).filter(([typed]) => {
    const key = typed.trim().toLowerCase();
    if (!keys.includes(key)) return true;
    if (key in taken) fail(source, [typed], `duplicate key ${quote(typed)}`, "key");
    taken[key] = child(source, typed);
  });
  const value = Object.fromEntries(rest.map(([key, inner]) => [key, inner.value]));
  return { rest: { value, locate: source.locate }, taken };
}
