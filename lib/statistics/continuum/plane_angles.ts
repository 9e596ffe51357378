/** The directions at which smooth curves along the plane of incidence are drawn. */
import { toDegrees } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import { type Problem, refractiveIndex, type Side } from "../../optics/geometry/problem.ts";
import type { Detector } from "../ensemble.ts";

/** In degrees: the even step, and the least distances from the specular beam and from the horizon. */
const [STEP, NEAREST, LOWEST] = [0.5, 1e-5, 1e-3];
/** Closer than `GRADED` degrees to either, the angles are spaced evenly in the logarithm. */
const [GRADED, PER_DECADE] = [5, 24];

/** The beam's angle from the normal on a side, in degrees. Undefined if it does not propagate. */
export function specularAngle(problem: Problem, side: Side): number | undefined {
  if (side === "reflected") return problem.incidence.theta;
  const sine = math.hypot(...incidentVector(problem)) / refractiveIndex(problem.media, side);
  return sine < 1 ? toDegrees(math.asin(sine)) : undefined;
}

/** Ascending polar angles, positive forward, which include `also`. */
export function planeAngles(problem: Problem, side: Side, also: number[] = []): number[] {
  const graded = (least: number) =>
    Array.from(
      { length: Math.ceil(PER_DECADE * math.log10(GRADED / least)) },
      (_, i) => least * math.pow(10, i / PER_DECADE),
    );
  const beam = specularAngle(problem, side);
  const angles = [
    ...Array.from({ length: 180 / STEP }, (_, i) => i * STEP - 90),
    ...beam === undefined
      ? []
      : [beam, ...graded(NEAREST).flatMap((gap) => [beam - gap, beam + gap])],
    ...beam !== undefined && beam > 90 - GRADED ? graded(LOWEST).map((gap) => 90 - gap) : [],
    ...also,
  ];
  return [...new Set(angles)].filter((theta) => Math.abs(theta) < 90).sort((a, b) => a - b);
}

/** Point detectors at such angles. */
export function planeDetectors(
  { incidence: { phi } }: Problem,
  side: Side,
  angles: number[],
): Detector[] {
  return angles.map((theta) => ({
    side,
    theta: Math.abs(theta),
    phi: theta < 0 ? phi + 180 : phi,
    aperture: 0,
  }));
}
