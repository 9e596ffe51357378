/** The lines of a ray tracer's table, as cells. Spreadsheets may have saved it. */
import { InputError } from "../../base/input_error.ts";
import { checkBytes } from "../../base/limits.ts";
import { quote, textChunks } from "../../base/text.ts";
import { type Decimal, type Delimiter, parseCell, splitCells } from "../table/cells.ts";

/** FRED's table of a polished mirror takes about a third of a MiB for each angle of incidence. */
export const MOST_BSDF_BYTES = 64 * 2 ** 20;

export interface Row {
  /** Counted from 1. */
  line: number;
  cells: string[];
}

/** The rows of a file that hold anything but a comment. */
export class Rows {
  readonly all: Row[];
  /** Whether a line break follows the last row. */
  readonly ended: boolean;
  readonly #decimal: Decimal;

  constructor(bytes: Uint8Array, readonly name: string) {
    checkBytes(bytes.length, MOST_BSDF_BYTES, name);
    const lines = [...textChunks(bytes, name)].join("").split("\n").map(withoutComment);
    this.ended = lines.at(-1)!.trim() === "";
    const delimiter = delimiterOf(lines);
    this.all = lines.flatMap((text, at) => {
      const cells = splitCells(text, delimiter);
      const first = cells.findIndex((cell) => cell !== "");
      if (first < 0) return [];
      const kept = cells.slice(first, cells.findLastIndex((cell) => cell !== "") + 1);
      return { line: at + 1, cells: isWord(kept[0]) ? kept.join(" ").split(/\s+/) : kept };
    });
    const has = (mark: RegExp) =>
      this.all.some(({ cells }) => !isWord(cells[0]) && cells.some((cell) => mark.test(cell)));
    this.#decimal = has(/,/) && !has(/\./) ? "comma" : "point";
  }

  fail(row: Row | undefined, message: string): never {
    throw new InputError(`${this.name}${row ? `:${row.line}` : ""}: ${message}`);
  }

  /** The finite number in a cell of `row`. `what` names it in an error. */
  number(row: Row, cell: string, what: string): number {
    // Among decimal points, 1,234 may be a slip as well as a thousand.
    const doubtful = this.#decimal === "point" && cell.includes(",") && !cell.includes(".");
    const value = doubtful ? undefined : parseCell(cell, this.#decimal);
    if (value !== undefined && !Number.isNaN(value)) return value + 0;
    this.fail(row, `${what} must be a number: got ${quote(cell)}`);
  }
}

export const isWord = (cell: string): boolean => /^(?!nan$|inf$)\p{L}/iu.test(cell);

/** A spreadsheet's error value, such as #N/A, is no comment. */
function withoutComment(line: string): string {
  return line.replace(/(^|[\s,;"])#(?!(?:N\/A|NV|[A-Z/0]{3,8}[!?])(?:$|[\s,;"])).*/, "$1");
}

/** Both formats put blanks or tabs between values. Any other mark must divide most lines. */
function delimiterOf(lines: string[]): Delimiter {
  const data = lines.filter((line) => /^[\s,;|"]*[-+−.\d]/.test(line));
  const divides = (mark: RegExp) => 2 * data.filter((line) => mark.test(line)).length > data.length;
  if (divides(/;/)) return ";";
  if (divides(/\|/)) return "|";
  return divides(/^\S*,\S*\s*$|,\s|\s,/) ? "," : " ";
}
