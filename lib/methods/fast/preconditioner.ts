/**
 * An approximate inverse of the operator D + K, in two steps: (13) of docs/method.md.
 *
 * Away from resonances the operator acts much like multiplying by exp(−iγζ(x)), so the same
 * operator for the mirrored surface −ζ nearly undoes it, even at rank one. The rings of modes near
 * a plasmon or a guided mode are then solved together, by LU.
 */
import { Matrix, SingularValueDecomposition } from "ml-matrix";
import * as math from "../../numerics/math.ts";
import { factorize } from "../../numerics/linear/lu.ts";
import type { Separable } from "../../numerics/separable/separable_operator.ts";
import { type Preconditioner, roundTrip } from "../../numerics/separable/separable_solver.ts";
import { simdBackend } from "../../numerics/separable/simd_backend.ts";
import { modeOf, type Modes, polarizationOf } from "../../optics/rayleigh/modes.ts";
import type { Profile } from "../../surface/moments.ts";
import { Coupling } from "../../optics/rayleigh/coupling.ts";

export type Ring = Preconditioner["block"];

/** Unknowns less resonant than this gain nothing from the LU. */
const LEAST_RESONANCE = 3;
/** The resonance at which an unknown off the ring has half its weight in the mirror's step. */
const DAMPED_RESONANCE = 20;
/** A wider gap in |q| separates two rings. */
const RING_GAP = 0.1;
/** A ring with fewer unknowns gets one self-energy for all of them. */
const SHAPED_RING = 40;
/** Terms of (9) in the ring's block. */
const RING_TERMS = 2;

/** The ring size at which its LU costs about what it saves in products. */
const ringLimit = (modeCount: number): number => Math.max(64, Math.round(3 * Math.sqrt(modeCount)));

/** The most resonant unknowns, as many as are worth an LU. */
export function resonantUnknowns({ resonance, count }: Modes): Int32Array {
  const found: number[] = [];
  for (let u = 0; u < resonance.length; u++) if (resonance[u] > LEAST_RESONANCE) found.push(u);
  found.sort((a, b) => 1 / resonance[a] - 1 / resonance[b]);
  return Int32Array.from(found.slice(0, ringLimit(count))).sort();
}

/** 1/D off the ring. The `weights` are damped near any resonance that the ring had no room for. */
function diagonals({ flat, resonance }: Modes, ring: Iterable<number>) {
  const [inverse, weights] = [new Float64Array(flat.length), new Float64Array(flat.length)];
  for (let i = 0; i < flat.length; i += 2) {
    const norm = flat[i] ** 2 + flat[i + 1] ** 2 || 1;
    const damping = 1 / (1 + (resonance[i / 2] / DAMPED_RESONANCE) ** 2);
    inverse[i] = flat[i] / norm;
    inverse[i + 1] = -flat[i + 1] / norm;
    weights[i] = inverse[i] * damping;
    weights[i + 1] = inverse[i + 1] * damping;
  }
  for (const u of ring) for (const values of [inverse, weights]) values.fill(0, 2 * u, 2 * u + 2);
  return { inverse, weights };
}

/** Splits positions in `unknowns` into rings: one polarization, and no gap in |q|. */
function separateRings(modes: Modes, unknowns: Int32Array): number[][] {
  const length = (i: number): number => modes.lengths[modes.classes[modeOf(unknowns[i])]];
  const order = [...unknowns.keys()]
    .sort((a, b) =>
      polarizationOf(unknowns[a]) - polarizationOf(unknowns[b]) || length(a) - length(b)
    );
  const rings: number[][] = [];
  order.forEach((i, at) => {
    const last = order[at - 1];
    const apart = at === 0 || polarizationOf(unknowns[i]) !== polarizationOf(unknowns[last]) ||
      length(i) > length(last) + RING_GAP;
    if (apart) rings.push([]);
    rings.at(-1)!.push(i);
  });
  return rings;
}

/**
 * What scattering off the ring and back adds to its diagonal. One round trip with scrambled phases
 * gives a noisy sample of it at every mode, and a smooth fit to each ring removes the noise.
 */
function selfEnergy(modes: Modes, unknowns: Int32Array, operator: Separable, mirror: Separable) {
  const phases = new Float64Array(2 * unknowns.length);
  for (let i = 0; i < unknowns.length; i++) {
    const angle = 2 * Math.PI * (i * i * Math.SQRT2 % 1);
    phases.set([math.cos(angle), math.sin(angle)], 2 * i);
  }
  const back = roundTrip(
    simdBackend,
    operator,
    diagonals(modes, unknowns).weights,
    mirror,
    unknowns,
    phases,
  );
  const sigma = new Float64Array(phases.length);
  for (const ring of separateRings(modes, unknowns)) {
    const shapes = new Matrix(ring.map((i) => {
      const mode = modeOf(unknowns[i]);
      const [cos, sin] = [modes.cos[mode], modes.sin[mode]];
      const all = [1, modes.lengths[modes.classes[mode]], cos * cos - sin * sin, cos * sin];
      return ring.length >= SHAPED_RING ? all : [1];
    }));
    const samples = new Matrix(ring.map((i) => {
      const [re, im, cos, sin] = [back[2 * i], back[2 * i + 1], phases[2 * i], phases[2 * i + 1]];
      return [re * cos + im * sin, im * cos - re * sin];
    }));
    const fitted = shapes.mmul(new SingularValueDecomposition(shapes).solve(samples));
    ring.forEach((i, row) => sigma.set(fitted.getRow(row), 2 * i));
  }
  return sigma;
}

/** A smaller solve has little to gain by confining the second term, and keeps the digits that it had in release 0.1. */
const CONFINED_MODES = 3000;

/** Factorizes the resonant unknowns' block, given a rough K for the surface and its mirror image. */
export function factorizeRing(
  modes: Modes,
  unknowns: Int32Array,
  profile: Profile,
  wavelength: number,
  [operator, mirror]: [Separable, Separable],
): Ring {
  const sigma = selfEnergy(modes, unknowns, operator, mirror);
  const [reach1, reach2] = [modes.n1, modes.n2].map((n) => {
    const used = unknowns.map((u) => n[modeOf(u)]);
    return Math.max(...used) - Math.min(...used);
  });
  // Scattering off the ring and back largely cancels the second term. The block has that only on
  // its diagonal, so it does better with the second term only there too.
  const coupling = new Coupling(modes, profile, wavelength, RING_TERMS, [reach1, reach2]);
  if (modes.count >= CONFINED_MODES) coupling.confineHigherTerms();
  const lu = factorize(unknowns.length, "single", (j, column) => {
    coupling.operatorColumn(unknowns, j, column);
    column[2 * j] += sigma[2 * j];
    column[2 * j + 1] += sigma[2 * j + 1];
  });
  return { unknowns, lu };
}

export function preconditioner(modes: Modes, ring: Ring, mirror: Separable | null): Preconditioner {
  return { ...diagonals(modes, ring?.unknowns ?? []), block: ring, correction: mirror };
}
