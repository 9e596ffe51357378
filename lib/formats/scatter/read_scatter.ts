/** Measured scatter, from a table with headings or from a ray tracer's file. See docs/fit.md. */
import { InputError } from "../../base/input_error.ts";
import { canonical, formatNumber } from "../../base/rounding.ts";
import { decodeText } from "../../base/text.ts";
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { type BsdfBlock, isBsdfFile, readBsdf } from "../bsdf/read_bsdf.ts";
import { type Decimal, findDelimiter, splitCells } from "../table/cells.ts";
import { COMMENT, EMPTY } from "../table/lines.ts";
import { readTable } from "../table/read_table.ts";
import type { Table } from "../table/table.ts";
import { quoteUnused } from "../table/unused_lines.ts";
import type { Measured, Reading } from "./measured.ts";
import { type Place, scatterColumns } from "./scatter_columns.ts";

const SIDES = ["reflected", "transmitted"] as const;
/** A cell in a row of units, and the lines that are searched for such a row. */
const UNIT = /^[[(]?(?:(deg(?:rees?)?|°|rad|[mnuµμ]?m|1?\/sr|sr\S{2,4}|%|db|ppm)|-?)[\])]?$/i;
const HEAD_LINES = 300;
/**
 * A computed table has rounding, under this share of the row's largest value, for a channel with
 * no light.
 */
const ROUNDING = 1e-20;
/** A line outside the table that may say how it was measured. */
const STATES_CONDITION =
  /wavelength|lambda|λ|inciden|aoi|theta|θ|aperture|polari|cos|specular|unit|scale|normali[sz]|multipl|transmi|btdf|\b([nuµμ]m|ppm|db|log(10)?|rad)\b/i;
/** How directions.csv starts. */
const DIRECTIONS =
  "theta,phi,aperture,p_to_p,p_to_s,s_to_p,s_to_s,unpolarized_to_all,p_to_p_stderr";
/** A table whose integral is further than this factor from its TIS line may not be in 1/sr. */
const TIS_FACTOR = 1.2;

/** @throws {InputError} with the file, the line and the cause. */
export function readScatter(bytes: Uint8Array, name: string, decimal?: Decimal): Measured {
  if (isBsdfFile(bytes, name)) return fromRayTracer(bytes, name);
  const text = decodeText(bytes, name);
  const lines = withUnitsInHeadings(text.split("\n"));
  const table = readTable(() => lines, name, decimal);
  const { places, values, warnings } = scatterColumns(table.headings, name);
  const readings: Reading[] = [];
  const lineOf = lineNumbers(table, lines);
  const empty: number[] = [];
  for (let row = 0; row < table.rows; row++) {
    const line = lineOf[row];
    const cell = (column: number) => table.values[row * table.columns + column];
    const filled = values.filter(({ column }) => !Number.isNaN(cell(column)));
    if (filled.length === 0) empty.push(line);
    if (filled.length === 0) continue;
    const { transmitted, back_face: backFace, ...place } = Object.fromEntries(
      Object.entries(places).map(([key, { column, scale = 1 }]) => {
        if (Number.isNaN(cell(column))) throw new InputError(`${name}:${line}: ${key} is missing`);
        return [key, key === "wavelength" ? cell(column) : canonical(cell(column) * scale)];
      }),
    ) as Partial<Record<Place, number>> & { theta: number };
    const odd = [transmitted, backFace].find((flag = 0) => flag !== 0 && flag !== 1);
    if (odd) {
      throw new InputError(`${name}:${line}: transmitted and back_face must be 0 or 1: got ${odd}`);
    }
    const rowSide = backFace
      ? "transmitted"
      : transmitted === undefined
      ? undefined
      : SIDES[transmitted];
    const largest = Math.max(...filled.map(({ column }) => cell(column)));
    const inAir = (transmitted ?? backFace) === undefined ? undefined : backFace === 1;
    for (const { column, channel, side: named, timesCosine, error } of filled) {
      const side = rowSide ?? named;
      const cosine = timesCosine ? math.cos(toRadians(place.theta)) : 1;
      const value = Math.abs(cell(column)) < ROUNDING * largest ? 0 : cell(column) / cosine;
      const given = error ? cell(error.column) : NaN;
      if (given < 0) {
        throw new InputError(`${name}:${line}: an error cannot be negative: got ${given}`);
      }
      const stderr = error?.isPercent ? Math.abs(value) * given / 100 : given / cosine;
      // An error of zero is what a table has where none is known.
      readings.push({ line, ...place, side, inAir, channel, value, ...stderr > 0 && { stderr } });
    }
  }
  if (readings.length === 0) throw new InputError(`${name}: no row has a value`);
  if (empty.length > 0) {
    warnings.push(`rows without a value are left out: ${empty.length}, from line ${empty[0]}`);
  }
  if (table.note) warnings.push(`the column of words, such as "${table.note}", is not used`);
  const outside = [...table.preamble, ...table.remarks.map(({ text }) => text)]
    .filter((line) => STATES_CONDITION.test(line) && !isHeading(line, table));
  warnings.push(...quoteUnused(outside, "how it was measured, which the study must say"));
  const isEstimated = table.headings.join().startsWith(DIRECTIONS) &&
    readings.some(({ stderr }) => stderr !== undefined);
  return { name, readings, wavelengthUnit: places.wavelength?.scale, isEstimated, warnings };
}

/** Joins a row of units to the headings above it. No line changes its number. */
function withUnitsInHeadings(lines: string[]): string[] {
  const filled = [...lines.keys().take(HEAD_LINES)].filter((at) => !EMPTY.test(lines[at]));
  for (const [i, at] of filled.entries()) {
    const delimiter = findDelimiter(lines[at]) ?? " ";
    const [names, units] = [lines[filled[i - 1]] ?? "", lines[at]]
      .map((line) => splitCells(line.replace(/^\s*#+/, ""), delimiter));
    const isUnits = units.every((cell) => UNIT.test(cell)) && /[\p{L}°]/u.test(lines[at]);
    if (!isUnits || names.length !== units.length) continue;
    const joined = names.map((name, column) => {
      const unit = UNIT.exec(units[column])![1];
      return `"${name}${unit ? ` (${unit})` : ""}"`;
    });
    return lines.with(filled[i - 1], "").with(at, joined.join(delimiter));
  }
  return lines;
}

function isHeading(line: string, { headings }: Table): boolean {
  return headings.every((heading) => line.includes(/^[^\s[(/]*/.exec(heading)![0]));
}

/** Each row's line. `Table.lineOf` reads the file up to the row, which is too slow for all. */
function lineNumbers(table: Table, lines: string[]): number[] {
  const first = table.lineOf(0);
  return [...lines.keys()].map((at) => at + 1).filter((line) =>
    line >= first && !EMPTY.test(lines[line - 1]) && !COMMENT.test(lines[line - 1])
  );
}

function fromRayTracer(bytes: Uint8Array, name: string): Measured {
  const { blocks, side } = readBsdf(bytes, name);
  const readings = blocks.flatMap(({ specular, rotation, samples }) =>
    samples.map((sample): Reading => (
      { ...sample, theta0: specular, phi0: rotation, side, channel: "unpolarized_to_all" }
    ))
  );
  const warnings = blocks.some(({ rotation }) => rotation !== 0)
    ? ["the sample's turns are added to incidence.phi; their sense has not been confirmed"]
    : [];
  warnings.push(
    ...scaleWarning(blocks),
    "a ray tracer's table is mostly interpolated from fewer measurements, so the fitted errors " +
      "are too small",
  );
  return { name, readings, isForRayTracer: true, warnings };
}

/** A ray tracer can take the shape from the values and the power from TIS. A fit cannot. */
function scaleWarning(blocks: BsdfBlock[]): string[] {
  const off = blocks.find(({ tis = 0, integral = 0 }) =>
    tis > 0 && (integral > TIS_FACTOR * tis || tis > TIS_FACTOR * integral)
  );
  if (!off) return [];
  return [
    `at ${off.specular}° its values integrate to ${formatNumber(off.integral!, 3)}, and its TIS ` +
    `line says ${
      formatNumber(off.tis!, 3)
    }: the fit takes the values as they are, in 1/sr, so if ` +
    "they are only relative the rms is wrong",
  ];
}
