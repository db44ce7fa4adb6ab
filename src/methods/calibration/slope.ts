// A shift that is linear in the approximate mean, which is a case of equation 7. One shift for all data sets is right
// only if that mean moves one for one with the parameter. If it moves k times as far, the sd is off by about that factor.
import { solveSquare } from "../../stats/linear/square-system.js";
import { pick, rowsFrom } from "../../stats/numerics/rows.js";
import { effectiveSize, equalWeights, weightedMeanAndSd, weightedMoments } from "../../stats/samples/weighted.js";
import type { Replicate } from "./replicates.js";
import type { Weighting } from "./weights.js";

/** The usual rule of ten to twenty cases for each coefficient of a regression. */
export const SETS_PER_PARAMETER = 15;
/** The most standard error that a usable slope has, as a share of itself. */
const LOOSEST_SLOPE = 0.2;
/** A slope of this size puts the sd out by about as large a share. */
const NOTABLE_SLOPE = 0.3;

/** What the errors of a right posterior are uncorrelated with, and under which weights. */
interface Reference {
  regressor: "truth" | "mean";
  weights: Float64Array;
}

/** Under a flat prior the error is a pivot, which needs no weights. Otherwise it has mean zero given the data. */
function referenceOf({ priorMatters, faithful }: Weighting): Reference {
  return priorMatters
    ? { regressor: "mean", weights: faithful }
    : { regressor: "truth", weights: equalWeights(faithful.length) };
}

/** Row i holds the slopes of the group's parameter i in the group's approximate means. Null if the sets cannot tell. */
function slopesOf(replicates: Replicate[], { regressor, weights }: Reference, group: number[]): number[][] | null {
  const size = group.length;
  const sets = effectiveSize(weights);
  if (Math.round(sets) < SETS_PER_PARAMETER * size) return null;
  const rows = replicates.map((each) => [each[regressor], each.mean, each.truth].flatMap((x) => [...pick(x, group)]));
  const { covariance } = weightedMoments(rowsFrom(rows), weights);
  const entry = (a: number, b: number): number => covariance[3 * size * a + b];
  // Each equation is scaled, so that units do not choose the pivots.
  const withRegressors = (column: number): number[] => group.map((_, a) => entry(a, column) / Math.sqrt(entry(a, a)));
  const byMean = group.map((_, b) => withRegressors(size + b));
  const slopes = group.map((_, i) => {
    const row = withRegressors(2 * size + i);
    solveSquare(
      group.flatMap((_a, a) => byMean.map((column) => column[a])),
      row,
    );
    return row;
  });
  const isKnown = slopes.every((row, i) => {
    const truth = 2 * size + i;
    const errors = Float64Array.from(rows, (x) => row.reduce((rest, slope, b) => rest - slope * x[size + b], x[truth]));
    return weightedMeanAndSd(errors, weights).sd < LOOSEST_SLOPE * Math.sqrt(sets * entry(truth, truth));
  });
  return isKnown ? slopes : null;
}

/** Moves each set's mean along the slopes. The `observed` mean is the fixed point, so its correction keeps its form. */
export function followSlopes(
  replicates: Replicate[],
  weighting: Weighting,
  groups: number[][],
  observed: Float64Array,
): Replicate[] {
  const moved = replicates.map((each) => ({ ...each, mean: each.mean.slice() }));
  for (const group of groups) {
    slopesOf(replicates, referenceOf(weighting), group)?.forEach((row, i) => {
      replicates.forEach(({ mean }, m) => {
        const gaps = group.map((j, b) => row[b] * (mean[j] - observed[j]));
        moved[m].mean[group[i]] = gaps.reduce((total, gap) => total + gap, observed[group[i]]);
      });
    });
  }
  return moved;
}

/** Whether parameter j's error has a slope that is large, and beyond three standard errors. */
export function hasSlope(replicates: Replicate[], weighting: Weighting, j: number): boolean {
  const { regressor, weights } = referenceOf(weighting);
  const pairs = replicates.map((each) => [each[regressor][j], each.truth[j] - each.mean[j]]);
  const { covariance } = weightedMoments(rowsFrom(pairs), weights);
  const slope = covariance[1] / covariance[0];
  const variance = (covariance[3] / covariance[0] - slope ** 2) / Math.max(effectiveSize(weights) - 2, 1);
  return slope ** 2 > Math.max(9 * variance, NOTABLE_SLOPE ** 2);
}
