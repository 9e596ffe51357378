/** Small symmetric positive-definite systems, in place and with no allocation. Rows are contiguous. */

/** Overwrites the lower triangle with L, where L Lᵀ is the matrix. The upper one is not read. */
export function factorCholesky(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      const entry = matrix[i * size + j];
      let rest = entry;
      for (let k = 0; k < j; k++) rest -= matrix[i * size + k] * matrix[j * size + k];
      // Rounding may leave nothing of a pivot, in a matrix that is definite only just.
      matrix[i * size + j] = j < i
        ? rest / matrix[j * size + j]
        : Math.sqrt(Math.max(rest, size * Number.EPSILON * entry));
    }
  }
}

/** Overwrites the right-hand side with the solution, given the factor. */
export function solveCholesky(factor: Float64Array, vector: Float64Array): void {
  const size = vector.length;
  for (let i = 0; i < size; i++) {
    let rest = vector[i];
    for (let k = 0; k < i; k++) rest -= factor[i * size + k] * vector[k];
    vector[i] = rest / factor[i * size + i];
  }
  for (let i = size - 1; i >= 0; i--) {
    let rest = vector[i];
    for (let k = i + 1; k < size; k++) rest -= factor[k * size + i] * vector[k];
    vector[i] = rest / factor[i * size + i];
  }
}
