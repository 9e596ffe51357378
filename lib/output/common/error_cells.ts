/** The cells of a map of the reduced Rayleigh equation's error, from their surfaces' trials. */
import { significant } from "../../base/rounding.ts";
import { type Trial, VERDICTS } from "../../methods/hypothesis/verdicts.ts";

/** Energy conservation warns once the lossless twin misses it by this share of the incident power. */
export const ENERGY_WARNS = 0.003;

/** Where a result lies on the map: δ/a and δ/λ. */
export interface Place {
  slope: number;
  height: number;
}

/** Values that agree to three digits share a row or a column. */
export function placeOf(slope: number, height: number): Place {
  return { slope: significant(slope, 3), height: significant(height, 3) };
}

/** Errors are means over the surfaces, and NaN if one of them could not be solved. */
export interface Findings {
  /** The worst of the surfaces'. */
  verdict: Trial["verdict"];
  surfaces: number;
  converged: number;
  leastError: number;
  powerError: number;
  cutoff: number;
  highestCutoff: number;
  highestError: number;
  referenceError: number;
  /** NaN also where there is no lossless twin, and Infinity where that cannot be solved. */
  energyDefect: number;
  /** Undefined where there is no defect to judge by. */
  warns?: boolean;
}

export function findingsOf(trials: Trial[]): Findings {
  const mean = (value: (trial: Trial) => number | null | undefined) =>
    trials.reduce((sum, trial) => sum + (value(trial) ?? NaN), 0) / trials.length;
  const energyDefect = mean(({ closest }) => closest?.energyDefect);
  return {
    verdict: VERDICTS[Math.max(...trials.map(({ verdict }) => VERDICTS.indexOf(verdict)))],
    surfaces: trials.length,
    converged: trials.filter(({ verdict }) => verdict === "converged").length,
    leastError: mean(({ closest }) => closest?.error),
    powerError: mean(({ closest }) => closest?.powerError),
    cutoff: mean(({ closest }) => closest?.cutoff),
    highestCutoff: mean(({ highest }) => highest?.cutoff),
    highestError: mean(({ highest }) => highest?.error),
    referenceError: mean(({ referenceError }) => referenceError),
    energyDefect,
    warns: Number.isNaN(energyDefect) ? undefined : energyDefect > ENERGY_WARNS,
  };
}
