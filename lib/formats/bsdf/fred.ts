/** FRED's tabulated BSDF. See docs/ray_tracers.md. */
import { quote } from "../../base/text.ts";
import { isWord, type Row, type Rows } from "./rows.ts";
import { formatValue } from "./zemax.ts";

/** Angles are in degrees. In-plane data give the far side of the normal a negative polar angle. */
export interface FredBlock {
  /** Of the specular ray. */
  polar: number;
  azimuth: number;
  rows: FredRow[];
}

export interface FredRow {
  polar: number;
  azimuth: number;
  /** In 1/sr. */
  value: number;
  /** In a file that was read. */
  line?: number;
}

/** The only settings whose meaning has been checked against a real file. */
const FORMAT = { angles: "deg", bsdf: "value", scale: "1" };
const FORMAT_LINE = `format ${Object.entries(FORMAT).map((pair) => pair.join("=")).join(" ")}`;

/** The format has no comments that we know of. */
export function formatFred(blocks: readonly FredBlock[]): string {
  return [
    "type bsdf_data",
    FORMAT_LINE,
    ...blocks.flatMap(({ polar, azimuth, rows }) => [
      `${polar}\t${azimuth}`,
      ...rows.map((row) => `${row.polar}\t${row.azimuth}\t${formatValue(row.value)}`),
    ]),
    "",
  ].join("\n");
}

const isType = ({ cells }: Row) => cells.join(" ").toLowerCase() === "type bsdf_data";

export const isFred = ({ all }: Rows): boolean => all.some(isType);

/** @throws {InputError} with the line and the cause. */
export function parseFred(rows: Rows): FredBlock[] {
  const start = rows.all.findIndex(isType);
  if (start < 0) rows.fail(undefined, `there is no line "type bsdf_data"`);
  const [type, format, ...rest] = rows.all.slice(start);
  checkFormat(rows, format ?? type);
  // Words after the last numbers are a footer.
  const data = rest.slice(0, rest.findLastIndex(({ cells }) => !isWord(cells[0])) + 1);
  const blocks: FredBlock[] = [];
  const heads: Row[] = [];
  for (const row of data) {
    const { cells, line } = row;
    if (cells.length !== 2 && cells.length !== 3) {
      rows.fail(row, `a line must have 2 numbers (a specular direction) or 3: got ${cells.length}`);
    }
    const [polar, azimuth] = ([["polar angle", 90], ["azimuth", 360]] as const).map(
      ([what, most], at) => {
        const angle = rows.number(row, cells[at], `the ${what}`);
        if (Math.abs(angle) <= most) return angle;
        return rows.fail(row, `the ${what} must be from −${most}° to ${most}°: got ${angle}`);
      },
    );
    if (cells.length === 2) {
      blocks.push({ polar, azimuth, rows: [] });
      heads.push(row);
    } else {
      const block = blocks.at(-1) ?? rows.fail(row, "a specular direction must come first");
      block.rows.push({ polar, azimuth, value: rows.number(row, cells[2], "a BSDF"), line });
    }
  }
  if (blocks.length === 0) rows.fail(format, "no data follow; the file may be cut short");
  checkBlocks(rows, blocks, heads);
  if (!rows.ended && data.length === rest.length) refuseCutValue(rows, data);
  return blocks;
}

function checkFormat(rows: Rows, row: Row): void {
  const [word, ...settings] = row.cells.join(" ").toLowerCase().replace(/ ?= ?/g, "=").split(" ");
  if (word !== "format") rows.fail(row, `the second line must be "${FORMAT_LINE}"`);
  const given = settings.map((setting) => setting.replace(/^scale=1[.,]0*$/, "scale=1"));
  const known = FORMAT_LINE.split(" ").slice(1);
  const other = given.find((setting) => !known.includes(setting));
  if (other !== undefined) {
    rows.fail(row, `${quote(other)} is not read; save the table as "${FORMAT_LINE}"`);
  }
  const missing = known.find((setting) => setting !== "scale=1" && !given.includes(setting));
  if (missing) rows.fail(row, `the format does not say "${missing}"`);
}

/** A row that lost its value looks like a specular direction, and would misplace all after it. */
function checkBlocks(rows: Rows, blocks: FredBlock[], heads: Row[]): void {
  const seen = new Set<string>();
  const order = (a: FredRow, b: Omit<FredRow, "value">) =>
    a.polar - b.polar || a.azimuth - b.azimuth;
  blocks.forEach((block, at) => {
    const { polar, azimuth } = block;
    if (block.rows.length === 0) {
      rows.fail(heads[at], "no data follow this specular direction; a BSDF may be missing");
    }
    if (seen.has(`${polar} ${azimuth}`)) {
      rows.fail(heads[at], "this specular direction is given twice; a BSDF may be missing");
    }
    seen.add(`${polar} ${azimuth}`);
    const before = blocks[at - 1]?.rows.at(-1);
    if (before && order(before, block) < 0 && order(block.rows[0], block) > 0) {
      rows.fail(heads[at], "this line continues the directions around it, but has no BSDF");
    }
  });
}

/** There is no end mark, and 3.48e-05 cut short is still a number. */
function refuseCutValue(rows: Rows, data: Row[]): void {
  const shape = ({ cells }: Row) => cells[2].replace(/^[-+]?\d*/, "").replace(/[-+\d]/g, "0");
  const [last, ...others] = data.filter(({ cells }) => cells.length === 3).reverse().map(shape);
  if (others.length > 0 && others.every((one) => one !== last && one.startsWith(last))) {
    rows.fail(
      data.at(-1),
      "the last value is shorter than all the others, so the file may be cut short; " +
        "if it is whole, end it with a line break",
    );
  }
}
