/** An average as CSV tables and NumPy arrays. */
import * as math from "../../numerics/math.ts";
import type { Files } from "../../base/files.ts";
import { significant } from "../../base/rounding.ts";
import { formatCsv } from "../../formats/csv.ts";
import { formatNpz, type NumpyArray } from "../../formats/npz.ts";
import { toRadians } from "../../numerics/angles.ts";
import { type Direction, directions } from "../../optics/geometry/directions.ts";
import { CHANNELS, type Side, sidesOf } from "../../optics/geometry/problem.ts";
import { planeCut } from "../../statistics/cut.ts";
import type { Average, Field } from "../../statistics/ensemble.ts";
import { depolarizationIndex } from "../../statistics/polarization.ts";
import { lightOn, SIDE_NAMES } from "../common/side.ts";
import { directionsTable } from "./directions_table.ts";
import { hasOrders, ordersTable } from "./orders_table.ts";
import { isGrating } from "../../surface/source.ts";

const DIGITS = { place: 10, value: 8, stderr: 5 };

export const MUELLER_NAMES = [1, 2, 3, 4].flatMap((i) => [1, 2, 3, 4].map((j) => `m${i}${j}`));

interface Column {
  name: string;
  values: ArrayLike<number>;
  digits: number;
}

/** All of an average's tables, and arrays.npz. */
export function dataFiles(average: Average): Files {
  const files: Files = hasOrders(average) ? { "orders.csv": ordersTable([average]) } : {};
  // A grating's light is all in beams, which have no density.
  if (isGrating(average.ensemble.surface)) return files;
  for (const side of sidesOf(average.ensemble.problem)) {
    const { coefficient, distribution, suffix } = SIDE_NAMES[side];
    files[`${coefficient}.csv`] = angularTable(average, side, CHANNELS);
    files[`${distribution}.csv`] = distributionTable(average, side);
    files[`polarizations${suffix}.csv`] = angularTable(
      average,
      side,
      average.channels.filter((name) => !(CHANNELS as readonly string[]).includes(name)),
    );
    files[`mueller${suffix}.csv`] = muellerTable(average, side);
    files[`in_plane${suffix}.csv`] = inPlaneTable(average, side);
  }
  if (average.directions) files["directions.csv"] = directionsTable(average, average.directions);
  files["arrays.npz"] = formatNpz(
    Object.fromEntries(sidesOf(average.ensemble.problem).flatMap((side) => arrays(average, side))),
  );
  return files;
}

/** The names of {@link dataFiles}. */
export function dataFileNames(average: Average): string[] {
  if (isGrating(average.ensemble.surface)) return ["orders.csv"];
  return [
    ...hasOrders(average) ? ["orders.csv"] : [],
    ...sidesOf(average.ensemble.problem).flatMap((side) => {
      const { coefficient, distribution, suffix } = SIDE_NAMES[side];
      const others = ["polarizations", "mueller", "in_plane"].map((name) => name + suffix);
      return [coefficient, distribution, ...others].map((name) => `${name}.csv`);
    }),
    ...average.directions ? ["directions.csv"] : [],
    "arrays.npz",
  ];
}

/** The incoherent DRC or DTC of some channels, in each direction. */
export function angularTable(average: Average, side: Side, channels: readonly string[]): string {
  return table([
    ...placeColumns(directions(average.ensemble.problem, side)),
    ...fieldColumns(channels, pick(average, lightOn(average, side).diffuse, channels)),
  ]);
}

export function muellerTable(average: Average, side: Side): string {
  const modes = directions(average.ensemble.problem, side);
  const { mueller } = lightOn(average, side);
  return table([
    ...placeColumns(modes),
    ...fieldColumns(MUELLER_NAMES, perProjectedArea(mueller, modes)),
    { name: "depolarization_index", values: depolarization(mueller), digits: 6 },
  ]);
}

export function inPlaneTable(average: Average, side: Side): string {
  const points = planeCut(average.ensemble.problem, side);
  const { cut, firstOrderCut } = lightOn(average, side);
  const whole = average.channels.filter((name) => name.endsWith("_to_all"));
  return table([
    { name: "q", values: points.map(({ q }) => tidy(q)), digits: DIGITS.place },
    { name: "theta", values: points.map(({ theta }) => tidy(theta)), digits: DIGITS.place },
    {
      name: "interpolated",
      values: points.map(({ probe }) => Number(probe.length > 1)),
      digits: 1,
    },
    ...fieldColumns(average.channels, cut),
    ...fieldColumns(
      whole.map((name) => `${SIDE_NAMES[side].distribution}_${name}`),
      perProjectedArea(pick(average, cut, whole), points),
    ),
    ...["p_to_p", "s_to_s"].map((name) => ({
      name: `first_order_${name}`,
      values: firstOrderCut[average.channels.indexOf(name)],
      digits: DIGITS.value,
    })),
  ]);
}

/** A DRC as a BRDF, or a DTC as a BTDF. */
export function perProjectedArea(field: Field, places: { theta: number; polar?: number }[]): Field {
  const cosines = places.map(({ theta, polar = theta }) => math.cos(toRadians(polar)));
  const divide = (row: Float64Array) => row.map((value, i) => value / cosines[i]);
  return { value: field.value.map(divide), stderr: field.stderr.map(divide) };
}

/** The depolarization index in each direction. */
export function depolarization({ value }: Field): Float64Array {
  return value[0].map((_, i) => depolarizationIndex(value.map((element) => element[i])));
}

function distributionTable(average: Average, side: Side): string {
  const modes = directions(average.ensemble.problem, side);
  const names = [...CHANNELS, "unpolarized_to_all"];
  const field = perProjectedArea(pick(average, lightOn(average, side).diffuse, names), modes);
  return table([...placeColumns(modes), ...fieldColumns(names, field)]);
}

function arrays(average: Average, side: Side): [string, NumpyArray][] {
  const modes = directions(average.ensemble.problem, side);
  const { diffuse, mueller } = lightOn(average, side);
  const { coefficient, distribution, suffix } = SIDE_NAMES[side];
  const stack = (rows: Float64Array[], shape: number[]): NumpyArray => ({
    data: new Float32Array(modes.length * rows.length)
      .map((_, i) => rows[i % rows.length][Math.floor(i / rows.length)]),
    shape: [modes.length, ...shape],
  });
  const withErrors = (name: string, field: Field, shape: number[]): [string, NumpyArray][] => [
    [name, stack(field.value, shape)],
    [`${name}_stderr`, stack(field.stderr, shape)],
  ];
  const each = (read: (mode: Direction) => number) => ({ data: Float64Array.from(modes, read) });
  const pairs = [modes.length, 2];
  const base = pick(average, diffuse, CHANNELS);
  return [
    [`order${suffix}`, {
      data: Int32Array.from(modes.flatMap(({ order }) => order)),
      shape: pairs,
    }],
    [`q${suffix}`, { data: Float64Array.from(modes.flatMap(({ q }) => q)), shape: pairs }],
    [`theta${suffix}`, each(({ theta }) => theta)],
    [`phi${suffix}`, each(({ phi }) => phi)],
    [`solid_angle${suffix}`, each(({ solidAngle }) => solidAngle)],
    ...withErrors(coefficient, base, [2, 2]),
    ...withErrors(distribution, perProjectedArea(base, modes), [2, 2]),
    ...withErrors(`mueller${suffix}`, perProjectedArea(mueller, modes), [4, 4]),
    [`depolarization_index${suffix}`, stack([depolarization(mueller)], [])],
  ];
}

function pick({ channels }: Average, field: Field, names: readonly string[]): Field {
  const rows = (all: Float64Array[]) => names.map((name) => all[channels.indexOf(name)]);
  return { value: rows(field.value), stderr: rows(field.stderr) };
}

function placeColumns(modes: Direction[]): Column[] {
  const rows = modes.map(({ q, theta, phi }) => [...q, theta, phi]);
  return ["q1", "q2", "theta", "phi"]
    .map((name, i) => ({ name, values: rows.map((row) => row[i]), digits: DIGITS.place }));
}

function fieldColumns(names: readonly string[], { value, stderr }: Field): Column[] {
  return [
    ...names.map((name, i) => ({ name, values: value[i], digits: DIGITS.value })),
    ...names.map((name, i) => ({
      name: `${name}_stderr`,
      values: stderr[i],
      digits: DIGITS.stderr,
    })),
  ];
}

/** Rounding can leave the normal direction a hair off zero. */
function tidy(value: number): number {
  return Math.abs(value) < 1e-10 ? 0 : value;
}

function table(columns: Column[]): string {
  return formatCsv(
    columns.map(({ name }) => name),
    Array.from(
      columns[0].values,
      (_, row) => columns.map(({ values, digits }) => significant(values[row], digits)),
    ),
  );
}
