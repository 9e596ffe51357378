/** How good a set of detectors' values are, and what a user should know about them. */
import { significant } from "../../base/rounding.ts";
import { toDegrees } from "../../numerics/angles.ts";
import { modeSpacing } from "../../optics/geometry/lattice.ts";
import type { Assessment, Detector, Ensemble } from "../ensemble.ts";
import { channelIndex } from "../polarization.ts";
import type { DetectorEstimates } from "./estimate_detectors.ts";

/** An error that more realizations would not remove is told of from this share of the value. */
const NOTABLE = 0.02;

const percent = (share: number) => share > 1 ? "over 100%" : `${significant(100 * share, 2)}%`;

/** The set's estimates start at `from`. */
export function assess(
  ensemble: Ensemble,
  set: Detector[],
  estimates: DetectorEstimates,
  from: number,
): Assessment {
  const { value, stderr, sampling, interpolation, peak, unresolved, unmeasured } = estimates;
  const relative = (errors: Float64Array[]) =>
    Math.max(...(["p", "s"] as const).map((incident) => {
      const channel = channelIndex(incident, "all");
      const lit = set.map((_, i) => from + i).filter((i) => value[channel][i] > 0);
      const sum = lit.reduce((sum, i) => sum + (errors[channel][i] / value[channel][i]) ** 2, 0);
      return Math.sqrt(sum / Math.max(lit.length, 1));
    }));

  const all = channelIndex("unpolarized", "all");
  const note = (error: (i: number) => number, tell: (where: string) => string): string[] => {
    const found = set.map((detector, i) => ({
      detector,
      share: error(from + i) / value[all][from + i],
    }))
      .filter(({ share }, i) => share > NOTABLE && !(error(from + i) <= sampling[all][from + i]));
    if (found.length === 0) return [];
    const { detector: { theta, phi, side }, share } = found.reduce((a, b) =>
      b.share > a.share ? b : a
    );
    const place = `${side === "transmitted" ? "transmitted " : ""}θ = ${
      significant(theta, 5)
    }°, φ = ${significant(phi, 5)}°`;
    return [
      tell(
        `${found.length} of ${set.length} directions (the error is ${percent(share)} at ${place})`,
      ),
    ];
  };
  const step = `λ/L = ${significant(toDegrees(Math.max(...modeSpacing(ensemble.problem))), 2)}°`;
  const [peaks, longWaves, beyondScan] = [peak[all], unresolved[all], unmeasured[all]];
  return {
    sampling: relative(sampling),
    total: relative(stderr),
    notes: [
      ...note(
        (i) => peaks[i],
        (where) =>
          `a backscattering peak narrower than ${step} would be missed or widened at ${where}: ` +
          "a larger surface.size resolves it",
      ),
      ...note(
        (i) => longWaves[i],
        (where) =>
          "waves longer than the surface are too high for first-order theory, which gives the " +
          `shape near the beam at ${where}: a larger surface.size holds them`,
      ),
      ...note(
        (i) => beyondScan[i],
        (where) =>
          "the scan is too small to have measured the waves that scatter so near the beam, " +
          `so the BRDF is likely too low at ${where}: a wider scan has them`,
      ),
      // With no measure of sampling, nothing says that it is the lesser error.
      ...note(
        (i) =>
          Number.isNaN(sampling[all][i]) ? 0 : Math.sqrt(
            interpolation[all][i] ** 2 - (peaks[i] + longWaves[i] + beyondScan[i]) ** 2,
          ),
        (where) =>
          `interpolation between directions ${step} apart, not sampling, limits the BRDF at ` +
          `${where}: a larger surface.size brings them closer`,
      ),
    ],
  };
}
