import { type PreparedScan, sourceSpectrum } from "../surface/source.ts";
import { gridMeasures } from "../surface/spectrum_measures.ts";
import type { Average, Ensemble, Origin } from "./ensemble.ts";
import { channelNames } from "./polarization.ts";
import { surfacePoints } from "./single_scattering.ts";

/** The part of an average that says what was averaged. */
export function describe(
  ensemble: Ensemble,
  { solver, seed }: Origin,
  scan?: PreparedScan,
): Pick<Average, "ensemble" | "solver" | "seed" | "channels" | "points" | "band" | "scan"> {
  const { problem, surface, estimator, polarizations, cones, directions, detectors } = ensemble;
  const measures = surface.kind === "scan-tile"
    ? null
    : gridMeasures(sourceSpectrum(surface, scan), surface.size, surface.points);
  return {
    ensemble: {
      problem,
      surface,
      estimator,
      polarizations,
      cones,
      ...directions && { directions },
      ...detectors && { detectors },
    },
    solver,
    seed,
    channels: channelNames(polarizations),
    points: surfacePoints(surface, scan),
    band: measures && { whole: measures.rms, inside: measures.inside, outside: measures.outside },
    scan: scan ? { rms: scan.rms, steps: scan.steps, warnings: scan.warnings } : null,
  };
}
