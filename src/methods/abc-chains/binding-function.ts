// The mean f and the covariance Σ of the summaries as smooth functions of the parameters (Cabras, Castellanos and
// Ruli, Algorithms 3 and 4). Points are in the unbounded space.
import { sampleFrame } from "../../stats/linear/frame.js";
import { dot, logDeterminant, multiplyLower, solveLower } from "../../stats/linear/linalg.js";
import { solveSquare } from "../../stats/linear/square-system.js";
import { type Linearised, newton } from "../../stats/numerics/newton.js";
import { type Rows, columnsOf, mapRows, rowOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import type { Random } from "../../stats/random/random.js";
import { type AdditiveSpline, evaluateSpline, fitAdditiveSpline } from "../../stats/regression/additive-spline.js";
import { maximum, mean, minimum, robustSpread } from "../../stats/samples/describe.js";

export interface Binding {
  /** f is of the summaries less the observed ones, in these units. */
  units: Float64Array;
  mean: AdditiveSpline;
  /** Each summary's log variance up to a constant, held within its range over the pilot. Null if it is constant. */
  variance: { logs: AdditiveSpline; low: number[]; high: number[] } | null;
  /** The Cholesky factor of the covariance of the residuals, once they are divided by their varying sds. */
  factor: Float64Array;
}

/** A point, and f there. */
export interface Bound {
  point: ArrayLike<number>;
  values: number[];
  /** log |det f′|. */
  logSlope: number;
}

export function sdsAt({ variance, units }: Omit<Binding, "factor">, point: ArrayLike<number>): number[] {
  if (!variance) return Array.from(units, () => 1);
  const { logs, low, high } = variance;
  return evaluateSpline(logs, point).values.map((value, j) => Math.exp(0.5 * clamp(value, low[j], high[j])));
}

export function fitBinding(points: Rows, summaries: Rows, observed: Float64Array, varies: boolean): Binding {
  const { width, count } = summaries;
  const units = Float64Array.from(columnsOf(summaries), (column) => robustSpread(column) || 1);
  const scaled = mapRows(summaries, width, (row) => row.map((value, j) => (value - observed[j]) / units[j]));
  const smooth = fitAdditiveSpline(points, scaled, count < 100 * width ? 3 : 5);
  const residuals = mapRows(points, width, (point, i) =>
    evaluateSpline(smooth, point).values.map((fitted, j) => rowOf(scaled, i)[j] - fitted),
  );
  const fit: Omit<Binding, "factor"> = { units, mean: smooth, variance: null };
  if (varies) {
    const floors = columnsOf(residuals).map((column) => 1e-3 * mean(column.map((value) => value * value)) + 1e-300);
    const logSquares = mapRows(residuals, width, (row) => row.map((value, j) => Math.log(value * value + floors[j])));
    const logs = fitAdditiveSpline(points, logSquares, 3);
    const fitted = columnsOf(mapRows(points, width, (point) => evaluateSpline(logs, point).values));
    fit.variance = { logs, low: fitted.map(minimum), high: fitted.map(maximum) };
  }
  const standardised = mapRows(points, width, (point, i) =>
    sdsAt(fit, point).map((sd, j) => rowOf(residuals, i)[j] / sd),
  );
  return { ...fit, factor: sampleFrame(standardised).factor };
}

export function boundAt({ mean: smooth }: Binding, point: ArrayLike<number>): Bound {
  const { values, jacobian } = evaluateSpline(smooth, point);
  return { point, values, logSlope: solveSquare(jacobian, values.slice()) };
}

/** Near a root each step doubles the digits, so a need for more means a fold of f, where the move is refused. */
const MOST_NEWTON_STEPS = 11;

/** The point where f equals `target`, by Newton's method from `start`. Null if it does not converge. */
export function invert({ mean: smooth }: Binding, target: number[], start: ArrayLike<number>): Bound | null {
  const at = (point: number[]): (Bound & Linearised) | null => {
    const { values, jacobian } = evaluateSpline(smooth, point);
    const step = values.map((value, j) => target[j] - value);
    const isSolved = step.every((gap) => Math.abs(gap) < 1e-8);
    const logSlope = solveSquare(jacobian, step);
    return Number.isFinite(logSlope) ? { point, values, logSlope, step, isSolved } : null;
  };
  const root = newton(at, Array.from(start), MOST_NEWTON_STEPS);
  return root?.isSolved ? root : null;
}

/** Draws f* from N(f, Σ) at `from`, and inverts it. */
export function drawBound(binding: Binding, from: Bound, sds: number[], random: Random): Bound | null {
  const noise = multiplyLower(
    binding.factor,
    sds.map(() => random.normal()),
  );
  return invert(
    binding,
    from.values.map((value, j) => value + sds[j] * noise[j]),
    from.point,
  );
}

/** The log density of `drawBound` at a point that it can reach (equations 3 and 4), up to a constant. */
export function logProposal({ factor }: Binding, from: Bound, sds: number[], to: Bound): number {
  const white = solveLower(
    factor,
    to.values.map((value, j) => (value - from.values[j]) / sds[j]),
  );
  const logScale = sds.reduce((total, sd) => total + Math.log(sd), logDeterminant(factor));
  return to.logSlope - logScale - 0.5 * dot(white, white);
}
