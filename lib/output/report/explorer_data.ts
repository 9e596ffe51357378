/** The numbers behind the report's interactive plots, packed small. */
import * as math from "../../numerics/math.ts";
import { significant } from "../../base/rounding.ts";
import { type Side, sidesOf } from "../../optics/geometry/problem.ts";
import { planeCut } from "../../statistics/cut.ts";
import type { Average, Field } from "../../statistics/ensemble.ts";
import { discGrid } from "../figures/disc.ts";
import { densityUnit, lightOn, SIDE_NAMES, specularIsDiffuse } from "../common/side.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";
import { toRadians } from "../../numerics/angles.ts";
import { drawnAngles } from "../../statistics/continuum/plane_angles.ts";
import type { Judged } from "../common/checks.ts";
import { planeLight } from "../figures/plane_light.ts";
import { diffusePower, openingPoint } from "./study_result.ts";
import { isConical } from "../../optics/geometry/lattice.ts";

/**
 * Three bytes a value. Two hold its sign, and its size below `top` in 512 steps to a factor of
 * two, which is good to 0.07% over 19 decades. One holds its relative error, in 12 steps to a factor of two.
 */
interface PackedValues {
  top: number;
  bytes: string;
}

export interface SideData {
  /** By the values of the menu of quantities. */
  names: { brdf: string; drc: string };
  unit: string;
  /** Whether there is a map and a cut to show. A profile has no map, and a grating neither. */
  shown: [map: boolean, cut: boolean];
  isDark: boolean;
  /** The plane in which the cut's angle lies, the angles to draw, and the beam's if it is one of them. */
  plane: string;
  angles: [number, number];
  beam?: number;
  radius: number;
  /** The DRC. Left out where the page would grow too large. `cells` has a byte a cell: 1 for a direction. */
  map?: {
    columns: number;
    rows: number;
    first: number[];
    spacing: readonly number[];
    cells: string;
    specular: number;
    values: PackedValues[];
  };
  /** The DRC at the lattice's points, and what divides it to give the BRDF. An endless surface has none. */
  cut?: { theta: number[]; cosines: number[]; values: PackedValues[] };
  /** The BRDF between them. */
  curve?: { theta: number[]; values: PackedValues[] };
  /** How the cut and the curve were found. */
  notes: string;
}

/** The maps of one study take at most this many bytes, once the point that it opens on has its own. */
const MAP_BUDGET = 8e6;

/**
 * Likewise, its curves take the work of at most this many directions of a lattice: about a second.
 * Each curve takes that of its own directions, and a fixed part.
 */
const CURVE_BUDGET = 5000;
const CURVE_OVERHEAD = 300;

const JOINED = "The line joins the lattice's points, and bars are ± one standard error.";

/** Angles near a polished mirror's beam differ in this digit. */
const ANGLE_DIGITS = 9;

/** What explorer.js reads of each point. */
export function studyData(averages: Judged[]): unknown[] {
  const first = openingPoint(averages);
  const order = [first, ...[...averages.keys()].filter((n) => n !== first)];
  const spent = { bytes: 0, directions: 0 };
  const points: unknown[] = [];
  for (const n of order) {
    const average = averages[n];
    const [withMap, withCurve] = [spent.bytes < MAP_BUDGET, spent.directions < CURVE_BUDGET];
    const sides = sidesOf(average.ensemble.problem).map((side) => {
      const { diffuse, curve } = lightOn(average, side);
      spent.bytes += 4 * average.channels.length * diffuse.value[0].length;
      if (!curve) spent.directions += CURVE_OVERHEAD + diffuse.value[0].length;
      return [side, sideData(average, side, withMap, withCurve || curve !== undefined)];
    });
    points[n] = { channels: average.channels, sides: Object.fromEntries(sides) };
  }
  return points;
}

function sideData(average: Average, side: Side, withMap: boolean, withCurve: boolean): SideData {
  const { diffuse, cut } = lightOn(average, side);
  const { radius, cells, ...grid } = discGrid(average, side);
  const { problem, surface } = average.ensemble;
  const points = planeCut(problem, side);
  const angles = drawnAngles(problem, side);
  // Light that is drawn in a sliver of the angles lies within one cell of a map.
  const hasMap = !isOneDimensional(problem.size) && angles[0] < 0;
  const isDark = diffusePower(average, side) === 0;
  const hidden = (specular: number) => specularIsDiffuse(average) ? -1 : specular;
  const mask = new Uint8Array(grid.columns * grid.rows);
  for (const cell of cells) mask[cell] = 1;
  const light = withCurve && !isDark && !isGrating(surface)
    ? planeLight(average, side, "distribution")
    : undefined;
  const curve = light?.points || surface.endless ? light?.line : undefined;
  const rounded = (theta: number) => significant(theta, ANGLE_DIGITS);
  const { coefficient, distribution } = SIDE_NAMES[side];
  return {
    names: { brdf: distribution.toUpperCase(), drc: coefficient.toUpperCase() },
    unit: densityUnit(average),
    shown: [hasMap, !isGrating(surface)],
    isDark,
    plane: isConical(problem) ? "x₁x₃ plane" : "plane of incidence",
    angles,
    beam: points.find(({ specular }) => specular)?.theta,
    radius,
    ...withMap && hasMap &&
      { map: { ...grid, cells: mask.toBase64(), values: pack(diffuse, hidden(grid.specular)) } },
    ...!surface.endless && {
      cut: {
        theta: points.map(({ theta }) => rounded(theta)),
        cosines: points.map(({ theta, polar = theta }) =>
          significant(math.cos(toRadians(polar)), 5)
        ),
        values: pack(cut, hidden(points.findIndex(({ specular }) => specular))),
      },
    },
    ...curve && { curve: { theta: curve.theta.map(rounded), values: pack(curve, -1) } },
    notes: curve ? light!.notes.join(" ") : JOINED,
  };
}

/** Size 0x7fff is zero, and with the sign bit it is no value. Error 0 is unknown, and 1 is zero. */
function pack({ value, stderr }: Field, hidden: number): PackedValues[] {
  return value.map((row, channel) => {
    const top = row.reduce((most, one) => Math.max(most, Math.abs(one)), 0);
    const bytes = new Uint8Array(3 * row.length);
    row.forEach((one, i) => {
      const size = one
        ? Math.min(0x7fff, Math.round(-512 * math.log2(Math.abs(one) / top)))
        : 0x7fff;
      const code = i === hidden ? 0xffff : size + (one < 0 && size < 0x7fff ? 0x8000 : 0);
      const error = stderr[channel][i];
      const level = Math.round(160 + 12 * math.log2(error / Math.abs(one)));
      const errorCode = Number.isNaN(error)
        ? 0
        : error === 0
        ? 1
        : Math.min(255, Math.max(2, level));
      bytes.set([code >> 8, code & 255, errorCode], 3 * i);
    });
    return { top, bytes: bytes.toBase64() };
  });
}
