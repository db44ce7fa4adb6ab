// Coordinates in which a distribution is roughly a standard Gaussian, so that nearness weighs all directions alike.
import { sampleMoments } from "../numerics/numeric.js";
import { type Rows, makeRows } from "../numerics/rows.js";
import { dot, multiplyLower, regularFactor } from "./linalg.js";

export interface Frame {
  centre: Float64Array;
  /** The lower Cholesky factor L of the covariance. */
  factor: Float64Array;
}

/** A sample's mean and covariance, made regular. A column that never varies gets the sd `fallback`. */
export function sampleFrame(sample: Rows, fallback: number = 1): Frame {
  const { mean, covariance } = sampleMoments(sample);
  return { centre: mean, factor: regularFactor(covariance, new Float64Array(sample.width).fill(fallback)) };
}

/** L⁻¹ (x - centre) for each row x. */
export function whitenRows({ centre, factor }: Frame, { values, count, width }: Rows): Rows {
  const out = makeRows(count, width);
  const white = out.values;
  for (let row = 0; row < white.length; row += width) {
    for (let i = 0; i < width; i++) {
      let rest = values[row + i] - centre[i];
      for (let j = 0; j < i; j++) rest -= factor[i * width + j] * white[row + j];
      white[row + i] = rest / factor[i * width + i];
    }
  }
  return out;
}

export function whiten(frame: Frame, point: Float64Array): Float64Array {
  return whitenRows(frame, { values: point, count: 1, width: point.length }).values;
}

/** centre + L z, which undoes `whiten`. */
export function unwhiten({ centre, factor }: Frame, white: ArrayLike<number>): Float64Array {
  return multiplyLower(factor, white).map((value, j) => centre[j] + value);
}

/** The squared Mahalanobis distance from the centre. */
export function squaredDistance(frame: Frame, point: Float64Array): number {
  const white = whiten(frame, point);
  return dot(white, white);
}
