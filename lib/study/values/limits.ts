/** How large a run may be. Each limit is checked before anything of that size is built. */
export const STUDY_LIMITS = {
  /** Sweep points in one run. */
  points: 10_000,
  /** Realizations, summed over the points of one run. */
  realizations: 250_000,
  /** Grid points along one axis. Memory sets a lower limit, which `checkProblem` states. */
  grid: 1_000_000,
  /** Layers, cones, polarizations or parts of a spectrum. */
  list: 200,
  /** Rows of one directions.csv. */
  directions: 50_000,
} as const;
