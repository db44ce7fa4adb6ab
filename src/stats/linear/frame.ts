// Coordinates in which a posterior is roughly a standard Gaussian, so that nearness weighs all parameters alike.
import { solveLower } from "./linalg.js";

export interface Frame {
  origin: Float64Array;
  /** The Cholesky factor of the posterior's covariance in the natural space. */
  factor: Float64Array;
}

export function inFrame({ origin, factor }: Frame, latent: Float64Array): Float64Array {
  return solveLower(
    factor,
    latent.map((value, j) => value - origin[j]),
  );
}
