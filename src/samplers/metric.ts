// A square root L of a posterior's covariance, which turns it into a round one.
import { whitenRows } from "../stats/linear/frame.js";
import { diagonalOf, multiplyLower } from "../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../stats/numerics/numeric.js";
import { type Rows, columnsOf, rowOf } from "../stats/numerics/rows.js";
import { mean, variance } from "../stats/samples/describe.js";

/** A row-major lower triangle, or only its diagonal. */
export type Metric = Float64Array;

/** Above this, a full matrix costs more in each step, and takes more draws to learn, than it saves. */
export const MOST_DENSE = 200;

export function asDense(metric: Metric, size: number): Float64Array {
  if (metric.length === size * size) return metric;
  const dense = new Float64Array(size * size);
  metric.forEach((value, j) => (dense[j * size + j] = value));
  return dense;
}

/** L x. */
export function colour(metric: Metric, x: Float64Array): Float64Array {
  return metric.length === x.length ? x.map((value, j) => value * metric[j]) : multiplyLower(metric, x);
}

/** Lᵀ g: a gradient in the round coordinates. */
export function roundGradient(metric: Metric, gradient: Float64Array): Float64Array {
  const size = gradient.length;
  if (metric.length === size) return colour(metric, gradient);
  const out = new Float64Array(size);
  for (let i = 0; i < size; i++) {
    const slope = gradient[i];
    for (let j = 0; j <= i; j++) out[j] += metric[i * size + j] * slope;
  }
  return out;
}

/** Shrinks a measured variance, in units of the metric in use, a little toward 1 on the log scale. */
function stretchOf(measured: number, draws: number): number {
  return measured > 0 && measured < Infinity ? measured ** (0.5 * (draws / (draws + 5))) : 0.1;
}

/**
 * The metric that the chains' draws suggest. Their correlations are measured in the coordinates of the metric in use and
 * shrunk by their own noise (Schäfer and Strimmer, "A shrinkage approach to large-scale covariance matrix estimation"),
 * so a few draws cannot spoil a metric that is already good.
 */
export function refineMetric(metric: Metric, chains: readonly Rows[]): Metric {
  const size = chains[0].width;
  const draws = chains.length * chains[0].count;
  if (metric.length === size) {
    const variances = chains.map((chain) => columnsOf(chain).map(variance));
    return metric.map((width, j) => width * stretchOf(mean(variances.map((each) => each[j])) / width ** 2, draws));
  }
  const covariance = new Float64Array(size * size);
  for (const chain of chains) {
    const round = whitenRows({ centre: rowOf(chain, 0), factor: metric }, chain);
    sampleMoments(round).covariance.forEach((value, at) => (covariance[at] += value / chains.length));
  }
  const variances = diagonalOf(covariance);
  const correlation = covariance.map(
    (value, at) => value / Math.sqrt(variances[Math.floor(at / size)] * variances[at % size]) || 0,
  );
  let [noise, signal] = [0, 0];
  correlation.forEach((r, at) => {
    if (at % (size + 1) === 0) return;
    // Products of draws are worth about a third as many independent ones.
    noise += (3 * (1 - r * r) ** 2) / draws;
    signal += r * r;
  });
  const kept = Math.max(0, Math.min(1 - noise / signal || 0, draws > 2 * size ? 0.9999 : 0.9));
  const stretches = variances.map((value) => stretchOf(value, draws));
  const shape = cholesky(correlation.map((r, at) => (at % (size + 1) === 0 ? 1 : kept * r)));
  if (!shape) return metric;
  const out = new Float64Array(size * size);
  for (let i = 0; i < size; i++)
    for (let k = 0; k <= i; k++)
      for (let j = 0; j <= k; j++) out[i * size + j] += metric[i * size + k] * stretches[k] * shape[k * size + j];
  return out;
}
