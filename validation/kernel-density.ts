// Makes a sample of any size from weighted particles, as Lueckmann et al. do before they score ABC.
import { type Rows, columnsOf, makeRows, mapRows, rowOf } from "../src/stats/numerics/rows.js";
import { logSumExp } from "../src/stats/numerics/special.js";
import type { Random } from "../src/stats/random/random.js";
import { cumulative, drawIndex, weightedMeanAndSd } from "../src/stats/samples/weighted.js";

/** In sds of each parameter, from 0.003 to 1.3. */
const BANDWIDTHS: number[] = Array.from({ length: 33 }, (_, k) => 0.003 * 1.21 ** k);
const MOST_PREDICTED = 500;

/** The bandwidth under which the other particles best predict each one. A particle's copies are left out with it. */
function bestBandwidth(points: Rows, weights: Float64Array): number {
  const logWeights = weights.map(Math.log);
  const scores = BANDWIDTHS.map(() => 0);
  for (let i = 0; i < points.count; i += Math.ceil(points.count / MOST_PREDICTED)) {
    const point = rowOf(points, i);
    const gaps = weights.map((_, m) => rowOf(points, m).reduce((total, x, j) => total + (x - point[j]) ** 2, 0));
    BANDWIDTHS.forEach((bandwidth, k) => {
      const terms = gaps.map((gap, m) => (gap === 0 ? -Infinity : logWeights[m] - gap / (2 * bandwidth ** 2)));
      scores[k] += weights[i] * (logSumExp(terms) - points.width * Math.log(bandwidth));
    });
  }
  return BANDWIDTHS[scores.indexOf(Math.max(...scores))];
}

/** Independent draws from Gaussian kernels on the particles, whose weights sum to one. */
export function sampleKernelDensity(particles: Rows, weights: Float64Array, count: number, random: Random): Rows {
  const sds = columnsOf(particles).map((column) => weightedMeanAndSd(column, weights).sd);
  const bandwidth = bestBandwidth(
    mapRows(particles, particles.width, (row) => row.map((x, j) => x / sds[j])),
    weights,
  );
  const totals = cumulative(weights);
  return mapRows(makeRows(count, 0), particles.width, () =>
    rowOf(particles, drawIndex(totals, random.uniform())).map((x, j) => x + bandwidth * sds[j] * random.normal()),
  );
}
