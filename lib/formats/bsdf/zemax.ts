/** Zemax's tabular BSDF, the "BSDF Data Interchange" format. See docs/ray_tracers.md. */
import { quote } from "../../base/text.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import { isWord, type Row, type Rows } from "./rows.ts";
import { fromSpecularFrame, type Polar } from "./specular_frame.ts";

const SYMMETRIES = ["PlaneSymmetrical", "Asymmetrical", "ASymmetrical4D"] as const;
const SCATTER_TYPES = ["BRDF", "BTDF"] as const;

/** Angles are in degrees. One grid serves all blocks. */
export interface ZemaxTable {
  symmetry: typeof SYMMETRIES[number];
  scatterType: typeof SCATTER_TYPES[number];
  rotations: number[];
  /** Of the outgoing specular ray, whatever the file calls them. */
  incidences: number[];
  azimuths: number[];
  radials: number[];
  /** For each rotation (outer) and incidence (inner). */
  blocks: ZemaxBlock[];
}

export interface ZemaxBlock {
  /** The integral of BSDF × cos θ: a fraction of the incident power. */
  tis: number;
  /** `[azimuth][radial]`, in 1/sr. */
  values: number[][];
  /** The line of each azimuth, in a file that was read. */
  lines?: number[];
}

/** The keyword of each list of angles, in the file's order, and the range of its values. */
const AXES = [
  ["rotations", "SampleRotation", -360, 360],
  ["incidences", "AngleOfIncidence", 0, 90],
  ["azimuths", "ScatterAzimuth", 0, 360],
  ["radials", "ScatterRadial", 0, 180],
] as const;

const KEYWORDS = [
  "Source",
  "Symmetry",
  "SpectralContent",
  "ScatterType",
  ...AXES.map(([, keyword]) => keyword),
];

/**
 * A cell's direction. Zemax says that azimuths grow counterclockwise, which is taken as seen from
 * the side that the light leaves into. That is not confirmed, and matters only without symmetry.
 */
export function zemaxDirection(
  side: Side,
  specular: number,
  radial: number,
  azimuth: number,
): Polar {
  return fromSpecularFrame(specular, radial, side === "reflected" ? -azimuth : azimuth);
}

/** With 7 digits, and the two-digit exponent that C writes. */
export const formatValue = (value: number): string =>
  value.toExponential(6).replace(/e([+-])(\d)$/, "e$10$2");

/** `comments` go at the top, in ASCII. */
export function formatZemax(table: ZemaxTable, comments: readonly string[] = []): string {
  return [
    ...comments.map((text) => `# ${text.replace(/[^ -~]/g, "?")}`),
    "Source\tMeasured",
    `Symmetry\t${table.symmetry}`,
    "SpectralContent\tMonochrome",
    `ScatterType\t${table.scatterType}`,
    ...AXES.flatMap((
      [key, keyword],
    ) => [`${keyword}\t${table[key].length}`, table[key].join("\t")]),
    "",
    "Monochrome",
    "DataBegin",
    ...table.blocks.flatMap(({ tis, values }) => [
      `TIS\t${formatValue(tis)}`,
      ...values.map((row) => row.map(formatValue).join("\t")),
    ]),
    "DataEnd",
    "",
  ].join("\n");
}

const starts = (row: Row, word: string) => row.cells[0].toLowerCase() === word.toLowerCase();

export const isZemax = ({ all }: Rows): boolean =>
  all.some((row) => starts(row, "ScatterRadial") || starts(row, "SpectralContent"));

/** @throws {InputError} with the line and the cause. */
export function parseZemax(rows: Rows): ZemaxTable {
  const { all } = rows;
  const [begin, end] = ["DataBegin", "DataEnd"].map((word) => {
    const at = all.findIndex((row) => starts(row, word));
    return at >= 0
      ? at
      : rows.fail(undefined, `there is no ${word} line; the file may be cut short`);
  });
  if (end < begin) rows.fail(all[end], "DataEnd comes before DataBegin");
  const header = new Header(rows, all.slice(0, begin));
  if (header.choice("SpectralContent", ["Monochrome", "XYZ"]) === "XYZ") {
    rows.fail(
      undefined,
      "XYZ tables hold colours, which have no wavelength; only Monochrome is read",
    );
  }
  const more = all.slice(end + 1).find((row) => !isWord(row.cells[0]) || starts(row, "DataBegin"));
  if (more) rows.fail(more, "there are data after DataEnd; a file holds one table");
  const [rotations, incidences, azimuths, radials] = AXES.map(([, keyword, least, most]) =>
    header.angles(keyword, least, most)
  );
  const blocks = readBlocks(rows, all.slice(begin + 1, end), azimuths.length, radials.length);
  if (blocks.length !== rotations.length * incidences.length) {
    rows.fail(
      all[end],
      `there are ${blocks.length} blocks, for ${rotations.length} SampleRotation × ` +
        `${incidences.length} AngleOfIncidence`,
    );
  }
  const symmetry = header.choice("Symmetry", SYMMETRIES);
  const scatterType = header.choice("ScatterType", SCATTER_TYPES);
  return { symmetry, scatterType, rotations, incidences, azimuths, radials, blocks };
}

/** The rows before DataBegin. Titles may come before the first keyword. */
class Header {
  /** Each keyword's row, and then the rows of numbers under it. */
  readonly #entries = new Map<string, Row[]>();

  constructor(readonly rows: Rows, header: Row[]) {
    let entry: Row[] | undefined;
    for (const row of header) {
      const keyword = KEYWORDS.find((word) => starts(row, word));
      if (keyword) {
        if (this.#entries.has(keyword)) rows.fail(row, `${keyword} is given twice`);
        this.#entries.set(keyword, entry = [row]);
      } else if (!isWord(row.cells[0])) entry?.push(row);
      else if (entry && !/^(?:monochrome|tristimulus[xyz])$/i.test(row.cells[0])) {
        rows.fail(row, `${quote(row.cells[0])} is no keyword of a Zemax BSDF`);
      }
    }
  }

  #entry(keyword: string): Row[] {
    return this.#entries.get(keyword) ?? this.rows.fail(undefined, `there is no ${keyword} line`);
  }

  choice<T extends string>(keyword: string, choices: readonly T[]): T {
    const [row] = this.#entry(keyword);
    const given = row.cells.slice(1).join(" ");
    return choices.find((choice) => choice.toLowerCase() === given.toLowerCase()) ??
      this.rows.fail(row, `${keyword} must be ${choices.join(" or ")}: got ${quote(given)}`);
  }

  angles(keyword: string, least: number, most: number): number[] {
    const { rows } = this;
    const [first, ...rest] = this.#entry(keyword);
    const count = rows.number(first, first.cells.slice(1).join(" "), `the count of ${keyword}`);
    const seen = new Set<number>();
    for (const row of rest) {
      for (const cell of row.cells) {
        const angle = rows.number(row, cell, `an angle of ${keyword}`);
        if (angle < least || angle > most) {
          rows.fail(row, `${keyword} must be from ${least}° to ${most}°: got ${angle}`);
        }
        if (seen.has(angle)) rows.fail(row, `${keyword} lists ${angle} twice`);
        seen.add(angle);
      }
    }
    if (seen.size !== count || count === 0) {
      rows.fail(first, `${keyword} announces ${count} angles, and ${seen.size} follow`);
    }
    return [...seen];
  }
}

function readBlocks(rows: Rows, data: Row[], azimuths: number, radials: number): ZemaxBlock[] {
  const groups: Row[][] = [];
  for (const row of data) {
    if (starts(row, "TIS")) groups.push([row]);
    else (groups.at(-1) ?? rows.fail(row, "a TIS line must follow DataBegin")).push(row);
  }
  return groups.map(([first, ...rest]) => {
    const tis = rows.number(first, first.cells.slice(1).join(" "), "TIS");
    const values = rest.map((row) => {
      const numbers = row.cells.map((cell) => rows.number(row, cell, "a BSDF"));
      if (numbers.length === radials) return numbers;
      return rows.fail(row, `there are ${numbers.length} values, for ${radials} ScatterRadial`);
    });
    if (values.length !== azimuths) {
      rows.fail(first, `this block has ${values.length} lines, for ${azimuths} ScatterAzimuth`);
    }
    return { tis, values, lines: rest.map(({ line }) => line) };
  });
}
