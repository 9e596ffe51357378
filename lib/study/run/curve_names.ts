/** What the user set that tells one figure's curves apart, where their results do not show it. */
import { showLength, showNumber } from "../../output/common/numbers.ts";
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

/** `along` lists keys that a curve may run along: the first that is swept, with those zipped to it. */
export function curveNames(sources: Source[], along: string[] = []): string[] {
  const all = sources.flatMap((source) =>
    source.resolved.points.map((point) => ({ source, settings: settingsOf(source, point, along) }))
  );
  const varies = (key: string) => new Set(all.map(({ settings }) => settings.get(key))).size > 1;
  return all.map(({ source: { label, resolved: { axes } }, settings }) => {
    const isShown = (key: string) =>
      varies(key) && (label === undefined || axes.some((axis) => axis.key === key));
    const texts = [...settings].filter(([key]) => isShown(key)).map(([, text]) => text);
    return [...label ? [label] : [], ...texts].join(", ");
  });
}

function settingsOf({ study, resolved }: Source, point: Point, along: string[]) {
  const groups = study.sweep.map((group) => group.map(({ path }) => path.join(".")));
  const running = along.map((key) => groups.find((group) => group.includes(key))).find(Boolean);
  const swept = resolved.axes.map(({ key }) => key);
  const settings = new Map<string, string>();
  for (const key of SOLVER_KEYS) {
    const value = valueAt(study.settings.value, key.split(".")) ??
      (key === "method" ? "auto" : undefined);
    if (value === undefined || swept.includes(key)) continue;
    settings.set(key, `${key} ${String(value).trim().toLowerCase()}`);
  }
  resolved.axes.forEach(({ key, unit }, i) => {
    if (running?.includes(key) || DESCRIBED.test(key)) return;
    settings.set(key, `${key} ${showValue(point.values[i], unit)}`);
  });
  return settings;
}

function showValue(value: number | string, unit: string): string {
  if (typeof value === "string") return value;
  return unit === "m" ? showLength(value) : `${showNumber(value, 9)} ${unit}`.trim();
}
