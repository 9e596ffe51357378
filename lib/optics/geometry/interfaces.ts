/** The boundaries between the media. Any of them may be rough. */
import { InputError } from "../../base/input_error.ts";
import { formatLength } from "../../base/lengths.ts";
import type { Complex } from "../../numerics/complex.ts";
import type { Media } from "./problem.ts";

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

/**
 * `surfaces` are heights on one grid, in metres.
 *
 * @throws {InputError} If an interface dips through the one below it.
 */
export function checkInterfacesApart(media: Media, surfaces: Float64Array[]): void {
  const interfaces = interfacesOf(media);
  media.layers.forEach(({ thickness }, layer) => {
    const [upper, lower] = [layer, layer + 1].map((i) => surfaces[interfaces[i].surface ?? -1]);
    let dip = 0;
    for (let i = 0; upper !== lower && i < surfaces[0].length; i++) {
      dip = Math.max(dip, (lower?.[i] ?? 0) - (upper?.[i] ?? 0));
    }
    if (dip <= thickness) return;
    const what = layer === 0
      ? "the surface cuts through its film"
      : `layer ${layer} is cut through`;
    throw new InputError(
      `${what}: it dips ${formatLength(dip, 3)}, and the film is ${
        formatLength(thickness, 3)
      } thick`,
    );
  });
}
