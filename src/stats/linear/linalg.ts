// Small operations on lower Cholesky factors, stored row-major.
import { cholesky } from "../numerics/numeric.js";
import { type Rows, fromColumns, joinValues } from "../numerics/rows.js";

/** L x. */
export function multiplyLower(factor: Float64Array, x: ArrayLike<number>): Float64Array {
  const size = x.length;
  const out = new Float64Array(size);
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) out[i] += factor[i * size + j] * x[j];
  return out;
}

/** L⁻¹ x. */
export function solveLower(factor: Float64Array, x: ArrayLike<number>): Float64Array {
  const size = x.length;
  const out = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    let rest = x[i];
    for (let j = 0; j < i; j++) rest -= factor[i * size + j] * out[j];
    out[i] = rest / factor[i * size + i];
  }
  return out;
}

/** (L Lᵀ)⁻¹ x. */
export function solveFactored(factor: Float64Array, x: ArrayLike<number>): Float64Array {
  const size = x.length;
  const out = solveLower(factor, x);
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i + 1; j < size; j++) out[i] -= factor[j * size + i] * out[j];
    out[i] /= factor[i * size + i];
  }
  return out;
}

/** Row j is `solve` of the unit vector j. */
function solveUnits(solve: typeof solveLower, factor: Float64Array): Float64Array[] {
  const size = Math.sqrt(factor.length);
  return Array.from({ length: size }, (_, j) => solve(factor, new Float64Array(size).fill(1, j, j + 1)));
}

/** L⁻¹. */
export function invertLower(factor: Float64Array): Rows {
  return fromColumns(solveUnits(solveLower, factor));
}

/** (L Lᵀ)⁻¹, row-major. */
export function invertFactored(factor: Float64Array): Float64Array {
  return joinValues(solveUnits(solveFactored, factor));
}

export function diagonalOf(matrix: Float64Array): Float64Array {
  const size = Math.sqrt(matrix.length);
  return Float64Array.from({ length: size }, (_, i) => matrix[i * size + i]);
}

/** log det L, which is half the log determinant of L Lᵀ. */
export function logDeterminant(factor: Float64Array): number {
  return diagonalOf(factor).reduce((total, value) => total + Math.log(value), 0);
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/**
 * A factor for use in a proposal, where any positive definite matrix is valid. Correlations are shrunk until the matrix
 * is regular. Each coordinate is treated on its own scale, and one with no variance gets `fallbackSd`.
 */
export function regularFactor(covariance: Float64Array, fallbackSd: ArrayLike<number>): Float64Array {
  const size = fallbackSd.length;
  const usable = Array.from(diagonalOf(covariance), (variance) => variance > 1e-300 && variance < Infinity);
  for (const shrinkage of [0, 1e-10, 1e-6, 1e-3, 0.1, 1]) {
    const factor = cholesky(
      covariance.map((value, at) => {
        const i = Math.floor(at / size);
        const j = at % size;
        if (i === j) return usable[i] ? value : Math.max(fallbackSd[i] ** 2, 1e-300);
        return usable[i] && usable[j] && shrinkage < 1 ? (1 - shrinkage) * value : 0;
      }),
    );
    if (factor) return factor;
  }
  throw new Error("A proposal's fallback scale is not finite");
}
