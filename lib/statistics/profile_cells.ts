/**
 * The directions of a profile. They share q₂, and so lie on a cone around x₂, where the angle ψ from
 * x₃ toward x₁ tells them apart. Each stands for a cell of q₁, one lattice step wide.
 */
import { toDegrees, toRadians } from "../numerics/angles.ts";
import * as math from "../numerics/math.ts";
import { type Direction, directions, isSpecular } from "../optics/geometry/directions.ts";
import { type Problem, refractiveIndex, type Side } from "../optics/geometry/problem.ts";
import type { CutPoint } from "./cut.ts";
import type { Cone } from "./ensemble.ts";

/** A cosine of φ₀ above this is not negative but for rounding. */
const SIDEWAYS = -1e-12;

/** 1 if the incident light travels toward +x₁ or along x₂, and otherwise −1. */
export const forwardSign = ({ incidence }: Pick<Problem, "incidence">): number =>
  math.cos(toRadians(incidence.phi)) > SIDEWAYS ? 1 : -1;

/** Every direction, from backward to forward. `theta` is ψ, which is θ in the x₁x₃ plane. */
export function profileCut(problem: Problem, side: Side): CutPoint[] {
  const [index, sign] = [refractiveIndex(problem.media, side), forwardSign(problem)];
  const points = directions(problem, side).map((mode, direction): CutPoint => ({
    q: sign * mode.q[0],
    theta: toDegrees(math.atan2(sign * mode.q[0], index * math.cos(toRadians(mode.theta)))),
    polar: mode.theta,
    probe: [{ direction, weight: 1 }],
    specular: isSpecular(mode),
  }));
  return sign > 0 ? points : points.reverse();
}

/** The ψ, in radians, between which the directions of one q₂ lie in a cone. Empty if none do. */
export function arcInCone(cone: Omit<Cone, "side">, q2: number, index: number): number[] {
  const [theta, phi] = [toRadians(cone.theta), toRadians(cone.phi)];
  const [x, y] = [math.sin(theta) * math.cos(phi), math.sin(theta) * math.sin(phi)];
  const z = math.cos(theta);
  // The law of haversines, with latitudes measured from the x₁x₃ plane.
  const [light, axis] = [math.asin(q2 / index), math.atan2(y, math.hypot(x, z))];
  const halfAngle = toRadians(cone.halfAngle);
  const room = math.sin((halfAngle + light - axis) / 2) * math.sin((halfAngle - light + axis) / 2);
  if (!(room > 0)) return [];
  const half = 2 * math.asin(Math.sqrt(Math.min(1, room / (math.cos(light) * math.cos(axis)))));
  const centre = math.atan2(x, z);
  const [from, to] = [Math.max(centre - half, -Math.PI / 2), Math.min(centre + half, Math.PI / 2)];
  return from < to ? [from, to] : [];
}

/** The share of each cell that falls in a cone: `coneShares` for a profile. */
export function arcShares(
  cone: Omit<Cone, "side">,
  modes: Direction[],
  [step]: readonly number[],
  index: number,
): number[] {
  const q2 = modes[0]?.q[1] ?? 0;
  const radius = Math.sqrt(index * index - q2 * q2);
  const [from = 0, to = 0] = arcInCone(cone, q2, index).map((psi) => radius * math.sin(psi));
  return modes.map(({ q: [q1] }) => {
    const [low, high] = [Math.max(q1 - step / 2, -radius), Math.min(q1 + step / 2, radius)];
    return Math.max(0, Math.min(high, to) - Math.max(low, from)) / (high - low);
  });
}
