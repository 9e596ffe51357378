/**
 * A one-dimensional surface, or profile, varies along x₁ only. It has one row of points, and its
 * period along x₂ is written as 0. So whatever divides by an area fails loudly on it.
 */
import type { Pair } from "../numerics/complex.ts";

export const isOneDimensional = (size: Pair): boolean => size[1] === 0;

/** The size of a map's surface. A map of one row is a profile, whatever width it was given. */
export const sizeOf = ({ points, size }: { points: Pair; size: Pair }): Pair =>
  points[1] === 1 ? [size[0], 0] : size;

/** Q = (m₁ step₁, m₂ step₂), in radians a metre, or in ω/c if a `wavelength` is given. */
export function harmonicSteps(size: Pair, wavelength = 2 * Math.PI): Pair {
  return [wavelength / size[0], isOneDimensional(size) ? 0 : wavelength / size[1]];
}

/** A pair's values along the axes that the surface varies on. */
export const alongAxes = <T>(size: Pair, values: readonly T[]): T[] =>
  values.slice(0, isOneDimensional(size) ? 1 : 2);
