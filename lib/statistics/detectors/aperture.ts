/** A detector's directions and their weights, on circles of one θ. Angles are in radians. */
import { coneHolds } from "../cone.ts";
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { between, type Break } from "../../numerics/quadrature.ts";
import { gaussRule } from "../../numerics/slabs/legendre.ts";
import { arc, crossings, lobeBreaks, type Region, regionBreaks } from "../continuum/collect.ts";
import type { AnyLobe } from "../continuum/lobe.ts";
import type { Detector } from "../ensemble.ts";
import { channelIndex, intensities } from "../polarization.ts";

export interface Circle {
  /** |q|. */
  radius: number;
  /** The weights of all a detector's circles add up to 1. */
  points: { phi: number; weight: number }[];
}

/** The relative error that is allowed for an aperture's sum. */
export const APERTURE_ERROR = 1e-3;

/** Gauss points on a panel: the fewest, the fewest beside a spectrum's feature, and for each lattice step. */
const POINTS = { fewest: 5, atFeature: 9, perStep: 1.5 };
/** A longer panel is cut into parts with no more than this. */
const MOST_POINTS = 24;
/** The fewest points serve while the light varies by less than this factor, up to this θ. */
const [GENTLE, HIGHEST_PROBE] = [4, 1.4];
/** A panel is searched in so many parts, short of its ends by a share of it, and a part is halved so often. */
const SEARCH = { parts: 8, margin: 1e-6, halvings: 16 };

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

/** The ends of the cone's arc at one θ, and between them where it meets the spectrum's features. */
function arcBreaks(lobe: AnyLobe, cone: Region, theta: number, also: number[] = []): Break[] {
  const ends = arc(cone, theta);
  if (!ends) return [];
  const cuts = [...crossings(lobe.landmarks, lobe.index * math.sin(theta)), ...also].map((cut) => ({
    at: cut - 2 * Math.PI * Math.floor((cut - ends[0].at) / (2 * Math.PI)),
  }));
  return between(...ends, cuts);
}

/** Adds each θ at which a feature crosses the cone's rim, and so changes the count of an arc's breaks. */
function withRimCrossings(breaks: Break[], countAt: (theta: number) => number): Break[] {
  const found: Break[] = [];
  const search = (low: number, high: number, counts: number[], halvings: number): void => {
    if (counts[0] === counts[1]) return;
    const middle = (low + high) / 2;
    if (halvings === SEARCH.halvings) return void found.push({ at: middle });
    const count = countAt(middle);
    search(low, middle, [counts[0], count], halvings + 1);
    search(middle, high, [count, counts[1]], halvings + 1);
  };
  breaks.slice(1).forEach(({ at: high }, i) => {
    const low = breaks[i].at;
    const places = Array.from(
      { length: SEARCH.parts + 1 },
      (_, n) => low + (high - low) * (SEARCH.margin + (1 - 2 * SEARCH.margin) * n / SEARCH.parts),
    );
    const counts = places.map(countAt);
    for (let n = 0; n < SEARCH.parts; n++) {
      search(places[n], places[n + 1], counts.slice(n, n + 2), 0);
    }
  });
  return between(breaks[0], breaks.at(-1)!, [...breaks, ...found]);
}

/** Whether first-order light changes little across the cone, as far as its centre and its rim tell. */
function isGentle(lobe: AnyLobe, { theta, phi, halfAngle }: Region): boolean {
  const [channels, all] = [intensities([]), channelIndex("unpolarized", "all")];
  const out = new Float64Array(channels.count);
  const across = Math.min(halfAngle / math.sin(theta), Math.PI);
  const values = [[0, 0], [-halfAngle, 0], [halfAngle, 0], [0, -across], [0, across]].map(
    ([down, round]) => {
      const polar = Math.min(Math.abs(theta + down), HIGHEST_PROBE);
      lobe.brdf(channels, lobe.index * math.sin(polar), phi + round, out);
      return out[all];
    },
  );
  return Math.max(...values) <= GENTLE * Math.min(...values);
}

type Angles = Pick<Region, "theta" | "phi">;

/** The specular beam, or none where it does not propagate. */
function beamsOf({ k, index }: AnyLobe): Angles[] {
  const sine = math.hypot(...k) / index;
  return sine < 1 ? [{ theta: math.asin(sine), phi: math.atan2(k[1], k[0]) }] : [];
}

function holds(cone: Region, beam: Angles): boolean {
  const inDegrees = ({ theta, phi }: Angles) => ({ theta: toDegrees(theta), phi: toDegrees(phi) });
  return coneHolds({ ...inDegrees(cone), halfAngle: toDegrees(cone.halfAngle) }, inDegrees(beam));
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
  const gentle = isGentle(lobe, cone);
  // The beam's own direction is the top of a lobe that may be far narrower than the cone.
  const beams = beamsOf(lobe).filter((beam) => !gentle || holds(cone, beam));
  const [tops, azimuths] = [
    beams.map((beam) => ({ at: beam.theta })),
    beams.map((beam) => beam.phi),
  ];
  const breaks = withRimCrossings(
    regionBreaks(cone, [...lobeBreaks(lobe), ...tops]),
    (at) => arcBreaks(lobe, cone, at).length,
  );
  const circles: Circle[] = [];
  let sum = 0;
  for (const { at, weight } of rule(breaks, step / lobe.index, gentle && breaks.length === 2)) {
    const around = arcBreaks(lobe, cone, at, azimuths);
    if (around.length === 0) continue;
    const radius = lobe.index * math.sin(at);
    const isPlain = gentle && around.length === 2 && around[1].at - around[0].at < Math.PI / 2;
    const points = rule(around, step / radius, isPlain).map((point) => ({
      phi: point.at,
      weight: point.weight * weight * math.sin(at) * math.cos(at),
    }));
    for (const { weight } of points) sum += weight;
    circles.push({ radius, points });
  }
  // An aperture that is lost to rounding is a point.
  if (!(sum > 0)) return circlesOf(lobe, { ...detector, aperture: 0 }, step);
  for (const { points } of circles) for (const point of points) point.weight /= sum;
  return circles;
}
