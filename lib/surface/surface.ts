import type { Pair } from "../numerics/complex.ts";

/** One period of a surface, with no holes. Lengths are in metres. */
export interface Surface {
  points: Pair;
  size: Pair;
  /** `heights[i2 * points[0] + i1]`: a row runs along x₁. */
  heights: Float64Array;
  /** The surfaces of lower interfaces, on the same grid. A layer's `bottom: 1` is the first. */
  buried?: Float64Array[];
}
