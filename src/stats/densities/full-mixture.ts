// Mixtures of Gaussians that each have their own covariance.
import { regularFactor, solveFactored, solveLower } from "../linear/linalg.js";
import type { Rows } from "../numerics/rows.js";
import { LOG_2PI, logSumExp } from "../numerics/special.js";
import type { Random } from "../random/random.js";

export interface Component {
  logWeight: number;
  mean: Float64Array;
  /** The lower triangular, row-major R for which R (x - mean) is standard normal. */
  root: Float64Array;
}

/** Its weights sum to one. */
export type FullMixture = Component[];

export function normalised(components: Component[]): FullMixture {
  const total = logSumExp(components.map(({ logWeight }) => logWeight));
  return components.map((component) => ({ ...component, logWeight: component.logWeight - total }));
}

/** Each component's sds times `factor`, and its weight to the given power. */
export function widened(mixture: FullMixture, factor: number, power: number = 1): FullMixture {
  return normalised(
    mixture.map(({ logWeight, mean, root }) => ({
      logWeight: power * logWeight,
      mean,
      root: root.map((value) => value / factor),
    })),
  );
}

/** Each component times a Gaussian with independent coordinates. The weights stay as they are. */
export function narrowed(mixture: FullMixture, centres: number[], sds: number[]): FullMixture {
  const size = centres.length;
  return mixture.map(({ logWeight, mean, root }) => {
    const precision = new Float64Array(size * size);
    for (let i = 0; i < size; i++) {
      precision[i * size + i] += sds[i] ** -2;
      for (let j = 0; j <= i; j++)
        for (let k = 0; k <= i; k++) precision[j * size + k] += root[i * size + j] * root[i * size + k];
    }
    // With the coordinates in reverse order, the Cholesky factor of the precision is the transpose of the root.
    const factor = regularFactor(precision.reverse(), new Float64Array(size).fill(1));
    const pull = mean.map((value, j) => (centres[j] - value) / sds[j] ** 2);
    const shift = solveFactored(factor, pull.reverse()).reverse();
    return {
      logWeight,
      mean: mean.map((value, j) => value + shift[j]),
      root: root.map((_, at) => factor[factor.length - 1 - (at % size) * size - Math.floor(at / size)]),
    };
  });
}

export function drawFrom(mixture: FullMixture, random: Random): Float64Array {
  let k = 0;
  for (let rest = random.uniform(); k < mixture.length - 1; k++)
    if ((rest -= Math.exp(mixture[k].logWeight)) <= 0) break;
  const { mean, root } = mixture[k];
  const point = new Float64Array(mean.length);
  for (let j = 0; j < point.length; j++) point[j] = random.normal();
  const gap = solveLower(root, point);
  for (let j = 0; j < point.length; j++) point[j] = mean[j] + gap[j];
  return point;
}

/** A term this far below another adds nothing to it. */
const NEGLIGIBLE = 20;

export function mixtureLogDensities(mixture: FullMixture, { values, count, width }: Rows): Float64Array {
  const peaks = new Float64Array(count).fill(-Infinity);
  const totals = new Float64Array(count);
  const gap = new Float64Array(width);
  for (const { logWeight, mean, root } of mixture) {
    let constant = logWeight - 0.5 * width * LOG_2PI;
    for (let j = 0; j < width; j++) constant += Math.log(root[j * width + j]);
    for (let i = 0; i < count; i++) {
      const floor = peaks[i] - NEGLIGIBLE;
      let term = constant;
      for (let j = 0; j < width && term > floor; j++) {
        gap[j] = values[i * width + j] - mean[j];
        let z = 0;
        for (let k = 0; k <= j; k++) z += root[j * width + k] * gap[k];
        term -= 0.5 * z * z;
      }
      if (term > peaks[i]) {
        totals[i] = 1 + totals[i] * Math.exp(peaks[i] - term);
        peaks[i] = term;
      } else if (term > floor) totals[i] += Math.exp(term - peaks[i]);
    }
  }
  return peaks.map((peak, i) => peak + Math.log(totals[i]));
}
