// Fits each distance on summaries to a pilot of simulations.
import type { Observed } from "../../method-runtime/observe.js";
import { JobError } from "../../platform/errors.js";
import { counted, quoted } from "../../platform/phrases.js";
import type { Predictive } from "../../samplers/predictive.js";
import { whitenRows } from "../../stats/linear/frame.js";
import { dot, invertLower, regularFactor } from "../../stats/linear/linalg.js";
import { cholesky, sampleMoments, sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf, mapRows, rowsFrom } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { MOST_REGRESSORS, RidgeDesign, predictions } from "../../stats/regression/ridge.js";
import { normalScores } from "../../stats/samples/convergence.js";
import { median, quantileOfSorted, sd } from "../../stats/samples/describe.js";
import { equalWeights } from "../../stats/samples/weighted.js";
import {
  type DistanceOptions,
  type Metric,
  type Projection,
  type SummaryDistance,
  fitMetric,
  isOnSamples,
  offsetsUnder,
  powersOf,
  unscaledMetric,
} from "./distance.js";

/** The simulations that are worth spending on the fit. Zero for a distance with nothing to fit. */
export function pilotSize(options: DistanceOptions): number {
  if (isOnSamples(options) || options.name === "euclidean" || "covariance" in options) return 0;
  return options.name === "learned" ? 10_000 : 2000;
}

/**
 * Which of a table's rows, given in random order, fit the distance, and which compete under it. A regression flatters
 * the rows that it was fitted to, so those of a learned distance do not compete.
 */
export function splitForFitting(options: SummaryDistance, rows: number[]): { fitting: number[]; competing: number[] } {
  if (options.name !== "learned") return { fitting: rows.slice(0, 100_000), competing: rows };
  const count = Math.min(pilotSize(options), Math.ceil(rows.length / 3));
  return { fitting: rows.slice(0, count), competing: rows.slice(count) };
}

function degreeOf(options: SummaryDistance, summaries: number): number {
  return options.name === "learned" ? (options.degree ?? (summaries > 100 ? 1 : 2)) : 1;
}

function factorOf(covariance: readonly number[][]): Float64Array | null {
  const isSymmetric = covariance.every(
    (row, i) =>
      row.length === covariance.length &&
      row.every((value, j) => Math.abs(value - covariance[j][i]) <= 1e-8 * Math.sqrt(row[i] * covariance[j][j])),
  );
  return isSymmetric ? cholesky(covariance.flat()) : null;
}

/** Why the distance cannot be used on `count` summaries, or null if it can. The count is null where it is not yet known. */
export function misfit(options: SummaryDistance, count: number | null): string | null {
  if (options.name === "mahalanobis" && options.covariance) {
    if (!factorOf(options.covariance)) return "Give its covariance as a symmetric, positive definite matrix.";
    const size = options.covariance.length;
    return size === (count ?? size)
      ? null
      : `Its covariance has ${counted(size, "row")}. Give ${count}, one for each summary.`;
  }
  if (count === null) return null;
  const most = Math.floor(MOST_REGRESSORS / degreeOf(options, count));
  if (count <= most || (options.name !== "learned" && options.name !== "mahalanobis")) return null;
  return `The distance ${quoted(options.name)} can be fitted to at most ${counted(most, "summary", "summaries")}, and there are ${count}. Use fewer, or the distance "scaled".`;
}

function inverseOf(factor: Float64Array): Projection {
  const low = new Float64Array(Math.sqrt(factor.length)).fill(-Infinity);
  return { degree: 1, centre: low.map(() => 0), low, high: low.map(Math.abs), matrix: invertLower(factor) };
}

/** The Cholesky factor of the offsets' covariance. Wild rows are pulled in first, or a few would decide every correlation. */
function tamedFactor(offsets: Rows): Float64Array {
  const { count, width } = offsets;
  const centre = columnsOf(offsets).map(median);
  const reach = 4 * Math.sqrt(width);
  const tamed = mapRows(offsets, width, (row) => {
    const gap = row.map((value, j) => value - centre[j]);
    const norm = Math.sqrt(dot(gap, gap));
    return gap.map((value) => (norm < Infinity ? value * Math.min(1, reach / norm) : 0));
  });
  // Shrinking the correlations keeps repeated summaries, or too few rows, from making one direction count without limit.
  const kept = 1 - Math.max(1e-6, (width / (count + width)) ** 2);
  const covariance = sampleMoments(tamed).covariance.map((value, at) =>
    at % (width + 1) === 0 ? value : kept * value,
  );
  return regularFactor(covariance, new Float64Array(width).fill(1));
}

/**
 * Fearnhead and Prangle's semi-automatic summaries: one regression for each parameter, in units of its residual sd.
 * The response is the parameter's normal score, so that neither its scale nor a long tail matters. `withSquares`
 * adds one for the score's square, in so far as the first fails, which sees a parameter that is known only up to its sign.
 */
function regression(offsets: Rows, thetas: Rows, degree: number, withSquares: boolean = false): Projection {
  const columns = columnsOf(offsets).map(sorted);
  const low = Float64Array.from(columns, (column) => Math.max(Math.min(quantileOfSorted(column, 0.002), 0) - 1, -1e30));
  const high = Float64Array.from(columns, (column) => Math.min(Math.max(quantileOfSorted(column, 0.998), 0) + 1, 1e30));
  const centre = Float64Array.from(columns, (column, j) => clamp(quantileOfSorted(column, 0.5), low[j], high[j]));
  const powers = powersOf(offsets, { degree, centre, low, high });
  const design = new RidgeDesign(powers, equalWeights(offsets.count));
  const regress = (response: Float64Array): { slopes: Float64Array; residual: number } => {
    const fit = design.fit(response, true);
    const residual = Math.max(sd(predictions(fit, powers).map((value, i) => value - response[i])), 1e-3);
    return { slopes: fit.slopes.map((slope) => slope / residual), residual };
  };
  const slopes = columnsOf(thetas).flatMap((column) => {
    const scores = normalScores(column);
    const first = regress(scores);
    if (!withSquares) return [first.slopes];
    return [
      first.slopes,
      regress(scores.map((score) => score ** 2)).slopes.map((slope) => slope * first.residual ** 2),
    ];
  });
  return { degree, centre, low, high, matrix: rowsFrom(slopes) };
}

/** All the scaled summaries together add about this to a squared distance, beside 1 or more for each parameter that is learned. */
const REST = 0.1;
/** Beyond these, the squares and then the regression itself cost more than most simulations. */
const MOST_SQUARED = 40;
const MOST_BLENDED = 200;
/** The usual rule of ten cases for each coefficient of a regression. */
const ROWS_PER_TERM = 10;

/**
 * The learned distance, with a little of the `scaled` one. A regression counts for as much as it predicts, so where it finds
 * nothing the scaled distance is left, and no summary is ever ignored. With no more summaries than parameters there is
 * nothing to reduce.
 */
export function blendedMetric(scaled: Metric, { thetas, summaries }: Predictive): Metric {
  const { count, width } = summaries;
  const degree = width <= MOST_SQUARED && count >= 2 * ROWS_PER_TERM * width ? 2 : 1;
  if (width <= thetas.width || width > MOST_BLENDED || count < ROWS_PER_TERM * width) return scaled;
  const offsets = offsetsUnder(scaled, summaries);
  // Squares of whitened offsets measure the scatter in directions that the parameters do not move.
  const frame = { centre: new Float64Array(width), factor: tamedFactor(offsets) };
  const projection = regression(whitenRows(frame, offsets), thetas, degree, true);
  if (!projection.matrix.values.every(Number.isFinite)) return scaled;
  return { ...scaled, projection, blend: { frame, rest: Math.sqrt(REST / width) } };
}

/**
 * After Schälte, Alamoudi and Hasenauer: a summary that the simulations keep missing has its miss added to its scale,
 * unless over a third are missed, which says that the pilot is still far from the data.
 */
function discountMisses(metric: Metric, summaries: Rows): Metric {
  const misses = columnsOf(offsetsUnder(metric, summaries)).map((column) => 1.4826 * median(column.map(Math.abs)));
  const areFew = 3 * misses.filter((miss) => miss > 2).length <= misses.length;
  const scales = metric.scales.map((scale, j) => (areFew ? scale * (1 + misses[j]) : scale));
  return { ...metric, scales, isManhattan: true };
}

export function learnMetric(
  options: SummaryDistance,
  observed: Observed,
  { thetas, summaries }: Predictive,
  previous?: Metric,
): Metric {
  const reason = misfit(options, observed.values.length);
  if (reason) throw new JobError("distance-misfit", `The distance does not suit the summaries. ${reason}`);
  if (options.name === "euclidean") return unscaledMetric(observed);
  if (options.name === "mahalanobis" && options.covariance) {
    const factor = factorOf(options.covariance) as Float64Array;
    const scales = Float64Array.from(options.covariance, (row, j) => Math.sqrt(row[j]));
    const projection = inverseOf(factor.map((value, at) => value / scales[Math.floor(at / scales.length)]));
    return { observed: observed.values, scales, projection };
  }
  const metric = fitMetric(observed, summaries, previous);
  switch (options.name) {
    case "scaled": {
      if (options.spread !== "sd") return metric;
      const sds = columnsOf(offsetsUnder(metric, summaries)).map(sd);
      return {
        ...metric,
        scales: metric.scales.map((scale, j) => (sds[j] > 1e-9 && sds[j] < Infinity ? scale * sds[j] : scale)),
      };
    }
    case "robust":
      return discountMisses(metric, summaries);
    case "mahalanobis":
      return { ...metric, projection: inverseOf(tamedFactor(offsetsUnder(metric, summaries))) };
    case "learned":
      return {
        ...metric,
        projection: regression(offsetsUnder(metric, summaries), thetas, degreeOf(options, summaries.width)),
      };
  }
}
