/** What the rigorous method takes. The constants are rough fits to measured solves. */
import * as math from "../../numerics/math.ts";
import { firstAttempt } from "../../numerics/slabs/slab_solver.ts";
import { mismatchOf } from "../../optics/geometry/fine_roughness.ts";
import { mediumUnderTop } from "../../optics/geometry/interfaces.ts";
import { modesWithin } from "../../optics/geometry/lattice.ts";
import { type Media } from "../../optics/geometry/problem.ts";
import { baseCost } from "../common/cost.ts";
import type { RealizationCost, Workload } from "../common/method.ts";
import { SINGLE_TOLERANCE } from "../common/round.ts";
import { heapBytes, type Shape, workOf } from "./mesh.ts";
import { hasRing, ringSize } from "./plasmon_ring.ts";
import { CONDUCTOR } from "./rough_stack.ts";
import { MOST_BYTES } from "./solve_mesh.ts";
import { firstMesh, type Rigorous } from "./refine.ts";
import { isOneDimensional } from "../../surface/dimensions.ts";

/** A Gaussian surface's layer over its rms height times its rms slope. */
const LAYER_SHARE = 0.89;
/** Products for each digit of the tolerance: on any surface, and for each unit of these measures. */
const PRODUCTS = { least: 1.6, slope: 6, phase: 0.016 };
/** The same for the layer's thickness times the root of the width, where waves are trapped. */
const TRAPPED = { film: 80, metal: 30, ring: 7, dense: 26 };
/** A thicker layer broadens the trapped waves as much as it scatters into them. */
const THICKEST = 0.15;
/** A dielectric traps waves from this ε, if its loss is under this share of it. */
const DENSE = { epsilon: 8, loss: 0.05 };
/** The solve that is only compared with, and now and then a finer one, add this share. */
const CHECKS = 1.3;
const SECONDS = { work: 1.7e-7, setUp: 6e-6, compile: 0.01 };
/** The tables of G before they are loaded, for each mode of each slab. */
const TABLE_BYTES = 900;
/** For each element of the ring's LU, in the heap and out of it. */
const RING_BYTES = 16;

/** The usual shape of a Gaussian random surface with the work's height and slope. */
export function usualShape({ problem, rms: metres, steepness }: Workload): Shape {
  const [rms, slope] = [2 * Math.PI * metres / problem.wavelength, 2 * steepness];
  const [along1, along2] = problem.size.map((length) => length * steepness / metres);
  const hills = Math.max(1, (isOneDimensional(problem.size) ? along1 : along1 * along2) || 0);
  const high = rms * Math.sqrt(2 * math.log(hills) + 3);
  return {
    low: -high,
    high,
    span: 2 * high,
    rms,
    slope,
    layer: LAYER_SHARE * rms * slope,
    leastStep: 0,
  };
}

function trappingOf({ layers, substrate: [re, im] }: Media, isRinged: boolean): number {
  if (isRinged) return TRAPPED.ring;
  if (layers.length > 0) return TRAPPED.film;
  if (re < 0) return re > -CONDUCTOR ? TRAPPED.metal : 0;
  return re > DENSE.epsilon && im < DENSE.loss * re ? TRAPPED.dense : 0;
}

export function rigorousCost(work: Workload<Rigorous>): RealizationCost {
  const { problem, points, solver } = work;
  const { samples: _, ...base } = baseCost(
    problem,
    points,
    solver.tolerance < SINGLE_TOLERANCE ? 8 : 4,
  );
  const shape = usualShape(work);
  const mesh = firstMesh(problem, solver, shape);
  const [size, attempt] = [workOf(problem, mesh), firstAttempt(solver.tolerance)];
  const [length, breadth] = problem.size.map((side) => side / problem.wavelength);
  // A profile counts as a square with as many modes.
  const width = Math.sqrt(isOneDimensional(problem.size) ? length : length * breadth);
  // Both the phase across the heights and trapped waves cost more on a wider surface.
  const [re, im] = mediumUnderTop(problem.media);
  const phase = Math.max(problem.media.incident, re > im ? re : 0) * shape.rms ** 2;
  const isRinged = !solver.backend && hasRing(problem.media, shape);
  const trapping = trappingOf(problem.media, isRinged);
  const ringBytes = isRinged ? RING_BYTES * ringSize(problem) ** 2 : 0;
  const perDigit = PRODUCTS.least +
    PRODUCTS.slope * shape.slope * (1 + Math.min(1, mismatchOf(problem.media))) +
    (PRODUCTS.phase * phase * width + trapping * Math.min(shape.layer, THICKEST)) *
      Math.sqrt(width);
  const products = 2 * perDigit * -math.log10(solver.tolerance);
  const tables = modesWithin(problem) * mesh.levels.length;
  const seconds = SECONDS.work * size * products * (attempt.precision === "single" ? 1 : 2) +
    SECONDS.setUp * tables;
  return {
    ...base,
    unknowns: 4 * Math.round(size),
    bytes: base.bytes + heapBytes(problem, mesh, attempt) + TABLE_BYTES * tables + ringBytes,
    addressable: MOST_BYTES,
    seconds: base.seconds + SECONDS.compile + CHECKS * seconds,
    shares: { surface: 0.005, moments: 0.01, assemble: 0, solve: 0.985 },
  };
}
