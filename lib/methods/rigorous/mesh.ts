/** How finely a surface is solved, and the steps to a coarser and a finer solve. */
import { abs, expI, type Pair, scale, sub } from "../../numerics/complex.ts";
import { quickSize } from "../../numerics/fft/quick_size.ts";
import { NUMBER_BYTES } from "../../numerics/machine/assembler.ts";
import { type Attempt, heldVectors } from "../../numerics/slabs/slab_solver.ts";
import { COMPONENTS, rowLength } from "../../numerics/slabs/slab_system.ts";
import { incidentVector, modeSpacing, modesWithin } from "../../optics/geometry/lattice.ts";
import type { Problem } from "../../optics/geometry/problem.ts";
import { propagatingReach } from "../../optics/geometry/reach.ts";
import { LAYER, leastStepOf, SLOPE, VARIANCE } from "../../surface/texture.ts";
import { cutSlabs, type Range, skinDepth } from "./slabs.ts";
import { verticalNumber } from "../../optics/rayleigh/stack.ts";
import { passage } from "./flat_stack.ts";

export interface Mesh {
  cutoff: number;
  /** Gauss points in each slab, from the top. */
  levels: number[];
}

/** What a mesh must follow of a surface. Lengths are in λ/2π, and wave numbers in ω/c. */
export interface Shape extends Range {
  rms: number;
  slope: number;
  /** Σ |c(Q)|² |Q|: the thickness of the layer that the roughness acts as. */
  layer: number;
  /** A smaller step of the cutoff may add no mode that is lit. */
  leastStep: number;
}

/** From a surface's range of heights, and its Σ |c(Q)|² |Q|ⁿ for n = 0 to 3. */
export function shapeOf(range: Range, sums: number[]): Shape {
  const [rms, slope] = [Math.sqrt(sums[VARIANCE]), Math.sqrt(sums[SLOPE])];
  return { ...range, rms, slope, layer: sums[LAYER], leastStep: leastStepOf(sums) };
}

export const LEVELS = { least: 2, most: 200 } as const;

/** The grid has this many points in the shortest period of a mode. More change little. */
const GRID_POINTS = 2.15;
/** Levels for a slab with no phase across it, and for each radian from its middle to a face. */
const FIRST_LEVELS = { fixed: 2.5, perRadian: 0.9, opaque: 4 };
/** A thick slab takes more for each radian, so that the coarser mesh still resolves it. */
const THICK = { perRadian: 0.05, most: 1.35 };
/** The error of the incident wave's phase across a layer. R + T + A misses 1 by about as much. */
const LAYER_PHASE = 1e-5;
/** A coarser mesh has this share of the cutoff's excess over the propagating modes. */
const CUTOFF_SHARE = 0.7;
/** It has this share of the levels, or one fewer. */
const LEVEL_SHARE = 0.82;
/** The least step of the cutoff, in ω/c. */
const LEAST_STEP = 0.1;

/** A guess, which the error's estimate then tests. */
export function firstLevels(problem: Problem, shape: Shape): number[] {
  const { cuts } = cutSlabs(problem, shape, FIRST_LEVELS.opaque);
  const [k1, k2] = incidentVector(problem);
  const k = Math.sqrt(k1 * k1 + k2 * k2);
  return cuts.map(({ epsilon, thickness, upper, lower }, i) => {
    // A slab is stretched where its faces part, and short periods die away within it.
    const widest = thickness + (upper.surface === lower.surface ? 0 : 2 * shape.rms);
    const rate = Math.sqrt(abs(epsilon) + (shape.slope / shape.rms || 0) ** 2);
    const radians = rate * widest / 2;
    const thick = Math.min(THICK.most, THICK.perRadian * radians + FIRST_LEVELS.perRadian);
    const wanted = Math.round(FIRST_LEVELS.fixed + thick * radians);
    const isOpaque = i === cuts.length - 1 && skinDepth(problem) !== undefined;
    let levels = Math.min(wanted, isOpaque ? FIRST_LEVELS.opaque : LEVELS.most);
    const isLayer = i > 0 && i <= problem.media.layers.length;
    const exact = expI(scale(verticalNumber(epsilon, k), thickness));
    const phaseError = (): number => abs(sub(passage({ epsilon, thickness, levels }, k), exact));
    while (isLayer && levels < LEVELS.most && phaseError() > LAYER_PHASE) levels++;
    return levels;
  });
}

/** The step from a cutoff down to the next coarser one. */
export function cutoffStep({ media, transmission }: Problem, cutoff: number, shape: Shape): number {
  const excess = cutoff - propagatingReach(media, transmission);
  return Math.max((1 - CUTOFF_SHARE) * excess, shape.leastStep, LEAST_STEP);
}

/** Undefined if that would leave out propagating modes, or have too few levels. */
export function coarser(problem: Problem, mesh: Mesh, shape: Shape): Mesh | undefined {
  const cutoff = mesh.cutoff - cutoffStep(problem, mesh.cutoff, shape);
  const levels = mesh.levels.map((count) => Math.min(count - 1, Math.round(LEVEL_SHARE * count)));
  const isSound = cutoff >= propagatingReach(problem.media, problem.transmission) &&
    levels.every((count) => count >= LEVELS.least);
  return isSound ? { cutoff, levels } : undefined;
}

/** Which ways to refine. */
export interface Ways {
  across: boolean;
  down: boolean;
}

export function finer(problem: Problem, mesh: Mesh, shape: Shape, { across, down }: Ways): Mesh {
  return {
    cutoff: mesh.cutoff + (across ? cutoffStep(problem, mesh.cutoff, shape) : 0),
    levels: mesh.levels.map((n) => down ? Math.max(n + 1, Math.round(n / LEVEL_SHARE)) : n),
  };
}

/** It holds the modes, and every harmonic that scatters the incident wave into a direction. */
export function gridFor(problem: Problem, cutoff: number): Pair {
  const [k1, k2] = incidentVector(problem);
  const direct = Math.sqrt(k1 * k1 + k2 * k2) +
    propagatingReach(problem.media, problem.transmission);
  const width = Math.max(GRID_POINTS * cutoff, 2 * direct);
  const [n1, n2] = modeSpacing(problem).map((step) => quickSize(Math.floor(width / step) + 1));
  return [n1, n2];
}

/** Modes times levels, to which time and memory are nearly proportional. */
export function workOf(problem: Problem, { cutoff, levels }: Mesh): number {
  return modesWithin(problem, cutoff) * levels.reduce((sum, count) => sum + count);
}

/** Numbers of a slab's geometry, for each point of the grid, and of the transforms' fields. */
const GRID_NUMBERS = { slab: 5, fields: 6 };

/** The solver's heap, in bytes. */
export function heapBytes(problem: Problem, mesh: Mesh, attempt: Attempt): number {
  const complex = 2 * NUMBER_BYTES[attempt.precision];
  const [[n1, n2], { cutoff, levels }] = [gridFor(problem, mesh.cutoff), mesh];
  // The field at the Gauss points is one more vector, and one more level.
  const perMode = levels.reduce(
    (sum, count) => sum + (heldVectors(attempt) + 1) * COMPONENTS * count + rowLength(count),
    COMPONENTS,
  );
  const perPoint = (GRID_NUMBERS.slab * levels.length + GRID_NUMBERS.fields) / 2;
  return complex * (modesWithin(problem, cutoff) * perMode + n1 * n2 * perPoint);
}
