/** An ensemble's BRDF and BTDF at any detectors, from its samples on the lattice: docs/directions.md. */
import * as math from "../../numerics/math.ts";
import { POLARIZATIONS } from "../../optics/geometry/jones.ts";
import type { Side } from "../../optics/geometry/problem.ts";
import type { PreparedScan } from "../../surface/source.ts";
import type { Average, Detector, Field } from "../ensemble.ts";
import { incidentFields } from "../polarization.ts";
import { LatticeSide } from "./lattice_side.ts";
import { FEWEST_BATCHES } from "./samples.ts";
import { SideEstimator, type TrackEstimate } from "./side_estimator.ts";
import { skewFactor, squares, studentFactor } from "./spread.ts";
import { P_INCIDENT, S_INCIDENT } from "./track.ts";

/** Lists are `[channel][detector]`, in 1/sr. `stderr` is the whole error, and NaN below 3 realizations. */
export interface DetectorEstimates extends Field {
  /** The part of the error that more realizations remove. */
  sampling: Float64Array[];
  /** The rest of it, and the parts of that from a backscattering peak and from waves longer than the surface. */
  interpolation: Float64Array[];
  peak: Float64Array[];
  unresolved: Float64Array[];
  /** And the part from waves longer than a scan. */
  unmeasured: Float64Array[];
  /**
   * One number for each batch. The sum of the products of two such lists is the sampling covariance,
   * also between averages with the same seed and count.
   */
  deviations(channel: number, detector: number): Float64Array;
}

/** `scan` is needed where the surfaces come from one. No detector's estimate depends on the others. */
export function estimateDetectors(
  average: Average,
  detectors: Detector[],
  scan?: PreparedScan,
): DetectorEstimates {
  return detectorEstimator(average, scan)(detectors);
}

/** The same for many lists of detectors, which then share their fits. */
export function detectorEstimator(
  average: Average,
  scan?: PreparedScan,
): (detectors: Detector[]) => DetectorEstimates {
  const estimators: Partial<Record<Side, SideEstimator>> = {};
  const on = (side: Side) =>
    estimators[side] ??= new SideEstimator(new LatticeSide(average, side, scan));
  return (detectors) => estimateWith(on, average, detectors);
}

function estimateWith(
  on: (side: Side) => SideEstimator,
  average: Average,
  detectors: Detector[],
): DetectorEstimates {
  const tracks = [P_INCIDENT, S_INCIDENT, ...incidentFields(average.ensemble.polarizations)]
    .flatMap((incident) => POLARIZATIONS.map((scattered) => ({ incident, scattered })));
  const estimates = detectors.map((detector) => on(detector.side).estimate(detector, tracks));
  const channels = channelMixtures(tracks.length / POLARIZATIONS.length);
  const batches = average.reflected.batches?.counts.length ?? 0;
  const deviations = (channel: number, detector: number) => {
    const sum = new Float64Array(batches);
    for (const [track, share] of channels[channel]) {
      const one = estimates[detector][track].deviations;
      for (let b = 0; b < batches; b++) sum[b] += share * one[b];
    }
    return sum;
  };
  const table = (entry: (channel: number, detector: number) => number) =>
    channels.map((_, channel) => Float64Array.from(detectors, (_, i) => entry(channel, i)));

  const added = (part: (estimate: TrackEstimate) => number) =>
    table((channel, i) =>
      channels[channel].reduce((sum, [track, share]) => sum + share * part(estimates[i][track]), 0)
    );
  const student = batches < FEWEST_BATCHES ? NaN : studentFactor(batches);
  const value = added(({ value }) => value);
  const sampling = table((channel, i) => {
    const spread = Math.sqrt(squares(deviations(channel, i)));
    return student * skewFactor(spread, value[channel][i]) * spread;
  });
  // Each track has priors of its own. The other errors may have one sign in all, and add as the values do.
  const common = added((one) => math.hypot(one.misfit, one.peak, one.unresolved, one.unmeasured));
  const interpolation = table((channel, i) =>
    math.hypot(
      common[channel][i],
      ...channels[channel].map(([track, share]) => share * estimates[i][track].prior),
    )
  );
  return {
    value,
    stderr: table((channel, i) => math.hypot(sampling[channel][i], interpolation[channel][i])),
    sampling,
    interpolation,
    peak: added(({ peak }) => peak),
    unresolved: added(({ unresolved }) => unresolved),
    unmeasured: added(({ unmeasured }) => unmeasured),
    deviations,
  };
}

/** Each of `channelNames` as tracks and their shares. The incident polarizations start with p and s. */
function channelMixtures(incidents: number): [track: number, share: number][][] {
  const pure = Array.from({ length: incidents }, (_, incident) => [incident]);
  return pure.toSpliced(2, 0, [0, 1]).flatMap((mixed) =>
    [...POLARIZATIONS.map((one) => [one]), POLARIZATIONS].map((scattered) =>
      mixed.flatMap((from) =>
        scattered.map((
          to,
        ): [number, number] => [POLARIZATIONS.length * from + to, 1 / mixed.length])
      )
    )
  );
}
