// Evaluations of two sets of independent rows whose mean is exactly 1/2 when both come from one distribution.
import { type Rows, columnsOf, joinRows } from "../../../stats/numerics/rows.js";
import type { Random } from "../../../stats/random/random.js";
import { orderOf } from "../../../stats/samples/describe.js";

export type TwoSampleName = "classification" | "permutation";

/** In a set. A fold needs two rows for a variance. */
export const FEWEST_ROWS = 4;

/** The mean and variance of each column over some rows. */
function fitClass({ values, width }: Rows, rows: Int32Array): { means: Float64Array; variances: Float64Array } {
  const [means, variances] = [new Float64Array(width), new Float64Array(width)];
  for (let j = 0; j < width; j++) {
    for (let i = 0; i < rows.length; i++) means[j] += values[rows[i] * width + j];
    means[j] /= rows.length;
    for (let i = 0; i < rows.length; i++) variances[j] += (values[rows[i] * width + j] - means[j]) ** 2 / rows.length;
  }
  return { means, variances };
}

/** The balanced accuracy of Gaussian naive Bayes on rows that it was not fitted to, over two random folds. */
function classify(first: Rows, second: Rows, random: Random): number {
  const sets = [first, second];
  const folds = sets.map(({ count }) => {
    const order = random.permutation(count);
    return [order.subarray(0, count >> 1), order.subarray(count >> 1)];
  });
  let accuracy = 0;
  for (const fold of [0, 1]) {
    const [a, b] = sets.map((set, c) => fitClass(set, folds[c][1 - fold]));
    let bias = 0;
    for (let j = 0; j < first.width; j++) {
      // The floor keeps a column that is constant in one class, or in both, from dividing by zero.
      const floor = 1e-3 * (a.variances[j] + b.variances[j] + (a.means[j] - b.means[j]) ** 2) || 1;
      bias += Math.log((b.variances[j] += floor) / (a.variances[j] += floor));
    }
    sets.forEach(({ values, width }, c) => {
      const rows = folds[c][fold];
      for (let i = 0; i < rows.length; i++) {
        let forFirst = bias;
        for (let j = 0; j < width; j++) {
          const value = values[rows[i] * width + j];
          forFirst += (value - b.means[j]) ** 2 / b.variances[j] - (value - a.means[j]) ** 2 / a.variances[j];
        }
        accuracy += (1 + (1 - 2 * c) * Math.sign(forFirst)) / (8 * rows.length);
      }
    });
  }
  return accuracy;
}

/** The estimate is unbiased with any number, and its noise is averaged over many simulations. */
const PERMUTATIONS = 4;

/** The Cramér-von Mises statistic of one column, up to a factor. A row's step is the other set's size, negative in the second set. */
function cramerVonMises(values: Float64Array, order: Uint32Array, steps: Int32Array): number {
  let total = 0;
  for (let i = 0, gap = 0; i + 1 < order.length; i++) {
    gap += steps[order[i]];
    if (values[order[i]] !== values[order[i + 1]]) total += gap * gap;
  }
  return total;
}

function shuffle(values: Int32Array, random: Random): void {
  const draws = random.sample("uniform", values.length, 0);
  for (let i = 1; i < values.length; i++) {
    const j = Math.floor(draws[i] * (i + 1));
    const moved = values[i];
    values[i] = values[j];
    values[j] = moved;
  }
}

/** An unbiased estimate of the permutation mid-p-value of that statistic, summed over the columns. */
function permute(first: Rows, second: Rows, random: Random): number {
  const columns = columnsOf(joinRows([first, second])).map((values) => ({ values, order: orderOf(values) }));
  const steps = new Int32Array(first.count + second.count).fill(second.count).fill(-first.count, first.count);
  const statistic = (): number =>
    columns.reduce((total, { values, order }) => total + cramerVonMises(values, order, steps), 0);
  const actual = statistic();
  let share = 0;
  for (let k = 0; k < PERMUTATIONS; k++) {
    shuffle(steps, random);
    share += (1 + Math.sign(statistic() - actual)) / (2 * PERMUTATIONS);
  }
  return share;
}

/** NaN if a set has too few rows. */
export function compareSamples(name: TwoSampleName, first: Rows, second: Rows, random: Random): number {
  if (Math.min(first.count, second.count) < FEWEST_ROWS) return NaN;
  return name === "classification" ? classify(first, second, random) : permute(first, second, random);
}
