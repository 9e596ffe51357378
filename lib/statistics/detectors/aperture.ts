/** A detector's directions and their weights, on circles of one θ. Angles are in radians. */
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { between, type Break } from "../../numerics/quadrature.ts";
import { gaussRule } from "../../numerics/slabs/legendre.ts";
import { arc, crossings, lobeBreaks, regionBreaks } from "../continuum/collect.ts";
import type { AnyLobe } from "../continuum/lobe.ts";
import type { Detector } from "../ensemble.ts";

export interface Circle {
  /** |q|. */
  radius: number;
  /** The weights of all a detector's circles add up to 1. */
  points: { phi: number; weight: number }[];
}

/** Gauss points on a panel: the fewest, the fewest beside a spectrum's feature, and for each lattice step. */
const POINTS = { fewest: 5, atFeature: 10, perStep: 1.5 };
/** A longer panel is cut into parts with no more than this. */
const MOST_POINTS = 24;

/** Gauss's rule between each two breaks, where `step` is the length of a lattice step. */
function rule(breaks: Break[], step: number, isPlain: boolean): { at: number; weight: number }[] {
  return breaks.slice(1).flatMap((high, i) => {
    const [low, fewest] = [breaks[i], isPlain ? POINTS.fewest : POINTS.atFeature];
    const width = high.at - low.at;
    const wanted = fewest + Math.floor(POINTS.perStep * width / step);
    const parts = Math.ceil(wanted / MOST_POINTS);
    const { nodes, toCoefficients: [weights] } = gaussRule(Math.ceil(wanted / parts));
    // A cubic with no slope at a root makes the integrand smooth.
    const [first, last] = [low.root ? 0 : high.root ? 2 : 1, high.root ? 0 : low.root ? 2 : 1];
    const [square, cube] = [3 - 2 * first - last, first + last - 2];
    return Array.from({ length: parts * nodes.length }, (_, n) => {
      const t = (Math.floor(n / nodes.length) + nodes[n % nodes.length]) / parts;
      return {
        at: low.at + width * t * (first + t * (square + cube * t)),
        weight: weights[n % nodes.length] / parts * width *
          (first + t * (2 * square + 3 * cube * t)),
      };
    });
  });
}

/** An aperture's weights are in proportion to cos θ dΩ. `step` is the lattice's, in ω/c. */
export function circlesOf(lobe: AnyLobe, detector: Detector, step: number): Circle[] {
  const theta = toRadians(Math.abs(detector.theta));
  const phi = toRadians(detector.theta < 0 ? detector.phi + 180 : detector.phi);
  if (detector.aperture === 0) {
    // No light leaves along the horizon itself.
    if (Math.abs(detector.theta) === 90) return [];
    return [{ radius: lobe.index * math.sin(theta), points: [{ phi, weight: 1 }] }];
  }
  const cone = { theta, phi, halfAngle: toRadians(detector.aperture) };
  const breaks = regionBreaks(cone, lobeBreaks(lobe));
  let sum = 0;
  const circles = rule(breaks, step / lobe.index, breaks.length === 2).flatMap(({ at, weight }) => {
    const ends = arc(cone, at);
    if (!ends) return [];
    const radius = lobe.index * math.sin(at);
    const cuts = crossings(lobe.landmarks, radius).map((cut) => ({
      at: cut - 2 * Math.PI * Math.floor((cut - ends[0].at) / (2 * Math.PI)),
    }));
    const around = between(...ends, cuts);
    const isPlain = around.length === 2 && around[1].at - around[0].at < Math.PI / 2;
    const points = rule(around, step / radius, isPlain).map((point) => ({
      phi: point.at,
      weight: point.weight * weight * math.sin(at) * math.cos(at),
    }));
    for (const { weight } of points) sum += weight;
    return [{ radius, points }];
  });
  // An aperture that is lost to rounding is a point.
  if (!(sum > 0)) return circlesOf(lobe, { ...detector, aperture: 0 }, step);
  for (const { points } of circles) for (const point of points) point.weight /= sum;
  return circles;
}
