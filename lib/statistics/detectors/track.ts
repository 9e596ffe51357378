/** One incident and one scattered polarization, whose intensity is estimated as one function. */
import { P, type PolarizationIndex, S } from "../../optics/geometry/jones.ts";
import { PRODUCT } from "../batches.ts";

/** Ep, which is real, and the two parts of Es. */
export type Incident = [number, number, number];

export interface Track {
  incident: Incident;
  scattered: PolarizationIndex;
}

export const [P_INCIDENT, S_INCIDENT]: Incident[] = [[1, 0, 0], [0, 1, 0]];

/** The two that first-order theory leaves dark in the plane of incidence. */
export const CROSSED: Track[] = [
  { incident: P_INCIDENT, scattered: S },
  { incident: S_INCIDENT, scattered: P },
];

/** The track's intensity as a sum over products: each one's place and factor. */
export type Terms = [place: number, factor: number][];

export function termsOf({ incident: [p, re, im], scattered }: Track): Terms {
  const terms: Terms = [
    [PRODUCT.p + scattered, p * p],
    [PRODUCT.s + scattered, re * re + im * im],
    [PRODUCT.real + scattered, 2 * p * re],
    [PRODUCT.imaginary + scattered, -2 * p * im],
  ];
  return terms.filter(([, factor]) => factor !== 0);
}

/** The intensity, where the products lie `stride` apart from `from`. Rounding can make it negative. */
export function intensity(terms: Terms, products: ArrayLike<number>, from = 0, stride = 1): number {
  let sum = 0;
  for (const [place, factor] of terms) sum += factor * products[from + place * stride];
  return Math.max(sum, 0);
}

/** Its image in the plane of incidence. */
export function mirrored({ incident: [p, re, im], scattered }: Track): Track {
  return { incident: [p, -re, -im], scattered };
}

/**
 * At normal incidence, the same light after a turn about the normal. Incident p points along −k̂, so
 * the field turns from s toward p.
 */
export function turned({ incident: [p, s], scattered }: Track, cos: number, sin: number): Track {
  return { incident: [cos * p + sin * s, cos * s - sin * p, 0], scattered };
}
