/** What the fast method takes. The constants are rough fits to measured solves. */
import * as math from "../../numerics/math.ts";
import { mediumUnderTop } from "../../optics/geometry/interfaces.ts";
import { modesWithin } from "../../optics/geometry/lattice.ts";
import { sidesOf } from "../../optics/geometry/problem.ts";
import { contrast } from "../../optics/rayleigh/contrast.ts";
import { baseCost } from "../common/cost.ts";
import type { RealizationCost, SolverOf, Workload } from "../common/method.ts";
import { SINGLE_TOLERANCE } from "../common/round.ts";

/** The paper's δ/a and our default tolerance, at which the counts below hold. */
const USUAL = { steepness: 0.1, digits: 4 };
/** Iterations with and without a resonance, and the share of them that a gentle surface takes. */
const ITERATIONS = { resonant: 15, plain: 3, leastShare: 0.4, most: 2000 };
/** Past this δ/a a metal takes `perMode` more iterations for each mode, times the excess squared. */
const STEEP = { from: 0.13, perMode: 9 };
/** A metal h > 1 decay lengths high takes this many iterations, times exp(h²). */
const HIGH_ITERATIONS = 20;
/** The most modes at which the first attempt was seen to converge. The ring thins as they grow. */
const THIN_RING_MODES = 8.3e5;
/** Terms of each exponential basis. */
const USUAL_TERMS = 5;
/** Products beside the iterations: right-hand sides, residuals and the ring's probe. */
const EXTRA_PRODUCTS = 6;
const SECONDS = { sampleTerm: 12.5e-9, orthogonalization: 1e-9 };
const BYTES = {
  /** For each sample: a table for each pair of terms, and the three fields of each term. */
  table: 4,
  fields: 12,
  /** For each mode: its coefficients for each term, its description, and its share of the ring. */
  coefficients: 200,
  mode: 150,
  ring: 72,
  /** One unknown of a vector. */
  unknown: 8,
  bases: 4000,
};
/** Vectors that are always held, and for each iteration: on a high metal, in double precision. */
const VECTORS = { fixed: 30, iteration: 1.5, highIteration: 3 };

export function fastCost(work: Workload<SolverOf<"fast">>): RealizationCost {
  const { problem, points, solver, steepness, rms } = work;
  const precise = solver.tolerance < SINGLE_TOLERANCE;
  const { samples, ...base } = baseCost(problem, points, precise ? 8 : 4);
  const [modes, sides] = [modesWithin(problem), sidesOf(problem).length];
  const resonant = problem.media.layers.length > 0 || mediumUnderTop(problem.media)[0] < 0;
  const digits = -math.log10(solver.tolerance) / USUAL.digits;

  // A steep metal is ill-conditioned in proportion to its area, and a high one at any size.
  const height = contrast(problem).growth * rms;
  const steep = Math.max(0, steepness - STEEP.from) ** 2 * STEEP.perMode * modes;
  const high = height > 1 ? HIGH_ITERATIONS * math.exp(height ** 2) : 0;
  const hard = resonant ? Math.min(ITERATIONS.most, Math.max(steep, high)) : 0;
  const iterations = hard + (resonant ? ITERATIONS.resonant : ITERATIONS.plain) * digits *
      Math.max(ITERATIONS.leastShare, steepness / USUAL.steepness);

  // A later attempt has twice the terms, and a double-precision operator beside the single one.
  const careful = precise || hard > 0 || resonant && modes > THIN_RING_MODES;
  const terms = USUAL_TERMS * Math.sqrt(digits);
  const operator = samples * terms * (BYTES.table * terms + BYTES.fields) +
    modes * terms * BYTES.coefficients;
  const vectors = VECTORS.fixed +
    (high > 0 ? VECTORS.highIteration : VECTORS.iteration) * iterations;
  const product = SECONDS.sampleTerm * samples * terms * (careful ? 2 : 1);
  const side = product * (2 * iterations + EXTRA_PRODUCTS) +
    SECONDS.orthogonalization * modes * hard ** 2;
  return {
    ...base,
    bytes: base.bytes + operator * (careful ? 3 : 1) + BYTES.unknown * base.unknowns * vectors +
      BYTES.mode * modes,
    seconds: base.seconds + sides * side,
    stored: { ...base.stored, assemble: sides * (resonant ? BYTES.ring * modes : 0) + BYTES.bases },
  };
}
