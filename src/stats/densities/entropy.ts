// Estimates of differential entropy from a sample. Each is NaN if the sample's covariance is singular.
import { Matrix, pseudoInverse } from "ml-matrix";
import { logDeterminant } from "../linear/linalg.js";
import { Kernel } from "../numerics/kernel.js";
import { cholesky, sampleMoments } from "../numerics/numeric.js";
import type { Rows } from "../numerics/rows.js";
import { LOG_2PI, digamma, logGamma } from "../numerics/special.js";

interface EntropyExports {
  meanLogVolume(table: number, count: number, size: number, weights: number, k: number, digammas: number): number;
}

const kernel: Kernel<EntropyExports> = new Kernel("empirical");

export function gaussianEntropy(sample: Rows): number {
  const factor = cholesky(sampleMoments(sample).covariance);
  return factor ? 0.5 * sample.width * (1 + LOG_2PI) + logDeterminant(factor) : NaN;
}

/**
 * The most even weights on the neighbours ⌊k/d⌋, ⌊2k/d⌋, …, k that sum to one and cancel the first ⌊d/4⌋ terms of the
 * bias: Σ wⱼ Γ(j + 2l/d) / Γ(j) = 0. Needs k ≥ d.
 */
export function neighbourWeights(k: number, dimension: number): Float64Array {
  const ranks = Array.from({ length: dimension }, (_, i) => Math.floor(((i + 1) * k) / dimension));
  const conditions = Array.from({ length: Math.floor(dimension / 4) + 1 }, (_, l) =>
    ranks.map((j) => Math.exp(logGamma(j + (2 * l) / dimension) - logGamma(j))),
  );
  const solution = pseudoInverse(new Matrix(conditions)).getColumn(0);
  const weights = new Float64Array(k);
  ranks.forEach((j, i) => (weights[j - 1] = solution[i]));
  return weights;
}

/**
 * The weighted Kozachenko-Leonenko estimator of Berrett, Samworth and Yuan, "Efficient multivariate entropy estimation
 * via k-nearest neighbour distances", for samples of more than k and at most `most` rows. Distances are taken after
 * whitening, so the units of the columns do not matter.
 */
export function neighbourEntropy(k: number, dimension: number, most: number): (sample: Rows) => number {
  const weights = neighbourWeights(k, dimension);
  const digammas = Float64Array.from({ length: most }, (_, i) => digamma(i + 1));
  const logBall = (dimension / 2) * Math.log(Math.PI) - logGamma(1 + dimension / 2);
  return ({ values, count }) =>
    Math.log(count - 1) +
    logBall +
    kernel.call((exports, heap) =>
      exports.meanLogVolume(heap.put(values), count, dimension, heap.put(weights), k, heap.put(digammas)),
    );
}
