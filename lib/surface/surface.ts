import type { Pair } from "../numerics/complex.ts";

/** One period of a surface, with no holes. Lengths are in metres. */
export interface Surface {
  points: Pair;
  size: Pair;
  /** `heights[i2 * points[0] + i1]`: a row runs along x₁. */
  heights: Float64Array;
}
