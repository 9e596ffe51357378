/** Where a solved field's power goes: (R14) of docs/rigorous.md. */
import { abs, type Complex, div, ONE } from "../../numerics/complex.ts";
import {
  COMPONENTS,
  P_U,
  P_V,
  S_U,
  S_V,
  type SlabField,
} from "../../numerics/slabs/slab_system.ts";
import { absorbedOf, FORM, turnForms } from "../../optics/geometry/absorbed.ts";
import { P, POLARIZATIONS, S } from "../../optics/geometry/jones.ts";
import type { ClassedLattice } from "../../optics/geometry/lattice.ts";
import { powersTaken } from "../../optics/rayleigh/stack_fields.ts";
import {
  BOTTOM,
  exitAt,
  fieldUnder,
  type FlatSlab,
  type FlatStack,
  weightsOf,
} from "./flat_stack.ts";
import type { Problem } from "../../optics/geometry/problem.ts";
import { flatAbsorbed } from "../../optics/rayleigh/flat.ts";
import { twistOf } from "../../optics/rayleigh/light.ts";
import { verticalNumber } from "../../optics/rayleigh/stack.ts";
import type { MeshField, MeshSolution } from "./solve_mesh.ts";

type Modes = Pick<ClassedLattice, "classes" | "lengths">;

/** A whole field, as far as it is absorbed. */
interface Absorbing {
  /** From the bottom up. Those of lossless slabs may be missing. */
  slabs: (SlabField | undefined)[];
  exits: Float64Array;
}

export const isLossy = ({ epsilon }: FlatSlab): boolean => epsilon[1] > 0;

/** Adds w Σ conj(a) b over one mode's degrees, which start at i and j, to the number at `to`. */
function addProducts(
  sums: Float64Array,
  to: number,
  weight: number,
  a: SlabField["unknowns"],
  i: number,
  b: SlabField["sources"],
  j: number,
  width: number,
): void {
  let re = 0;
  let im = 0;
  for (const end = i + width; i < end; i += 2 * COMPONENTS, j += 2 * COMPONENTS) {
    re += a[i] * b[j] + a[i + 1] * b[j + 1];
    im += a[i] * b[j + 1] - a[i + 1] * b[j];
  }
  sums[to] += weight * re;
  sums[to + 1] += weight * im;
}

/** For each class: what turns the unknowns into −Hs, Eq and Es, and into the squares of E's parts. */
function scalesOf(slab: FlatSlab, { lengths }: Modes) {
  const [hs, eq, es] = [0, 1, 2].map(() => new Float64Array(lengths.length));
  lengths.forEach((q, kind) => {
    const weights = weightsOf(slab, q, P);
    hs[kind] = -1 / weights[0];
    eq[kind] = 1 / weights[1];
    es[kind] = 1 / weightsOf(slab, q, S)[0];
  });
  const size = abs(slab.epsilon);
  const ew = hs.map((scale, kind) => scale * lengths[kind] / size);
  return { hs, eq, es, squares: [ew, eq, es].map((part) => part.map((scale) => scale * scale)) };
}

/**
 * A sum over the modes whose Hermitian part in a and b is Im ε ∫ J Eₐ* · E_b dw over a slab, by (R3).
 * The rest does not vanish where the slab is tilted.
 */
function lossIn(
  { epsilon, thickness: d }: FlatSlab,
  { classes }: Modes,
  { hs, eq, es, squares }: ReturnType<typeof scalesOf>,
  a: SlabField,
  b: SlabField,
): Complex {
  const [inverseRe, inverseIm] = div(ONE, epsilon);
  // The flat terms, and those with F/(id): (R5) makes them δDq and δDs, and q δEw.
  const [sums, [FLAT, TANGENTIAL, NORMAL]] = [new Float64Array(6), [0, 2, 4]];
  const [x, { unknowns: y, sources }, width] = [a.unknowns, b, a.unknowns.length / classes.length];
  for (let mode = 0, at = 0; mode < classes.length; mode++, at += width) {
    const kind = classes[mode];
    const pU = at + 2 * P_U, pV = at + 2 * P_V, sU = at + 2 * S_U, sV = at + 2 * S_V;
    addProducts(sums, FLAT, squares[0][kind], x, pU, y, pU, width);
    addProducts(sums, FLAT, squares[1][kind], x, pV, y, pV, width);
    addProducts(sums, FLAT, squares[2][kind], x, sU, y, sU, width);
    addProducts(sums, TANGENTIAL, eq[kind], x, pV, sources, pU, width);
    addProducts(sums, TANGENTIAL, es[kind], x, sU, sources, sV, width);
    addProducts(sums, NORMAL, hs[kind], x, pU, sources, pV, width);
  }
  const [flat, tangential, normal] = [FLAT, TANGENTIAL, NORMAL].map((at) => sums.subarray(at));
  // tangential/ε + normal/ε*, which is then divided by i.
  const roughRe = inverseRe * (tangential[0] + normal[0]) - inverseIm * (tangential[1] - normal[1]);
  const roughIm = inverseRe * (tangential[1] + normal[1]) + inverseIm * (tangential[0] - normal[0]);
  return [epsilon[1] * (d * flat[0] + roughIm), epsilon[1] * (d * flat[1] - roughRe)];
}

/**
 * The forms of `absorbed.ts` for `count` media, times the incident flux, from the fields for p and
 * for s. Of a single field, all is in `pp`.
 */
function absorbedForms(
  { slabs, below }: FlatStack,
  modes: Modes,
  fields: Absorbing[],
  count: number,
): Float64Array {
  const forms = new Float64Array(FORM.count * count);
  const pairs = [[FORM.pp, 0, 0], [FORM.ss, 1, 1], [FORM.ps, 0, 1]].slice(
    0,
    fields.length === 1 ? 1 : 3,
  );
  const add = (medium: number, place: number, re: number, im: number): void => {
    forms[FORM.count * medium + place] += re;
    if (place === FORM.ps) forms[FORM.count * medium + place + 1] += im;
  };
  // The top slab is of the medium of incidence.
  slabs.forEach((slab, i) => {
    if (!isLossy(slab)) return;
    const scales = scalesOf(slab, modes);
    for (const [place, a, b] of pairs) {
      const [x, y] = [fields[a].slabs[i]!, fields[b].slabs[i]!];
      const forth = lossIn(slab, modes, scales, x, y);
      const back = a === b ? forth : lossIn(slab, modes, scales, y, x);
      add(slabs.length - 2 - i, place, (forth[0] + back[0]) / 2, (forth[1] - back[1]) / 2);
    }
  });
  // Under the lowest face, each mode is absorbed by itself.
  const media = below.media.layers.length + 1;
  for (const polarization of POLARIZATIONS) {
    const taken = new Float64Array(modes.lengths.length * media);
    modes.lengths.forEach((q, kind) => {
      const powers = powersTaken(below.media.layers, fieldUnder(below, q, polarization));
      for (let i = 0; i < media; i++) taken[kind * media + i] = powers[i];
    });
    for (const [place, a, b] of pairs) {
      const [x, y] = [fields[a].exits, fields[b].exits];
      modes.classes.forEach((kind, mode) => {
        const at = 2 * exitAt(mode, polarization, BOTTOM);
        const re = x[at] * y[at] + x[at + 1] * y[at + 1];
        const im = x[at] * y[at + 1] - x[at + 1] * y[at];
        for (let i = 0; i < media; i++) {
          const power = taken[kind * media + i];
          add(count - media + i, place, power * re, power * im);
        }
      });
    }
  }
  return forms;
}

/** ψ₀ for the sum of some polarizations, as a field of one mode. */
function flatPart({ stack, flats }: MeshField, parts: readonly number[]): Absorbing {
  const exits = new Float64Array(2 * exitAt(1, 0, 0));
  for (const p of parts) exits.set(flats[p].bottom, 2 * exitAt(0, p, BOTTOM));
  const values = flats[0].values.map((_, i) =>
    parts.reduce((sum, p) => sum + flats[p].values[i], 0)
  );
  let end = 0;
  const slabs = stack.slabs.map(({ levels }) => {
    const unknowns = values.subarray(end, end += 2 * COMPONENTS * levels);
    return { unknowns, sources: new Float64Array(unknowns.length) };
  });
  return { slabs, exits };
}

/** As with the amplitudes, the flat stack's part is the exact one, and the mesh gives the rest. */
export function absorbedBy(
  problem: Problem,
  field: MeshField,
): Pick<MeshSolution, "absorbed" | "taken"> {
  const { stack, modes, mode, solved } = field;
  const [count, k] = [problem.media.layers.length + 1, modes.lengths[modes.classes[mode]]];
  const isTrial = solved.length === 1;
  const flat = (isTrial ? [POLARIZATIONS] : POLARIZATIONS.map((p) => [p]))
    .map((parts) => flatPart(field, parts));
  const whole = solved.map(({ slabs, exits: added }, i) => {
    const exits = added.slice();
    flat[i].exits.forEach((value, j) => exits[2 * exitAt(mode, 0, 0) + j] += value);
    return { slabs, exits };
  });
  const onMesh = absorbedForms(
    stack,
    { classes: Int32Array.of(0), lengths: Float64Array.of(k) },
    flat,
    count,
  );
  const [incoming] = verticalNumber([problem.media.incident, 0], k);
  const forms = absorbedForms(stack, modes, whole, count).map((power, i) =>
    (power - onMesh[i]) / incoming
  );
  flatAbsorbed(problem).forEach((power, i) => forms[isTrial ? i - i % FORM.count : i] += power);
  const taken = absorbedOf(forms, Math.SQRT1_2, [Math.SQRT1_2, 0]);
  // The axes differ only at normal incidence, where the flat stack's part has none.
  if (!isTrial) turnForms(forms, -twistOf(problem, modes, mode));
  return { absorbed: forms, taken };
}
