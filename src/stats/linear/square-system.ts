/**
 * Solves A x = b in place by elimination with partial pivoting: `matrix` is overwritten, and `vector` becomes x.
 * Returns log |det A|, which is not finite if A is singular. It is for small systems inside a chain's step.
 */
export function solveSquare(matrix: number[], vector: number[]): number {
  const size = vector.length;
  let logDeterminant = 0;
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (Math.abs(matrix[i * size + k]) > Math.abs(matrix[best * size + k])) best = i;
    if (best !== k) {
      for (let j = k; j < size; j++)
        [matrix[k * size + j], matrix[best * size + j]] = [matrix[best * size + j], matrix[k * size + j]];
      [vector[k], vector[best]] = [vector[best], vector[k]];
    }
    const pivot = matrix[k * size + k];
    logDeterminant += Math.log(Math.abs(pivot));
    for (let i = k + 1; i < size; i++) {
      const ratio = matrix[i * size + k] / pivot;
      for (let j = k + 1; j < size; j++) matrix[i * size + j] -= ratio * matrix[k * size + j];
      vector[i] -= ratio * vector[k];
    }
  }
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i + 1; j < size; j++) vector[i] -= matrix[i * size + j] * vector[j];
    vector[i] /= matrix[i * size + i];
  }
  return logDeterminant;
}
