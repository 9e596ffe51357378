/**
 * How the surfaces of one realization depend on each other: (16) and (17) of docs/method.md. They
 * are numbered from the top. Lengths are in metres and wave numbers in rad/m.
 */
import * as math from "../numerics/math.ts";
import type { Spectrum } from "./spectrum.ts";
import type { Surface } from "./surface.ts";

/** A layer's top is its bottom, smoothed, plus intrinsic roughness. */
export interface Growth {
  thickness: number;
  relaxation: number;
  exponent: number;
  /** Whether the bottom is flat. Otherwise it is the next surface. */
  onFlat?: boolean;
}

/** One surface of a stack. */
export interface StackSurface {
  /** For a grown surface, the intrinsic one. For a scan, the estimate. */
  spectrum: Spectrum;
  /** The correlation coefficient of each harmonic with that of the surface before it. */
  correlated?: number;
  grown?: Growth;
  /** Present if it is a scan's own tiles, and is not drawn. */
  tiles?: Surface[];
}

/** Below this, 1 − A² would cancel, and is taken from its series. */
const SMALL_DECAY = 1e-6;

/** The shares of a harmonic of length `q` that a layer copies from its bottom, and adds: (17). */
export function growthShares(
  { thickness, relaxation, exponent }: Growth,
  q: number,
): { copied: number; added: number } {
  const decay = q === 0 ? 0 : q * thickness * math.pow(q * relaxation, exponent - 1);
  const copied = math.exp(-decay);
  return {
    copied,
    added: Math.sqrt(decay < SMALL_DECAY ? 2 * decay * (1 - decay) : 1 - copied * copied),
  };
}

/** The weight of each independent noise in a surface's own noise: (16). */
export function noiseWeights(surfaces: StackSurface[], surface: number): number[] {
  const { correlated = 0 } = surfaces[surface];
  const inherited = correlated === 0 ? new Array<number>(surface).fill(0) : noiseWeights(
    surfaces,
    surface - 1,
  );
  return [...inherited.map((one) => correlated * one), Math.sqrt(1 - correlated * correlated)];
}

/**
 * Turns what each surface's harmonic of length `q` causes, `width` numbers each, into what each
 * independent noise of unit variance causes, in place. `roots` are those of the spectra there.
 */
export function toNoises(
  surfaces: StackSurface[],
  roots: number[],
  q: number,
  effects: Float64Array,
  width: number,
): void {
  surfaces.forEach(({ grown }, j) => {
    const { copied, added } = grown ? growthShares(grown, q) : { copied: 0, added: 1 };
    for (let at = width * j; at < width * (j + 1); at++) {
      if (grown && !grown.onFlat) effects[at + width] += copied * effects[at];
      effects[at] *= added * roots[j];
    }
  });
  for (let j = surfaces.length - 1; j > 0; j--) {
    const { correlated } = surfaces[j];
    if (!correlated) continue;
    for (let at = width * j; at < width * (j + 1); at++) {
      effects[at - width] += correlated * effects[at];
      effects[at] *= Math.sqrt(1 - correlated * correlated);
    }
  }
}
