// The weight of the full posterior that minimises a quadratic loss (Frazier and Nott, equation 6 and section 5.2).
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import type { Moments } from "../../stats/numerics/numeric.js";
import { clamp } from "../../stats/numerics/special.js";
import { maximum, sum } from "../../stats/samples/describe.js";

/** A quadratic loss (θ - θ₀)ᵀ R Rᵀ (θ - θ₀) on some of the first module's parameters. */
export interface Loss {
  /** Their places among that module's. */
  indices: number[];
  /** R: a row for each of them, and as many columns as the loss has rank. */
  root: number[][];
}

export type Shrinkage = "auto" | "stein" | "trace";

function eigen(matrix: Matrix): EigenvalueDecomposition {
  return new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
}

/** R for a loss matrix, or null unless it is symmetric, positive semi-definite and not zero. */
export function lossRoot(matrix: number[][]): number[][] | null {
  // Each parameter is scaled by its own entry, so that a loss on very different scales keeps its rank.
  const scales = matrix.map((row, i) => Math.sqrt(row[i]));
  const unit = matrix.map((row, i) => row.map((value, j) => (value === 0 ? 0 : value / scales[i] / scales[j])));
  if (unit.some((row, i) => row.some((value, j) => !(Math.abs(value - unit[j][i]) <= 1e-8)))) return null;
  const { realEigenvalues: values, eigenvectorMatrix: vectors } = eigen(new Matrix(unit));
  const used = [...values.keys()].filter((k) => values[k] > 1e-8);
  if (used.length === 0 || values.some((value) => value < -1e-8)) return null;
  return scales.map((scale, i) => used.map((k) => scale * vectors.get(i, k) * Math.sqrt(values[k])));
}

export function mixingWeight(cut: Moments, full: Moments, { indices, root }: Loss, shrinkage: Shrinkage): number {
  const size = cut.mean.length;
  const factor = new Matrix(root);
  const saved = new Matrix(
    indices.map((i) => indices.map((j) => cut.covariance[i * size + j] - full.covariance[i * size + j])),
  );
  const gain = factor.transpose().mmul(saved).mmul(factor);
  const gap = Matrix.rowVector(indices.map((j) => cut.mean[j] - full.mean[j])).mmul(factor);
  // Stein's constant is never positive below rank 3, where it would always give the cut.
  const isStein = shrinkage === "auto" ? gain.rows > 2 : shrinkage === "stein";
  const constant = sum(gain.diag()) - (isStein ? 2 * maximum(eigen(gain).realEigenvalues.map(Math.abs)) : 0);
  return constant > 0 ? clamp(constant / gap.dot(gap), 0, 1) : 0;
}
