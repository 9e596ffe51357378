import type { PreparedScan } from "../surface/source.ts";
import type { Average, Ensemble, Origin } from "./ensemble.ts";
import { channelNames } from "./polarization.ts";
import { surfacePoints } from "./single_scattering.ts";

/** The part of an average that says what was averaged. */
export function describe(
  ensemble: Ensemble,
  { solver, seed }: Origin,
  scan?: PreparedScan,
): Pick<Average, "ensemble" | "solver" | "seed" | "channels" | "points" | "scan"> {
  const { problem, surface, estimator, polarizations, cones } = ensemble;
  return {
    ensemble: { problem, surface, estimator, polarizations, cones },
    solver,
    seed,
    channels: channelNames(polarizations),
    points: surfacePoints(surface, scan),
    scan: scan ? { rms: scan.rms, steps: scan.steps, warnings: scan.warnings } : null,
  };
}
