/** One realization of all of a stack's surfaces: (16) and (17) of docs/method.md. */
import { harmonicSteps } from "./dimensions.ts";
import { generateSurface } from "./generate.ts";
import { eachHarmonic, toHarmonics, toSurface } from "./harmonics.ts";
import { resample } from "./resample.ts";
import { type PreparedScan, stackSurfaces, type SurfaceSource } from "./source.ts";
import { type Growth, growthShares, noiseWeights } from "./stack.ts";
import type { Surface } from "./surface.ts";

/** A layer's top, from its intrinsic roughness and its bottom. */
function grow(growth: Growth, intrinsic: Surface, bottom?: Surface): Surface {
  const [own, under] = [toHarmonics(intrinsic), bottom && toHarmonics(bottom)];
  const [step1, step2] = harmonicSteps(own.size);
  eachHarmonic(own.points, (m1, m2, at) => {
    const { copied, added } = growthShares(
      growth,
      Math.sqrt((m1 * step1) ** 2 + (m2 * step2) ** 2),
    );
    for (const i of [at, at + 1]) {
      own.coefficients[i] = added * own.coefficients[i] + copied * (under?.coefficients[i] ?? 0);
    }
  });
  return toSurface(own);
}

/** The top surface has the noise that it would have alone, whatever lies under it. */
export function generateStack(
  source: SurfaceSource,
  { seed, realization }: { seed: number; realization: number },
  scan?: PreparedScan,
): Surface {
  const surfaces = stackSurfaces(source, scan);
  const { size, points } = source.kind === "scan-tile" ? scan!.tiles[realization] : source;
  const made = surfaces.map(({ spectrum, tiles }, j): Surface => {
    if (tiles) return tiles[realization];
    return noiseWeights(surfaces, j).flatMap((weight, stream) => {
      if (weight === 0) return [];
      const one = generateSurface({ spectrum, size, points, seed, realization, stream });
      return weight === 1 ? one : { ...one, heights: one.heights.map((z) => weight * z) };
    }).reduce((sum, one) => ({ ...sum, heights: sum.heights.map((z, i) => z + one.heights[i]) }));
  }).map((one, _, [top]) => resample(one, top.points));
  for (let j = surfaces.length - 1; j >= 0; j--) {
    const { grown } = surfaces[j];
    if (grown) made[j] = grow(grown, made[j], grown.onFlat ? undefined : made[j + 1]);
  }
  const [top, ...buried] = made;
  return buried.length === 0 ? top : { ...top, buried: buried.map(({ heights }) => heights) };
}
