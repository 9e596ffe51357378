/** What the figures of a sweep share: their axis, their families of curves and their caption. */
import { interpolateViridis } from "d3-scale-chromatic";
import { formatFrequency, hertzUnit } from "../../base/frequencies.ts";
import type { Average, Estimate } from "../../statistics/ensemble.ts";
import type { Judged } from "../common/checks.ts";
import { figureUnit, showLength, showLengthTo, showNumber } from "../common/numbers.ts";
import {
  type SweepAxis,
  type SweepPoint,
  type SweepRequest,
  usualDigits,
} from "../common/request.ts";
import { type Axis, fitRange, paddedRange } from "../draw/axes.ts";
import { COLOURS, type Curve } from "../draw/line_chart.ts";
import {
  describeGrid,
  describeIncidence,
  describeLight,
  describeSeries,
} from "../figures/caption.ts";
import { sharedSurface } from "../figures/caption.ts";
import { mediaOf } from "../figures/series.ts";

/** More families of curves than this are named at even steps, and the rest lie between in colour. */
const MOST_NAMED = 12;

/** Other keys that are zipped with one of these mostly follow from it. */
const SPECTRAL = ["wavelength", "frequency"];

/** What a figure calls the usual swept keys, and their symbols. Others go by their own names. */
const KEY_NAMES = new Map<string, [name: string, symbol: string]>([
  ["incidence.theta", ["angle of incidence", "θ₀"]],
  ["incidence.phi", ["azimuth of incidence", "φ₀"]],
  ["wavelength", ["wavelength", "λ"]],
  ["frequency", ["frequency", "f"]],
  ["epsilon", ["permittivity", "ε"]],
  ["surface.rms", ["rms height", "δ"]],
  ["surface.correlation", ["correlation length", "a"]],
  ["surface.size", ["surface size", "L"]],
  ["film.thickness", ["film thickness", "d"]],
]);

/** How many text values an axis has room to name, and to number, and how many a caption lists. */
const TEXT_ROOM = { named: 4, numbered: 12, listed: 24 };

/**
 * How a sweep is plotted: against the axis with the most values, or the `preferred` one if that
 * varies. Other axes make families, each with its label and its points in order along x.
 */
export function sweepLayout(
  { axes, points }: SweepRequest,
  averages: Average[],
  preferred?: string,
): { key: string; x: Axis; positions: number[]; families: [string, number[]][]; caption: string } {
  const column = (axis: number) => points.map(({ values }) => values[axis]);
  const numeric = (axis: number) => column(axis).every((value) => typeof value === "number");
  const variety = (...some: number[]) =>
    new Set(points.map(({ values }) => JSON.stringify(some.map((axis) => values[axis])))).size;
  const rank = (axis: number) =>
    axes[axis].key === preferred && variety(axis) > 1
      ? points.length + 1
      : variety(axis) + (numeric(axis) ? 0.5 : 0) + (SPECTRAL.includes(axes[axis].key) ? 0.25 : 0);
  const indices = axes.map((_, axis) => axis);
  const [main] = indices.toSorted((a, b) => rank(b) - rank(a));
  // An axis that is zipped with the main one makes no families.
  const others = indices.filter((axis) => variety(main, axis) > variety(main));
  // Snapping moves the angles from those that were asked for.
  const angle = (["theta", "phi"] as const).find((name) => axes[main].key === `incidence.${name}`);
  const used = angle && averages.map(({ ensemble }, n) => {
    const found = ensemble.problem.incidence[angle];
    return found + 360 * Math.round((Number(points[n].values[main]) - found) / 360);
  });
  const { axis: x, positions, note } = sweptAxis(axes[main], used ?? column(main));
  const symbols = others.map((i) => ({
    ...axes[i],
    key: KEY_NAMES.get(axes[i].key)?.[1] ?? axes[i].key,
  }));
  const families = [...Map.groupBy(
    points.map((_, n) => n).sort((a, b) => positions[a] - positions[b]),
    (n) => pointLabel(symbols, others.map((i) => points[n].values[i])),
  )];
  const { key } = axes[main];
  const shared = [describeLight, mediaOf, describeIncidence, sharedSurface(averages), describeGrid];
  const caption = [describeSeries(averages, shared), note].filter(Boolean).join(" ");
  return { key: KEY_NAMES.get(key)?.[0] ?? key, x, positions, families, caption };
}

export function familyStyles(families: [string, number[]][]): { label: string; colour: string }[] {
  return families.map(([label], f) => ({
    label: f % Math.ceil(families.length / MOST_NAMED) === 0 ? label : "",
    colour: families.length > COLOURS.length
      ? interpolateViridis(0.9 * f / (families.length - 1))
      : COLOURS[f],
  }));
}

/** A family's points, crossed out where they are known to be wrong. `read` takes a point's index. */
export function familyCurve(
  averages: Judged[],
  positions: number[],
  members: number[],
  read: (n: number) => Estimate | null | undefined,
): Pick<Curve, "x" | "y" | "stderr" | "crossed"> {
  const estimates = members.map((n) => read(n));
  return {
    x: members.map((n) => positions[n]),
    y: estimates.map((estimate) => estimate?.value ?? NaN),
    stderr: estimates.map((estimate) => estimate?.stderr ?? NaN),
    crossed: members.map((n) => averages[n].wrong.length > 0),
  };
}

/** Values that are text are as in folders, which may have a radar's lengths in nm and rad/µm. */
function readable(text: string): string {
  return text.replace(/(?<=^|_)(\d{5,}(\.\d+)?)nm(?=_|$)/g, (_, nm) => showLength(nm / 1e9))
    .replace(
      /(?<=^|_)(0\.00\d+|[\d.]+e-\d+)rad_um(?=_|$)/g,
      (_, q) => `${showNumber(q * 1e6)} rad/m`,
    );
}

/** A point as people read it: "surface.rms = 11.45 nm, epsilon = −7.5". */
export function pointLabel(axes: SweepAxis[], values: SweepPoint["values"]): string {
  return axes.map(({ key, unit, digits = usualDigits(unit) }, i) => {
    const value = values[i];
    if (typeof value === "string") return `${key} = ${readable(value)}`;
    if (unit === "Hz") return `${key} = ${formatFrequency(value, digits)}`;
    if (unit === "m") return `${key} = ${showLengthTo(value, digits)}`;
    return `${key} = ${showNumber(value, digits)} ${unit}`.trim();
  }).join(", ");
}

/** Numbers go on a linear axis, or a logarithmic one if they span decades. Text goes in a row. */
function sweptAxis(
  { key, unit }: SweepAxis,
  values: SweepPoint["values"],
): { axis: Axis; positions: number[]; note?: string } {
  const words =
    KEY_NAMES.get(key)?.join(" ").replace(/^(?!rms)./, (first) => first.toUpperCase()) ?? key;
  if (values.every((value) => typeof value === "number")) {
    const sorted = values.toSorted((a, b) => a - b);
    const [name, size] = unit === "m"
      ? figureUnit(sorted.at(-1)!)
      : unit === "Hz"
      ? hertzUnit(sorted.at(-1)!)
      : [unit, 1];
    const positions = values.map((value) => value / size);
    const log = sorted[0] > 0 && sorted.at(-1)! < 1e5 * sorted[0] &&
      sorted.at(-1)! > 5 * sorted[sorted.length >> 1];
    const label = name ? `${words} (${name})` : words;
    return {
      axis: { label, range: log ? fitRange(positions, log) : paddedRange(positions), log },
      positions,
    };
  }
  const kinds = [...new Set(values)];
  const names = kinds.map((kind) => readable(String(kind)));
  const range = [-0.5, names.length - 0.5] as const;
  const positions = values.map((value) => kinds.indexOf(value));
  if (names.length <= TEXT_ROOM.named) {
    const ticks = names.map((label, at) => ({ at, label }));
    return { axis: { label: words, range, ticks }, positions };
  }
  const ticks = names.map((_, at) => ({ at, label: String(at + 1) }))
    .filter(({ at }) => at % Math.ceil(names.length / TEXT_ROOM.numbered) === 0);
  const note = names.length <= TEXT_ROOM.listed
    ? `Along the axis: ${names.map((name, at) => `(${at + 1}) ${name}`).join(", ")}.`
    : `The values of ${key} are numbered in the order of sweep.csv.`;
  return { axis: { label: `${words}, numbered in the caption`, range, ticks }, positions, note };
}
