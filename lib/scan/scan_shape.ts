import { canonical } from "../base/rounding.ts";
import type { MetricMap } from "../formats/maps/height_map.ts";
import { formatLength } from "../base/lengths.ts";
import { InputError } from "../base/input_error.ts";
import type { Pair } from "../numerics/complex.ts";
import { implausibilities } from "./plausibility.ts";
import { FEWEST_PROFILE_POINTS, type ScanOptions } from "./scan_options.ts";
import { alongAxes } from "../surface/dimensions.ts";

/** What a scan will be cut into. */
export interface ScanShape {
  /** Of one tile, in metres. The second is 0 where the surface is a profile. */
  size: Pair;
  /** Of one tile, as scanned. */
  points: Pair;
  tiles: number;
  warnings: string[];
}

const FEWEST_TILE_POINTS = 8;
/** Shares of missing points that draw a warning, and that are refused. */
const [MANY_MISSING, TOO_MANY_MISSING] = [0.05, 0.5];

/** @throws {InputError} if the map does not suit the options. */
export function shapeOf(map: MetricMap, name: string, options: ScanOptions): ScanShape {
  const { tiles, shortest } = options;
  const perAxis = (value: (axis: 0 | 1) => number): Pair => [value(0), value(1)];
  const points = perAxis((axis) => Math.floor(map.points[axis] / tiles[axis]));
  if (map.points[1] === 1) checkProfile(points[0], name, options);
  if (points.some((n, axis) => tiles[axis] > 1 && n < FEWEST_TILE_POINTS)) {
    throw new InputError(
      `${name}: ${map.points.join(" × ")} points are too few for ${tiles.join(" × ")} tiles; a ` +
        `tile needs ${FEWEST_TILE_POINTS} along each side`,
    );
  }
  const side = (axis: 0 | 1) => canonical(map.size[axis] * points[axis] / map.points[axis]);
  const isIsotropic = options.use === "spectrum" && options.dimensions !== 1;
  const size: Pair = map.points[1] === 1 ? [side(0), isIsotropic ? side(0) : 0] : perAxis(side);
  if (shortest !== undefined && shortest > Math.max(...size)) {
    throw new InputError(
      `${name}: no period as long as shortest, ${formatLength(shortest)}, fits in ` +
        alongAxes(size, size).map((side) => formatLength(side)).join(" × "),
    );
  }

  const warnings = [...map.warnings, ...implausibilities(map, options.mayBeTerrain)];
  const share = map.missing / map.heights.length;
  const missing = `${Math.round(100 * share)}% of the points are missing`;
  if (share > TOO_MANY_MISSING) {
    throw new InputError(
      `${name}: ${missing}, too many to fill; crop the scan to what was measured`,
    );
  }
  if (share > MANY_MISSING) {
    warnings.push(`${missing}; their fill is smoother than the surface, so it scatters less`);
  }
  return { size, points, tiles: tiles[0] * tiles[1], warnings };
}

function checkProfile(points: number, name: string, { use, tiles }: ScanOptions): void {
  const cause = tiles[1] > 1
    ? `it can be cut only along its length, as by "tiles: [${tiles[0]}, 1]"`
    : use === "spectrum" && points < FEWEST_PROFILE_POINTS &&
      `its spectrum needs ${FEWEST_PROFILE_POINTS} points, not ${points}`;
  if (cause) throw new InputError(`${name}: this is a profile, not a map; ${cause}`);
}
