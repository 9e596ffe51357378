/** Whether a study's surfaces stay above the bottom of their film. */
import * as math from "../../numerics/math.ts";
import { formatLength } from "../../base/lengths.ts";
import type { GridMeasures } from "../../surface/spectrum_measures.ts";
import { type Context, warn } from "./context.ts";
import { fail } from "../values/located.ts";
import type { Point } from "./point.ts";
import type { Roughness } from "./roughness.ts";
import type { Pair } from "../../numerics/complex.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";

const PATH = ["film", "thickness"];
/** Expected numbers of cuts in an ensemble that are refused, and that draw a warning. */
const [LIKELY, POSSIBLE] = [0.5, 0.01];

/**
 * How many valleys of one Gaussian surface reach `depth`, on average: the Euler characteristic of
 * the excursion set (Adler and Taylor), plus a bound on the chance of any one point being there.
 * On a profile that characteristic is Rice's count of crossings.
 */
function expectedCuts(depth: number, size: Pair, { inside, slope }: GridMeasures): number {
  if (inside === 0) return 0;
  const u = depth / inside;
  const density = (slope / inside) ** 2 / 2 / math.pow(2 * Math.PI, 1.5);
  const valleys = isOneDimensional(size)
    ? size[0] * slope / inside / (2 * Math.PI)
    : size[0] * size[1] * density * Math.max(u, 1);
  return (valleys + 0.5) * math.exp(-u * u / 2);
}

export async function checkFilm(
  point: Point,
  { tiles, size, spectrum }: Roughness,
  measures: GridMeasures,
  context: Context,
): Promise<void> {
  const thickness = point.problem.media.layers[0]?.thickness;
  if (thickness === undefined) return;
  const film = `the film, which is ${formatLength(thickness)} thick`;
  if (tiles || spectrum.kind === "sinusoid") {
    const depth = !tiles
      ? Math.SQRT2 * measures.rms
      : (await tiles.on(point.points)).slice(0, point.realizations || undefined)
        .reduce((depth, { heights }) => heights.reduce((most, z) => Math.max(most, -z), depth), 0);
    if (depth < thickness) return;
    const message = `the surface would cut through ${film}: it dips to ${formatLength(-depth)}`;
    fail(context.source, PATH, message);
  }
  const cuts = (depth: number, count: number) =>
    Math.max(1, count) * expectedCuts(depth, size, measures);
  const most = point.precision?.most ?? point.realizations;
  if (cuts(thickness, most) < POSSIBLE) return;
  let safe = thickness;
  while (cuts(safe, most) >= POSSIBLE) safe += measures.inside / 10;
  const advice = `an rms height of ${formatLength(measures.inside, 3)} needs about ` +
    `${formatLength(safe, 3)} here`;
  if (cuts(thickness, point.realizations) > LIKELY) {
    fail(context.source, PATH, `the surface would cut through ${film}: ${advice}`);
  }
  warn(context, PATH, `a realization may cut through ${film}, and would then fail: ${advice}`);
}
