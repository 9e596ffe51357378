/** A study's `exports:` and `back_face:`. */
import { EXPORT_FORMATS } from "../../output/exports/export_names.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";
import { isGrating } from "../../surface/source.ts";
import type { Settings } from "../schema/study_schema.ts";
import { fail, type Located } from "../values/located.ts";
import { sweepCoordinates } from "./coordinates.ts";
import type { Point } from "./point.ts";

/**
 * The subfolder of each point's exports. A table runs over the angle of incidence, so the points
 * that share all other swept values share one, which is named after those.
 */
export function exportFolders(...[keys, points]: Parameters<typeof sweepCoordinates>): string[] {
  const others = keys.filter((path) => path.join(".") !== "incidence.theta");
  return sweepCoordinates(others, points).points.map(({ folder }) => folder);
}

export function resolveExports(
  { exports = [], back_face: back = "none" }: Settings,
  { problem, surface }: Point,
  folder: string,
  source: Located,
): Pick<Point, "exports" | "backFace"> {
  const formats = EXPORT_FORMATS.filter((format) => exports.includes(format));
  const backFace = back === "air";
  const refuse = (key: string, cause: string) => fail(source, [key], `${key} ${cause}`);
  const key = formats.length > 0 ? "exports" : backFace ? "back_face" : undefined;
  if (key && isGrating(surface)) {
    refuse(key, "needs diffuse light, and a grating has no BSDF: it sends beams into its orders");
  }
  if (key && isOneDimensional(problem.size)) {
    refuse(
      key,
      "needs a two-dimensional surface: one that varies along x₁ only scatters into a line, " +
        "which has no BSDF. If a profile stands for an isotropic surface, leave out " +
        "surface.dimensions, and for a measured one set surface.use to spectrum",
    );
  }
  if (backFace && !problem.transmission) refuse("back_face", "needs transmission: true");
  return { ...formats.length > 0 && { exports: { formats, folder } }, ...backFace && { backFace } };
}
