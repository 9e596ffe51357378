/** The names of the files for ray tracers. */

export const EXPORT_FORMATS = ["zemax", "fred", "abg"] as const;
export type ExportFormat = typeof EXPORT_FORMATS[number];

/** The file that lists the others, with their checks and warnings. */
export const EXPORTS_RECORD = "exports.json";

/** A table goes on without its report, and FRED's holds no comment, so its name must say it. */
export const exportName = (stem: string, extension: string, isWrong: boolean): string =>
  `${stem}${isWrong ? "_KNOWN_WRONG" : ""}.${extension}`;
