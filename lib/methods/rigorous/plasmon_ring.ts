/** The modes near a bare metal's plasmon, and how they scatter into each other: docs/rigorous.md. */
import { abs, add, type Complex, div, mul, ONE, scale, sub, ZERO } from "../../numerics/complex.ts";
import type { ColumnSource } from "../../numerics/linear/lu.ts";
import { legendreValues } from "../../numerics/slabs/legendre.ts";
import type { Ring } from "../../numerics/slabs/ring.ts";
import { COMPONENTS, P_U } from "../../numerics/slabs/slab_system.ts";
import { P } from "../../optics/geometry/jones.ts";
import { type ClassedLattice, modesWithin } from "../../optics/geometry/lattice.ts";
import type { Media, Problem } from "../../optics/geometry/problem.ts";
import { admittanceOf, climb } from "../../optics/rayleigh/stack_fields.ts";
import { flatField, type FlatStack, weightsOf } from "./flat_stack.ts";
import type { Landscape } from "./landscape.ts";
import type { Shape } from "./mesh.ts";
import type { Series } from "./relief.ts";
import { CONDUCTOR } from "./rough_stack.ts";

/** A sharp plasmon needs Re ε under this many ε₁, and Im ε under this share of its size. */
const METAL = { real: -1.5, loss: 0.5 };
/**
 * In the medium of incidence. A thinner layer leaves little to gain. A higher surface, or one of
 * longer periods, couples the ring to itself too strongly for (R17).
 */
const SURFACE = { leastLayer: 0.002, mostRms: 0.48, leastWaveNumber: 0.45 };
/** The ring's size over the root of all modes at which its LU costs what it saves, and the least. */
const SIZE = { perRoot: 4.5, least: 40 };
/** Roughness moves the zero of Y₁ + Y₂ by about i times this many layers. */
const SHIFT = 0.7;
/** A mode whose |Y₁ + Y₂| is larger than this, over √ε₁, is not resonant. */
const FARTHEST = 0.6;

/** Whether the ring saves products. */
export function hasRing(
  { incident, layers, substrate }: Media,
  { rms, slope, layer }: Shape,
): boolean {
  const [[re, im], index] = [substrate, Math.sqrt(incident)];
  return layers.length === 0 && re < METAL.real * incident && im < -METAL.loss * re &&
    abs(substrate) <= CONDUCTOR && layer * index >= SURFACE.leastLayer &&
    rms * index <= SURFACE.mostRms && slope / rms >= SURFACE.leastWaveNumber * index;
}

/** The most modes that a ring takes. */
export const ringSize = (problem: Problem): number =>
  Math.round(SIZE.perRoot * Math.sqrt(modesWithin(problem)));

/** Y₁ + Y₂, which vanishes at the plasmon. */
const mismatchOf = ({ slabs: [metal, top] }: FlatStack, q: number): Complex =>
  add(admittanceOf(top.epsilon, q, P), admittanceOf(metal.epsilon, q, P));

/** G's U at the interface, for a unit jump of V there: 1/(Y₁ + Y₂), with the top slab's loss. */
function gainOf({ slabs: [metal, top] }: FlatStack, q: number): Complex {
  const leaving = scale(admittanceOf(top.epsilon, q, P), -1);
  const { field: [u, v] } = climb([ONE, leaving], top.reference, top.thickness, q, P);
  return div(ONE, sub(admittanceOf(metal.epsilon, q, P), div(v, u)));
}

/** The p field in the reference media that only leaves downward, with U = 1 at the interface. */
function waveOf(stack: FlatStack, q: number): Float64Array {
  const slabs = stack.slabs.map(({ levels, thickness, epsilon, reference }) => (
    { levels, thickness, epsilon: reference, reference, size: abs(epsilon) }
  ));
  const [[metal, top], { values }] = [slabs, flatField({ ...stack, slabs }, q, P)];
  const weighted = legendreValues(top.levels - 1, 0).reduce((sum: Complex, p, n) => {
    const at = 2 * (COMPONENTS * (metal.levels + n) + P_U);
    return add(sum, scale([values[at], values[at + 1]], p));
  }, ZERO);
  const factor = div([weightsOf(top, q, P)[0], 0], weighted);
  for (let at = 0; at < values.length; at += 2) {
    [values[at], values[at + 1]] = mul([values[at], values[at + 1]], factor);
  }
  return values;
}

function nearestModes(
  stack: FlatStack,
  lattice: ClassedLattice,
  layer: number,
  most: number,
): Int32Array {
  const [{ classes, lengths }, incident] = [lattice, stack.slabs[1].epsilon[0]];
  const distances = lengths.map((q) => abs(sub(mismatchOf(stack, q), [0, SHIFT * layer])));
  return classes.map((_, mode) => mode)
    .filter((mode) => distances[classes[mode]] < FARTHEST / Math.sqrt(incident))
    .sort((a, b) => distances[classes[a]] - distances[classes[b]] || a - b)
    .slice(0, most).sort();
}

/** (R17), without the self-energy, for modes of lengths `q`. */
function couplingOf(
  stack: FlatStack,
  lattice: ClassedLattice,
  series: Series,
  { modes, gains }: Pick<Ring, "modes" | "gains">,
  q: number[],
): ColumnSource {
  const [metal, top] = stack.slabs;
  const normal = sub(div(ONE, top.epsilon), div(ONE, metal.epsilon));
  const below = q.map((q) => admittanceOf(metal.epsilon, q, P));
  const tabulate = (factor: (i: number) => Complex): Float64Array =>
    Float64Array.from(gains.flatMap((gain, i) => mul(mul([0, -1], gain), factor(i))));
  // Each row's factors of the column's q, and of its Y₂ times the cosine.
  const across = tabulate((i) => scale(normal, q[i]));
  const along = tabulate((i) => mul(sub(top.epsilon, metal.epsilon), below[i]));
  const { n1, n2, cos, sin } = lattice;
  return (j, into) => {
    const [b, length, [belowRe, belowIm]] = [modes[j], q[j], below[j]];
    for (let i = 0, at = 0; i < modes.length; i++, at += 2) {
      const a = modes[i];
      const cosine = cos[a] * cos[b] + sin[a] * sin[b];
      const re = across[at] * length + cosine * (along[at] * belowRe - along[at + 1] * belowIm);
      const im = across[at + 1] * length + cosine * (along[at] * belowIm + along[at + 1] * belowRe);
      series.put(n1[a] - n1[b], n2[a] - n2[b], into, at);
      const heightRe = into[at];
      into[at] = re * heightRe - im * into[at + 1];
      into[at + 1] = re * into[at + 1] + im * heightRe;
    }
    into.set(mul(gains[j], mismatchOf(stack, length)), 2 * j);
  };
}

/** Each surface's last ring, by its modes' indices. */
const known = new WeakMap<Landscape, { indices: string; factors: Ring["factors"] }>();

/** Undefined where it would save nothing. Its size follows the problem's cutoff, for every mesh. */
export function plasmonRing(
  problem: Problem,
  landscape: Landscape,
  stack: FlatStack,
  lattice: ClassedLattice,
): Ring | undefined {
  const { shape, series: [series] } = landscape;
  if (!hasRing(problem.media, shape)) return undefined;
  const modes = nearestModes(stack, lattice, shape.layer, ringSize(problem));
  if (modes.length < SIZE.least) return undefined;
  const indices = Array.from(modes, (mode) => [lattice.n1[mode], lattice.n2[mode]]).join();
  if (known.get(landscape)?.indices !== indices) known.set(landscape, { indices, factors: {} });
  const { classes, lengths, cos, sin } = lattice;
  const q = Array.from(modes, (mode) => lengths[classes[mode]]);
  const width = 2 * COMPONENTS * stack.slabs.reduce((sum, { levels }) => sum + levels, 0);
  const waves = new Float64Array(width * modes.length);
  const byLength = new Map([...new Set(q)].map((q) => [q, waveOf(stack, q)]));
  q.forEach((q, i) => waves.set(byLength.get(q)!, i * width));
  const gains = q.map((q) => gainOf(stack, q));
  return {
    modes,
    waves,
    gains,
    factors: known.get(landscape)!.factors,
    column: couplingOf(stack, lattice, series, { modes, gains }, q),
    shapes: Array.from(modes, (m, i) => [1, q[i], cos[m] ** 2 - sin[m] ** 2, cos[m] * sin[m]]),
  };
}
