// Whether the rows of simulated data sets depend on each other, once the parameters' effect is taken out.
import { laggedProduct } from "../features/statistics.js";
import { type Rows, rowOf } from "../numerics/rows.js";
import { mean, sd, sum } from "../samples/describe.js";
import { type Layout, cellsOf } from "./layout.js";

const LAGS: readonly number[] = [1, 2, 3, 4, 7, 12];
/** Shorter columns say too little, and are taken to be dependent. */
const FEWEST_ROWS = 20;
const MOST_COLUMNS = 4;
/** Of simulations times cells. */
const MOST_VALUES = 6e5;

/** Centred, and of unit mean square. */
function normalised(x: Float64Array): Float64Array {
  const [centre, spread] = [mean(x), sd(x) || 1];
  return x.map((value) => (value - centre) / spread);
}

/** Each is about standard normal if the rows are independent. */
function scoresOf(layout: Layout, residuals: Float64Array): number[] {
  const columns = layout.columns.slice(0, MOST_COLUMNS).map((column) => {
    const bounded = normalised(cellsOf(residuals, column)).map((z) => z / Math.sqrt(1 + 0.25 * z * z));
    return [normalised(bounded), normalised(bounded.map(Math.abs))];
  });
  const score = (x: Float64Array, y: Float64Array, lag: number): number =>
    x.length === y.length ? Math.sqrt(x.length) * (laggedProduct(x, y, lag) + Number(x === y) / x.length) : 0;
  return columns.flatMap(([values, sizes]) => [
    ...LAGS.flatMap((lag) => [score(values, values, lag), score(sizes, sizes, lag)]),
    score(sizes, values, 1),
    ...columns.map(([other]) => score(values, other, 1)),
  ]);
}

/** `withOffset` also looks for an effect that all the rows of a data set share. */
export function rowsAreIndependent(layout: Layout, residuals: Rows, withOffset: boolean): boolean {
  if (layout.columns.some(({ rows }) => rows.length < FEWEST_ROWS)) return false;
  const count = Math.min(residuals.count, 1000, Math.max(100, Math.floor(MOST_VALUES / residuals.width)));
  const sets = Array.from({ length: count }, (_, i) => rowOf(residuals, i));
  const scores = sets.map((set) => scoresOf(layout, set));
  const chance = 4 / Math.sqrt(count);
  // A dependence whose sign varies with the parameters shows in the spread of a score, and not in its mean.
  const isPlain = scores[0].every((_, k) => {
    const column = scores.map((row) => row[k]);
    return Math.abs(mean(column)) < 0.05 + chance && sd(column) < 1.05 + chance;
  });
  if (!isPlain || !withOffset) return isPlain;
  const totals = sets.map((set) => sum(set) ** 2);
  return mean(totals) < (1.2 + 2 * chance) * mean(sets.map((set) => sum(set.map((value) => value * value))));
}
