/** The enhanced backscattering peak, and the level that it stands on. */
import { inverse, Matrix } from "ml-matrix";
import * as math from "../numerics/math.ts";
import type { Direction } from "../optics/geometry/directions.ts";
import { modeSpacing } from "../optics/geometry/lattice.ts";
import type { Problem } from "../optics/geometry/problem.ts";
import { backscatteringOrder } from "./cut.ts";
import type { Probe } from "./probe.ts";
import { alongAxes, isOneDimensional } from "../surface/dimensions.ts";

/** The surroundings start this far from −k, in ω/c, or 1.5 lattice steps if that is more. */
const PEAK_RADIUS = 0.06;

/** A ring that starts farther out than this spans too much of a lobe for a quadratic to fit. */
const COARSEST = 0.2;

/** The ring ends at this many times its inner radius. */
const RING_WIDTH = 3;

/** Modes for each term of the quadratic. */
const FEWEST_MODES = 2;

/** With a larger sum of squared weights than this, the fit is noisier than the peak itself. */
const MOST_NOISE = 1;

/**
 * Probes of the DRC at −k and of its surroundings. These are the value at −k of a quadratic fitted
 * to a ring of modes, out to three times its inner radius: the ring's plain mean would take the
 * curvature of a smooth lobe for a peak.
 *
 * Null where −k is not a mode, the lattice is too coarse, or the horizon cuts off the ring.
 */
export function backscatteringProbes(
  problem: Problem,
  modes: Direction[],
): { peak: Probe; surroundings: Probe } | null {
  const back = backscatteringOrder(problem);
  const centre = modes.findIndex(({ order }) => order[0] === back?.[0] && order[1] === back[1]);
  if (centre < 0) return null;
  const inner = Math.max(
    PEAK_RADIUS,
    1.5 * Math.max(...alongAxes(problem.size, modeSpacing(problem))),
  );
  if (inner > COARSEST) return null;
  const ring = modes.flatMap(({ q, order }, direction) => {
    const [x, y] = q.map((value, axis) => (value - modes[centre].q[axis]) / inner);
    const radius = math.hypot(x, y);
    const inside = radius > 1 + 1e-9 && radius < RING_WIDTH + 1e-9 && (order[0] || order[1]);
    const terms = isOneDimensional(problem.size) ? [1, x, x * x] : [1, x, y, x * x, x * y, y * y];
    return inside ? [{ direction, terms }] : [];
  });
  if (ring.length === 0 || ring.length < FEWEST_MODES * ring[0].terms.length) return null;
  const design = new Matrix(ring.map(({ terms }) => terms));
  const normal = inverse(design.transpose().mmul(design), true);
  const weights = design.mmul(normal.getColumnVector(0)).getColumn(0);
  const whole = Math.abs(weights.reduce((sum, weight) => sum + weight) - 1) < 1e-9;
  if (!whole || normal.get(0, 0) > MOST_NOISE) return null;
  return {
    peak: [{ direction: centre, weight: 1 }],
    surroundings: ring.map(({ direction }, i) => ({ direction, weight: weights[i] })),
  };
}
