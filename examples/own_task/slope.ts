import type { Surface, Task } from "roughlight/types";

export interface Slope {
  rms: number;
  /** The share of the surface whose slope is above the option `steep`. */
  steepShare: number;
}

/** One surface's slopes, by forward differences. */
export default {
  run({ steep }, { surface: { points: [n1, n2], size, heights } }) {
    const slopes = heights.map((height, at) => {
      const [i1, i2] = [at % n1, Math.floor(at / n1)];
      return Math.hypot(
        (heights[i2 * n1 + (i1 + 1) % n1] - height) * n1 / size[0],
        (heights[(i2 + 1) % n2 * n1 + i1] - height) * n2 / size[1],
      );
    });
    return {
      rms: Math.sqrt(slopes.reduce((sum, slope) => sum + slope * slope, 0) / slopes.length),
      steepShare: slopes.filter((slope) => slope > steep).length / slopes.length,
    };
  },
} satisfies Task<{ steep: number }, { surface: Surface }, Slope>;
