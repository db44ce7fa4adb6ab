// A point beside a sample, reduced to the form that Gaussian and Gaussian-copula densities share.
import { Kernel } from "../numerics/kernel.js";
import { cholesky, sampleMoments } from "../numerics/numeric.js";
import type { Rows } from "../numerics/rows.js";
import { LOG_2PI, logGamma, normalQuantile } from "../numerics/special.js";
import { dot, logDeterminant, solveLower } from "./linalg.js";
import { type Scatter, splitCovariance } from "./shrinkage.js";

/** The point's density is that of `scores` under a Gaussian with mean zero and covariance `correlation`, times the Jacobian. */
export interface Standardised {
  scores: Float64Array;
  correlation: Float64Array;
  logJacobian: number;
}

interface CopulaExports {
  fitCopula(
    table: number,
    count: number,
    size: number,
    point: number,
    scores: number,
    margins: number,
    products: number,
  ): void;
}

const kernel: Kernel<CopulaExports> = new Kernel("synthetic");

export function standardiseByMoments(sample: Rows, point: Float64Array): Standardised & Scatter {
  const { mean, covariance } = sampleMoments(sample);
  const { sds, correlation } = splitCovariance(covariance);
  return {
    scores: point.map((value, j) => (value - mean[j]) / sds[j]),
    sds,
    correlation,
    logJacobian: -sds.reduce((total, sd) => total + Math.log(sd), 0),
  };
}

const latest: { scores: Float64Array } = { scores: new Float64Array(0) };

/** The normal scores of the ranks 1, 1.5, 2 and so on up to `count`. A chain asks for one count again and again. */
function rankScores(count: number): Float64Array {
  if (latest.scores.length !== 2 * count - 1)
    latest.scores = Float64Array.from({ length: 2 * count - 1 }, (_, i) => normalQuantile((1 + i / 2) / (count + 1)));
  return latest.scores;
}

/**
 * Kernel density estimates of the margins, joined by the Gaussian rank correlation (An, Nott and Drovandi, "Robust
 * Bayesian synthetic likelihood via a semi-parametric approach"). The sample has at least two rows.
 */
export function standardiseByRanks({ values, count, width }: Rows, point: Float64Array): Standardised & Scatter {
  return kernel.call((exports, heap) => {
    const [marginsAt, productsAt] = [heap.room(3 * width), heap.room(width * width)];
    const scoresAt = heap.put(rankScores(count));
    exports.fitCopula(heap.put(values), count, width, heap.put(point), scoresAt, marginsAt, productsAt);
    const margins = heap.view(marginsAt, 3 * width);
    const scores = new Float64Array(width);
    let logJacobian = 0;
    for (let j = 0; j < width; j++) {
      const below = margins[3 * j + 1];
      const above = margins[3 * j + 2];
      scores[j] = below < above ? normalQuantile(below) : -normalQuantile(above);
      logJacobian += margins[3 * j] + 0.5 * (LOG_2PI + scores[j] ** 2);
    }
    const { correlation } = splitCovariance(heap.view(productsAt, width * width));
    return { scores, sds: new Float64Array(width).fill(1), correlation, logJacobian };
  });
}

/** The log density as a function of the squared Mahalanobis distance. -Infinity if the covariance is singular. */
function ellipticalLogDensity(
  { scores, correlation, logJacobian }: Standardised,
  radial: (square: number) => number,
): number {
  const factor = Number.isFinite(logJacobian) ? cholesky(correlation) : null;
  if (!factor) return -Infinity;
  const white = solveLower(factor, scores);
  return logJacobian - logDeterminant(factor) + radial(dot(white, white));
}

export function plugInLogDensity(fit: Standardised): number {
  return ellipticalLogDensity(fit, (square) => -0.5 * (fit.scores.length * LOG_2PI + square));
}

/**
 * From the moments of n Gaussian points, n > d + 3 (Ghurye and Olkin, "Unbiased estimation of some multivariate
 * probability densities and related functions"). With q = n × square / (n - 1)², the estimate is zero for q ≥ 1.
 */
export function unbiasedLogDensity(fit: Standardised, n: number): number {
  const d = fit.scores.length;
  const stretch = n / (n - 1) ** 2;
  const constant = logGamma((n - 1) / 2) - logGamma((n - 1 - d) / 2) + (d / 2) * Math.log(stretch / Math.PI);
  return ellipticalLogDensity(fit, (square) =>
    stretch * square < 1 ? constant + ((n - d - 3) / 2) * Math.log1p(-stretch * square) : -Infinity,
  );
}
