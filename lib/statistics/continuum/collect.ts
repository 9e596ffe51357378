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
import { channelIndex } from "../polarization.ts";
import type { AnyLobe, Landmarks } from "./lobe.ts";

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

/**
 * The relative bounds on the error that are aimed at, which exceed the error itself by far. The
 * kinks of a noisy spectrum leave errors on each circle that cancel in the sum.
 */
const TOLERANCES = {
  smooth: { around: 1e-4, across: 1e-4 },
  noisy: { around: 2e-2, across: 2e-3 },
};
/** An integral under this share of the largest is held to the error of one at that share. */
const FAINT = 1e-8;
/** Doubles near this have few digits left. */
const UNDERFLOW = 1e-280;
/** The most halvings on one circle, and the most directions in one integral. */
const [MOST_HALVINGS, MOST_DIRECTIONS] = [24, 1_000_000];

const [HORIZON, TURN] = [Math.PI / 2, 2 * Math.PI];

const within = (tolerance: number): Goal["allowed"] => (values, out) => {
  let least = UNDERFLOW;
  for (let i = 0; i < out.length; i++) least = Math.max(least, FAINT * Math.abs(values[i]));
  for (let i = 0; i < out.length; i++) out[i] = tolerance * Math.max(Math.abs(values[i]), least);
};

/** A bound on the relative error of unpolarized light's power. `whole` is a power that it is part of. */
export function relativeBound({ value, error }: Integrals, whole: Float64Array = value): number {
  const at = channelIndex("unpolarized", "all");
  return error[at] / Math.max(value[at], FAINT * whole[at], UNDERFLOW);
}

/** ∫ f cos θ dΩ over a region. */
export function collect(lobe: AnyLobe, region: Region, { count, write }: Integrand): Integrals {
  const { landmarks } = lobe;
  const tolerance = TOLERANCES[landmarks.noisy ? "noisy" : "smooth"];
  let directions = 0;
  const [values, none] = [new Float64Array(count), new Float64Array(count)];
  const around: Goal = {
    count,
    allowed: within(tolerance.around),
    mayHalve: (halvings) => halvings < MOST_HALVINGS,
  };
  const circle = (theta: number) => {
    const ends = arc(region, theta);
    if (!ends) return none;
    const radius = lobe.index * math.sin(theta);
    const cuts = crossings(landmarks, radius).map((phi) => ({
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
    allowed: within(tolerance.across),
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
    allowed: within(TOLERANCES.smooth.across),
    mayHalve: (n) => n < MOST_HALVINGS,
  }).value[0];
}

/** The azimuths between which the circle at `at` lies in the region. */
export function arc(
  { theta, phi, halfAngle, outside }: Region,
  at: number,
): [Break, Break] | undefined {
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
export function regionBreaks({ theta, halfAngle, outside }: Region, others: Break[]): Break[] {
  const rim = [Math.abs(theta - halfAngle), theta + halfAngle].map((at) => ({ at, root: true }));
  const low = outside || theta < halfAngle ? { at: 0 } : rim[0];
  const high = outside || rim[1].at > HORIZON ? { at: HORIZON } : rim[1];
  return between(low, high, [...rim, ...others]);
}

/** The θ of the circles that touch a landmark. */
export function lobeBreaks({ index, landmarks: { circles, lines } }: AnyLobe): Break[] {
  return [
    ...circles.flatMap(({ radius, sharp, distance }) =>
      [Math.abs(distance - radius), distance + radius].map((at) => ({ at, root: sharp }))
    ),
    ...lines.map(({ offset }) => ({ at: Math.abs(offset) })),
  ].filter(({ at }) => at < index).map((one) => ({ ...one, at: math.asin(one.at / index) }));
}

/** The azimuths at which the circle |q| = `length` meets a landmark. */
export function crossings({ circles, lines }: Landmarks, length: number): number[] {
  const found = [];
  for (const { radius, distance, angle } of circles) {
    const haversine = (radius ** 2 - (length - distance) ** 2) / (4 * length * distance);
    if (!(haversine > 0 && haversine < 1)) continue;
    const half = 2 * math.asin(Math.sqrt(haversine));
    found.push(angle - half, angle + half);
  }
  for (const { angle, offset } of lines) {
    if (!(Math.abs(offset) < length)) continue;
    const half = math.acos(offset / length);
    found.push(angle - half, angle + half);
  }
  return found;
}
