// Statistics of weighted draws. Weights sum to one, and may be negative where a method's estimates carry a sign.
import type { Moments } from "../numerics/numeric.js";
import type { Rows } from "../numerics/rows.js";
import type { Random } from "../random/random.js";
import { lowerBound, maximum, orderOf, sum } from "./describe.js";

export function equalWeights(count: number): Float64Array {
  return new Float64Array(count).fill(1 / count);
}

export function normalise(weights: Float64Array): Float64Array {
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** Weights from their logs, at least one of which is finite. */
export function weightsFromLogs(logWeights: Float64Array): Float64Array {
  const peak = maximum(logWeights);
  return normalise(logWeights.map((value) => Math.exp(value - peak)));
}

/** Kish's effective sample size. */
export function effectiveSize(weights: Float64Array): number {
  return 1 / weights.reduce((total, weight) => total + weight * weight, 0);
}

/** With equal weights, the covariance is the one with divisor n - 1. */
export function weightedMoments({ values, count, width }: Rows, weights: Float64Array): Moments {
  const shift = new Float64Array(width);
  const covariance = new Float64Array(width * width);
  // Working from the heaviest row keeps the digits of a narrow posterior far from zero.
  const origin = Math.max(0, weights.indexOf(maximum(weights))) * width;
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < width; j++) shift[j] += weights[i] * (values[i * width + j] - values[origin + j]);
  }
  const mean = shift.map((value, j) => values[origin + j] + value);
  const gap = new Float64Array(width);
  for (let i = 0; i < count; i++) {
    if (weights[i] === 0) continue;
    for (let j = 0; j < width; j++) {
      gap[j] = values[i * width + j] - mean[j];
      for (let k = 0; k <= j; k++) covariance[j * width + k] += weights[i] * gap[j] * gap[k];
    }
  }
  const correction = 1 / Math.max(1 - 1 / effectiveSize(weights), 0.5);
  for (let j = 0; j < width; j++) {
    for (let k = 0; k <= j; k++) covariance[k * width + j] = covariance[j * width + k] *= correction;
  }
  return { mean, covariance };
}

export function weightedMeanAndSd(values: Float64Array, weights: Float64Array): { mean: number; sd: number } {
  const { mean, covariance } = weightedMoments({ values, count: values.length, width: 1 }, weights);
  return { mean: mean[0], sd: Math.sqrt(Math.max(covariance[0], 0)) };
}

/** The inverse of the weighted distribution function. Each quantile is one of the values, so a count stays whole. */
export function weightedQuantiles(
  values: Float64Array,
  weights: Float64Array,
  probabilities: readonly number[],
): number[] {
  const order = orderOf(values);
  // Negative weights can make the running sum dip; its running maximum is a distribution function.
  const reached = new Float64Array(order.length);
  let total = 0;
  for (let i = 0; i < order.length; i++) {
    total += weights[order[i]];
    reached[i] = Math.max(total, i > 0 ? reached[i - 1] : 0);
  }
  return probabilities.map((p) => values[order[Math.min(lowerBound(reached, p * (1 - 1e-12)), order.length - 1)]]);
}

export function cumulative(weights: Float64Array): Float64Array {
  let total = 0;
  return weights.map((weight) => (total += weight));
}

/** The index that a uniform draw selects, given cumulative weights. */
export function drawIndex(cumulativeWeights: Float64Array, uniform: number): number {
  return lowerBound(cumulativeWeights, uniform * cumulativeWeights[cumulativeWeights.length - 1]);
}

/** Systematic resampling: `count` indices in ascending order. */
export function resample(weights: Float64Array, count: number, random: Random): number[] {
  const totals = cumulative(weights);
  const start = random.uniform();
  return Array.from({ length: count }, (_, i) => drawIndex(totals, (start + i) / count));
}
