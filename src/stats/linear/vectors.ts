// Vectors against lists of orthonormal ones.
import { dot } from "./linalg.js";

/** y += factor × x. */
export function addScaled(y: Float64Array, factor: number, x: ArrayLike<number>): void {
  for (let i = 0; i < y.length; i++) y[i] += factor * x[i];
}

/** Takes a unit vector's part out of `rest`, and returns its coefficient. */
export function removeAlong(rest: Float64Array, unit: Float64Array): number {
  const along = dot(rest, unit);
  addScaled(rest, -along, unit);
  return along;
}

/** Adds to an orthonormal basis the direction of what it lacks of `vector`, unless that is only rounding error. */
export function extendBasis(basis: Float64Array[], vector: ArrayLike<number>): void {
  const rest = Float64Array.from(vector);
  const size = dot(rest, rest);
  for (const unit of basis) removeAlong(rest, unit);
  const left = dot(rest, rest);
  if (left > 1e-12 * size) basis.push(rest.map((value) => value / Math.sqrt(left)));
}
