/** One pass through the substrate's flat back face, into air. It keeps q, and p and s. */

/** The shares of p and of s power that leave a medium of this ε, at the lateral wave number |q|. */
export function exitShares(epsilon: number, q: number): [p: number, s: number] {
  if (q >= 1 || q * q >= epsilon) return [0, 0];
  const [inside, outside] = [Math.sqrt(epsilon - q * q), Math.sqrt((1 - q) * (1 + q))];
  const product = 4 * inside * outside;
  return [epsilon * product / (inside + epsilon * outside) ** 2, product / (inside + outside) ** 2];
}
