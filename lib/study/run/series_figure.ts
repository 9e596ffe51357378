/** Figures that put all their studies' points together, and what they need to be told of them. */
import { quote } from "../../base/text.ts";
import { suggest } from "../../base/suggest.ts";
import { findErrors } from "../../methods/check.ts";
import { fast } from "../../methods/fast/method.ts";
import { methodOf } from "../../methods/choose_method.ts";
import { directions } from "../../optics/geometry/directions.ts";
import { type Place, placeOf } from "../../output/common/error_cells.ts";
import type { FigureRequest } from "../../output/common/request.ts";
import { steepness } from "../../output/common/steepness.ts";
import { ringsRefusal } from "../../statistics/detectors/peak_rings.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";
import type { Pipeline } from "../load/load.ts";
import type { Point, ResolvedStudy } from "../resolve/point.ts";
import { fail } from "../values/located.ts";
import { curveNames, energyCurveNames } from "./curve_names.ts";

type Type = FigureRequest["type"];

/** Of the keys that a figure may have, those that mean nothing to each of these types. */
const UNUSED_KEYS: Partial<Record<Type, ("side" | "scale" | "overlay" | "labels")[]>> = {
  energy: [],
  comparison: ["overlay"],
  backscattering: ["side", "scale", "overlay"],
  "rayleigh-error": ["side", "scale", "overlay", "labels"],
};

/** More curves than this cannot be told apart, and more panels do not fit a page. */
const MOST_RESULTS = 6;

export const isSeries = (type: Type): boolean => type in UNUSED_KEYS;

/**
 * What a figure's request holds besides its own keys. Nothing, for a type that shows one result.
 *
 * @throws {InputError} If the figure cannot show its studies, or has a key that it cannot use.
 */
export function describeSeries(
  pipeline: Pipeline,
  name: string,
  studies: ResolvedStudy[],
): Pick<FigureRequest, "curves" | "places"> {
  const settings = pipeline.figures[name];
  const { type, study: names = [], labels = {} } = settings;
  const refuse = (path: string[], cause: string) =>
    fail(pipeline.document, ["figures", name, ...path], `figure ${name}: ${cause}`);
  const unused = (UNUSED_KEYS[type] ?? ["labels"]).find((key) => settings[key] !== undefined);
  if (unused) refuse([unused], `the type ${type} has no use for ${unused}`);
  if (!isSeries(type)) return {};
  for (const one of Object.keys(labels).filter((one) => !names.includes(one))) {
    refuse(["labels", one], `it draws no study ${quote(one)}: ${suggest(one, names)}`);
  }
  const sources = names.map((one) => ({
    study: pipeline.studies.find((study) => study.name === one)!,
    resolved: studies.find((study) => study.name === one)!,
    label: Object.hasOwn(labels, one) ? labels[one] : undefined,
  }));

  const points = sources.flatMap(({ resolved }) => resolved.points);
  const refusalOf = type === "rayleigh-error"
    ? errorMapRefusal
    : type === "backscattering"
    ? peakRefusal
    : type === "energy"
    ? energyRefusal
    : () => undefined;
  for (const point of points) {
    const cause = refusalOf(point);
    if (cause) refuse(["type"], `${point.label} ${cause}`);
  }
  if (type === "energy") return { curves: energyCurveNames(sources) };
  if (type === "rayleigh-error") {
    const cause = layoutRefusal(points);
    return cause ? refuse(["study"], cause) : { places: points.map(placeOn) };
  }
  if (points.length > MOST_RESULTS) {
    refuse(["study"], `it can show ${MOST_RESULTS} results, and has ${points.length}`);
  }
  if (new Set(points.map(({ problem }) => isOneDimensional(problem.size))).size > 1) {
    refuse(["study"], "a profile's DRC is per radian, and a surface's per steradian");
  }
  return { curves: curveNames(sources) };
}

function placeOn(point: Point): Place {
  const slope = steepness({ ensemble: point }) ?? point.steepness;
  return placeOf(slope, point.rms / point.problem.wavelength);
}

function energyRefusal(point: Point): string | undefined {
  if (steepness({ ensemble: point }) === undefined) {
    return "has no correlation length, so it cannot be plotted against δ/a";
  }
}

function peakRefusal({ problem, surface, realizations }: Point): string | undefined {
  if (realizations === 0) return "is of first order, which has no backscattering peak";
  if (surface.kind !== "spectrum" || isGrating(surface) || isOneDimensional(problem.size)) {
    return "must be a two-dimensional surface that is drawn from a given spectrum";
  }
  return ringsRefusal(problem);
}

function errorMapRefusal(point: Point): string | undefined {
  const { problem, surface, points, solver, rms } = point;
  if (!methodOf(solver).chooseCutoff) {
    return `is solved by the method ${solver.method}, and the reference needs method: rigorous`;
  }
  if (surface.kind !== "spectrum") return "is measured, and the map needs a spectrum or a grating";
  if (rms === 0) return "is flat, so it has no diffuse light to compare";
  if (directions(problem, "reflected").length < 2) {
    return "is too small to reflect any diffuse light: raise surface.size";
  }
  const [error] = findErrors(problem, points, fast.configure({}));
  if (error) return `has no reduced Rayleigh equation to try, as ${error.message.split(":")[0]}`;
}

function layoutRefusal(points: Point[]): string | undefined {
  const panels = Map.groupBy(
    points,
    ({ problem }) => JSON.stringify([problem.media, problem.incidence]),
  );
  if (panels.size > MOST_RESULTS) {
    return `it has room for ${MOST_RESULTS} materials and angles, and there are ${panels.size}`;
  }
  for (const own of panels.values()) {
    for (const [one, other] of Map.groupBy(own, (one) => JSON.stringify(placeOn(one))).values()) {
      if (other) return `${one.label} and ${other.label} have the same slope and height`;
    }
  }
}
