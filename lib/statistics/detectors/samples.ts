/** One track's BRDF on the lattice, with as little noise as symmetry and the control variate leave. */
import { toRadians } from "../../numerics/angles.ts";
import * as math from "../../numerics/math.ts";
import { type LatticeSide, SAME_PLACE } from "./lattice_side.ts";
import { intensity, mirrored, termsOf, type Track, turned } from "./track.ts";

/** Lists over the modes. */
export interface Samples {
  mean: Float64Array;
  /** `[mode][batch]`. Their squares add up to the mean's variance. */
  deviations: Float64Array;
  variance: Float64Array;
  /** F, K and U. */
  first: Float64Array;
  kernel: Float64Array;
  outlet: Float64Array;
  /** β: the light that follows the surface's own harmonic, over F. NaN where it is not measured. */
  gain: Float64Array;
}

/** With fewer batches, no spread is taken from them. */
export const FEWEST_BATCHES = 3;

/** β is fitted to the modes up to this many steps away along each axis, and is at most this large. */
const [GAIN_REACH, MOST_GAIN] = [2, 4];

/**
 * Under the symmetry "rotation", the track's incident polarization is taken from each direction's
 * own azimuth, so that its BRDF depends on θ alone.
 */
export function samplesOf(lattice: LatticeSide, track: Track): Samples {
  const { modes, partners, symmetry } = lattice;
  const own = controlled(lattice, track);
  if (partners) {
    const isEven = `${termsOf(mirrored(track))}` === `${termsOf(track)}`;
    const image = isEven ? own : controlled(lattice, mirrored(track));
    return pooled(own, partners.map((partner, i) => [[own, i], [image, partner]]));
  }
  if (symmetry !== "rotation") return pooled(own, modes.map((_, i) => [[own, i]]));
  const rings = new Map<number, Member[]>();
  const unit = SAME_PLACE * Math.min(...lattice.spacing);
  const members = modes.map(({ q }, i) => {
    const key = Math.round(math.hypot(...q) / unit);
    if (!rings.has(key)) rings.set(key, []);
    rings.get(key)!.push([own, i]);
    return rings.get(key)!;
  });
  return pooled(own, members);
}

type Unpooled = Omit<Samples, "variance">;
type Member = [Unpooled, number];

/** Gives each mode the mean of those that are equal to it. */
function pooled(own: Unpooled, equals: Member[][]): Samples {
  const batches = own.deviations.length / equals.length;
  const list = () => new Float64Array(equals.length);
  const [mean, variance, first, gain] = [list(), list(), list(), list()];
  const deviations = new Float64Array(own.deviations.length);
  equals.forEach((members, i) => {
    for (const [from, j] of members) {
      mean[i] += from.mean[j] / members.length;
      first[i] += from.first[j] / members.length;
      gain[i] += from.gain[j] / members.length;
      for (let b = 0; b < batches; b++) {
        deviations[i * batches + b] += from.deviations[j * batches + b] / members.length;
      }
    }
    for (let b = 0; b < batches; b++) variance[i] += deviations[i * batches + b] ** 2;
  });
  return { ...own, mean, deviations, variance, first, gain };
}

/** Takes β F (|c|²/E|c|² − 1), whose mean is zero, from each mode: (1) of docs/directions.md. */
function controlled(lattice: LatticeSide, track: Track): Unpooled {
  const { modes, cosines, batches: { counts, products, excess } } = lattice;
  const list = () => new Float64Array(modes.length);
  const [first, kernel, outlet] = [list(), list(), list()];
  const fixed = termsOf(track);
  const terms = modes.map(({ phi }) => {
    if (lattice.symmetry !== "rotation") return fixed;
    const angle = toRadians(phi) - lattice.azimuth;
    return termsOf(turned(track, math.cos(angle), math.sin(angle)));
  });
  modes.forEach((_, i) => {
    const shapes = lattice.shapesAt(i);
    first[i] = intensity(terms[i], shapes.first);
    kernel[i] = intensity(terms[i], shapes.kernel);
    outlet[i] = shapes.outlet[track.scattered];
  });
  const light = centred(
    counts,
    modes.length,
    (i, b) => intensity(terms[i], products[b], i, modes.length) / cosines[i],
  );
  const gain = list().fill(NaN);
  const result = { ...light, first, kernel, outlet, gain };
  if (!excess || counts.length < FEWEST_BATCHES) return result;

  const control = centred(counts, modes.length, (i, b) => excess[b][i]);
  const [covariance, variance] = [list(), list()];
  control.deviations.forEach((one, at) => {
    const i = Math.floor(at / counts.length);
    covariance[i] += one * light.deviations[at];
    variance[i] += first[i] * one * one;
  });
  modes.forEach(({ order: [m1, m2] }, i) => {
    let [above, below] = [0, 0];
    for (let n2 = m2 - GAIN_REACH; n2 <= m2 + GAIN_REACH; n2++) {
      for (let n1 = m1 - GAIN_REACH; n1 <= m1 + GAIN_REACH; n1++) {
        const j = lattice.modeAt(n1, n2);
        // β must not depend on the mode's own harmonic, which the opposite order shares.
        if (!lattice.isSample(j) || j === i || n1 === -m1 && n2 === -m2) continue;
        above += covariance[j];
        below += variance[j];
      }
    }
    if (below > 0) gain[i] = Math.min(Math.max(above / below, 0), MOST_GAIN);
  });
  modes.forEach((_, i) => {
    const factor = light.mean[i] === 0 ? 0 : first[i] * (gain[i] || 0);
    light.mean[i] -= factor * control.mean[i];
    for (let at = i * counts.length; at < (i + 1) * counts.length; at++) {
      light.deviations[at] -= factor * control.deviations[at];
    }
  });
  return result;
}

/** Each mode's mean over batches that may differ in size, and its deviations. */
function centred(
  counts: number[],
  modes: number,
  valueAt: (mode: number, batch: number) => number,
): Pick<Samples, "mean" | "deviations"> {
  const [total, batches] = [counts.reduce((a, b) => a + b), counts.length];
  const scales = counts.map((count) =>
    batches < FEWEST_BATCHES ? 0 : Math.sqrt(count / total / (batches - 1))
  );
  const [mean, deviations] = [new Float64Array(modes), new Float64Array(modes * batches)];
  const values = new Float64Array(batches);
  for (let i = 0; i < modes; i++) {
    for (let b = 0; b < batches; b++) mean[i] += (values[b] = valueAt(i, b)) * counts[b] / total;
    for (let b = 0; b < batches; b++) {
      deviations[i * batches + b] = scales[b] * (values[b] - mean[i]);
    }
  }
  return { mean, deviations };
}
