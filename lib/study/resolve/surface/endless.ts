/** Studies that draw no surfaces need no size. Their tables then lie on a fixed grid of directions. */
import { recordOf } from "../../../methods/settle.ts";
import { modesWithin } from "../../../optics/geometry/lattice.ts";
import {
  type Media,
  refractiveIndex,
  type Setup,
  sidesOf,
} from "../../../optics/geometry/problem.ts";
import { isOneDimensional } from "../../../surface/dimensions.ts";
import type { Settings } from "../../schema/study_schema.ts";
import type { Quantity } from "../../values/values.ts";
import { type Context, warn } from "../../values/context.ts";
import type { Roughness } from "./roughness.ts";

/** The grid has this many steps from the normal to the horizon, on the side with the larger index. */
const STEPS = 24;
/** Warnings judge the slope by the harmonics up to four times that index. */
const POINTS = 8 * STEPS + 1;
/**
 * A lattice with more directions than this on a side gives way to the grid. The largest takes
 * 20 GB. A study with `directions` has no use for nearly as much. Nor has a stylus's line: it is
 * long for the sake of its statistics, and the directions grow as the square of its length.
 */
const MOST_DIRECTIONS = { usual: 1_000_000, withDirections: 250_000, ofLine: 30_000 };

const largestIndex = (media: Media, transmission: boolean): number =>
  Math.max(...sidesOf({ transmission }).map((side) => refractiveIndex(media, side)));

/** Whether the lattice that follows from the settings is not to be used. */
export function isEndless(
  settings: Settings,
  setup: Omit<Setup, "cutoff" | "size">,
  roughness: Roughness,
  context: Context,
): boolean {
  if (recordOf(settings).needsRealizations || isOneDimensional(roughness.size)) return false;
  const { size, file } = settings.surface!;
  if (size === undefined && file === undefined) return true;
  const count = modesWithin({
    ...setup,
    size: roughness.size,
    cutoff: largestIndex(setup.media, setup.transmission),
    domain: "circle",
  });
  const most = roughness.isAsWideAsLine
    ? MOST_DIRECTIONS.ofLine
    : settings.directions || settings.exports
    ? MOST_DIRECTIONS.withDirections
    : MOST_DIRECTIONS.usual;
  if (count <= most) return false;
  const [large, remedy] = roughness.isAsWideAsLine
    ? ["as wide as this line is long", ", unless you give a surface.size"]
    : ["this large", ""];
  warn(
    context,
    ["surface", size ? "size" : "file"],
    `the lattice of a surface ${large} has over ${most.toLocaleString("en")} directions, so the ` +
      `tables and maps of the hemisphere are on a grid of ${STEPS} steps to the horizon${remedy}. ` +
      `The powers, and the BRDF at "directions", do not depend on that`,
  );
  return true;
}

/** The settings whose lattice is the fixed grid. A scan gives only its spectrum. */
export function onFixedGrid(settings: Settings, media: Media, context: Context): Settings {
  const { cutoff, transmission = false, incidence } = settings;
  const surface = settings.surface!;
  const unused = [
    ...surface.points ? [["surface", "points"]] : [],
    ...cutoff !== undefined ? [["cutoff"]] : [],
    ...incidence?.snap ? [["incidence", "snap"]] : [],
  ];
  for (const path of unused) {
    warn(context, path, `${path.join(".")} is not used: this first-order study has no lattice`);
  }
  const edge: Quantity = { value: STEPS / largestIndex(media, transmission), unit: "lambda" };
  const scanSize = surface.scan_size ?? (surface.use === "spectrum" ? undefined : surface.size);
  return {
    ...settings,
    cutoff: undefined,
    incidence: { ...incidence, snap: false },
    surface: {
      ...surface,
      ...surface.file !== undefined && { use: "spectrum", ...scanSize && { scan_size: scanSize } },
      size: [edge, edge],
      points: [POINTS, POINTS],
    },
  };
}
