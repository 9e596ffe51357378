/** Where a study's surfaces come from. Lengths are in metres. */
import type { Pair } from "../numerics/complex.ts";
import type { Estimate } from "../scan/profile/isotropic_spectrum.ts";
import type { Spectrum } from "./spectrum.ts";
import type { Surface } from "./surface.ts";
import type { Growth, StackSurface } from "./stack.ts";

/** The top surface, and how it is grown and what lies under it, if anything. */
export type SurfaceSource = TopSource & {
  grown?: Growth;
  buried?: BuriedSource[];
  /** No surfaces are drawn, and its size and points only lay out the directions of its tables. */
  endless?: true;
};

/** A lower surface has a spectrum, or names a scan: 0 is the study's first, and then its `others`. */
export interface BuriedSource extends Pick<StackSurface, "correlated" | "grown"> {
  spectrum?: Spectrum;
  scan?: number;
  /** Whether it is that scan's own tiles, and is not drawn from its spectrum. */
  isTile?: boolean;
}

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
  /** The further scans of a stack that has several. */
  others?: PreparedScan[];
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
  const scans = scan ? [scan, ...scan.others ?? []] : [];
  return [
    {
      spectrum: sourceSpectrum(source, scan),
      grown,
      ...kind === "scan-tile" && { tiles: scan!.tiles },
    },
    ...buried.map(({ spectrum, scan = 0, isTile, ...rest }) => ({
      ...rest,
      spectrum: spectrum ?? scans[scan].spectrum,
      ...isTile && { tiles: scans[scan].tiles },
    })),
  ];
}

/** Whether any of the surfaces is a scan's own tile, so that realizations are no random sample. */
export const hasTiles = ({ kind, buried = [] }: SurfaceSource): boolean =>
  kind === "scan-tile" || buried.some(({ isTile }) => isTile);

/** Whether the surface is periodic in truth, so that its light leaves in orders. */
export const isGrating = (source: SurfaceSource): boolean =>
  source.kind === "spectrum" && source.spectrum.kind === "sinusoid";
