/** The maps that `solve` is given: the top surface, and a film's lower one. */
import { InputError } from "../../base/input_error.ts";
import { formatLength } from "../../base/lengths.ts";
import type { Pair } from "../../numerics/complex.ts";
import { alongAxes, sizeOf } from "../../surface/dimensions.ts";
import { resample } from "../../surface/resample.ts";
import type { Surface } from "../../surface/surface.ts";
import type { Values } from "./command.ts";
import { loadMap, type MAP_OPTIONS } from "./map_options.ts";

type Flags = Values<typeof MAP_OPTIONS> & { "film-bottom"?: string };

/** Two maps have one size if they differ by less than this share of it. */
const SAME_SIZE = 1e-6;

/** The surface that `--film-bottom` makes the interface follow, and its file. */
export function bottomOf(text = "flat"): { surface?: number; file?: string } {
  const word = text.toLowerCase();
  return word === "flat" ? {} : word === "same" ? { surface: 0 } : { surface: 1, file: text };
}

async function loadWhole(path: string, flags: Flags, wavelength: number): Promise<Surface> {
  const map = await loadMap(path, flags, wavelength);
  if (map.missing > 0) {
    throw new InputError(
      `${path}: ${map.missing} of its heights are missing. A study's \`surface: { file: … }\` fills them`,
    );
  }
  return { points: map.points, size: sizeOf(map), heights: map.heights };
}

/** Maps of different points are both interpolated onto the finer grid. */
export async function loadSurfaces(
  path: string,
  flags: Flags,
  wavelength: number,
): Promise<Surface> {
  const [top, { file }] = [
    await loadWhole(path, flags, wavelength),
    bottomOf(flags["film-bottom"]),
  ];
  if (file === undefined) return top;
  const bottom = await loadWhole(file, flags, wavelength);
  if (top.size.some((length, axis) => Math.abs(length - bottom.size[axis]) > SAME_SIZE * length)) {
    const [own, wanted] = [bottom, top].map(({ size }) =>
      alongAxes(size, size).map((one) => formatLength(one, 7)).join(" × ")
    );
    throw new InputError(
      `${file}: --film-bottom needs the size of ${path}, ${wanted}: it has ${own}`,
    );
  }
  const points: Pair = [
    Math.max(top.points[0], bottom.points[0]),
    Math.max(top.points[1], bottom.points[1]),
  ];
  return { ...resample(top, points), buried: [resample(bottom, points).heights] };
}
