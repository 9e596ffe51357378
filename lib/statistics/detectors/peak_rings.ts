/** The backscattering peak's profile: the DRC averaged over rings of modes around −k. */
import { InputError } from "../../base/input_error.ts";
import * as math from "../../numerics/math.ts";
import { isSpecular } from "../../optics/geometry/directions.ts";
import { POLARIZATIONS } from "../../optics/geometry/jones.ts";
import { incidentVector, modeSpacing } from "../../optics/geometry/lattice.ts";
import { type Problem, refractiveIndex } from "../../optics/geometry/problem.ts";
import { backscatteringOrder } from "../cut.ts";
import type { Average, Estimate } from "../ensemble.ts";
import { LatticeSide } from "./lattice_side.ts";
import { FEWEST_BATCHES, samplesOf } from "./samples.ts";
import { P_INCIDENT, S_INCIDENT } from "./track.ts";

/** The rings reach this far from −k, in ω/c, or this many lattice steps if that is further. */
const REACH = { size: 0.24, steps: 4 };
/** Over a longer reach than this, a smooth lobe is no longer a parabola. */
const FURTHEST = 0.5;
/** The rings from this share of the reach outward are the surroundings. */
const SURROUNDINGS_FROM = 0.4;

export interface Ring {
  /** Its modes' mean |q + k|, in ω/c. */
  distance: number;
  modes: number;
  /** For p and s incidence, summed over the scattered polarizations. */
  drc: Estimate[];
  /** That over the surroundings' level at its distance, less 1. */
  excess: Estimate[];
  isSurrounding: boolean;
}

/** A mean DRC, and the batches' deviations, whose squares add up to its variance. */
interface Pooled {
  mean: number;
  deviations: number[];
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** The lattice's step, and the number of the last ring, which the horizon must not cut. */
function layOutRings(problem: Problem): { step: number; last: number } {
  const step = Math.max(...modeSpacing(problem));
  const room = refractiveIndex(problem.media, "reflected") - math.hypot(...incidentVector(problem));
  const wanted = Math.max(REACH.steps, Math.round(REACH.size / step));
  return { step, last: Math.min(wanted, Math.floor(room / step - 0.5)) };
}

/** Why a lattice has no such rings, if it has none. */
export function ringsRefusal(problem: Problem): string | undefined {
  if (!backscatteringOrder(problem)) {
    return "has no mode at backscattering: give incidence.snap: true, and a theta above 0";
  }
  const { step, last } = layOutRings(problem);
  if (last < REACH.steps || last * step > FURTHEST * (1 + 1e-9)) {
    return "has too few modes around backscattering: raise surface.size";
  }
}

/**
 * Ring n holds the modes that are n lattice steps from −k, to the nearest step. A ring cancels the
 * slope of the light under the peak. Its curvature is left, so the surroundings' level is a line in
 * the squared distance, fitted to the outer rings. The surfaces must be drawn from a spectrum.
 */
export function peakRings(average: Average): Ring[] {
  const refusal = ringsRefusal(average.ensemble.problem);
  if (refusal) throw new InputError(`cannot show the backscattering peak: the study ${refusal}`);
  const lattice = new LatticeSide(average, "reflected");
  const { modes, cosines, k, batches: { counts } } = lattice;
  const { step, last } = layOutRings(average.ensemble.problem);
  const distances = modes.map(({ q }) => math.hypot(q[0] + k[0], q[1] + k[1]));
  const diffuse = [...modes.keys()].filter((i) => !isSpecular(modes[i]));
  const rings = Array.from(
    Map.groupBy(diffuse, (i) => Math.round(distances[i] / step)),
    ([n, members]) => ({
      n,
      members,
      squared: sum(members.map((i) => distances[i] ** 2)) / members.length,
      isSurrounding: n >= SURROUNDINGS_FROM * last,
    }),
  ).filter(({ n }) => n <= last).sort((a, b) => a.n - b.n);

  const byIncidence = [P_INCIDENT, S_INCIDENT].map((incident) => {
    const tracks = POLARIZATIONS.map((scattered) => samplesOf(lattice, { incident, scattered }));
    const pooled = rings.map(({ members }) =>
      combine(
        tracks.flatMap(({ mean, deviations }) =>
          members.map((i): [number, Pooled] => [cosines[i] / members.length, {
            mean: mean[i],
            deviations: [...deviations.subarray(i * counts.length, (i + 1) * counts.length)],
          }])
        ),
      )
    );
    const weights = rings.map(({ members, isSurrounding }) => isSurrounding ? members.length : 0);
    return pooled.map((drc, n) => {
      const shares = lineShares(rings.map(({ squared }) => squared), weights, rings[n].squared);
      return { drc, excess: excessOver(drc, combine(pooled.map((one, m) => [shares[m], one]))) };
    });
  });
  const estimate = ({ mean, deviations }: Pooled): Estimate => ({
    value: mean,
    stderr: counts.length < FEWEST_BATCHES ? null : Math.sqrt(sum(deviations.map((d) => d * d))),
  });
  return rings.map(({ n, members, isSurrounding }, at) => ({
    distance: n === 0 ? 0 : sum(members.map((i) => distances[i])) / members.length,
    modes: members.length,
    drc: byIncidence.map((all) => estimate(all[at].drc)),
    excess: byIncidence.map((all) => estimate(all[at].excess)),
    isSurrounding,
  }));
}

/** Each point's share in the value at `x` of the line that weighted least squares fits to them. */
function lineShares(xs: number[], weights: number[], x: number): number[] {
  const total = sum(weights);
  const centre = sum(xs.map((one, i) => weights[i] * one)) / total;
  const spread = sum(xs.map((one, i) => weights[i] * (one - centre) ** 2));
  return xs.map((one, i) => weights[i] * (1 / total + (one - centre) * (x - centre) / spread));
}

function combine(terms: [weight: number, Pooled][]): Pooled {
  return {
    mean: sum(terms.map(([weight, { mean }]) => weight * mean)),
    deviations: terms[0][1].deviations.map((_, batch) =>
      sum(terms.map(([weight, { deviations }]) => weight * deviations[batch]))
    ),
  };
}

function excessOver(ring: Pooled, level: Pooled): Pooled {
  const ratio = ring.mean / level.mean;
  const { deviations } = combine([[1 / level.mean, ring], [-ratio / level.mean, level]]);
  return { mean: ratio - 1, deviations };
}
