/** What the user set that tells one figure's curves apart, where their results do not show it. */
import { showLengthTo, showNumber } from "../../output/common/numbers.ts";
import type { SweepAxis } from "../../output/common/request.ts";
import type { Study } from "../load/load.ts";
import type { Point, ResolvedStudy } from "../resolve/point.ts";
import { valueAt } from "../values/located.ts";

/** They set studies apart. Left out, their resolved values may change along one curve. */
const SOLVER_KEYS = ["method", "cutoff", "domain", "levels", "surface.size", "surface.points"];

/** A figure describes these from its results. */
const DESCRIBED = /^(epsilon|n|k|material|wavelength|frequency|incidence)\b/;

export interface Source {
  study: Study;
  resolved: ResolvedStudy;
  /** From the figure's `labels`. It stands for the study's solver keys. */
  label?: string;
}

/**
 * `along` lists keys that a curve may run along: the first that is swept, with those zipped to it.
 * Studies that sweep none of them are joined along the first in which they differ.
 */
export function curveNames(sources: Source[], along: string[] = []): string[] {
  const across = along.find((key) => new Set(sources.map((one) => writtenText(one, key))).size > 1);
  const all = sources.flatMap((source) =>
    source.resolved.points
      .map((point) => ({ source, settings: settingsOf(source, point, along, across) }))
  );
  const varies = (key: string) => new Set(all.map(({ settings }) => settings.get(key))).size > 1;
  return all.map(({ source: { label, resolved: { axes } }, settings }) => {
    const isShown = (key: string) =>
      varies(key) && (label === undefined || axes.some((axis) => axis.key === key));
    const texts = [...settings].filter(([key]) => isShown(key)).map(([, text]) => text);
    return [...label ? [label] : [], ...texts].join(", ");
  });
}

function settingsOf(source: Source, point: Point, along: string[], across?: string) {
  const { study, resolved: { axes } } = source;
  const groups = study.sweep.map((group) => group.map(({ path }) => path.join(".")));
  const running = along.map((key) => groups.find((group) => group.includes(key))).find(Boolean);
  // Only a figure that joins results needs the surface's keys: the others describe each surface.
  const surface = along.length > 0
    ? Object.keys(valueAt(study.settings.value, ["surface"]) ?? {})
    : [];
  const ofSurface = surface.map((key) => `surface.${key}`).filter((key) =>
    running || key !== across
  );
  const settings = new Map<string, string>();
  for (const key of [...SOLVER_KEYS, ...ofSurface]) {
    const text = writtenText(source, key) ?? (key === "method" ? "auto" : undefined);
    if (text === undefined || axes.some((axis) => axis.key === key)) continue;
    settings.set(key, `${key} ${text}`);
  }
  axes.forEach((axis, i) => {
    if (running?.includes(axis.key) || DESCRIBED.test(axis.key)) return;
    settings.set(axis.key, `${axis.key} ${showValue(point.values[i], axis)}`);
  });
  return settings;
}

function writtenText({ study }: Source, key: string): string | undefined {
  const value = valueAt(study.settings.value, key.split(".")) ?? undefined;
  if (value === undefined) return undefined;
  const text = typeof value === "object"
    ? JSON.stringify(value).replaceAll('"', "")
    : String(value);
  return SOLVER_KEYS.includes(key) ? text.trim().toLowerCase() : text.trim();
}

function showValue(value: number | string, { unit, digits }: SweepAxis): string {
  if (typeof value === "string") return value;
  return unit === "m" ? showLengthTo(value, digits) : `${showNumber(value, 9)} ${unit}`.trim();
}
