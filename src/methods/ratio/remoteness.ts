// A classifier cannot learn how unlikely the data are at a θ whose simulations never come near them. Its log ratio levels
// off at a few units below zero, and a wide prior has room enough for that floor to outweigh the posterior.
import { sampleFrame, squaredDistance, whitenRows } from "../../stats/linear/frame.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, mapRows } from "../../stats/numerics/rows.js";
import { maximum } from "../../stats/samples/describe.js";
import { type Basis, featuresOf } from "./features.js";

/** The usual ten cases for each dimension of a covariance. */
export const ROWS_PER_SUMMARY = 10;

/** Squared Mahalanobis distances from the simulations' mean. */
export interface Remoteness {
  observed: number;
  farthest: number;
}

/** Both are zero where the simulations are too few to tell. */
export function remotenessOf(basis: Basis, summaries: Rows): Remoteness {
  const gaps = featuresOf({ ...basis, products: false }, summaries);
  if (2 * gaps.count < ROWS_PER_SUMMARY * gaps.width) return { observed: 0, farthest: 0 };
  const frame = sampleFrame(gaps);
  const squares = mapRows(whitenRows(frame, gaps), 1, (row) => [dot(row, row)]).values;
  return { observed: squaredDistance(frame, new Float64Array(gaps.width)), farthest: maximum(squares) };
}

/**
 * How far a Gaussian's log density falls between the farthest simulation and data that lie beyond it. `usual` is the data's
 * distance over the posterior: a model that cannot match some summary is not charged for that.
 */
export function fallBeyond({ observed, farthest }: Remoteness, usual: number): number {
  return Math.max(0, observed - Math.max(farthest, 2 * usual)) / 2 || 0;
}
