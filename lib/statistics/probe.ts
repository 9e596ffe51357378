/**
 * A weighted sum of the DRC over directions. It is taken realization by realization, so that its
 * standard error accounts for any correlation between directions.
 */
export type Probe = { direction: number; weight: number }[];

/** The probe's value, where `values[from + direction]` is the DRC. */
export function measure(probe: Probe, values: Float64Array, from: number): number {
  let sum = 0;
  for (const { direction, weight } of probe) sum += weight * values[from + direction];
  return sum;
}
