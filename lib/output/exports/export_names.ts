/** The names of the files for ray tracers. */
import type { Side } from "../../optics/geometry/problem.ts";
import { SIDE_NAMES } from "../common/side.ts";

export const EXPORT_FORMATS = ["zemax", "fred", "abg"] as const;
export type ExportFormat = typeof EXPORT_FORMATS[number];

/** The file that lists the others, with their checks and warnings. */
export const EXPORTS_RECORD = "exports.json";

const PATTERNS = { zemax: ["zemax_*", "bsdf"], fred: ["fred_*", "txt"], abg: ["abg", "csv"] };

/** A table goes on without its report, and FRED's holds no comment, so its name must say it. */
export function exportName(format: ExportFormat, side: Side, isWrong: boolean): string {
  const [stem, extension] = PATTERNS[format];
  const mark = isWrong ? "_KNOWN_WRONG" : "";
  return `${stem.replace("*", SIDE_NAMES[side].distribution)}${mark}.${extension}`;
}
