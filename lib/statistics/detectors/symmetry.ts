/** The symmetries of an ensemble's mean light, and the directions that they make equal. */
import { toRadians } from "../../numerics/angles.ts";
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { type PreparedScan, stackSurfaces } from "../../surface/source.ts";
import type { Spectrum } from "../../surface/spectrum.ts";
import type { Ensemble } from "../ensemble.ts";

/** In the plane of incidence, or about the normal, which includes every such plane. */
export type Symmetry = "none" | "mirror" | "rotation";

const WEAKEST_FIRST: Symmetry[] = ["none", "mirror", "rotation"];

/** Angles in degrees that differ by less than this are the same. */
const SAME_ANGLE = 1e-9;

const weakest = (all: Symmetry[]): Symmetry =>
  WEAKEST_FIRST.find((one) => all.includes(one)) ?? "rotation";

/** `azimuth` is that of the plane of incidence, in degrees. */
function ofSpectrum(spectrum: Spectrum, azimuth: number): Symmetry {
  switch (spectrum.kind) {
    case "gaussian":
    case "exponential":
    case "k-correlation": {
      const { correlation: [a1, a2], rotation = 0 } = spectrum;
      if (a1 === a2) return "rotation";
      const turn = rotation - azimuth;
      return Math.abs(turn - 90 * Math.round(turn / 90)) < SAME_ANGLE ? "mirror" : "none";
    }
    case "cylindrical":
    case "self-affine":
    case "table":
      return "rotation";
    case "sum":
      return weakest(spectrum.parts.map((part) => ofSpectrum(part, azimuth)));
    default:
      return "none";
  }
}

/** A scan's own tiles have none, whatever their spectrum: they need not be Gaussian. */
export function symmetryOf({ problem, surface }: Ensemble, scan?: PreparedScan): Symmetry {
  const { theta, phi } = problem.incidence;
  return weakest([
    theta === 0 ? "rotation" : "mirror",
    ...stackSurfaces(surface, scan).map(({ spectrum, tiles }) =>
      tiles ? "none" : ofSpectrum(spectrum, phi)
    ),
  ]);
}

/** The reflection in the plane at `azimuth` degrees. */
export function mirrorIn(azimuth: number): (q: Pair) => Pair {
  const [cos, sin] = [math.cos(toRadians(2 * azimuth)), math.sin(toRadians(2 * azimuth))];
  return ([q1, q2]) => [cos * q1 + sin * q2, sin * q1 - cos * q2];
}
