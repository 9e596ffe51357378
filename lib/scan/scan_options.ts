import type { MapOptions } from "../formats/maps/height_map.ts";
import type { Pair } from "../numerics/complex.ts";

/** What a task's messages call the file, whose path it does not know. */
export const SCAN_NAME = "scan";

/** Fewer give no spectrum. */
export const FEWEST_PROFILE_POINTS = 32;

export const LEVELS = ["plane", "mean", "quadratic", "rows"] as const;
export const EDGES = ["smooth", "taper", "periodic"] as const;

/** How to read and prepare a scan. Lengths are in metres. */
export interface ScanOptions {
  read: MapOptions;
  /** Solve the scan's tiles, or draw surfaces from its spectrum. */
  use: "tiles" | "spectrum";
  /** What to subtract. "rows" is a plane and then each scan line's offset. */
  level: (typeof LEVELS)[number];
  /** How to make a tile periodic. "periodic" says that it already is. Any other gives a spectrum a window. */
  edges: (typeof EDGES)[number];
  /** Tiles along each axis. */
  tiles: Pair;
  /** The shortest period to keep. Default: all that the points can hold. */
  shortest?: number;
  /** A tile's points after resampling. Default: as scanned. Unused when `use` is "spectrum". */
  points?: Pair;
  /** Set to draw profiles from a line's own spectrum, in place of isotropic surfaces. */
  dimensions?: 1;
  /** Set for radar, where sizes of metres are no sign of a wrong unit. */
  mayBeTerrain?: true;
}

export const SCAN_DEFAULTS: ScanOptions = {
  read: {},
  use: "tiles",
  level: "plane",
  edges: "smooth",
  tiles: [1, 1],
};
