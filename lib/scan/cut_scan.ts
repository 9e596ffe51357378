/** From a measured map, which is tilted, has holes and is not periodic, to periodic tiles. */
import type { MetricMap } from "../formats/maps/height_map.ts";
import type { Pair } from "../numerics/complex.ts";
import { heightStatistics } from "../surface/height_statistics.ts";
import type { ScanStep } from "../surface/source.ts";
import type { Surface } from "../surface/surface.ts";
import { applyWindow, TAPER, treatEdges } from "./edges.ts";
import { fillHoles } from "./fill.ts";
import { level } from "./level.ts";
import type { ScanOptions } from "./scan_options.ts";
import { type ScanShape, shapeOf } from "./scan_shape.ts";

/** A scan as far as it can be prepared before a grid is chosen. */
export interface CutScan extends Pick<ScanOptions, "use" | "shortest"> {
  shape: ScanShape;
  /** Tiles along each axis. */
  layout: Pair;
  /** Periodic, and with the points that were scanned. */
  tiles: Surface[];
  /** Whether they were faded for a periodogram. */
  windowed: boolean;
  /** The rms height as read. */
  rms: number;
  steps: ScanStep[];
  warnings: string[];
}

/** A share of the variance whose loss at the edges draws a warning. */
const LARGE_LOSS = 0.1;
/** The same for a gain. The ramp that joins a long line's ends adds a sixth, on average. */
const LARGE_GAIN = 0.03;

const LEVEL_DETAILS = {
  mean: "subtracted the mean height",
  plane: "subtracted the best plane",
  quadratic: "subtracted the best quadratic surface",
  rows: "subtracted the tilt and each row's offset",
};

const EDGE_DETAILS = {
  smooth: "subtracted the smooth surface that carries the steps between opposite edges",
  taper: `faded the outer ${100 * TAPER}% of each side to the mean height`,
  periodic: "taken as periodic already",
  tilt: "taken as periodic, with the tilt at which opposite edges meet",
  window: "faded the edges with a window that keeps the variance on average",
};

/**
 * Levels a map, fills its holes, cuts it into tiles and makes each periodic. Overwrites its heights.
 *
 * @throws {InputError} if the map does not suit the options.
 */
export function cutScan(map: MetricMap, name: string, options: ScanOptions): CutScan {
  const shape = shapeOf(map, name, options);
  const currentRms = () => heightStatistics(map.heights).rms;
  const rms = currentRms();
  const removed = level(map, options.level);
  const levelled: ScanStep = {
    step: "level",
    detail: LEVEL_DETAILS[options.level],
    removed,
    rms: currentRms(),
  };
  fillHoles(map);
  const filled: ScanStep = {
    step: "fill",
    detail: map.missing === 0
      ? "no point is missing"
      : `interpolated ${map.missing} of ${map.heights.length} points`,
    removed: 0,
    rms: currentRms(),
  };
  const { tiles, joined } = periodicTiles(map, shape, options);
  const warnings = [...shape.warnings];
  const lost = 1 - (joined.rms / filled.rms) ** 2;
  if (options.use === "tiles" && lost > LARGE_LOSS && filled.rms > 1e-9 * rms) {
    warnings.push(
      `making the tiles periodic removed ${
        Math.round(100 * lost)
      }% of the levelled scan's variance, ` +
        `mostly in long periods, which scatter near the specular direction; larger tiles, or ` +
        `use: spectrum, lose less`,
    );
  }
  if (options.use === "tiles" && -lost > LARGE_GAIN && filled.rms > 1e-9 * rms) {
    warnings.push(
      `making the tiles periodic added ${
        Math.round(-100 * lost)
      }% to the levelled scan's variance, ` +
        `and so about as much scatter, next to the specular direction; use: spectrum adds none`,
    );
  }
  const { use, shortest, tiles: layout } = options;
  const steps = [levelled, filled, joined];
  const windowed = edgeTreatment(options) === "window";
  return { use, shortest, shape, layout, tiles, windowed, rms, steps, warnings };
}

function periodicTiles(map: MetricMap, shape: ScanShape, options: ScanOptions) {
  const edges = edgeTreatment(options);
  // Mean variances over the tiles.
  let [dropped, left] = [0, 0];
  const tiles = Array.from({ length: shape.tiles }, (_, index) => {
    const tile = cutTile(map, shape, options.tiles, index);
    dropped += (edges === "window" ? applyWindow(tile) : treatEdges(tile, edges)) / shape.tiles;
    left += heightStatistics(tile.heights).rms ** 2 / shape.tiles;
    return tile;
  });
  const spare = map.heights.length - shape.tiles * shape.points[0] * shape.points[1];
  const unused = spare > 0 ? ` (${spare} points unused)` : "";
  const cut = `cut into ${options.tiles.join(" × ")} tiles${unused}, each less its mean; `;
  const joined: ScanStep = {
    step: "edges",
    detail: (shape.tiles === 1 ? "" : cut) + EDGE_DETAILS[edges],
    removed: Math.sqrt(dropped),
    rms: Math.sqrt(left),
  };
  return { tiles, joined };
}

function edgeTreatment({ use, edges, level }: ScanOptions): keyof typeof EDGE_DETAILS {
  // A periodic surface has a best plane too, and subtracting that leaves a cliff at its edges.
  if (edges === "periodic") return level === "mean" ? "periodic" : "tilt";
  // Making a tile periodic removes roughness, which would bias an estimate of its spectrum.
  return use === "spectrum" ? "window" : edges;
}

function cutTile(map: MetricMap, { points, size }: ScanShape, tiles: Pair, index: number): Surface {
  const [n1, n2] = points;
  const corner = Math.floor(index / tiles[0]) * n2 * map.points[0] + index % tiles[0] * n1;
  const heights = new Float64Array(n1 * n2);
  for (let row = 0, at = corner; row < n2; row++, at += map.points[0]) {
    heights.set(map.heights.subarray(at, at + n1), row * n1);
  }
  return { points, size, heights };
}
