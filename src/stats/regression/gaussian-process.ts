// Gaussian-process regression with a squared exponential covariance and a convex quadratic mean: equations 41 to 44 of
// Gutmann and Corander. Inputs and values should be of order one.
import { diagonalOf, dot, regularFactor, solveFactored } from "../linear/linalg.js";
import { Kernel } from "../numerics/kernel.js";
import { type Rows, asRows, columnsOf, joinRows, joinValues, makeRows, mapRows, rowOf } from "../numerics/rows.js";
import { LOG_2PI } from "../numerics/special.js";

interface ProcessExports {
  extend(
    points: number,
    size: number,
    first: number,
    count: number,
    signal: number,
    noise: number,
    factor: number,
    white: number,
  ): void;
  predict(
    queries: number,
    queryCount: number,
    points: number,
    count: number,
    size: number,
    signal: number,
    factor: number,
    white: number,
    means: number,
    variances: number,
  ): void;
  invert(points: number, count: number, size: number, signal: number, noise: number, out: number): void;
  multiply(matrix: number, count: number, vectors: number, vectorCount: number, out: number): void;
  leaveOneOutGradient(
    points: number,
    count: number,
    size: number,
    signal: number,
    noise: number,
    inverse: number,
    alpha: number,
    out: number,
  ): void;
}

const kernel: Kernel<ProcessExports> = new Kernel("process");

export interface Covariance {
  lengths: Float64Array;
  /** Variances. */
  signal: number;
  noise: number;
}

export interface Hyperparameters extends Covariance {
  /** The mean's constant, then its slopes, then the coefficients of the squares. */
  trend: Float64Array;
}

/** Plain data. */
export interface Process extends Hyperparameters {
  /** Divided by the length scales. */
  points: Rows;
  /** The packed Cholesky factor L of their covariance, and L⁻¹ times their residuals. */
  factor: Float64Array;
  white: Float64Array;
}

export interface Predictions {
  means: Float64Array;
  /** Without the noise. */
  variances: Float64Array;
}

function scaled({ values, count, width }: Rows, lengths: Float64Array): Rows {
  return { values: values.map((value, at) => value / lengths[at % width]), count, width };
}

function trendAt(trend: Float64Array, { values, width }: Rows, row: number): number {
  let total = trend[0];
  for (let j = 0; j < width; j++)
    total += values[row * width + j] * (trend[1 + j] + trend[1 + width + j] * values[row * width + j]);
  return total;
}

export function emptyProcess(hyperparameters: Hyperparameters): Process {
  const points = makeRows(0, hyperparameters.lengths.length);
  return { ...hyperparameters, points, factor: new Float64Array(0), white: new Float64Array(0) };
}

/** The process that has also seen these values. Each costs one triangular solve. */
export function withPoints(process: Process, inputs: Rows, values: Float64Array): Process {
  const points = joinRows([process.points, scaled(inputs, process.lengths)]);
  const { count, width } = points;
  const residuals = values.map((value, i) => value - trendAt(process.trend, inputs, i));
  const packed = (count * (count + 1)) / 2;
  return kernel.call((exports, heap) => {
    const [factor, white] = [heap.room(packed), heap.put(joinValues([process.white, residuals]))];
    heap.view(factor, packed).set(process.factor);
    exports.extend(
      heap.put(points.values),
      width,
      process.points.count,
      count,
      process.signal,
      process.noise,
      factor,
      white,
    );
    return { ...process, points, factor: heap.take(factor, packed), white: heap.take(white, count) };
  });
}

export function predictAt({ points, lengths, signal, factor, white, trend }: Process, inputs: Rows): Predictions {
  const { count } = inputs;
  return kernel.call((exports, heap) => {
    const [means, variances, queries] = [heap.room(count), heap.room(count), heap.put(scaled(inputs, lengths).values)];
    exports.predict(
      queries,
      count,
      heap.put(points.values),
      points.count,
      points.width,
      signal,
      heap.put(factor),
      heap.put(white),
      means,
      variances,
    );
    return {
      means: heap.take(means, count).map((value, i) => value + trendAt(trend, inputs, i)),
      variances: heap.take(variances, count),
    };
  });
}

export interface LeaveOneOut {
  /** The sum of each value's log density given the others, less the ridge penalty on the trend. */
  logProbability: number;
  /** In the logs of the length scales, the signal and the noise. */
  gradient: Float64Array;
  /** The one that maximises it. */
  trend: Float64Array;
  /** Each value less its prediction from the others. */
  errors: Float64Array;
}

/** Leaving one out says little about a smooth trend, so its coefficients have this prior variance. */
const TREND_VARIANCE = 1;

/** Ridge regression with no negative coefficient among the last `squares`: the most negative is dropped until none is left. */
function convexFit(columns: Float64Array[], target: Float64Array, squares: number): Float64Array {
  const out = new Float64Array(columns.length);
  for (let used = [...columns.keys()]; ;) {
    const normal = Float64Array.from(
      used.flatMap((a) => used.map((b) => dot(columns[a], columns[b]) + Number(a === b) / TREND_VARIANCE)),
    );
    const solved = solveFactored(
      regularFactor(
        normal,
        used.map(() => 1),
      ),
      used.map((a) => dot(columns[a], target)),
    );
    const least = Math.min(...solved.filter((_, i) => used[i] >= columns.length - squares));
    if (least < 0) {
      used = used.filter((a, i) => a < columns.length - squares || solved[i] !== least);
      continue;
    }
    used.forEach((a, i) => (out[a] = solved[i]));
    return out;
  }
}

/** Section 5.4.2 of Rasmussen and Williams, "Gaussian processes for machine learning", with the trend profiled out. */
export function leaveOneOut(inputs: Rows, values: Float64Array, { lengths, signal, noise }: Covariance): LeaveOneOut {
  const { count, width } = inputs;
  const basis = columnsOf(mapRows(inputs, 2 * width + 1, (row) => [1, ...row, ...row.map((x) => x * x)]));
  return kernel.call((exports, heap) => {
    const [points, inverse] = [heap.put(scaled(inputs, lengths).values), heap.room(count * count)];
    exports.invert(points, count, width, signal, noise, inverse);
    const roots = diagonalOf(heap.view(inverse, count * count)).map(Math.sqrt);
    const products = heap.room(count * (basis.length + 1));
    exports.multiply(inverse, count, heap.put(joinValues([values, ...basis])), basis.length + 1, products);
    const solved = asRows(heap.take(products, count * (basis.length + 1)), count);
    const [target, ...columns] = [values, ...basis].map((_, k) => rowOf(solved, k).map((value, i) => value / roots[i]));
    const trend = convexFit(columns, target, width);
    const standardised = target.map((value, i) =>
      columns.reduce((rest, column, k) => rest - trend[k] * column[i], value),
    );
    const gradient = heap.room(width + 2);
    const alpha = heap.put(standardised.map((value, i) => value * roots[i]));
    exports.leaveOneOutGradient(points, count, width, signal, noise, inverse, alpha, gradient);
    const logDensities = standardised.reduce((total, z, i) => total + Math.log(roots[i]) - 0.5 * (z * z + LOG_2PI), 0);
    return {
      logProbability: logDensities - (0.5 * dot(trend, trend)) / TREND_VARIANCE,
      gradient: heap.take(gradient, width + 2),
      trend,
      errors: standardised.map((z, i) => z / roots[i]),
    };
  });
}
