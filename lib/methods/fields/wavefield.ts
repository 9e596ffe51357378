/** A solved field everywhere, as plain data. Lengths are in λ/2π. */
import type { Pair } from "../../numerics/complex.ts";
import * as math from "../../numerics/math.ts";
import { legendreStep, legendreValues } from "../../numerics/slabs/legendre.ts";
import { COMPONENTS, type SlabField } from "../../numerics/slabs/slab_system.ts";
import { POLARIZATIONS } from "../../optics/geometry/jones.ts";
import {
  anchor,
  type ClassedLattice,
  classify,
  findMode,
  lattice,
} from "../../optics/geometry/lattice.ts";
import type { Problem, Resolution } from "../../optics/geometry/problem.ts";
import { twistOf } from "../../optics/rayleigh/light.ts";
import type { Materials } from "../../optics/rayleigh/stack.ts";
import { incidentField, perAmplitude } from "../../optics/rayleigh/stack_fields.ts";
import { type FlatSlab, ratesOf, weightsOf } from "../rigorous/flat_stack.ts";
import type { Cut } from "../rigorous/slabs.ts";
import type { MeshSolution } from "../rigorous/solve_mesh.ts";

/** The U and V of (R4) in docs/rigorous.md, interleaved: `[mode][component]`. */
export type Modal = Float64Array;

/** Numbers of one mode in a `Modal`. */
export const MODE_WIDTH = 2 * COMPONENTS;

/** The field of one incident wave. */
export interface Wave {
  /** `[slab][degree]`: Legendre coefficients in depth. */
  slabs: Modal[][];
  /** On the outer faces. */
  top: Modal;
  bottom: Modal;
  /** The incident wave's U on the top face: (re, im) in the mode's p, and then in its s. */
  incident: Float64Array;
}

export interface Wavefield {
  /** With the cutoff that was solved. */
  problem: Problem;
  /** From the top. A flat stack has none, and both of its outer faces are at z = 0. */
  cuts: Cut[];
  /** What lies under the lowest face. */
  below: Materials;
  /** The surfaces as they were solved. */
  grid: Pair;
  heights: Float64Array[];
  waves: Wave[];
  resolution?: Resolution;
}

export const modesOf = (problem: Problem): ClassedLattice =>
  classify(lattice(problem, anchor(problem).offset));

/** Σ weight × values. */
export function combine(all: Float64Array[], weights: number[]): Float64Array {
  const sum = new Float64Array(all[0].length);
  all.forEach((values, n) => {
    for (let i = 0; i < sum.length; i++) sum[i] += weights[n] * values[i];
  });
  return sum;
}

/** A slab's field at a depth coordinate t. */
export const atDepth = (degrees: Modal[], t: number): Modal =>
  combine(degrees, legendreValues(degrees.length - 1, t));

export function combineWaves(waves: Wave[], weights: number[]): Wave {
  const part = (read: (wave: Wave) => Float64Array) => combine(waves.map(read), weights);
  return {
    slabs: waves[0].slabs.map((degrees, i) =>
      degrees.map((_, n) => part(({ slabs }) => slabs[i][n]))
    ),
    top: part(({ top }) => top),
    bottom: part(({ bottom }) => bottom),
    incident: part(({ incident }) => incident),
  };
}

/** From the lattice's incident axes to those of the results. */
export function turned({ waves, ...field }: Wavefield): Wavefield {
  const modes = modesOf(field.problem);
  const angle = -twistOf(field.problem, modes, findMode(modes, anchor(field.problem).steps));
  const [cos, sin] = [math.cos(angle), math.sin(angle)];
  return { ...field, waves: [combineWaves(waves, [cos, sin]), combineWaves(waves, [-sin, cos])] };
}

/**
 * A slab's collocation polynomial. Its last degree vanishes at the Gauss points, and so is no
 * unknown. It is the integral of the last degree of the derivative (R6).
 */
function polynomial(
  slab: FlatSlab,
  { count, classes, lengths }: ClassedLattice,
  { unknowns, sources }: SlabField,
): Modal[] {
  const { levels, epsilon, thickness } = slab;
  const degrees = Array.from({ length: levels + 1 }, () => new Float64Array(MODE_WIDTH * count));
  const [step, last] = [legendreStep(levels), degrees[levels - 1]];
  const terms = Array.from(lengths, (q) => ({
    weights: POLARIZATIONS.flatMap((p) => weightsOf(slab, q, p)),
    rates: POLARIZATIONS.flatMap((p) => ratesOf(epsilon, thickness, q, p)),
  }));
  for (let mode = 0; mode < count; mode++) {
    const [{ weights, rates }, to] = [terms[classes[mode]], MODE_WIDTH * mode];
    for (let n = 0; n < levels; n++) {
      const from = MODE_WIDTH * (mode * levels + n);
      for (let i = 0; i < MODE_WIDTH; i++) {
        degrees[n][to + i] = unknowns[from + i] / weights[i >> 1];
      }
    }
    rates.forEach(([re, im], c) => {
      const [other, source] = [to + 2 * (c ^ 1), MODE_WIDTH * (mode * levels + levels - 1) + 2 * c];
      degrees[levels][to + 2 * c] = step *
        (re * last[other] - im * last[other + 1] + sources[source]);
      degrees[levels][to + 2 * c + 1] = step *
        (re * last[other + 1] + im * last[other] + sources[source + 1]);
    });
  }
  return degrees;
}

/** Of a solution that kept its field. Its waves are in the lattice's axes. */
export function wavefieldOf(problem: Problem, { field, mesh, grid }: MeshSolution): Wavefield {
  const { stack, modes, solved, flats } = field!;
  const waves = solved.map((one, from): Wave => {
    const slabs = stack.slabs.map((slab, i) => polynomial(slab, modes, one.slabs[i]!)).reverse();
    const incident = POLARIZATIONS.flatMap((p) =>
      p === from || solved.length === 1 ? flats[p].incident : [0, 0]
    );
    return {
      slabs,
      top: atDepth(slabs[0], 1),
      bottom: atDepth(slabs.at(-1)!, 0),
      incident: Float64Array.from(incident),
    };
  });
  return {
    problem: { ...problem, cutoff: mesh.cutoff },
    cuts: stack.slabs.map(({ epsilon, upper, lower, thickness }) => ({
      epsilon,
      upper,
      lower,
      thickness,
    })).reverse(),
    below: { wavelength: problem.wavelength, media: stack.below.media },
    grid,
    heights: stack.reliefs.map(({ heights }) => heights),
    waves,
  };
}

/** That of a stack whose surfaces are all flat, in the lattice's axes. */
export function flatWavefield(problem: Problem): Wavefield {
  const { wavelength, media } = problem;
  const modes = modesOf(problem);
  const mode = findMode(modes, anchor(problem).steps);
  const waves = POLARIZATIONS.map((p): Wave => {
    const [face, incident] = [new Float64Array(MODE_WIDTH * modes.count), new Float64Array(4)];
    const [onTop] = incidentField(problem, modes.lengths[modes.classes[mode]], p);
    face.set(onTop.flat(), MODE_WIDTH * mode + MODE_WIDTH / 2 * p);
    incident.set(perAmplitude([media.incident, 0], p), 2 * p);
    return { slabs: [], top: face, bottom: face, incident };
  });
  return { problem, cuts: [], below: { wavelength, media }, grid: [1, 1], heights: [], waves };
}
