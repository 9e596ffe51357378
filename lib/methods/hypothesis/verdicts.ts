/** What a trial of the reduced Rayleigh equation finds. Figures read this, and none of its solvers. */

/** From best to worst. `unsolved` means at no cutoff at all. */
export const VERDICTS = ["converged", "unsettled", "diverges", "unsolved"] as const;

export interface Trial {
  verdict: typeof VERDICTS[number];
  /** At the cutoff where it converged, or else where it came closest. Left out if `unsolved`. */
  closest?: {
    cutoff: number;
    /** The relative 2-norm of the error of the diffuse efficiencies, on the worse side. */
    error: number;
    /** The relative error of their sum, for the worse side and incident polarization. */
    powerError: number;
    /** The twin's largest |R + T − 1|: Infinity if it cannot be solved, and null without one. */
    energyDefect: number | null;
  };
  /** The highest cutoff that was solved, and the error there. */
  highest?: { cutoff: number; error: number };
  /** The rigorous solution's estimate of its own error. */
  referenceError: number;
}

/** A step of the cutoff that changes the diffuse efficiencies by less than this ends the trial. */
export const SETTLED = 0.003;
