/**
 * What is solved, and what comes back. Lengths here are in metres, angles in degrees, and wave
 * vectors in ω/c. Time goes as exp(−iωt), so Im ε > 0 absorbs.
 */
import type { Complex, Pair } from "../../numerics/complex.ts";

/** The ε of a perfect conductor, which only a substrate can be. */
export const PERFECT_CONDUCTOR: Complex = [-Infinity, 0];

export const isPerfectConductor = (epsilon: Complex): boolean => epsilon[0] === -Infinity;

export interface Layer {
  epsilon: Complex;
  /** Between the mean heights of its two interfaces. */
  thickness: number;
  /** Which surface its lower interface follows: 0 is the top interface's. Left out, it is flat. */
  bottom?: number;
}

/** The media from top to bottom. `interfacesOf` lists what lies between them. */
export interface Media {
  /** ε of the lossless medium of incidence. */
  incident: number;
  /** The film under the top interface, then any further layers. Often empty. */
  layers: Layer[];
  substrate: Complex;
}

/** All that the operator depends on, apart from the surface and the lattice's offset. */
export interface Setup {
  /** In vacuum. */
  wavelength: number;
  media: Media;
  /** The period of the surface. The second is 0 for a profile, which varies along x₁ only. */
  size: Pair;
  /** The radius, or half the edge, of the mode domain. */
  cutoff: number;
  domain: "circle" | "square";
  /** Whether to solve for the transmitted light too. Needs a substrate that `isTransparent`. */
  transmission: boolean;
}

/** The direction of incidence, in the medium of incidence. */
export interface Incidence {
  theta: number;
  phi: number;
}

export interface Problem extends Setup {
  incidence: Incidence;
}

export type Side = "reflected" | "transmitted";

export const sidesOf = ({ transmission }: Pick<Setup, "transmission">): Side[] =>
  transmission ? ["reflected", "transmitted"] : ["reflected"];

/** The real ε of the medium that the light on a side is in. */
export const epsilonOn = ({ incident, substrate }: Media, side: Side): number =>
  side === "reflected" ? incident : substrate[0];

export const refractiveIndex = (media: Media, side: Side): number =>
  Math.sqrt(epsilonOn(media, side));

export type Solver =
  | { method: "fast"; tolerance: number; backend?: "gpu" }
  | {
    method: "dense";
    tolerance: number;
    precision: "single" | "double";
    /** "portable", or the name that the system's LAPACK gives its version and kernel. */
    backend: string;
  }
  | { method: "first-order" }
  | {
    method: "rigorous";
    tolerance: number;
    /** Gauss points in each medium, from the top. The last serves the rest. Left out, it chooses. */
    levels?: number[];
    /** Whether the problem's cutoff is only where it starts, and may be raised. */
    raisesCutoff: boolean;
    /** The estimated error to refine the mesh to. */
    aim: number;
    /** Left out, the processor. */
    backend?: "gpu";
  };

/** How finely the rigorous method solved a surface, and how far that may be from converged. */
export interface Resolution {
  /** Estimated: the relative 2-norm of the error of the diffuse efficiencies, on the worse side. */
  error: number;
  cutoff: number;
  /** Gauss points in each slab, from the top. */
  levels: number[];
  /** The surface's harmonics were kept up to this |Q| along each axis, in ω/c. */
  band: number;
}

/** The order of a Jones matrix's elements. `p_to_s` is p incident and s scattered. */
export const CHANNELS = ["p_to_p", "p_to_s", "s_to_p", "s_to_s"] as const;

/** The light that leaves on one side, in the order of `directions(problem, side)`. */
export interface Scattered {
  /** r = R/L²: a Jones matrix for each direction, laid out as in `jones.ts`. */
  amplitudes: Float32Array | Float64Array;
  /** The specular direction's matrix again, unrounded. Zeros if it does not propagate. */
  specular: Float64Array;
  /** |c(q − k)|² in m² for each direction, where ζ(x) = Σ c(Q) exp(iQ·x): a control variate. */
  roughness: Float32Array;
}

/** One surface's converged solution, for p and s incidence. */
export interface Solution {
  reflected: Scattered;
  transmitted?: Scattered;
  /** From a method that has the fields: what each medium takes, laid out as in `absorbed.ts`. */
  absorbed?: Float64Array;
  /** The worst relative residual of its linear solves. */
  residual: number;
  /** Operator products of all its linear solves. */
  iterations: number;
  /** From a method that estimates its own error. */
  resolution?: Resolution;
}
