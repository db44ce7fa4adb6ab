// Correlation matrices estimated from few points, pulled toward a simpler matrix.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { Kernel } from "../numerics/kernel.js";
import { diagonalOf } from "./linalg.js";

interface ShrinkageExports {
  congruence(matrix: number, by: number, size: number): void;
  graphicalLasso(correlation: number, size: number, penalty: number, out: number): void;
}

const kernel: Kernel<ShrinkageExports> = new Kernel("synthetic");

/** A covariance matrix in two parts. */
export interface Scatter {
  sds: Float64Array;
  correlation: Float64Array;
}

/** After dividing by `sds`, a map to coordinates in which some covariance is the identity, and its inverse. */
export interface Whitening {
  sds: Float64Array;
  forward: Float64Array;
  back: Float64Array;
}

export interface Shrinkage {
  kind: "warton" | "glasso";
  /** From 0, which changes nothing, to 1, which leaves only the diagonal. */
  penalty: number;
  /** The coordinates in which to shrink. */
  whitening: Whitening | null;
}

/** Entry (i, j) times scales[i] scales[j]. */
function scaled(matrix: Float64Array, scales: Float64Array): Float64Array {
  const size = scales.length;
  const out = new Float64Array(matrix.length);
  for (let i = 0; i < size; i++)
    for (let j = 0; j < size; j++) out[i * size + j] = matrix[i * size + j] * scales[i] * scales[j];
  return out;
}

export function splitCovariance(covariance: Float64Array): Scatter {
  const sds = diagonalOf(covariance).map(Math.sqrt);
  const inverses = sds.map((sd) => 1 / sd);
  return { sds, correlation: scaled(covariance, inverses) };
}

/**
 * Whitening by principal components, which Priddle, Sisson, Frazier, Turner and Drovandi find best in "Efficient
 * Bayesian synthetic likelihood with whitening transformations". Null if the matrix is singular.
 */
export function whiteningOf({ sds, correlation }: Scatter): Whitening | null {
  if (!correlation.every(Number.isFinite)) return null;
  const size = Math.sqrt(correlation.length);
  const { realEigenvalues: variances, eigenvectorMatrix: axes } = new EigenvalueDecomposition(
    Matrix.from1DArray(size, size, Array.from(correlation)),
    { assumeSymmetric: true },
  );
  if (variances.some((variance) => !(variance > 1e-12))) return null;
  const build = (entry: (i: number, j: number) => number): Float64Array =>
    correlation.map((_, at) => entry(Math.floor(at / size), at % size));
  return {
    sds,
    forward: build((i, j) => axes.get(j, i) / Math.sqrt(variances[i])),
    back: build((i, j) => axes.get(i, j) * Math.sqrt(variances[j])),
  };
}

function congruence(matrix: Float64Array, by: Float64Array): Float64Array {
  return kernel.call((exports, heap) => {
    const address = heap.put(matrix);
    exports.congruence(address, heap.put(by), Math.sqrt(matrix.length));
    return heap.take(address, matrix.length);
  });
}

function graphicalLasso(covariance: Float64Array, penalty: number): Float64Array {
  const { sds, correlation } = splitCovariance(covariance);
  if (!correlation.every(Number.isFinite)) return correlation;
  return kernel.call((exports, heap) => {
    const out = heap.room(correlation.length);
    exports.graphicalLasso(heap.put(correlation), sds.length, penalty, out);
    return scaled(heap.view(out, correlation.length), sds);
  });
}

/** Warton, "Penalized normal likelihood and ridge regularization of correlation and covariance matrices". */
function ridge(covariance: Float64Array, penalty: number): Float64Array {
  const out = new Float64Array(covariance.length);
  for (let at = 0; at < out.length; at++) out[at] = (1 - penalty) * covariance[at];
  for (let at = 0; at < out.length; at += Math.sqrt(out.length) + 1) out[at] = covariance[at];
  return out;
}

/** The shrunk covariance, in units of the scatter's own sds. */
export function shrink({ sds, correlation }: Scatter, shrinkage: Shrinkage | null): Float64Array {
  if (!shrinkage || shrinkage.penalty === 0) return correlation;
  const { kind, penalty, whitening } = shrinkage;
  const pull = kind === "warton" ? ridge : graphicalLasso;
  if (!whitening) return pull(correlation, penalty);
  // The map must be a fixed one: dividing by the sample's own sds would carry their noise past the shrinkage.
  const ratios = sds.map((sd, j) => sd / whitening.sds[j]);
  const pulled = pull(congruence(scaled(correlation, ratios), whitening.forward), penalty);
  return scaled(
    congruence(pulled, whitening.back),
    ratios.map((ratio) => 1 / ratio),
  );
}
