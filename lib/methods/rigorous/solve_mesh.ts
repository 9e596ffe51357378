/** One solve of a surface on one mesh. Numbers in brackets are those of docs/rigorous.md. */
import { type Complex, mul, norm, type Pair, scale } from "../../numerics/complex.ts";
import { describeStop } from "../../numerics/linear/solved.ts";
import { MEMORY_LIMIT } from "../../numerics/machine/machine.ts";
import {
  type Attempt,
  firstAttempt,
  type Incident,
  type SlabSolution,
  type SlabWork,
} from "../../numerics/slabs/slab_solver.ts";
import { directions, isSpecular } from "../../optics/geometry/directions.ts";
import { JONES_COLUMN, P, POLARIZATIONS, S } from "../../optics/geometry/jones.ts";
import {
  anchor,
  type ClassedLattice,
  classify,
  findMode,
  lattice,
} from "../../optics/geometry/lattice.ts";
import { type Problem, sidesOf } from "../../optics/geometry/problem.ts";
import { latticeScattering, type Scattering } from "../../optics/rayleigh/light.ts";
import { emptyDefects, isFaint } from "./faint_contrast.ts";
import { exitAt, type FlatField, flatField } from "./flat_stack.ts";
import { flatTables } from "./flat_tables.ts";
import { cutoffStep, gridFor, heapBytes, type Mesh } from "./mesh.ts";
import { absorbedBy, isLossy } from "./absorption.ts";
import type { Landscape } from "./landscape.ts";
import { plasmonRing } from "./plasmon_ring.ts";
import { type RoughStack, roughStack } from "./rough_stack.ts";

/** A surface, and what is wanted of it. */
export interface Subject {
  problem: Problem;
  landscape: Landscape;
  /** Whether each solution keeps its whole field. */
  keepsField?: boolean;
  progress?: (note: string) => void;
}

/** All that was solved for. */
export interface MeshField {
  stack: RoughStack;
  modes: ClassedLattice;
  /** The incident one. */
  mode: number;
  /** For p and for s incidence in the lattice's axes, or for their sum. */
  solved: SlabSolution[];
  /** For p and for s. */
  flats: FlatField[];
}

export interface MeshSolution {
  mesh: Mesh;
  grid: Pair;
  /** For each side that is solved for. */
  scatterings: Scattering[];
  /** The light that each side is judged by, for p + s incidence: amplitudes of power. */
  lit: Float64Array[];
  /** The forms of `absorbed.ts`. A trial's `pp` is for p + s incidence, and it has no others. */
  absorbed: Float64Array;
  /** Each medium's share of p + s light in the lattice's axes, which a trial has too. */
  taken: Float64Array;
  /** The whole field, if the subject keeps it. */
  field?: MeshField;
  /** The energy at the ends of the field's spectra: in the outermost modes, and in depth. */
  tails: { across: number; down: number };
  residual: number;
  iterations: number;
  /** The attempt that was needed, if the first one failed. */
  needed?: Attempt;
}

/** Where the diffuse light is weaker than this share of x, in amplitude, the residual is too. */
const WEAK_LIGHT = 0.1;
/** No residual is asked to be smaller. */
const LEAST_TARGET = 1e-13;
/** Diffuse light below this share of what is added to the specular beam, in amplitude, is rounding. */
const DARK = 1e-4;
/** The share of the heap that a solve may plan to use. The rest is for padding. */
const HEAP_SHARE = 0.85;
/** No estimate foresees a finer mesh or a sturdier attempt. They may take this, or so many times the first. */
const ROOM = { bytes: HEAP_SHARE * 2 ** 32, times: 2 };

export const MOST_BYTES = HEAP_SHARE * MEMORY_LIMIT;

/** The most heap that a solve may grow to, from its first attempt on a mesh. */
export const roomFor = (problem: Problem, mesh: Mesh, tolerance: number): number =>
  Math.min(
    MOST_BYTES,
    Math.max(ROOM.bytes, ROOM.times * heapBytes(problem, mesh, firstAttempt(tolerance))),
  );

/** Turns the modes' exits into amplitudes. */
function amplitudesOf(
  exits: Float64Array,
  outgoing: Float64Array,
  { classes }: ClassedLattice,
): Amplitude {
  return (mode, polarization, side) => {
    const [from, by] = [mode, classes[mode]].map((i) => 2 * exitAt(i, polarization, side));
    return mul([exits[from], exits[from + 1]], [outgoing[by], outgoing[by + 1]]);
  };
}

type Amplitude = (mode: number, polarization: number, side: number) => Complex;

/**
 * Reads one side's amplitudes, each times the root of its flux: the diffuse ones, or all where a
 * fine grating diffracts into none.
 */
function lightReader(problem: Problem, side: number, modes: ClassedLattice) {
  const { steps } = anchor(problem);
  const all = directions(problem, sidesOf(problem)[side]);
  const places = all.map(({ order }) =>
    findMode(modes, [order[0] + steps[0], order[1] + steps[1]])
  );
  const specular = all.findIndex(isSpecular);
  return (amplitude: Amplitude): Float64Array => {
    const light = new Float64Array(JONES_COLUMN * all.length);
    all.forEach(({ flux }, i) => {
      for (const to of POLARIZATIONS) {
        light.set(
          scale(amplitude(places[i], to, side), Math.sqrt(flux)),
          JONES_COLUMN * i + 2 * to,
        );
      }
    });
    if (specular < 0) return light;
    const diffuse = light.slice().fill(0, JONES_COLUMN * specular, JONES_COLUMN * (specular + 1));
    return norm(diffuse) >= DARK * norm(light) ? diffuse : light;
  };
}

const sumOf = (arrays: Float64Array[]): Float64Array =>
  arrays.reduce((sum, more) => sum.map((value, i) => value + more[i]));

function tailsOf(solved: SlabSolution[], modes: ClassedLattice, edge: number, levels: number[]) {
  let [across, down] = [0, 0];
  for (const { modeEnergies, degreeEnergies } of solved) {
    modes.classes.forEach((kind, mode) => {
      if (modes.lengths[kind] > edge) across += modeEnergies[mode];
    });
    let end = 0;
    for (const count of levels.toReversed()) {
      // The first degree that is left out, from how the last two fall.
      const [before, last] = degreeEnergies.subarray((end += count) - 2, end);
      down += last < before ? last * last / before : last;
    }
  }
  return { across, down };
}

/**
 * Solves for p and for s incidence. A `trial`, which is only compared with, takes one solve for
 * their sum, and has no use for `scatterings`. An attempt that is `known` to be needed is tried
 * first. Throws if a solve does not converge.
 */
export function* solveMesh(
  { problem, landscape, keepsField, progress }: Subject,
  mesh: Mesh,
  tolerance: number,
  { trial = false, known }: { trial?: boolean; known?: Attempt } = {},
): SlabWork<MeshSolution> {
  const { offset, steps } = anchor(problem);
  const modes = classify(lattice({ ...problem, cutoff: mesh.cutoff }, offset));
  const grid = gridFor(problem, mesh.cutoff);
  const stack = roughStack(problem, landscape, grid, mesh.levels);
  const { slabs } = stack;
  const { rows, exits, outgoing } = flatTables(stack, modes.lengths, problem.transmission);
  const leaving = (exits: Float64Array): Amplitude => amplitudesOf(exits, outgoing, modes);

  const mode = findMode(modes, steps);
  const k = modes.lengths[modes.classes[mode]];
  const readers = sidesOf(problem).map((_, side) => lightReader(problem, side, modes));
  const system = {
    ...modes,
    modes,
    grid,
    exits,
    slabs: slabs.map((slab, i) => ({ ...slab, rows: rows[i] })),
  };
  const defects = isFaint(stack) ? emptyDefects(system, stack, modes, mode) : undefined;
  const flats = POLARIZATIONS.map((p) => flatField(stack, k, p));
  const incidents = (trial ? [POLARIZATIONS] : [[P], [S]]).map((parts): Incident => ({
    flat: { mode, values: sumOf(parts.map((p) => flats[p].values)) },
    defect: defects && {
      residual: sumOf(parts.map((p) => defects[p].residual)),
      exits: sumOf(parts.map((p) => defects[p].exits)),
    },
  }));
  const names = trial ? ["p + s"] : ["p", "s"];
  const fits = (attempt: Attempt): boolean =>
    heapBytes(problem, mesh, attempt) <= roomFor(problem, mesh, tolerance);
  const { solutions: solved, attempt, advice } = yield {
    system,
    incidents,
    goal: {
      tolerance,
      target(exits, size) {
        const weakest = Math.min(...readers.map((read) => norm(read(leaving(exits))) || Infinity));
        const share = Math.min(1, weakest / (WEAK_LIGHT * size));
        return Math.max(tolerance * share, LEAST_TARGET);
      },
      readings: slabs.map((slab) => keepsField ? "whole" : isLossy(slab) ? "electric" : undefined),
      watch: (from, iterations, residual) =>
        progress?.(
          `cutoff ${mesh.cutoff.toFixed(1)}, ${mesh.levels.join("+")} levels, ${names[from]}: ` +
            `iteration ${iterations}, residual ${residual.toExponential(1)}`,
        ),
    },
    first: known && fits(known) ? known : firstAttempt(tolerance),
    fits,
    ring: () => plasmonRing(problem, landscape, stack, modes),
  };
  solved.forEach((one, from) => {
    if (one.stop === "converged") return;
    throw new Error(
      `the rigorous solve for ${names[from]} incidence did not converge: ` +
        `${describeStop(one, tolerance)}. The surface may be too high or too steep` +
        (advice ? `. ${advice}` : ""),
    );
  });

  const edge = mesh.cutoff - cutoffStep(problem, mesh.cutoff, landscape.shape);
  const field = { stack, modes, mode, solved, flats };
  return {
    mesh,
    grid,
    scatterings: sidesOf(problem).map((name, side) =>
      latticeScattering(
        problem,
        name,
        modes,
        (mode, from, to) => leaving(solved[from].exits)(mode, to, side),
      )
    ),
    lit: readers.map((read) => read(leaving(sumOf(solved.map(({ exits }) => exits))))),
    ...keepsField
      ? { field, absorbed: new Float64Array(), taken: new Float64Array() }
      : absorbedBy(problem, field),
    tails: tailsOf(solved, modes, edge, mesh.levels),
    needed: attempt === firstAttempt(tolerance) ? undefined : attempt,
    residual: Math.max(...solved.map(({ residual }) => residual)),
    iterations: solved.reduce((sum, { iterations }) => sum + iterations, 0),
  };
}
