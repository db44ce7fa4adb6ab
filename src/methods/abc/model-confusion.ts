// How often each model's own simulations would be credited to each of the models.
import { orderStatistic } from "../../stats/numerics/numeric.js";
import { type Rows, indicesWhere, joinRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import { maximum, sum } from "../../stats/samples/describe.js";
import { type Metric, distancesUnder, offsetsUnder } from "../../techniques/distances/distance.js";

export interface Confusion {
  /** A row for each true model: the share of its simulations that each model won. */
  matrix: number[][];
  /** How many of each model's were tested. */
  tested: number[];
  neighbours: number;
}

/** Gives each share of the matrix a standard error of at most 0.035. */
const MOST_TESTED = 200;
/** Each test is compared with every row, so these are limited, in number and in values. */
const MOST_ROWS = 15_000;
const MOST_VALUES = 200_000;

/**
 * Leave-one-out: each tested simulation stands in for the data, and its nearest among the others vote, each for its
 * own model and under equal prior probabilities. Each model's rows must be in no particular order.
 */
export function confusionOf(samples: readonly Rows[], metric: Metric, acceptedShare: number): Confusion {
  const width = metric.projection?.matrix.count ?? metric.observed.length;
  const most = Math.max(MOST_TESTED, Math.min(MOST_ROWS, MOST_VALUES / width) / samples.length);
  const points = samples.map((rows) =>
    offsetsUnder(metric, sliceRows(rows, 0, Math.min(rows.count, Math.floor(most)))),
  );
  const total = sum(points.map(({ count }) => count));
  const neighbours = Math.max(1, Math.min(Math.max(20, Math.round(acceptedShare * total)), Math.floor(total / 10)));
  const plain = { scales: new Float64Array(width).fill(1), isManhattan: metric.isManhattan ?? false };
  const all = joinRows(points);
  const owners = points.flatMap(({ count }, model) => new Array<number>(count).fill(model));
  const tested = points.map(({ count }) => Math.min(count, MOST_TESTED));
  const matrix = points.map((_, model) => {
    const wins = points.map(() => 0);
    const first = owners.indexOf(model);
    for (let row = first; row < first + tested[model]; row++) {
      const distances = distancesUnder({ ...plain, observed: rowOf(all, row) }, all);
      distances[row] = Infinity;
      const cut = orderStatistic(distances, neighbours - 1);
      const counts = points.map(() => 0);
      for (let i = 0; i < total; i++) if (distances[i] <= cut) counts[owners[i]]++;
      const votes = counts.map((count, k) => count / Math.max(points[k].count, 1));
      const winners = indicesWhere(votes.length, (k) => votes[k] === maximum(votes));
      for (const winner of winners) wins[winner] += 1 / winners.length;
    }
    return wins.map((count) => count / Math.max(tested[model], 1));
  });
  return { matrix, tested, neighbours };
}
