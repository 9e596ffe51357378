/**
 * Integrals of a lobe over a part of the hemisphere: over θ, of integrals over φ. The media's
 * response changes fast only with θ, and each circle of one θ is cut where it meets the region's rim
 * and the spectrum's features. Angles are in radians.
 */
import * as math from "../../numerics/math.ts";
import {
  between,
  type Break,
  type Goal,
  type Integrals,
  integrate,
} from "../../numerics/quadrature.ts";
import type { Lobe } from "./lobe.ts";

/** The directions within `halfAngle` of (theta, phi), or all the others. */
export interface Region {
  theta: number;
  phi: number;
  halfAngle: number;
  outside?: boolean;
}

/** Functions of direction, per unit of cos θ dΩ. `write` is given |q| and φ. */
export interface Integrand {
  count: number;
  write(radius: number, phi: number, out: Float64Array): void;
}

/** The relative bound on the error that is aimed at. */
const TOLERANCE = 1e-4;
/** An integral under this share of the largest is held to the error of one at that share. */
const FAINT = 1e-8;
/** The most halvings on one circle, and the most directions in one integral. */
const [MOST_HALVINGS, MOST_DIRECTIONS] = [24, 400_000];

const [HORIZON, TURN] = [Math.PI / 2, 2 * Math.PI];

function allowed(values: Float64Array, out: Float64Array): void {
  let largest = 0;
  for (const value of values) largest = Math.max(largest, Math.abs(value));
  for (let i = 0; i < out.length; i++) {
    out[i] = TOLERANCE * Math.max(Math.abs(values[i]), FAINT * largest);
  }
}

/** ∫ f cos θ dΩ over a region. */
export function collect(lobe: Lobe, region: Region, { count, write }: Integrand): Integrals {
  let directions = 0;
  const [values, none] = [new Float64Array(count), new Float64Array(count)];
  const around: Goal = { count, allowed, mayHalve: (halvings) => halvings < MOST_HALVINGS };
  const circle = (theta: number) => {
    const ends = arc(region, theta);
    if (!ends) return none;
    const radius = lobe.index * math.sin(theta);
    const cuts = crossings(lobe, radius).map((phi) => ({
      at: phi - TURN * Math.floor((phi - ends[0].at) / TURN),
    }));
    const { value } = integrate(
      (phi) => {
        directions++;
        write(radius, phi, values);
        return values;
      },
      between(...ends, cuts),
      around,
    );
    const weight = math.sin(theta) * math.cos(theta);
    for (let i = 0; i < count; i++) value[i] *= weight;
    return value;
  };
  const breaks = regionBreaks(region, lobeBreaks(lobe));
  return integrate(circle, breaks, {
    count,
    allowed,
    mayHalve: () => directions < MOST_DIRECTIONS,
  });
}

/** ∫ cos θ dΩ over a cone, as far as it is above the horizon. */
export function projectedSolidAngle(cone: Region): number {
  const { theta, halfAngle } = cone;
  if (theta + halfAngle <= HORIZON) return Math.PI * math.sin(halfAngle) ** 2 * math.cos(theta);
  const circle = (at: number) => {
    const [from, to] = arc(cone, at) ?? [{ at: 0 }, { at: 0 }];
    return Float64Array.of((to.at - from.at) * math.sin(at) * math.cos(at));
  };
  return integrate(circle, regionBreaks(cone, []), {
    count: 1,
    allowed,
    mayHalve: (n) => n < MOST_HALVINGS,
  }).value[0];
}

/** The azimuths between which the circle at `at` lies in the region. */
function arc({ theta, phi, halfAngle, outside }: Region, at: number): [Break, Break] | undefined {
  // The law of haversines, which keeps its digits for a narrow cone.
  const room = math.sin((halfAngle + at - theta) / 2) * math.sin((halfAngle - at + theta) / 2);
  const half = room > 0
    ? 2 * math.asin(Math.sqrt(Math.min(1, room / (math.sin(at) * math.sin(theta)))))
    : 0;
  if (half === (outside ? Math.PI : 0)) return undefined;
  return outside
    ? [{ at: phi + half }, { at: phi + TURN - half }]
    : [{ at: phi - half }, { at: phi + half }];
}

/** The region's range of θ, with the breaks that lie in it. */
function regionBreaks({ theta, halfAngle, outside }: Region, others: Break[]): Break[] {
  const rim = [Math.abs(theta - halfAngle), theta + halfAngle].map((at) => ({ at, root: true }));
  const low = outside || theta < halfAngle ? { at: 0 } : rim[0];
  const high = outside || rim[1].at > HORIZON ? { at: HORIZON } : rim[1];
  return between(low, high, [...rim, ...others]);
}

/** The θ of the media's rings, and of the circles that touch one of the spectrum's features. */
function lobeBreaks({ index, k, azimuth, features, rings }: Lobe): Break[] {
  return [
    ...rings.map((at) => ({ at, root: true })),
    ...features.circles.flatMap(({ radius, sharp }) =>
      [Math.abs(k - radius), k + radius].map((at) => ({ at, root: sharp }))
    ),
    ...features.lines.map(({ angle, offset }) => ({
      at: Math.abs(offset + k * math.cos(azimuth - angle)),
    })),
  ].filter(({ at }) => at < index).map((one) => ({ ...one, at: math.asin(one.at / index) }));
}

/** The azimuths at which the circle |q| = `radius` meets the spectrum's features. */
function crossings({ k, azimuth, features }: Lobe, radius: number): number[] {
  const found = [];
  for (const circle of features.circles) {
    const haversine = (circle.radius ** 2 - (radius - k) ** 2) / (4 * radius * k);
    if (!(haversine > 0 && haversine < 1)) continue;
    const half = 2 * math.asin(Math.sqrt(haversine));
    found.push(azimuth - half, azimuth + half);
  }
  for (const { angle, offset } of features.lines) {
    const cosine = (offset + k * math.cos(azimuth - angle)) / radius;
    if (Math.abs(cosine) < 1) found.push(angle - math.acos(cosine), angle + math.acos(cosine));
  }
  return found;
}
