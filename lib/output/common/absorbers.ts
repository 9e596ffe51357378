/** The media that absorb, as tables and figures name them. */
import type { Absorptance } from "../../optics/geometry/absorptance.ts";
import { layerName } from "../../optics/geometry/interfaces.ts";
import type { Average } from "../../statistics/ensemble.ts";

export interface Absorber {
  /** In a column's name, and in words. */
  key: string;
  name: string;
  read<Share>(absorptance: Absorptance<Share>): Share | undefined;
}

export const ALL_MEDIA: Absorber = {
  key: "absorptance",
  name: "all media",
  read: ({ total }) => total,
};

/** Those that absorb in any of the averages, from the top. */
export function absorbersOf(averages: Average[]): Absorber[] {
  const problems = averages.map(({ ensemble }) => ensemble.problem);
  const lossy = new Set(
    problems.flatMap(({ media }) =>
      media.layers.flatMap(({ epsilon }, i) => epsilon[1] > 0 ? i : [])
    ),
  );
  const absorbers = [...lossy].sort((a, b) => a - b).map((layer): Absorber => ({
    key: `absorptance_${layer === 0 ? "film" : `layers_${layer - 1}`}`,
    name: layerName(layer),
    read: ({ layers }) => layers[layer],
  }));
  if (!problems.some(({ media, transmission }) => media.substrate[1] > 0 && !transmission)) {
    return absorbers;
  }
  return [...absorbers, {
    key: "absorptance_substrate",
    name: "the substrate",
    read: ({ substrate }) => substrate,
  }];
}
