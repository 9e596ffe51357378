/** The modes q = k + (m₁ Δq₁, m₂ Δq₂) that a periodic surface couples. */
import * as math from "../../numerics/math.ts";
import { toDegrees, toRadians } from "../../numerics/angles.ts";
import type { Pair } from "../../numerics/complex.ts";
import { epsilonOn, type Incidence, type Problem, type Setup, sidesOf } from "./problem.ts";
import { alongAxes, isOneDimensional } from "../../surface/dimensions.ts";

/** Nearer to grazing, the incident wave's own direction is lost to rounding. */
export const MOST_THETA = 89.999;

/** Keeps modes that lie on the domain's edge, whichever way they round. */
const EDGE = 1 + 1e-10;

/** The offset is rounded to this many parts of a step, which absorbs the rounding of sines. */
const TICKS = 1e10;

/** That rounding may change the specular beams' α² by this share at most. */
const MOST_SHIFT = 1e-9;

/**
 * A profile couples no two values of q₂. Its Δq₂ is so large that any domain holds one row of
 * modes, and is a power of two, so that the row lies at k₂ exactly.
 */
const PROFILE_STEP = 1 << 20;

/** A k₂ below this is zero but for the rounding of a sine. */
const IN_PLANE = 1e-14;

/** Modes q = (offset + n) Δq, ordered by n₂ and then n₁. */
export interface Lattice {
  count: number;
  n1: Int32Array;
  n2: Int32Array;
  q1: Float64Array;
  q2: Float64Array;
  /** The smallest n on each axis, and the number of values that it takes. */
  first: Pair;
  span: Pair;
}

/** Δq on each axis. */
export function modeSpacing({ wavelength, size }: Pick<Setup, "wavelength" | "size">): Pair {
  return [wavelength / size[0], isOneDimensional(size) ? PROFILE_STEP : wavelength / size[1]];
}

/** The paper's cutoff, Δq ⌊N/2⌋ / 2: the smaller of the two axes'. */
export function defaultCutoff(wavelength: number, size: Pair, points: Pair): number {
  const spacing = alongAxes(size, modeSpacing({ wavelength, size }));
  return Math.min(...spacing.map((step, axis) => step * Math.floor(points[axis] / 2) / 2));
}

/** The incident wave's lateral wave vector k. */
export function incidentVector({ media, incidence }: Pick<Problem, "media" | "incidence">): Pair {
  const k = Math.sqrt(media.incident) * math.sin(toRadians(incidence.theta));
  return [k * math.cos(toRadians(incidence.phi)), k * math.sin(toRadians(incidence.phi))];
}

/** Whether a profile is lit from outside the x₁x₃ plane, so that its light leaves on a cone. */
export function isConical(problem: Problem): boolean {
  return isOneDimensional(problem.size) && Math.abs(incidentVector(problem)[1]) > IN_PLANE;
}

/**
 * Splits k/Δq into whole steps and an offset in [0, 1). Angles with equal offsets share one
 * operator. Where a specular beam grazes the surface, its α² = ε − k² would not survive the
 * rounding of the offset, which is then left as it is. Across a profile it is all of k₂/Δq₂.
 */
export function anchor(problem: Problem): { steps: Pair; offset: Pair } {
  const k = incidentVector(problem);
  const spacing = modeSpacing(problem);
  const leastSquare = Math.min(
    ...sidesOf(problem).map((side) =>
      Math.abs(epsilonOn(problem.media, side) - k[0] ** 2 - k[1] ** 2)
    ),
  );
  const [first, second] = k.map((value, axis) => {
    const exact = value / spacing[axis];
    if (axis === 1 && isOneDimensional(problem.size)) {
      return { steps: 0, offset: isConical(problem) ? exact : 0 };
    }
    const ticks = Math.round(exact * TICKS);
    const shift = Math.abs((ticks / TICKS * spacing[axis]) ** 2 - value ** 2);
    // A k that is 0 but for rounding stays 0, even at the critical angle itself.
    const isHarmless = ticks === 0 || shift <= MOST_SHIFT * leastSquare;
    const steps = Math.floor(isHarmless ? ticks / TICKS : exact) + 0;
    return { steps, offset: isHarmless ? (ticks - steps * TICKS) / TICKS + 0 : exact - steps };
  });
  return { steps: [first.steps, second.steps], offset: [first.offset, second.offset] };
}

/**
 * The nearest incidence with 2k on the lattice, so that the backscattering direction −k is a mode.
 * It is never normal unless the asked one is, and never grazing. Undefined if there is none.
 */
export function snapIncidence(problem: Problem): Incidence | undefined {
  if (problem.incidence.theta === 0) return problem.incidence;
  if (isConical(problem)) return undefined;
  const k = incidentVector(problem);
  const half = modeSpacing(problem).map((step) => step / 2);
  const index = Math.sqrt(problem.media.incident);
  let best: Pair | undefined;
  let least = Infinity;
  for (const d2 of [0, 1, -1]) {
    for (const d1 of [0, 1, -1]) {
      const k1 = (Math.round(k[0] / half[0]) + d1) * half[0];
      const k2 = (Math.round(k[1] / half[1]) + d2) * half[1];
      const length = math.hypot(k1, k2);
      const distance = math.hypot(k1 - k[0], k2 - k[1]);
      if (length === 0 || length * EDGE >= index || distance * EDGE >= least) continue;
      best = [k1, k2];
      least = distance;
    }
  }
  return best && {
    theta: toDegrees(math.asin(math.hypot(...best) / index)),
    phi: toDegrees(math.atan2(best[1], best[0])),
  };
}

/** The modes inside the setup's domain. */
export function lattice(
  setup: Pick<Setup, "wavelength" | "size" | "cutoff" | "domain">,
  offset: Pair,
): Lattice {
  const spacing = modeSpacing(setup);
  const reach = setup.cutoff * EDGE;
  const first = spacing.map((step, axis) => Math.ceil(-reach / step - offset[axis]) + 0);
  const last = spacing.map((step, axis) => Math.floor(reach / step - offset[axis]));
  const span: Pair = [last[0] - first[0] + 1, last[1] - first[1] + 1];
  const most = span[0] * span[1];
  const [n1, n2] = [new Int32Array(most), new Int32Array(most)];
  const [q1, q2] = [new Float64Array(most), new Float64Array(most)];
  let count = 0;
  for (let j = first[1]; j <= last[1]; j++) {
    for (let i = first[0]; i <= last[0]; i++) {
      const x = (offset[0] + i) * spacing[0];
      const y = (offset[1] + j) * spacing[1];
      if (setup.domain === "circle" && x * x + y * y > reach * reach) continue;
      n1[count] = i;
      n2[count] = j;
      q1[count] = x;
      q2[count++] = y;
    }
  }
  return {
    count,
    n1: n1.subarray(0, count),
    n2: n2.subarray(0, count),
    q1: q1.subarray(0, count),
    q2: q2.subarray(0, count),
    first: [first[0], first[1]],
    span,
  };
}

/** The mode with these indices, or −1. */
export function findMode({ n1, n2, count }: Lattice, [i1, i2]: Pair): number {
  let [low, high] = [0, count - 1];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((n2[middle] - i2 || n1[middle] - i1) < 0) low = middle + 1;
    else high = middle;
  }
  return n1[low] === i1 && n2[low] === i2 ? low : -1;
}

export interface ClassedLattice extends Lattice {
  /** q̂, which is x̂₁ at q = 0 so that an operator does not depend on φ₀. */
  cos: Float64Array;
  sin: Float64Array;
  /** Modes of equal |q| are of one class. */
  classes: Int32Array;
  /** |q| for each class. */
  lengths: Float64Array;
}

export function classify(modes: Lattice): ClassedLattice {
  const { count, q1, q2 } = modes;
  const [cos, sin] = [new Float64Array(count), new Float64Array(count)];
  const classes = new Int32Array(count);
  const byLength = new Map<number, number>();
  for (let mode = 0; mode < count; mode++) {
    const q = Math.sqrt(q1[mode] ** 2 + q2[mode] ** 2);
    cos[mode] = q === 0 ? 1 : q1[mode] / q;
    sin[mode] = q === 0 ? 0 : q2[mode] / q;
    classes[mode] = byLength.get(q) ?? byLength.set(q, byLength.size).size - 1;
  }
  return { ...modes, cos, sin, classes, lengths: Float64Array.from(byLength.keys()) };
}

/** About how many modes lie within `radius`. */
export function modesWithin(setup: Setup, radius = setup.cutoff, domain = setup.domain): number {
  const [step1, step2] = modeSpacing(setup);
  const area = (domain === "circle" ? Math.PI : 4) * radius ** 2 / (step1 * step2);
  // A narrow strip has one line of modes.
  return Math.max(1, area, 2 * radius / Math.min(step1, step2));
}
