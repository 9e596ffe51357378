/** What is averaged, and the shape of the result. */
import type { Pair } from "../numerics/complex.ts";
import type { Problem, Side, Solver } from "../optics/geometry/problem.ts";
import type { Resolutions } from "./resolutions.ts";
import type { PreparedScan, SurfaceSource } from "../surface/source.ts";
import type { Absorptance } from "../optics/geometry/absorptance.ts";

/** Realizations a block. Blocks start at multiples of it, so only the last one can be shorter. */
export const BLOCK_REALIZATIONS = 32;

/**
 * An incident polarization besides p, s and unpolarized, which are always computed. A number is
 * linear light, in degrees from p toward s. "left" is circular with Stokes S₃ = +1.
 */
export type Polarization = "left" | "right" | number;

/** A detector: all directions within `halfAngle` of (theta, phi). Degrees, in the light's medium. */
export interface Cone {
  side: Side;
  theta: number;
  phi: number;
  halfAngle: number;
}

/** Where a BRDF is wanted. Degrees, in the light's medium. A negative theta is across the normal. */
export interface Detector {
  side: Side;
  theta: number;
  phi: number;
  /** The half angle of the cone that it averages over, or 0 for one direction. */
  aperture: number;
  /** For transmitted light: it has left through the back face, and the angles are those in air. */
  inAir?: boolean;
}

/** All that the statistics of a set of solutions depend on. */
export interface Ensemble {
  problem: Problem;
  surface: SurfaceSource;
  /** "control-variate" needs a known spectrum, so it cannot serve a scan's own tiles. */
  estimator: "mean" | "control-variate";
  polarizations: Polarization[];
  cones: Cone[];
  /** Whether the transmitted powers are also wanted past a flat back face, in air. */
  backFace?: boolean;
  /** The rows of directions.csv. */
  directions?: Detector[];
  /** Further detectors, in sets that are named by the code that wants them. */
  detectors?: Record<string, Detector[]>;
}

/** A mean and its standard error, which is null where too few realizations leave it unknown. */
export interface Estimate {
  value: number;
  stderr: number | null;
}

/** Estimates of several quantities at several places. An unknown standard error is NaN. */
export interface Field {
  /** `value[quantity][place]`. */
  value: Float64Array[];
  stderr: Float64Array[];
}

/** Fractions of the incident power. First-order theory gives only the incoherent one. */
export interface Power {
  total: Estimate | null;
  coherent: Estimate | null;
  incoherent: Estimate;
}

/** The incoherent DRC at −k, and around it. */
export interface Backscattering {
  peak: Estimate;
  surroundings: Estimate;
  /** The peak less its surroundings. */
  height: Estimate;
}

/** ∫ (q − k)ᵢ² DRC dΩ along each axis, and the first less the second. */
export interface Spread {
  x1: Estimate;
  x2: Estimate;
  difference: Estimate;
}

/** The light on the lattice, as the means of up to 32 batches of realizations. */
export interface Batches {
  /** The realizations in each. */
  counts: number[];
  /** `[batch][product][direction]`: the DRC of each of `productsOf(ensemble)`. */
  products: Float32Array[];
  /** `[batch][direction]`: |c(q − k)|² over its expectation, less 1. Null where that is not known. */
  excess: Float32Array[] | null;
}

/** Transmitted light after one pass through a flat back face, into air. Lists run over channels. */
export interface BackFace {
  power: Power[];
  flat: number[];
  haze: (Estimate | null)[];
  /** The diffuse power that stays inside: past the critical angle, and reflected short of it. */
  trapped: Estimate[];
  returned: Estimate[];
}

/** The mean light on one side. Lists run over {@link Average.channels} unless they say otherwise. */
export interface SideAverage {
  /** The incoherent DRC or DTC in 1/sr, at `directions(problem, side)`. */
  diffuse: Field;
  /** The same along the plane of incidence, at `planeCut(problem, side)`. */
  cut: Field;
  /** First-order theory along that cut. */
  firstOrderCut: Float64Array[];
  /** The 16 elements of the incoherent Mueller DRC or DTC, row by row, at each direction. */
  mueller: Field;
  power: Power[];
  /** The power that the flat surface sends to this side. */
  flat: number[];
  /** Incoherent over total power. Null where no light leaves. */
  scatter: (Estimate | null)[];
  /** The share of the power that is more than 2.5° from the specular beam. */
  haze: (Estimate | null)[];
  backFace?: BackFace;
  /** One list for each of the ensemble's cones on this side. */
  cones: Power[][];
  /** Null for transmitted light, and where −k is not a mode or has no surroundings. */
  backscattering: Backscattering[] | null;
  /** The backscattering height in p → p less that in each channel. Null where that is. */
  backscatteringLead: Estimate[] | null;
  spread: Spread[];
  /** Where there are realizations. */
  batches?: Batches;
  /** Each realization's power off the specular direction, for p and for s: for paired tests. */
  offSpecular: { p: Float64Array; s: Float64Array };
  /** The BRDF or BTDF at `planeAngles`, with what limits it. From first order, and for a scan. */
  curve?: Field & {
    theta: number[];
    notes?: string[];
    /** First-order theory's, beside an estimate. */
    firstOrder?: Float64Array[];
  };
}

/** The errors of a set of detectors, as their rms relative error for the worse of p and s incidence. */
export interface Assessment {
  /** The part that more realizations remove, and the whole. NaN below three realizations. */
  sampling: number;
  total: number;
  /** Where something else than sampling limits them, in words. */
  notes: string[];
}

/** Lists run over the incident polarizations: p, s, unpolarized, then the rest. */
export interface MeanAbsorptance {
  /** The rigorous method has the fields. The others have only 1 − R − T, and first order not even that. */
  from: "fields" | "balance" | null;
  /** Null where it is unknown. */
  mean: Absorptance<(Estimate | null)[]>;
  flat: Absorptance<number[]>;
}

/** What the last step of averaging is told besides. */
export interface Origin {
  solver: Solver;
  seed: number;
}

/** An ensemble's means. */
export interface Average extends Origin {
  ensemble: Ensemble;
  /** Zero for the first-order method, whose means have no sampling error. */
  realizations: number;
  /** `INCIDENT_to_p`, `INCIDENT_to_s` and `INCIDENT_to_all` for p, s, unpolarized, then the rest. */
  channels: string[];
  reflected: SideAverage;
  transmitted: SideAverage | null;
  /** The BRDF or BTDF in 1/sr of each channel, at the ensemble's `directions`. */
  directions?: Field;
  /** The same for each set of its `detectors`. */
  detectors?: Record<string, Field>;
  /** Where there are realizations: for `directions`, and for each of those sets by its name. */
  assessments?: Record<string, Assessment>;
  /** R + T for each channel. Null without transmission, and for the first-order method. */
  energy: Estimate[] | null;
  /** Averages that were stored by earlier releases have none. */
  absorptance?: MeanAbsorptance;
  /** The worst relative residual of any solve, and the operator products of all of them. */
  residual: number;
  iterations: number;
  /** From the first-order method: a bound on the relative error of its worst integral. */
  integrationError?: number;
  /** From a method that estimates its own error. */
  resolution?: Resolutions;
  /** The grid of one surface. */
  points: Pair;
  /** The spectrum's rms height, and its parts in and beyond the grid's band. Null for tiles. */
  band: { whole: number; inside: number; outside: number } | null;
  /** How the scan was prepared, where the surfaces come from one. */
  scan:
    | Pick<PreparedScan, "rms" | "steps" | "warnings"> & {
      others?: Pick<PreparedScan, "rms" | "steps">[];
    }
    | null;
}
