/** Errors from a few batches' deviations. */

/** The sum of squares: of deviations, their variance. */
export function squares(values: Float64Array): number {
  let sum = 0;
  for (const value of values) sum += value * value;
  return sum;
}

/** The variance of the difference of two estimates, from their deviations. */
export function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - b[i]) * (a[i] - b[i]);
  return sum;
}

/** The normal distribution's 97.5th percentile. */
const Z = 1.959964;

/**
 * Student's 97.5th percentile over the normal one, by Fisher's series (Abramowitz and Stegun 26.7.5).
 * An error times this gives a 95% interval at ±1.96 errors, though few batches measured it.
 */
export function studentFactor(batches: number): number {
  const [n, z2] = [Math.max(batches - 1, 2), Z * Z];
  const terms = [
    (z2 + 1) / 4,
    ((5 * z2 + 16) * z2 + 3) / 96,
    (((3 * z2 + 19) * z2 + 17) * z2 - 15) / 384,
    ((((79 * z2 + 776) * z2 + 1482) * z2 - 1920) * z2 - 945) / 92160,
  ];
  return 1 + terms.reduceRight((sum, term) => (sum + term) / n, 0);
}

/**
 * Speckle's spread grows with its mean, so an estimate that falls short has too small a spread as well.
 * An error times this keeps its coverage. It is 1.01 at a relative error of 5%, and at most 2.
 */
export function skewFactor(spread: number, value: number): number {
  return spread > 0 ? 1 + Math.min(1, (Z * spread / value) ** 2) : 1;
}
