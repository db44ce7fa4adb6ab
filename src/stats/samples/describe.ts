// Descriptive statistics of unweighted values.
import { sorted } from "../numerics/numeric.js";

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function mean(values: ArrayLike<number>): number {
  return sum(values) / values.length;
}

/** With divisor n - 1. */
export function variance(values: ArrayLike<number>): number {
  const centre = mean(values);
  let total = 0;
  for (let i = 0; i < values.length; i++) total += (values[i] - centre) ** 2;
  return total / (values.length - 1);
}

export function sd(values: ArrayLike<number>): number {
  return Math.sqrt(variance(values));
}

export function minimum(values: ArrayLike<number>): number {
  let least = Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] < least) least = values[i];
  return least;
}

export function maximum(values: ArrayLike<number>): number {
  let most = -Infinity;
  for (let i = 0; i < values.length; i++) if (values[i] > most) most = values[i];
  return most;
}

/** Linear interpolation, as R and NumPy do by default. */
export function quantileOfSorted(values: ArrayLike<number>, probability: number): number {
  const rank = probability * (values.length - 1);
  const below = Math.floor(rank);
  if (rank === below || values[below] === values[below + 1]) return values[below];
  return values[below] + (rank - below) * (values[below + 1] - values[below]);
}

export function quantile(values: ArrayLike<number>, probability: number): number {
  return quantileOfSorted(sorted(values), probability);
}

export function median(values: ArrayLike<number>): number {
  return quantile(values, 0.5);
}

/**
 * The median absolute deviation, scaled to estimate a normal sd. Where most values are equal it is zero, and the mean
 * absolute deviation stands in, so only a constant has no spread.
 */
export function robustSpread(values: ArrayLike<number>): number {
  const centre = median(values);
  const deviations = Float64Array.from(values).map((value) => Math.abs(value - centre));
  // Spread at the level of rounding error is no spread.
  const rounding = 1e-14 * Math.abs(centre);
  const candidates = [1.4826 * median(deviations), 1.2533 * mean(deviations)];
  return candidates.find((spread) => spread > rounding) ?? 0;
}

/** The indices that would sort the values, ties in their original order. */
export function orderOf(values: ArrayLike<number>): Uint32Array {
  const ranked = sorted(values);
  const order = new Uint32Array(values.length);
  const taken = new Uint32Array(values.length);
  for (let i = 0; i < values.length; i++) {
    const first = lowerBound(ranked, values[i]);
    order[first + taken[first]++] = i;
  }
  return order;
}

/** The first place in ascending values that holds `target` or more. */
export function lowerBound(ascending: ArrayLike<number>, target: number): number {
  let low = 0;
  let high = ascending.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ascending[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}
