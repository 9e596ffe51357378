/** Where a study's surfaces come from. Lengths are in metres. */
import type { Pair } from "../numerics/complex.ts";
import type { Estimate } from "../scan/profile/isotropic_spectrum.ts";
import type { Spectrum } from "./spectrum.ts";
import type { Surface } from "./surface.ts";
import type { Growth, StackSurface } from "./stack.ts";

/** The top surface, and how it is grown and what lies under it, if anything. */
export type SurfaceSource = TopSource & {
  grown?: Growth;
  buried?: StackSurface[];
  /** No surfaces are drawn, and its size and points only lay out the directions of its tables. */
  endless?: true;
};

type TopSource =
  | { kind: "spectrum"; spectrum: Spectrum; size: Pair; points: Pair }
  /** Drawn from the spectrum that was estimated from a scan. */
  | { kind: "scan-spectrum"; size: Pair; points: Pair }
  /** The scan itself. The tile's number is the realization's. */
  | { kind: "scan-tile" };

/** One thing that was done to a scan. */
export interface ScanStep {
  step: "level" | "fill" | "edges" | "band-limit" | "resample" | "spectrum";
  /** What was done, in words. */
  detail: string;
  /** The rms of the difference between the heights before and after. */
  removed: number;
  /** The rms height afterwards. */
  rms: number;
}

/** A measured map, made fit to solve. */
export interface PreparedScan {
  /** Periodic surfaces of mean zero, with x₁ running fastest. Empty when only the spectrum is used. */
  tiles: Surface[];
  spectrum: Spectrum;
  /** The rms height as read. */
  rms: number;
  steps: ScanStep[];
  /** If the scan is one line, whose surface is taken as isotropic. */
  profile?: Estimate;
  warnings: string[];
}

/** The spectrum of a source's surfaces: for a scan, the estimate. */
export function sourceSpectrum(source: SurfaceSource, scan?: PreparedScan): Spectrum {
  if (source.kind === "spectrum") return source.spectrum;
  if (!scan) throw new Error(`a surface of kind "${source.kind}" needs the scan task's output`);
  return scan.spectrum;
}

/** All of a realization's surfaces, from the top. */
export function stackSurfaces(source: SurfaceSource, scan?: PreparedScan): StackSurface[] {
  const { kind, grown, buried = [] } = source;
  return [
    { spectrum: sourceSpectrum(source, scan), grown, isTile: kind === "scan-tile" },
    ...buried,
  ];
}

/** Whether the surface is periodic in truth, so that its light leaves in orders. */
export const isGrating = (source: SurfaceSource): boolean =>
  source.kind === "spectrum" && source.spectrum.kind === "sinusoid";
