/** Whether a study's surfaces stay apart from each other, and from flat interfaces. */
import * as math from "../../../numerics/math.ts";
import { formatLength } from "../../../base/lengths.ts";
import type { GridMeasures } from "../../../surface/spectrum_measures.ts";
import { type Context, warn } from "../../values/context.ts";
import { fail, type Path } from "../../values/located.ts";
import type { Point } from "../point.ts";
import type { Roughness } from "./roughness.ts";
import type { Pair } from "../../../numerics/complex.ts";
import { isOneDimensional } from "../../../surface/dimensions.ts";
import { interfacesOf, layerName } from "../../../optics/geometry/interfaces.ts";
import type { Media } from "../../../optics/geometry/problem.ts";
import { gapMeasures } from "../../../surface/gap_measures.ts";
import { layerPath } from "./stack.ts";

/** Expected numbers of cuts in an ensemble that are refused, and that draw a warning. */
const [LIKELY, POSSIBLE] = [0.5, 0.01];

/** The rms height and slope by which a layer's thickness varies. */
type Gap = Pick<GridMeasures, "inside" | "slope">;

/**
 * How many valleys of one Gaussian surface reach `depth`, on average: the Euler characteristic of
 * the excursion set (Adler and Taylor), plus a bound on the chance of any one point being there.
 * On a profile that characteristic is Rice's count of crossings.
 */
function expectedCuts(depth: number, size: Pair, { inside, slope }: Gap): number {
  if (inside === 0) return 0;
  const u = depth / inside;
  const density = (slope / inside) ** 2 / 2 / math.pow(2 * Math.PI, 1.5);
  const valleys = isOneDimensional(size)
    ? size[0] * slope / inside / (2 * Math.PI)
    : size[0] * size[1] * density * Math.max(u, 1);
  return (valleys + 0.5) * math.exp(-u * u / 2);
}

/** How a layer is spoken of. `cut` follows "would" or "may". */
function wordsFor({ layers }: Media, layer: number): { path: Path; cut: string } {
  const { thickness, bottom } = layers[layer];
  const name = `${layerName(layer)}, which is ${formatLength(thickness)} thick`;
  return {
    path: [...layerPath(layer), "thickness"],
    cut: `cut through ${name}${bottom === undefined ? "" : ", where its two interfaces cross"}`,
  };
}

function checkChance(point: Point, layer: number, gap: Gap, context: Context): void {
  const { media, size } = point.problem;
  const [{ thickness, bottom }, { path, cut }] = [media.layers[layer], wordsFor(media, layer)];
  const cuts = (depth: number, count: number) =>
    Math.max(1, count) * expectedCuts(depth, size, gap);
  const most = point.precision?.most ?? point.realizations;
  if (cuts(thickness, most) < POSSIBLE) return;
  let safe = thickness;
  while (cuts(safe, most) >= POSSIBLE) safe += gap.inside / 10;
  const advice = `an rms ${bottom === undefined ? "height" : "difference between them"} of ` +
    `${formatLength(gap.inside, 3)} needs about ${formatLength(safe, 3)} here`;
  if (cuts(thickness, point.realizations) > LIKELY) {
    fail(context.source, path, `the surface would ${cut}: ${advice}`);
  }
  warn(context, path, `a realization may ${cut}, and would then fail: ${advice}`);
}

/** Where a stack has a scan's own tiles, each realization is checked as its solve begins. */
export async function checkFilm(
  point: Point,
  { tiles, size, spectrum, surfaces }: Roughness,
  measures: GridMeasures,
  context: Context,
): Promise<void> {
  const { media } = point.problem;
  const interfaces = interfacesOf(media);
  const gaps = media.layers.map((
    _,
    i,
  ): [number?, number?] => [interfaces[i].surface, interfaces[i + 1].surface]);
  if (surfaces) {
    if (tiles) return;
    const varying = gapMeasures(surfaces, gaps, size, point.points);
    return varying.forEach((gap, layer) =>
      checkChance(point, layer, point.surface.endless ? { ...gap, slope: 0 } : gap, context)
    );
  }
  // All that is rough follows the top surface, so only the layer under the last of it can be cut.
  const layer = gaps.findIndex(([upper, lower]) => upper !== lower);
  if (layer < 0) return;
  if (!tiles && spectrum.kind !== "sinusoid") return checkChance(point, layer, measures, context);
  const depth = !tiles
    ? Math.SQRT2 * measures.rms
    : (await tiles.on(point.points)).slice(0, point.realizations || undefined)
      .reduce((depth, { heights }) => heights.reduce((most, z) => Math.max(most, -z), depth), 0);
  if (depth < media.layers[layer].thickness) return;
  const { path, cut } = wordsFor(media, layer);
  fail(context.source, path, `the surface would ${cut}: it dips to ${formatLength(-depth)}`);
}
