/** The boundaries between the media. Any of them may be rough. */
import { InputError } from "../../base/input_error.ts";
import { formatLength } from "../../base/lengths.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { Media } from "./problem.ts";
import type { Surface } from "../../surface/surface.ts";

export interface Interface {
  above: Complex;
  below: Complex;
  /** How far its mean height lies under the top interface's, in metres. */
  depth: number;
  /** Which of a realization's surfaces it follows, from 0. Undefined if it is flat. */
  surface?: number;
}

/** ε of every medium, from the top. */
export function epsilonsOf({ incident, layers, substrate }: Media): Complex[] {
  return [[incident, 0], ...layers.map(({ epsilon }) => epsilon), substrate];
}

/** From the top. There is one more than there are layers. */
export function interfacesOf(media: Media): Interface[] {
  const epsilons = epsilonsOf(media);
  let depth = 0;
  return [{ thickness: 0, bottom: 0 }, ...media.layers].map(({ thickness, bottom }, i) => ({
    above: epsilons[i],
    below: epsilons[i + 1],
    depth: depth += thickness,
    surface: bottom,
  }));
}

/** How many surfaces the interfaces follow between them. */
export const surfaceCount = ({ layers }: Media): number =>
  1 + Math.max(0, ...layers.map(({ bottom = 0 }) => bottom));

export const hasBuriedRoughness = ({ layers }: Media): boolean =>
  layers.some(({ bottom }) => bottom !== undefined);

/** The medium just under the top interface. */
export function mediumUnderTop(media: Media): Complex {
  return media.layers[0]?.epsilon ?? media.substrate;
}

/** How users' keys name a layer. */
export const layerName = (layer: number): string =>
  layer === 0 ? "the film" : `layers.${layer - 1}`;

/** Where a layer is thinnest, and by how much its two interfaces come closer there. */
function deepestDip(
  upper?: Float64Array,
  lower?: Float64Array,
): { dip: number; at: number } {
  let [dip, at] = [0, 0];
  for (let i = 0; upper !== lower && i < (upper ?? lower!).length; i++) {
    const closer = (lower?.[i] ?? 0) - (upper?.[i] ?? 0);
    if (closer > dip) [dip, at] = [closer, i];
  }
  return { dip, at };
}

/**
 * `surfaces` lie on one grid, and their heights are in `unit`s of metres.
 *
 * @throws {InputError} If an interface dips through the one below it, or has no surface.
 */
export function checkInterfacesApart(media: Media, surfaces: Surface[], unit = 1): void {
  const interfaces = interfacesOf(media);
  const [{ points, size }] = surfaces;
  if (surfaces.length < surfaceCount(media)) {
    throw new InputError(
      `the lower interfaces need ${surfaceCount(media) - 1} arrays of heights in the surface's ` +
        `"buried", and it has ${surfaces.length - 1}`,
    );
  }
  media.layers.forEach(({ thickness, bottom }, layer) => {
    const [upper, lower] = [layer, layer + 1].map((i) => surfaces[interfaces[i].surface ?? -1]);
    const { dip, at } = deepestDip(upper?.heights, lower?.heights);
    if (dip * unit <= thickness) return;
    const place = [at % points[0], Math.floor(at / points[0])]
      .map((i, axis) => `x${"₁₂"[axis]} = ${formatLength(i * size[axis] / points[axis], 3)}`)
      .slice(0, points[1] > 1 ? 2 : 1).join(", ");
    const [closer, apart] = [dip * unit, thickness].map((length) => formatLength(length, 3));
    throw new InputError(
      layer === 0 && bottom === undefined
        ? `the surface cuts through its film: it dips ${closer}, and the film is ${apart} thick, at ${place}`
        : `the interfaces of ${layerName(layer)} cross at ${place}: they come ${closer} closer ` +
          `there, and it is ${apart} thick`,
    );
  });
}
