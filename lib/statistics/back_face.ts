/** An ensemble's transmitted light, as it leaves the substrate's back face. */
import { toRadians } from "../numerics/angles.ts";
import * as math from "../numerics/math.ts";
import { exitShares } from "../optics/geometry/back_face.ts";
import type { Direction } from "../optics/geometry/directions.ts";
import { incidentVector, modeSpacing } from "../optics/geometry/lattice.ts";
import { epsilonOn, type Problem } from "../optics/geometry/problem.ts";
import type { BackFace } from "./ensemble.ts";
import { estimate, ratio } from "./estimate.ts";
import { SCATTERED } from "./polarization.ts";

/** Samples along each edge of a cell: one that the critical circle or the haze's cone may cross, or any other. */
const SAMPLES = { edged: 48, smooth: 4 };

/** The order of the back face's regions: what leaves, what leaves as haze, and what cannot leave. */
const [OUT_P, OUT_S, WIDE_P, WIDE_S, TRAPPED, REGIONS] = [0, 1, 2, 3, 4, 5];

/** The shares of the specular beam's p and s power that leave. */
export const beamShares = (problem: Problem): [number, number] =>
  exitShares(epsilonOn(problem.media, "transmitted"), math.hypot(...incidentVector(problem)));

/** Each channel's value, where scattered p and s light are read apart. Their sum follows them. */
export function fromParts(
  channels: number,
  p: (channel: number) => number,
  s: (channel: number) => number,
): Float64Array {
  const values = new Float64Array(channels);
  for (let at = 0; at < channels; at += SCATTERED.length) {
    values[at + 2] = (values[at] = p(at)) + (values[at + 1] = s(at + 1));
  }
  return values;
}

/** Each channel's light, where these shares of its p and s parts are let through. */
export const weighed = (values: ArrayLike<number>, [p, s]: readonly number[]): Float64Array =>
  fromParts(values.length, (at) => p * values[at], (at) => s * values[at]);

/**
 * `[region][mode]`: the share of a mode's power in each region. As for cones, a mode stands for its
 * whole cell. `hazeAngle` is in degrees, in air.
 */
export function backFaceShares(
  problem: Problem,
  modes: Direction[],
  hazeAngle: number,
): number[][] {
  const epsilon = epsilonOn(problem.media, "transmitted");
  const [k, spacing] = [incidentVector(problem), modeSpacing(problem)];
  const height = (x: number, y: number) => Math.sqrt(1 - x * x - y * y);
  const [chord, diagonal] = [2 * math.sin(toRadians(hazeAngle) / 2), math.hypot(...spacing)];
  // With no beam in air this is NaN, and all light is haze.
  const offBeam = (x: number, y: number) =>
    math.hypot(x - k[0], y - k[1], height(x, y) - height(...k));
  const shares = modes.map(({ q }) => {
    const isEdged = Math.abs(math.hypot(...q) - 1) < diagonal ||
      math.hypot(q[0] - k[0], q[1] - k[1]) < chord + diagonal;
    const count = isEdged ? SAMPLES.edged : SAMPLES.smooth;
    const sums = new Float64Array(REGIONS);
    let visible = 0;
    for (let n = 0; n < count * count; n++) {
      const x = q[0] + spacing[0] * ((n % count + 0.5) / count - 0.5);
      const y = q[1] + spacing[1] * ((Math.floor(n / count) + 0.5) / count - 0.5);
      const squared = x * x + y * y;
      if (squared >= epsilon) continue;
      visible++;
      const [p, s] = exitShares(epsilon, Math.sqrt(squared));
      const wide = squared < 1 && offBeam(x, y) <= chord ? 0 : 1;
      sums[OUT_P] += p;
      sums[OUT_S] += s;
      sums[WIDE_P] += wide * p;
      sums[WIDE_S] += wide * s;
      sums[TRAPPED] += Number(squared >= 1);
    }
    return sums.map((sum) => sum / Math.max(visible, 1));
  });
  return Array.from({ length: REGIONS }, (_, region) => shares.map((one) => one[region]));
}

/** `[channel][realization]`. */
type Samples = Float64Array[];

/**
 * `regions` has the incoherent power in each of {@link backFaceShares}. The others are the powers
 * that enter the substrate.
 */
export function foldBackFace(
  problem: Problem,
  regions: Samples[],
  entering: { coherent: Samples; incoherent: Samples; flat: number[] },
): BackFace {
  const { length: channels } = entering.flat;
  const shares = beamShares(problem);
  const each = (of: (n: number) => Float64Array): Samples => {
    const rows = Array.from(entering.coherent[0], (_, n) => of(n));
    return entering.flat.map((_, channel) => Float64Array.from(rows, (row) => row[channel]));
  };
  const leaving = (p: number, s: number) =>
    each((n) => fromParts(channels, (at) => regions[p][at][n], (at) => regions[s][at][n]));
  const [diffuse, wide] = [leaving(OUT_P, OUT_S), leaving(WIDE_P, WIDE_S)];
  const beam = each((n) => weighed(entering.coherent.map((samples) => samples[n]), shares));
  const total = diffuse.map((samples, i) => samples.map((one, n) => one + beam[i][n]));
  return {
    power: total.map((samples, i) => ({
      total: estimate(samples),
      coherent: estimate(beam[i]),
      incoherent: estimate(diffuse[i]),
    })),
    flat: [...weighed(entering.flat, shares)],
    haze: total.map((samples, i) => ratio(wide[i], samples)),
    trapped: regions[TRAPPED].map(estimate),
    returned: entering.incoherent.map((samples, i) =>
      estimate(samples.map((one, n) => one - diffuse[i][n] - regions[TRAPPED][i][n]))
    ),
  };
}
