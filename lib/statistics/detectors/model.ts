/** The local model of a BRDF, (2) of docs/directions.md. */
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";

/** Places among the parameters. */
export const PARAMETER = {
  /** The logarithm of F's factor, and its two slopes. */
  first: 0,
  firstSlopes: 1,
  /** The logarithms of K's and U's factors. */
  kernel: 3,
  outlet: 4,
  /** The two slopes and three curvatures that they share. */
  slopes: 5,
  curvatures: 7,
  /** The slope of the whole with cos θ. */
  cosine: 10,
} as const;
export const PARAMETERS = 11;

/** A window's centre as an order, its radius in lattice steps, and cos θ at its centre. */
export interface Frame {
  order: Pair;
  radius: number;
  cosine: number;
}

/** A direction as the model sees it. */
export interface Place {
  /** From the window's centre, in its radii. */
  x: number;
  y: number;
  /** cos θ, less the centre's. */
  z: number;
  first: number;
  kernel: number;
  outlet: number;
}

/** No exponent is larger, so that a fit that strays stays finite. */
const LARGEST_EXPONENT = 300;

const bounded = (exponent: number) => math.exp(Math.min(exponent, LARGEST_EXPONENT));

/** The BRDF. Its derivatives by the parameters are written to `gradient`. */
export function evaluate(
  parameters: Float64Array,
  { x, y, z, first, kernel, outlet }: Place,
  gradient: Float64Array,
): number {
  const { first: a, firstSlopes: ax, kernel: bk, outlet: bu, slopes: bx, curvatures: bxx, cosine } =
    PARAMETER;
  const p = parameters;
  const single = first * bounded(p[a] + p[ax] * x + p[ax + 1] * y + p[cosine] * z);
  const shared = (p[bx] + p[bxx] * x + p[bxx + 1] * y) * x + (p[bx + 1] + p[bxx + 2] * y) * y +
    p[cosine] * z;
  const polarized = kernel * bounded(p[bk] + shared),
    depolarized = outlet * bounded(p[bu] + shared);
  const rest = polarized + depolarized;
  gradient[a] = single;
  gradient[ax] = single * x;
  gradient[ax + 1] = single * y;
  gradient[bk] = polarized;
  gradient[bu] = depolarized;
  gradient[bx] = rest * x;
  gradient[bx + 1] = rest * y;
  gradient[bxx] = rest * x * x;
  gradient[bxx + 1] = rest * x * y;
  gradient[bxx + 2] = rest * y * y;
  gradient[cosine] = (single + rest) * z;
  return single + rest;
}
