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
    source.resolved.points.map((point) => settingsOf(source, point, along))
  );
  const varies = (key: string) => all.some((one) => one.get(key) !== all[0].get(key));
  return all.map((one) =>
    [...one].filter(([key]) => varies(key)).map(([, text]) => text).join(", ")
  );
}

function settingsOf({ study, resolved, label }: Source, point: Point, along: string[]) {
  const groups = study.sweep.map((group) => group.map(({ path }) => path.join(".")));
  const running = along.map((key) => groups.find((group) => group.includes(key))).find(Boolean);
  const swept = resolved.axes.map(({ key }) => key);
  const settings = new Map<string, string>(label === undefined ? [] : [["", label]]);
  for (const key of label === undefined ? SOLVER_KEYS : []) {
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
