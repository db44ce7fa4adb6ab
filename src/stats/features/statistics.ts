// Statistics of one vector whose values are of order one. Each costs a few passes over it, and adds to a list.
import { dot } from "../linear/linalg.js";
import { sorted } from "../numerics/numeric.js";
import { mean, quantileOfSorted } from "../samples/describe.js";

const PROBABILITIES: readonly number[] = [0, 0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99, 1];
const KNOT_PROBABILITIES: readonly number[] = [
  0, 0.005, 0.02, 0.05, 0.1, 0.17, 0.25, 0.33, 0.42, 0.5, 0.58, 0.67, 0.75, 0.83, 0.9, 0.95, 0.98, 0.995, 1,
];

/** A logarithm that is finite at zero. */
export function safeLog(x: number): number {
  return Math.log(x + 1e-30);
}

/** Its log, which suits a wide range, and itself, which is what a Gaussian likelihood holds. */
export function addSquares(out: number[], x: Float64Array): void {
  const square = dot(x, x) / x.length;
  out.push(square, safeLog(square));
}

/** Where `addDistribution` cuts the range: at quantiles of the observed values, and evenly across them. */
export function knotsOf(observed: Float64Array): Float64Array {
  const ascending = sorted(observed);
  const [low, high] = [0.01, 0.99].map((p) => quantileOfSorted(ascending, p));
  const even = Array.from({ length: 7 }, (_, k) => low + ((high - low) * (k + 1)) / 8);
  const all = [...KNOT_PROBABILITIES.map((p) => ascending[Math.round(p * (ascending.length - 1))]), ...even];
  return sorted([...new Set(observed.length < 30 ? all.filter((_, k) => k % 3 === 0) : all)]);
}

export function addQuantiles(out: number[], ascending: Float64Array): void {
  for (const p of PROBABILITIES) out.push(quantileOfSorted(ascending, p));
  out.push(safeLog(quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25)));
}

/**
 * Quantiles, and the means of the ramps between neighbouring knots. Those span every function that is linear between
 * knots, so they hold nearly all that independent rows can say. The shares at the ends count censored values.
 */
export function addDistribution(out: number[], x: Float64Array, knots: Float64Array): void {
  const ascending = sorted(x);
  const { length } = x;
  addQuantiles(out, ascending);
  let i = 0;
  while (i < length && ascending[i] <= knots[0]) i++;
  out.push(i / length);
  for (let k = 1; k < knots.length; k++) {
    let total = 0;
    for (; i < length && ascending[i] < knots[k]; i++) total += ascending[i] - knots[k - 1];
    out.push((total / (knots[k] - knots[k - 1]) + length - i) / length);
  }
  out.push((length - i) / length);
}

export function addMoments(out: number[], x: Float64Array): void {
  let [size, third, fourth] = [0, 0, 0];
  for (let i = 0; i < x.length; i++) {
    const square = x[i] * x[i];
    size += Math.abs(x[i]);
    third += square * x[i];
    fourth += square * square;
  }
  out.push(size / x.length, third / x.length, fourth / x.length);
}

export function laggedProduct(x: Float64Array, y: Float64Array, lag: number): number {
  let total = 0;
  for (let i = lag; i < x.length; i++) total += x[i] * y[i - lag];
  return total / x.length;
}

/** Mean lagged products, each followed by its autocorrelation if `both`. */
export function addLags(out: number[], x: Float64Array, lags: readonly number[], both: boolean): void {
  const square = both ? laggedProduct(x, x, 0) + 1e-30 : 1;
  for (const lag of lags) {
    const product = laggedProduct(x, x, lag);
    out.push(product);
    if (both) out.push(product / square);
  }
}

/** The log energy of Haar's wavelets at each of up to `levels` scales: a spectrum in octaves. It overwrites `x`. */
export function addOctaves(out: number[], x: Float64Array, levels: number): void {
  let { length } = x;
  for (let level = 0; level < levels; level++) {
    length >>= 1;
    let energy = 0;
    for (let i = 0; i < length; i++) {
      energy += (x[2 * i] - x[2 * i + 1]) ** 2;
      x[i] = (x[2 * i] + x[2 * i + 1]) / 2;
    }
    out.push(safeLog(energy / Math.max(length, 1)));
  }
}

export function addProjections(out: number[], x: Float64Array, basis: readonly Float64Array[]): void {
  for (const unit of basis) out.push(dot(x, unit));
}

/** The spread within and between groups, and the distribution of the groups' means. `ends` closes each group. */
export function addGroups(out: number[], x: Float64Array, ends: readonly number[]): void {
  const [means, logVariances] = [new Float64Array(ends.length), new Float64Array(ends.length)];
  let within = 0;
  ends.forEach((end, g) => {
    const start = g === 0 ? 0 : ends[g - 1];
    let [total, squares] = [0, 0];
    for (let i = start; i < end; i++) total += x[i];
    means[g] = total / (end - start);
    for (let i = start; i < end; i++) squares += (x[i] - means[g]) ** 2;
    within += squares / x.length;
    logVariances[g] = Math.log(squares / (end - start) + 1e-3);
  });
  out.push(within, safeLog(within));
  for (const values of [means, logVariances]) {
    const centre = mean(values);
    out.push(centre);
    addSquares(
      out,
      values.map((value) => value - centre),
    );
  }
  addQuantiles(out, sorted(means));
}

/** Means of `count` consecutive blocks. */
export function addBlocks(out: number[], x: Float64Array, count: number): void {
  for (let block = 0; block < count; block++) {
    const [from, to] = [block, block + 1].map((k) => Math.floor((k * x.length) / count));
    let total = 0;
    for (let i = from; i < to; i++) total += x[i];
    out.push(total / (to - from));
  }
}
