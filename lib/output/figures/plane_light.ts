/** The light along the plane of incidence: at the lattice's points, and smoothly between them. */
import type { Problem, Side } from "../../optics/geometry/problem.ts";
import { drawnAngles } from "../../statistics/continuum/plane_angles.ts";
import { planeCut } from "../../statistics/cut.ts";
import { planeCurve } from "../../statistics/detectors/plane_curve.ts";
import type { Average, Field } from "../../statistics/ensemble.ts";
import { perProjectedArea } from "../tables/tables.ts";
import { channelLabel, lightOn, specularIsDiffuse } from "../common/side.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { markersFor } from "./curve_styles.ts";

/** Each channel's light at some angles, in degrees and positive forward. */
export interface Trace extends Field {
  theta: number[];
}

export interface PlaneLight {
  /** The smooth curve where there is one, and otherwise the lattice's points. */
  line: Trace;
  /** The lattice's points, where they are to be marked on a smooth curve. */
  points?: Trace;
  /** First-order theory, at the line's angles. */
  theory: Float64Array[];
  /** How they were found, for a caption. */
  notes: string[];
}

/** The light falls to nothing within this share of the drawn angles from the horizon. */
const HORIZON = 0.015;

/** In the plane, first-order cross-polarization is zero, or rounding noise under this share. */
const NOISE = 1e-14;

/** The greatest value, or 0. It passes over NaN. */
export const highest = (values: ArrayLike<number>): number =>
  Array.from(values).reduce((most, value) => value > most ? value : most, 0);

/** Those of the channels that have no light beside the brightest of them. */
export function darkChannels(
  average: Average,
  { value }: Trace,
  channels: readonly string[],
): string[] {
  const tops = channels.map((channel) => highest(value[average.channels.indexOf(channel)]));
  return channels.filter((_, i) => tops[i] < NOISE * highest(tops));
}

/** A caption's sentence on them. */
export const darkNote = (dark: string[]): string =>
  dark.length > 0
    ? `No light goes ${dark.map(channelLabel).join(" or ")} in these directions.`
    : "";

/** Whether a logarithmic axis should hold the light at this angle. The last plunge wastes decades. */
export function clearOfHorizon(problem: Problem, side: Side, theta: number): boolean {
  const [from, to] = drawnAngles(problem, side);
  return Math.abs(theta) < 90 - HORIZON * (to - from);
}

/** The lattice's points, unless there are none, or a line joins too many of them to mark. */
export function markedPoints(
  { ensemble }: Average,
  { line, points }: PlaneLight,
): Trace | undefined {
  if (points || ensemble.surface.endless) return points;
  return markersFor(line.theta.length).markers ? line : undefined;
}

const curves = new WeakMap<object, ReturnType<typeof planeCurve>>();

export function planeLight(
  average: Average,
  side: Side,
  quantity: "coefficient" | "distribution",
): PlaneLight {
  const light = lightOn(average, side);
  const places = planeCut(average.ensemble.problem, side);
  const hidden = specularIsDiffuse(average) ? -1 : places.findIndex(({ specular }) => specular);
  const asked = (field: Field) =>
    quantity === "distribution" ? perProjectedArea(field, places) : field;
  const cut = asked(light.cut);
  const points = {
    theta: places.map(({ theta }) => theta),
    value: cut.value.map((row) => row.map((value, i) => i === hidden ? NaN : value)),
    stderr: cut.stderr,
  };
  const aboutPoints = [
    ...places.some(({ probe }) => probe.length > 1)
      ? ["Points are interpolated between modes."]
      : [],
    ...hidden >= 0 ? ["The specular direction is left out."] : [],
  ];
  if (!curves.has(light)) curves.set(light, light.curve ?? planeCurve(average, side));
  const curve = curves.get(light);
  const errors = average.realizations > 1 ? ["Bands are ± one standard error."] : [];
  if (!curve) {
    const theory = asked({ value: light.firstOrderCut, stderr: [] }).value;
    return {
      line: points,
      theory,
      notes: ["Lines join the lattice's points.", ...errors, ...aboutPoints],
    };
  }

  const cosines = curve.theta.map((theta) =>
    quantity === "coefficient" ? math.cos(toRadians(theta)) : 1
  );
  const scaled = (row: Float64Array) => row.map((value, i) => value * cosines[i]);
  const line = {
    theta: curve.theta,
    value: curve.value.map(scaled),
    stderr: curve.stderr.map(scaled),
  };
  const theory = (curve.firstOrder ?? curve.value).map(scaled);
  if (average.ensemble.surface.endless) return { line, theory, notes: [] };
  const method = average.realizations === 0
    ? "Symbols are the lattice's points."
    : "Symbols and bars are the " +
      "lattice's points. Curves pool neighbouring directions, and take their shape between them and " +
      "within λ/L of specular from first-order theory. Bars are ± one standard error, and bands add the error of interpolation.";
  // Those who read a caption in print know no keys.
  const doubts = (curve.notes ?? []).map((note) =>
    note.replace("larger surface.size", "wider surface")
  )
    .map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`);
  return { line, points, theory, notes: [method, ...aboutPoints, ...doubts] };
}
