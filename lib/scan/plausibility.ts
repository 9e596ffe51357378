import type { HeightMap } from "../formats/maps/height_map.ts";
import { formatLength } from "../base/lengths.ts";
import { heightStatistics } from "../surface/height_statistics.ts";

/** No Gaussian surface has a height this many rms from its mean. */
const SPIKE = 12;

/** The largest size and rms height that are plausible, in metres: of a sample, and of terrain. */
const LARGEST = { sample: { size: 0.2, rms: 1e-3 }, terrain: { size: 1e4, rms: 10 } };

/**
 * Signs that a map's units are wrong, or that it holds values which are not heights. For radar, a
 * map `mayBeTerrain`.
 */
export function implausibilities(
  { points, size, heights, inMetres }: HeightMap,
  mayBeTerrain = false,
): string[] {
  const most = LARGEST[mayBeTerrain ? "terrain" : "sample"];
  const { mean, rms, min, max } = heightStatistics(heights);
  const warnings = [];
  const spacing = size && Math.min(size[0] / points[0], size[1] / points[1]);
  if (size && (Math.max(...size) > most.size || spacing! < 1e-12)) {
    warnings.push(
      `a size of ${
        size.map((side) => formatLength(side)).join(" × ")
      } is implausible for a scan; ` +
        `if the file's unit is wrong, give --lateral-unit or --size`,
    );
  }
  if (inMetres && rms > 0 && (rms > most.rms || rms < 1e-12 || (size && rms > Math.max(...size)))) {
    warnings.push(
      `an rms height of ${formatLength(rms)} is implausible for this scan; if the file's unit is ` +
        `wrong, give --height-unit`,
    );
  }
  const extreme = max - mean > mean - min ? max : min;
  const isCode = /^-?(9{3,}(\.9+)?|3276[78]|65535)$/.test(String(extreme)) && !inMetres;
  if (Math.abs(extreme - mean) > SPIKE * rms || (isCode && rms > 0)) {
    warnings.push(
      `the height ${inMetres ? formatLength(extreme) : extreme} lies ` +
        `${
          Math.round(Math.abs(extreme - mean) / rms)
        } times the rms from the mean; if it is dust, ` +
        `a spike or a code for "no data", mask it or replace it with nan`,
    );
  }
  return warnings;
}
