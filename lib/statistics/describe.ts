import { type PreparedScan, sourceSpectrum, type SurfaceSource } from "../surface/source.ts";
import { gridMeasures, spectrumRms } from "../surface/spectrum_measures.ts";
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
  return {
    ensemble: {
      problem,
      surface,
      estimator,
      polarizations,
      cones,
      ...directions && { directions },
      ...detectors && { detectors },
      ...ensemble.backFace && { backFace: true },
    },
    solver,
    seed,
    channels: channelNames(polarizations),
    points: surfacePoints(surface, scan),
    band: bandOf(surface, scan),
    scan: scan
      ? {
        rms: scan.rms,
        steps: scan.steps,
        warnings: scan.warnings,
        ...scan.others && { others: scan.others.map(({ rms, steps }) => ({ rms, steps })) },
      }
      : null,
  };
}

function bandOf(surface: SurfaceSource, scan?: PreparedScan): Average["band"] {
  if (surface.kind === "scan-tile") return null;
  const spectrum = sourceSpectrum(surface, scan);
  const whole = spectrumRms(spectrum);
  if (surface.endless) return { whole, inside: whole, outside: 0 };
  const { inside, outside } = gridMeasures(spectrum, surface.size, surface.points);
  return { whole, inside, outside };
}
