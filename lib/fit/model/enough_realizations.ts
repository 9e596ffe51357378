import { hasBuriedRoughness } from "../../optics/geometry/interfaces.ts";
import type { Media } from "../../optics/geometry/problem.ts";
import type { Point } from "../../study/resolve/point.ts";
import { chooseSize } from "../../study/resolve/surface/size.ts";

/** Enough batches to tell the sampling error, and the speckle in a derivative. */
const FEWEST = 12;

/**
 * A size that was chosen to resolve a plasmon holds many times the speckles of one that the spectrum
 * alone asks for. This is the count of such surfaces that has the same area in all.
 */
export function enoughRealizations({ surface, problem, realizations }: Point): number {
  if (surface.kind !== "spectrum" || hasBuriedRoughness(problem.media)) return realizations;
  const media: Media = { incident: problem.media.incident, layers: [], substrate: [1, 0] };
  const [length, width] = chooseSize(surface.spectrum, 2, { ...problem, media });
  const share = length * width / (problem.size[0] * problem.size[1]);
  return Math.min(realizations, Math.max(FEWEST, Math.round(share * realizations)));
}
