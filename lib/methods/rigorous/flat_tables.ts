/**
 * G for every |q| of a lattice. It is `sweepsOf` with the complex arithmetic written out, which
 * allocates far less. Numbers in brackets are the equations of docs/rigorous.md.
 */
import { abs, type Complex, div, mul, ONE } from "../../numerics/complex.ts";
import { legendreStep } from "../../numerics/slabs/legendre.ts";
import { rowLength, SWEEP_STEP, TERMS } from "../../numerics/slabs/slab_system.ts";
import { P, type PolarizationIndex, POLARIZATIONS } from "../../optics/geometry/jones.ts";
import { admittanceOf, perAmplitude } from "../../optics/rayleigh/stack_fields.ts";
import {
  BOTTOM,
  exitAt,
  fieldUnder,
  type FlatSlab,
  type FlatStack,
  passage,
  TOP,
} from "./flat_stack.ts";

/** A slab's rows, and the index in them of the terms that are being filled. */
interface Table {
  slab: FlatSlab;
  rows: Float64Array;
  at: number;
  /** ρ₀A/2 and ρ₀B/2, for those terms. */
  halves: Float64Array;
}

function put(into: Float64Array, at: number, re: number, im: number): void {
  into[at] = re;
  into[at + 1] = im;
}

/** Multiplies the complex number at an index. */
function turn(into: Float64Array, at: number, re: number, im: number): void {
  put(into, at, into[at] * re - into[at + 1] * im, into[at] * im + into[at + 1] * re);
}

/** ρₙ of (R7), from an index on. */
function putPivots({ slab, rows }: Table, at: number, q: number): void {
  const squared = slab.thickness * slab.thickness;
  const productRe = (q * q - slab.reference[0]) * squared;
  const productIm = -slab.reference[1] * squared;
  put(rows, at + 2 * (slab.levels - 1), 1, 0);
  for (let n = slab.levels - 1, above = at + 2 * n; n > 0; n--, above -= 2) {
    const step = legendreStep(n);
    const re = 1 + step * step * (productRe * rows[above] - productIm * rows[above + 1]);
    const im = step * step * (productRe * rows[above + 1] + productIm * rows[above]);
    put(rows, above - 2, re / (re * re + im * im), -im / (re * re + im * im));
  }
}

/** A and B of (R6). */
function putRates(
  into: Float64Array,
  at: number,
  epsilon: Complex,
  d: number,
  q: number,
  isP: boolean,
): void {
  const re = epsilon[0];
  const im = epsilon[1];
  put(into, at, isP ? -im * d : 0, isP ? re * d : d);
  put(into, at + 2, -im * d, (re - q * q) * d);
  if (isP) turn(into, at + 2, re / (re * re + im * im), -im / (re * re + im * im));
}

/** The terms that need no other slab. */
function putOwnTerms({ slab, rows, at, halves }: Table, pivot: number, q: number, isP: boolean) {
  const d = slab.thickness;
  const size = slab.size ?? abs(slab.epsilon);
  const u = Math.sqrt(d * (isP ? 1 + q * q / size : size + q * q));
  const v = Math.sqrt(isP ? d * size : d);
  put(rows, at + 2 * TERMS.weights, u, v);
  put(rows, at + 2 * TERMS.inverseWeights, 1 / u, 1 / v);
  const rates = at + 2 * TERMS.rates;
  const losses = at + 2 * TERMS.losses;
  putRates(rows, rates, slab.reference, d, q, isP);
  putRates(rows, losses, slab.epsilon, d, q, isP);
  for (let i = 0; i < halves.length; i++) {
    rows[losses + i] = (rows[losses + i] - rows[rates + i]) / (i < 2 ? v : u);
    halves[i] = rows[rates + i] / 2;
  }
  turn(halves, 0, rows[pivot], rows[pivot + 1]);
  turn(halves, 2, rows[pivot], rows[pivot + 1]);
}

/** The row vector m becomes m (1 + sign K), where K has `k` off its diagonal. */
function through(m: Float64Array, k: Float64Array, sign: number): void {
  const re = m[0];
  const im = m[1];
  m[0] += sign * (m[2] * k[2] - m[3] * k[3]);
  m[1] += sign * (m[2] * k[3] + m[3] * k[2]);
  m[2] += sign * (re * k[0] - im * k[1]);
  m[3] += sign * (re * k[1] + im * k[0]);
}

/** The condition m, and the factor that its right side took. */
const [condition, factor] = [new Float64Array(4), new Float64Array(2)];

function putStep(into: Float64Array, at: number, sign: number): void {
  put(into, at, factor[0], factor[1]);
  for (let i = 0; i < condition.length; i++) into[at + 2 + i] = -sign / 2 * condition[i];
}

/**
 * (R8), with `sign` −1 going up and +1 going down. It starts from the condition that the field is a
 * multiple of `first`, and ends with the step to the multiple of `last` that leaves. Each slab's
 * `means` get the condition as it acts on them, as one row.
 */
function putSweep(
  tables: Table[],
  sign: number,
  first: readonly Complex[],
  last: readonly Complex[],
  exits: Float64Array,
  exit: number,
): void {
  const m = condition;
  put(m, 0, -first[1][0], -first[1][1]);
  put(m, 2, first[0][0], first[0][1]);
  put(factor, 0, 0, 0);
  for (let i = 0; i < tables.length; i++) {
    const { rows, at, halves: k } = tables[sign < 0 ? i : tables.length - 1 - i];
    putStep(rows, at + 2 * (sign < 0 ? TERMS.upward : TERMS.downward), sign);
    through(m, k, sign);
    const row = at + 2 * TERMS.means + (sign < 0 ? 0 : m.length);
    for (let j = 0; j < m.length; j++) rows[row + j] = m[j];
    through(m, k, sign);
    const norm = 1 / (Math.sqrt(m[0] * m[0] + m[1] * m[1]) + Math.sqrt(m[2] * m[2] + m[3] * m[3]));
    for (let j = 0; j < m.length; j++) m[j] *= norm;
    put(factor, 0, norm * (1 - k[0] * k[2] + k[1] * k[3]), -norm * (k[0] * k[3] + k[1] * k[2]));
  }
  putStep(exits, exit, sign);
  turn(m, 0, last[0][0], last[0][1]);
  turn(m, 2, last[1][0], last[1][1]);
  const re = m[0] + m[2];
  const im = m[1] + m[3];
  const norm = re * re + im * im;
  for (let i = 0; i < SWEEP_STEP; i++) turn(exits, exit + 2 * i, re / norm, -im / norm);
}

/** Inverts the complex 2 × 2 matrix at an index. */
function invert(x: Float64Array, a: number): void {
  const b = a + 2;
  const c = a + 4;
  const d = a + 6;
  const re = x[a] * x[d] - x[a + 1] * x[d + 1] - (x[b] * x[c] - x[b + 1] * x[c + 1]);
  const im = x[a] * x[d + 1] + x[a + 1] * x[d] - (x[b] * x[c + 1] + x[b + 1] * x[c]);
  const firstRe = x[a];
  const firstIm = x[a + 1];
  put(x, a, x[d], x[d + 1]);
  put(x, d, firstRe, firstIm);
  for (let at = a; at <= d; at += 2) {
    const share = (at === b || at === c ? -1 : 1) / (re * re + im * im);
    turn(x, at, re * share, -im * share);
  }
}

/** What turns an exit into an amplitude. `under` is the field that the bottom one multiplies. */
function outgoingOf(
  { slabs, below, entersSubstrate }: FlatStack,
  q: number,
  polarization: PolarizationIndex,
  side: number,
  under: Complex,
): Complex {
  const top = slabs.at(-1)!;
  // Amplitudes go back to their interface by the slab's own phase, which cancels its error.
  const delay = side === TOP ? passage(top, q) : entersSubstrate ? passage(slabs[0], q) : ONE;
  const unit = perAmplitude(side === TOP ? top.epsilon : below.media.substrate, polarization);
  return div(side === TOP ? ONE : under, mul(delay, unit));
}

/**
 * The slabs' rows and the exits of a `SlabSystem`, for modes of these lengths. The top exit is U
 * there, and the bottom one multiplies `fieldUnder`. `outgoing` turns each into an amplitude.
 */
export function flatTables(
  stack: FlatStack,
  lengths: Float64Array,
  transmission: boolean,
): { rows: Float64Array[]; exits: Float64Array; outgoing: Float64Array } {
  const { slabs, below } = stack;
  const tables = slabs.map((slab): Table => ({
    slab,
    rows: new Float64Array(2 * rowLength(slab.levels) * lengths.length),
    at: 0,
    halves: new Float64Array(4),
  }));
  const outgoing = new Float64Array(2 * exitAt(lengths.length, 0, 0));
  const exits = new Float64Array(SWEEP_STEP * outgoing.length);
  const incident = slabs.at(-1)!.epsilon;
  /** The q² under which a mode leaves on each side. */
  const open = [incident[0], transmission ? below.media.substrate[0] : 0];
  lengths.forEach((q, kind) => {
    for (const polarization of POLARIZATIONS) {
      for (const table of tables) {
        const row = 2 * kind * rowLength(table.slab.levels);
        const pivots = row + 2 * rowLength(0);
        if (polarization === POLARIZATIONS[0]) putPivots(table, pivots, q);
        table.at = row + 2 * polarization * TERMS.count;
        putOwnTerms(table, pivots, q, polarization === P);
      }
      const under = fieldUnder(below, q, polarization);
      const above = [ONE, admittanceOf(incident, q, polarization)];
      const [top, bottom] = [exitAt(kind, polarization, TOP), exitAt(kind, polarization, BOTTOM)];
      putSweep(tables, -1, under[0], above, exits, 2 * SWEEP_STEP * top);
      putSweep(tables, 1, above, under[0], exits, 2 * SWEEP_STEP * bottom);
      for (const { rows, at } of tables) invert(rows, at + 2 * TERMS.means);
      for (let side = TOP; side <= BOTTOM; side++) {
        if (q * q >= open[side]) continue;
        const factor = outgoingOf(stack, q, polarization, side, under.at(-1)![0]);
        outgoing.set(factor, 2 * exitAt(kind, polarization, side));
      }
    }
  });
  return { rows: tables.map(({ rows }) => rows), exits, outgoing };
}
