/** Means and standard errors of independent samples, in two passes. */
import type { Estimate } from "./ensemble.ts";

/** The mean, summed about the first sample, so that equal samples give exactly their value. */
export function mean(samples: Float64Array): number {
  let sum = 0;
  for (const sample of samples) sum += sample - samples[0];
  return samples[0] + sum / samples.length;
}

export function estimate(samples: Float64Array): Estimate {
  const count = samples.length;
  const value = mean(samples);
  let squares = 0;
  for (const sample of samples) squares += (sample - value) ** 2;
  return { value, stderr: count > 1 ? Math.sqrt(squares / (count - 1) / count) : null };
}

/** The ratio of the means of paired samples, with its linearized error. Null if it divides by 0. */
export function ratio(above: Float64Array, below: Float64Array): Estimate | null {
  const divisor = mean(below);
  if (!(divisor > 0)) return null;
  const value = mean(above) / divisor;
  const { stderr } = estimate(above.map((sample, n) => (sample - value * below[n]) / divisor));
  return { value, stderr };
}
