/** The numbers behind the report's interactive plots, packed small. */
import * as math from "../../numerics/math.ts";
import { significant } from "../../base/rounding.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { planeCut } from "../../statistics/cut.ts";
import type { Average, Field } from "../../statistics/ensemble.ts";
import { discGrid } from "../figures/disc.ts";
import { densityUnit, lightOn, SIDE_NAMES, specularIsDiffuse } from "../common/side.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";
import { isConical } from "../../optics/geometry/lattice.ts";

/**
 * Three bytes a value. Two hold its sign, and its size below `top` in 1,024 steps to a factor of
 * two, which is good to three digits. One holds its relative error, in 12 steps to a factor of two.
 */
interface PackedValues {
  top: number;
  bytes: string;
}

export interface SideData {
  name: string;
  unit: string;
  /** Whether there is a map and a cut to show. A profile has no map, and a grating neither. */
  shown: [map: boolean, cut: boolean];
  /** The plane in which the cut's angle lies. */
  plane: string;
  radius: number;
  /** Left out where the page would grow too large. `cells` has a byte a cell: 1 for a direction. */
  map?: {
    columns: number;
    rows: number;
    first: number[];
    spacing: readonly number[];
    cells: string;
    specular: number;
    values: PackedValues[];
  };
  cut: { theta: number[]; values: PackedValues[] };
}

/** The bytes of page that a side's maps take. */
export function mapBytes(average: Average, side: Side): number {
  return 4 * average.channels.length * lightOn(average, side).diffuse.value[0].length;
}

export function sideData(average: Average, side: Side, withMap: boolean): SideData {
  const { diffuse, cut } = lightOn(average, side);
  const { radius, cells, ...grid } = discGrid(average, side);
  const { problem, surface } = average.ensemble;
  const points = planeCut(problem, side);
  const hasMap = !isOneDimensional(problem.size);
  const hidden = (specular: number) => specularIsDiffuse(average) ? -1 : specular;
  const mask = new Uint8Array(grid.columns * grid.rows);
  for (const cell of cells) mask[cell] = 1;
  return {
    name: SIDE_NAMES[side].coefficient.toUpperCase(),
    unit: densityUnit(average),
    shown: [hasMap, !isGrating(surface)],
    plane: isConical(problem) ? "x₁x₃ plane" : "plane of incidence",
    radius,
    ...withMap && hasMap &&
      { map: { ...grid, cells: mask.toBase64(), values: pack(diffuse, hidden(grid.specular)) } },
    cut: {
      theta: points.map(({ theta }) => significant(theta, 5)),
      values: pack(cut, hidden(points.findIndex(({ specular }) => specular))),
    },
  };
}

/** Size 0x7fff is zero, and with the sign bit it is no value. Error 0 is unknown, and 1 is zero. */
function pack({ value, stderr }: Field, hidden: number): PackedValues[] {
  return value.map((row, channel) => {
    const top = row.reduce((most, one) => Math.max(most, Math.abs(one)), 0);
    const bytes = new Uint8Array(3 * row.length);
    row.forEach((one, i) => {
      const size = one
        ? Math.min(0x7fff, Math.round(-1024 * math.log2(Math.abs(one) / top)))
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
