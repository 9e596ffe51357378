import type { InputFiles } from "../load/input_files.ts";
import type { Scans } from "../scans/scans.ts";
import { fail, type Located, type Path } from "./located.ts";
import type { Warning } from "../resolve/point.ts";

/** What each step of resolving one point needs. */
export interface Context {
  /** The point's keys as typed, for the places in messages. */
  source: Located;
  files: InputFiles;
  scans: Scans;
  wavelength: number;
  /** Whether the study gives a radar's `frequency`, and not its wavelength. */
  byFrequency?: boolean;
  /** As `surface.dimensions` gives them. */
  dimensions?: number;
  warnings: Warning[];
}

/** A value that has no default. */
export function need<T>(source: Located, path: Path, value: T | undefined, example: string): T {
  return value ??
    fail(
      source,
      path,
      `${path.join(".")} is missing: write, say, "${String(path.at(-1))}: ${example}"`,
    );
}

export function warn(
  { source, warnings }: Context,
  path: Path,
  message: string,
  wrong?: boolean,
): void {
  warnings.push({ place: source.locate(path), message, ...wrong && { wrong } });
}
