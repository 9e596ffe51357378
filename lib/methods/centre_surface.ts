/** A user's surfaces, about their mean heights. */
import { InputError } from "../base/input_error.ts";
import type { Layer } from "../optics/geometry/problem.ts";
import { sizeOf } from "../surface/dimensions.ts";
import { heightStatistics, rmsSlope } from "../surface/height_statistics.ts";
import type { Surface } from "../surface/surface.ts";

export interface Centred {
  surface: Surface;
  /** The top surface's mean height. */
  mean: number;
  /** The largest rms height of any of the surfaces, and the steepest of them alone. */
  rms: number;
  steepest: Surface;
}

/**
 * A mean height only shifts phases, and the expansions in ζ are shortest without it. Layers'
 * thicknesses are those between the means.
 *
 * @throws {InputError} Unless the layers follow just the surfaces that there are.
 */
export function centreSurface(surface: Surface, layers: Layer[]): Centred {
  const [{ points, heights, buried = [] }, size] = [surface, sizeOf(surface)];
  const stray = layers.findIndex(({ bottom = 0 }) => bottom > buried.length);
  if (stray >= 0) {
    throw new InputError(
      `options.layers[${stray}].bottom is ${
        layers[stray].bottom
      }, but surface.buried has ${buried.length} surfaces`,
    );
  }
  const unused = buried.findIndex((_, i) => !layers.some(({ bottom }) => bottom === i + 1));
  if (unused >= 0) {
    throw new InputError(
      `no layer follows surface.buried[${unused}]: give one "bottom: ${unused + 1}"`,
    );
  }
  const statistics = [heights, ...buried].map(heightStatistics);
  const all = [heights, ...buried].map((one, i) => ({
    points,
    size,
    heights: one.map((z) => z - statistics[i].mean),
  }));
  const slopes = all.map((one) => all.length > 1 ? rmsSlope(one, size) : 0);
  return {
    surface: {
      ...all[0],
      ...buried.length > 0 && { buried: all.slice(1).map(({ heights }) => heights) },
    },
    mean: statistics[0].mean,
    rms: Math.max(...statistics.map(({ rms }) => rms)),
    steepest: all[slopes.indexOf(Math.max(...slopes))],
  };
}
