/** The directions at which smooth curves along the plane of incidence are drawn. Angles are in degrees. */
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { incidentVector } from "../../optics/geometry/lattice.ts";
import { type Problem, refractiveIndex, type Side } from "../../optics/geometry/problem.ts";
import type { Detector } from "../ensemble.ts";
import type { Lobe } from "./lobe.ts";

/** Even steps across the range that is drawn, and steps in each decade of distance from the beam. */
interface Density {
  even: number;
  perDecade: number;
}

/** For first-order theory, and for the estimates from an ensemble, which cost more and are smoother. */
export const [EXACT, SAMPLED]: Density[] = [{ even: 360, perDecade: 24 }, {
  even: 180,
  perDecade: 8,
}];

/** Between these distances from the beam, the angles are spaced evenly in the logarithm. */
const [NEAREST, GRADED] = [1e-5, 10];
/** A curve has a point this far to each side of an edge. */
const BESIDE_EDGE = 1e-6;
/** From this θ₀ on, figures show only this many times the beam's angle from the surface. */
const GRAZING = { theta: 89, span: 15 };

/** The beam's angle from the normal on a side. Undefined if it does not propagate. */
export function specularAngle(problem: Problem, side: Side): number | undefined {
  if (side === "reflected") return problem.incidence.theta;
  const sine = math.hypot(...incidentVector(problem)) / refractiveIndex(problem.media, side);
  return sine < 1 ? toDegrees(math.asin(sine)) : undefined;
}

/** The polar angles that a figure shows. Grazing light is reflected into a sliver of them. */
export function drawnAngles({ incidence: { theta } }: Problem, side: Side): [number, number] {
  return [
    side === "reflected" && theta >= GRAZING.theta ? 90 - GRAZING.span * (90 - theta) : -90,
    90,
  ];
}

/** Ascending polar angles, positive forward, with the beam's and those of edges and resonances. */
export function planeAngles(
  problem: Problem,
  side: Side,
  lobe: Lobe,
  { even, perDecade }: Density,
): number[] {
  const { index, k, landmarks } = lobe;
  const anglesOf = (...qs: number[]) =>
    qs.filter((q) => Math.abs(q) < index).map((q) => toDegrees(math.asin(q / index)));
  const gaps = Array.from(
    { length: perDecade * Math.round(math.log10(GRADED / NEAREST)) },
    (_, i) => NEAREST * math.pow(10, i / perDecade),
  );
  const angles = [
    ...[[-90, 90], drawnAngles(problem, side)].flatMap(([from, to]) =>
      Array.from({ length: even }, (_, i) => from + (to - from) * i / even)
    ),
    ...anglesOf(math.hypot(...k)).flatMap((
      beam,
    ) => [beam, ...gaps.flatMap((gap) => [beam - gap, beam + gap])]),
    ...landmarks.circles.flatMap(({ radius, sharp, distance, angle }) => {
      const along = distance * math.cos(angle - toRadians(problem.incidence.phi));
      return anglesOf(along - radius, along + radius)
        .flatMap((theta) => sharp ? [theta - BESIDE_EDGE, theta + BESIDE_EDGE] : [theta]);
    }),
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
