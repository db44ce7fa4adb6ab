// Checks a trained estimator's posterior means on the examples that are nearest the data.
import type { Warning } from "../../platform/errors.js";
import type { Predictive } from "../../samplers/predictive.js";
import { dot } from "../../stats/linear/linalg.js";
import { mixturesAt } from "../../stats/networks/network-density.js";
import { type ColumnScale, scaled } from "../../stats/networks/network-scaling.js";
import { type Rows, columnsOf, mapRows, pickRows, rowOf, rowsFrom, sliceRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { weightsFromLogs } from "../../stats/samples/weighted.js";
import { nearest } from "../../techniques/acceptance/particles.js";
import { MOST_NEIGHBOURS, hasPattern, unusedScatterWarnings } from "../../techniques/checks/unused-scatter.js";
import { Coordinates } from "../../techniques/learning/coordinates.js";
import type { PosteriorNetwork } from "../../techniques/learning/posterior-network.js";

function neighboursOf(examples: Predictive, scales: ColumnScale[], observed: Float64Array, count: number): Predictive {
  const [all, target] = [examples.summaries, rowsFrom([observed])].map((rows) => scaled(scales, rows));
  const gaps = mapRows(all, 1, (row) => [row.reduce((total, x, j) => total + (x - target.values[j]) ** 2, 0)]);
  const rows = nearest(gaps.values, count);
  return { thetas: pickRows(examples.thetas, rows), summaries: pickRows(examples.summaries, rows) };
}

export function posteriorScatterWarnings(
  prior: Prior,
  { coordinates, summaryScales, density }: PosteriorNetwork,
  examples: Predictive,
  observed: Float64Array,
): Warning[] {
  if (!hasPattern(observed.length, prior.dimension)) return [];
  const { thetas, summaries } = neighboursOf(examples, summaryScales, observed, MOST_NEIGHBOURS);
  const mixtures = mixturesAt(density, scaled(summaryScales, summaries));
  const points = new Coordinates(prior, coordinates).pointsOf(thetas);
  const errors = mapRows(points, points.width, (point, i) =>
    point.map((x, j) => mixtures[i].reduce((rest, { logWeight, mean }) => rest - Math.exp(logWeight) * mean[j], x)),
  );
  return unusedScatterWarnings(errors, summaries, prior.names);
}

/** Each of this many neighbours weighs as many examples, so the work is its square. */
const WEIGHED = 300;

/** A ratio gives a posterior mean by weighting parameters from the prior. */
export function ratioScatterWarnings(
  prior: Prior,
  logRatios: (summaries: Float64Array, thetas: Rows) => Float64Array,
  summaryScales: ColumnScale[],
  examples: Predictive,
  observed: Float64Array,
): Warning[] {
  if (!hasPattern(observed.length, prior.dimension)) return [];
  const { thetas, summaries } = neighboursOf(examples, summaryScales, observed, WEIGHED);
  const candidates = sliceRows(examples.thetas, 0, Math.min(WEIGHED, examples.thetas.count));
  const columns = columnsOf(candidates);
  const errors = mapRows(thetas, thetas.width, (theta, i) => {
    const weights = weightsFromLogs(logRatios(rowOf(summaries, i), candidates));
    return theta.map((x, j) => x - dot(weights, columns[j]));
  });
  return unusedScatterWarnings(errors, summaries, prior.names);
}
