/** The plane of incidence, as a line through the lattice of modes. */
import * as math from "../numerics/math.ts";
import { toDegrees, toRadians } from "../numerics/angles.ts";
import type { Pair } from "../numerics/complex.ts";
import { directions } from "../optics/geometry/directions.ts";
import { incidentVector, isConical, modeSpacing } from "../optics/geometry/lattice.ts";
import { type Problem, refractiveIndex, type Side } from "../optics/geometry/problem.ts";
import type { Probe } from "./probe.ts";
import { isOneDimensional } from "../surface/dimensions.ts";
import { profileCut } from "./profile_cells.ts";

/** A point this near to a mode, in lattice steps, is that mode. */
const SNAP = 1e-6;

export interface CutPoint {
  /** The lateral wave vector along (cos φ₀, sin φ₀), and the polar angle with its sign. */
  q: number;
  theta: number;
  /** The angle from the normal, where a profile's cone of directions makes that another. */
  polar?: number;
  /** One mode, or the two or three around the point. */
  probe: Probe;
  specular: boolean;
}

/**
 * Points along the plane of incidence, from backward to forward. They are modes where a row or a
 * diagonal of the lattice lies in the plane. Otherwise they are about a step apart, and are linear
 * interpolations on triangles of modes. They include k, and −k if it is a mode. No other point draws
 * on the specular mode, and none is extrapolated toward the horizon. A profile's cut is all of its
 * directions.
 */
export function planeCut(problem: Problem, side: Side): CutPoint[] {
  if (isOneDimensional(problem.size)) return profileCut(problem, side);
  const modes = new Map(directions(problem, side).map(({ order }, i) => [order.join(), i]));
  const index = refractiveIndex(problem.media, side);
  const k = math.hypot(...incidentVector(problem));
  const spacing = modeSpacing(problem);
  const phi = toRadians(problem.incidence.phi);
  const pace: Pair = [math.cos(phi) / spacing[0], math.sin(phi) / spacing[1]];
  const step = cutStep(pace, backscatteringOrder(problem) ? 2 * k : 0);
  const points: CutPoint[] = [];
  for (let n = Math.ceil((-index - k) / step); k + n * step < index; n++) {
    const corners = triangle([n * step * pace[0], n * step * pace[1]]);
    const probe = corners.map(({ order, weight }) => ({
      direction: modes.get(order.join()) ?? -1,
      weight,
    }));
    if (probe.some(({ direction }) => direction < 0)) continue;
    const q = k + n * step;
    points.push({ q, theta: toDegrees(math.asin(q / index)), probe, specular: n === 0 });
  }
  return points;
}

/** The order of the mode at −k, if there is one apart from the specular mode. */
export function backscatteringOrder(problem: Problem): Pair | undefined {
  if (isConical(problem)) return undefined;
  const spacing = modeSpacing(problem);
  const [m1, m2] = incidentVector(problem).map((k, axis) => snap(-2 * k / spacing[axis]));
  return Number.isInteger(m1) && Number.isInteger(m2) && (m1 || m2) ? [m1, m2] : undefined;
}

/** The distance between points: at least one lattice step, and a divisor of any nonzero `span`. */
function cutStep(pace: Pair, span: number): number {
  const [slow, fast] = pace.map(Math.abs).sort((a, b) => a - b);
  if (slow < 1e-9 * fast || fast - slow < 1e-9 * fast) return 1 / fast;
  const unit = 1 / math.hypot(...pace);
  return span ? span / Math.floor(span / unit + SNAP) : unit;
}

/** The corners around a point. Each cell is split along the diagonal that faces the origin. */
function triangle(point: Pair): { order: Pair; weight: number }[] {
  const [x, y] = point.map((value) => snap(Math.abs(value)));
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const [u, v] = [x - i, y - j];
  const corners = u + v < 1 && (i || j || u + v === 0)
    ? [[i, j, 1 - u - v], [i + 1, j, u], [i, j + 1, v]]
    : [[i + 1, j + 1, u + v - 1], [i + 1, j, 1 - v], [i, j + 1, 1 - u]];
  return corners.filter(([, , weight]) => Math.abs(weight) > 1e-12).map(([m1, m2, weight]) => ({
    order: [point[0] < 0 ? -m1 : m1, point[1] < 0 ? -m2 : m2],
    weight,
  }));
}

function snap(value: number): number {
  return Math.abs(value - Math.round(value)) < SNAP ? Math.round(value) : value;
}
