/** What the user set that tells one figure's curves apart, where their results do not show it. */
import { showLengthTo, showNumber, tellingDigits } from "../../output/common/numbers.ts";
import type { SweepAxis } from "../../output/common/request.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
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

/** An energy curve runs along the first of these that is swept, with the keys that are zipped to it. */
const ROUGHNESS_KEYS = ["surface.rms", "surface.correlation", "surface"];
const [RMS, CORRELATION] = ROUGHNESS_KEYS;
const INTERFACE_KEYS = [["surface", "grown"], ["film"], ["layers"]];

/** Each key's value, as text. */
type Settings = Map<string, string>;
type WithCorrelation = Extract<Spectrum, { correlation: unknown }>;

/** For a figure that gives each point a curve, and describes its surface. */
export function curveNames(sources: Source[]): string[] {
  return namesOf(sources, settingsOf);
}

/**
 * For a figure that joins the points of one name along δ/a. Studies that sweep no roughness are
 * joined along the rms height, or if all have the same, along the correlation length.
 */
export function energyCurveNames(sources: Source[]): string[] {
  const all = sources.flatMap(({ resolved }) => resolved.points);
  const spectra = spectrumSettings(all);
  const kinds = (points: Point[], ...keys: string[]) =>
    new Set(points.map((one) => keys.map((key) => spectra.get(one)!.get(key)).join())).size;
  const across = kinds(all.filter(({ realizations }) => realizations > 0), RMS) > 1
    ? RMS
    : CORRELATION;
  const runs = new Map(sources.map((source) => {
    const { study: { sweep }, resolved: { points } } = source;
    const groups = sweep.map((group) => group.map(({ path }) => path.join(".")));
    const keys = ROUGHNESS_KEYS.map((key) => groups.find((group) => group.includes(key)))
      .find(Boolean) ?? [across];
    if (!keys.includes("surface")) return [source, keys];
    // Whole surfaces that cross heights with correlation lengths make a curve for each length.
    const isCrossed = kinds(points, RMS) > 1 &&
      kinds(points, RMS, CORRELATION) > kinds(points, RMS);
    return [source, [...keys, RMS, ...isCrossed ? [] : [CORRELATION]]];
  }));
  // What no few words describe is told apart by the name of the first study that has it.
  const restOf = (source: Source) => {
    const { name, settings: { value } } = source.study;
    const hasOwnPath = [RMS, CORRELATION].every((key) => runs.get(source)!.includes(key));
    return JSON.stringify([
      hasOwnPath && name,
      ...INTERFACE_KEYS.map((path) => valueAt(value, path)),
    ]);
  };
  return namesOf(sources, (source, point) => {
    const settings = new Map([...settingsOf(source, point), ...spectra.get(point)!]);
    for (const key of runs.get(source)!) settings.delete(key);
    return settings.set("study", sources.find((one) => restOf(one) === restOf(source))!.study.name);
  });
}

/** The settings that differ between the points, after any label. */
function namesOf(sources: Source[], read: (source: Source, point: Point) => Settings): string[] {
  const all = sources.flatMap((source) =>
    source.resolved.points.map((point) => ({ source, settings: read(source, point) }))
  );
  const varies = (key: string) => new Set(all.map(({ settings }) => settings.get(key))).size > 1;
  return all.map(({ source: { label, resolved: { axes } }, settings }) => {
    const isSwept = (key: string) => axes.some((axis) => `${key}.`.startsWith(`${axis.key}.`));
    const texts = [...settings]
      .filter(([key]) => varies(key) && (label === undefined || isSwept(key)))
      .map(([key, text]) => `${key} ${text}`);
    return [...label ? [label] : [], ...texts].join(", ");
  });
}

function settingsOf({ study, resolved: { axes } }: Source, point: Point): Settings {
  const settings: Settings = new Map();
  for (const key of SOLVER_KEYS) {
    const value = valueAt(study.settings.value, key.split(".")) ??
      (key === "method" ? "auto" : undefined);
    if (value === undefined || axes.some((axis) => axis.key === key)) continue;
    settings.set(key, String(value).trim().toLowerCase());
  }
  axes.forEach((axis, i) => {
    if (!DESCRIBED.test(axis.key)) settings.set(axis.key, showValue(point.values[i], axis));
  });
  return settings;
}

/** From resolved values, so that "200 nm" and "0.2 um" are the same. Each must have a δ/a. */
function spectrumSettings(points: Point[]): Map<Point, Settings> {
  const spectra = points.map(({ surface }) => (surface as { spectrum: WithCorrelation }).spectrum);
  const digits = tellingDigits(spectra.flatMap(({ rms, correlation }) => [rms, ...correlation]));
  const show = (metres: number) => showLengthTo(metres, digits);
  return new Map(spectra.map((spectrum, n) => [
    points[n],
    new Map([
      ["surface.spectrum", spectrum.kind],
      ...spectrum.kind === "k-correlation"
        ? [["surface.exponent", `${spectrum.exponent}`] as const]
        : [],
      [RMS, show(spectrum.rms)],
      [CORRELATION, [...new Set(spectrum.correlation.map(show))].join(" by ")],
      ["surface.rotation", `${spectrum.rotation ?? 0} deg`],
      ["surface.dimensions", isOneDimensional(points[n].problem.size) ? "1" : "2"],
    ]),
  ]));
}

function showValue(value: number | string, { unit, digits }: SweepAxis): string {
  if (typeof value === "string") return value;
  return unit === "m" ? showLengthTo(value, digits) : `${showNumber(value, 9)} ${unit}`.trim();
}
