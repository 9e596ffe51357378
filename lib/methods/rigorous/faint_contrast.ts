/**
 * With no contrast, the incident wave passes straight through, but a mesh still scatters a little
 * of it. Where the contrast is faint, that would drown the true light, so it is taken off: (R13) of
 * docs/rigorous.md. What is left of the mesh's error is in proportion to the contrast.
 */
import {
  abs,
  add,
  type Complex,
  expI,
  mul,
  type Pair,
  scale,
  sub,
} from "../../numerics/complex.ts";
import { fft2 } from "../../numerics/fft/fft.ts";
import { gaussRule } from "../../numerics/slabs/legendre.ts";
import { type Defect, defectsOf } from "../../numerics/slabs/slab_solver.ts";
import { COMPONENTS, type SlabSystem } from "../../numerics/slabs/slab_system.ts";
import { P, type PolarizationIndex, POLARIZATIONS } from "../../optics/geometry/jones.ts";
import type { ClassedLattice } from "../../optics/geometry/lattice.ts";
import { flatField, weightsOf } from "./flat_stack.ts";
import { flatTables } from "./flat_tables.ts";
import type { RoughStack as Stack } from "./rough_stack.ts";

/** The largest |ε − ε₁|/|ε + ε₁| that is faint: ε = 1.3 in air. */
const FAINT = 0.13;

type Vector = readonly [x: number, y: number, z: number];

/** A lowest face that follows the surface is a rough conductor, which no wave passes unscattered. */
export function isFaint({ slabs }: Stack): boolean {
  const above = slabs.at(-1)!.epsilon;
  return slabs.length > 1 && slabs[0].lower.surface === undefined &&
    slabs.every(({ epsilon }) => abs(sub(epsilon, above)) <= FAINT * abs(add(epsilon, above)));
}

/** E and H of a downward wave of unit amplitude, whose lateral direction is (cos, sin). */
function waveOf(
  polarization: PolarizationIndex,
  index: number,
  k: number,
  alpha: number,
  [cos, sin]: Pair,
): [Vector, Vector] {
  return polarization === P
    ? [[-alpha * cos / index, -alpha * sin / index, -k / index], [-index * sin, index * cos, 0]]
    : [[-sin, cos, 0], [alpha * cos, alpha * sin, k]];
}

/** What the curved coordinates add to the unscattered wave, for each polarization. */
function bentWaves(
  { slabs, reliefs }: Stack,
  modes: ClassedLattice,
  incident: number,
  [n1, n2]: Pair,
): Float64Array[] {
  const { cos, sin, q1, q2, classes, lengths } = modes;
  const [epsilon, k] = [slabs.at(-1)!.epsilon[0], lengths[classes[incident]]];
  const alpha = Math.sqrt(epsilon - k * k);
  const waves = POLARIZATIONS.map((p) =>
    waveOf(p, Math.sqrt(epsilon), k, alpha, [cos[incident], sin[incident]])
  );
  const width = 2 * COMPONENTS * slabs.reduce((sum, { levels }) => sum + levels, 0);
  const fields = POLARIZATIONS.map(() => new Float64Array(modes.count * width));
  let first = 0;
  for (const slab of slabs) {
    const { nodes, toCoefficients } = gaussRule(slab.levels);
    const [lower, upper] = [slab.lower, slab.upper].map(({ surface = -1 }) =>
      reliefs[surface]?.heights
    );
    // The harmonics of exp(−iαz), less its flat form, at each level.
    const spectra = nodes.map((t) => {
      const flat = scale(
        expI([-alpha * (t * slab.thickness - slab.lower.depth), 0]),
        1 / (n1 * n2),
      );
      const values = new Float64Array(2 * n1 * n2);
      for (let i = 0; i < n1 * n2; i++) {
        const z = (1 - t) * (lower?.[i] ?? 0) + t * (upper?.[i] ?? 0);
        values.set(mul(flat, sub(expI([-alpha * z, 0]), [1, 0])), 2 * i);
      }
      fft2(values, [n1, n2], -1);
      return values;
    });
    for (let mode = 0; mode < modes.count; mode++) {
      const [m1, m2] = [modes.n1[mode] - modes.n1[incident], modes.n2[mode] - modes.n2[incident]];
      if (2 * Math.abs(m1) >= n1 || 2 * Math.abs(m2) >= n2) continue;
      const at = 2 * ((m2 + n2) % n2 * n1 + (m1 + n1) % n1);
      // A slope times the wave is its derivative over −iα, so Eu = Ex + a Ez needs no transform.
      const tangential = ([x, y, z]: Vector): Pair => {
        const u = x - z * (q1[mode] - q1[incident]) / alpha;
        const v = y - z * (q2[mode] - q2[incident]) / alpha;
        return [u * cos[mode] + v * sin[mode], v * cos[mode] - u * sin[mode]];
      };
      const weights = POLARIZATIONS.flatMap((p) => weightsOf(slab, lengths[classes[mode]], p));
      const components = waves.map((wave) => {
        const [[eq, es], [hq, hs]] = wave.map(tangential);
        return [hs, eq, es, -hq].map((value, c) => value * weights[c]);
      });
      toCoefficients.forEach((row, degree) => {
        const harmonic = row.reduce<Complex>(
          (
            sum,
            weight,
            level,
          ) => [sum[0] + weight * spectra[level][at], sum[1] + weight * spectra[level][at + 1]],
          [0, 0],
        );
        const to = mode * width + 2 * COMPONENTS * (first + degree);
        components.forEach((parts, p) =>
          parts.forEach((part, c) => fields[p].set(scale(harmonic, part), to + 2 * c))
        );
      });
    }
    first += slab.levels;
  }
  return fields;
}

/** For p and for s incidence, what the mesh makes of the same slabs with no contrast. */
export function emptyDefects(
  system: SlabSystem,
  stack: Stack,
  modes: ClassedLattice,
  incident: number,
): Defect[] {
  const epsilon = stack.slabs.at(-1)!.epsilon;
  // G and the norm stay those of the true media.
  const slabs = stack.slabs.map((slab) => ({ ...slab, epsilon, size: abs(slab.epsilon) }));
  const { rows } = flatTables({ ...stack, slabs }, modes.lengths, false);
  const media = { incident: epsilon[0], layers: [], substrate: epsilon };
  const empty = { ...stack, slabs, below: { ...stack.below, media } };
  const k = modes.lengths[modes.classes[incident]];
  return defectsOf(
    { ...system, slabs: slabs.map((slab, i) => ({ ...slab, rows: rows[i] })) },
    bentWaves(stack, modes, incident, system.grid).map((added, p) => ({
      flat: { mode: incident, values: flatField(empty, k, POLARIZATIONS[p]).values },
      added,
    })),
  );
}
