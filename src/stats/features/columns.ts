// Features of each column of a data set, and of pairs of columns, that need no simulations to define them. Among them are
// the sufficient statistics of the usual models of independent rows, regressions, autoregressions and groups.
import { type ColumnLayout, type Layout, cellsOf } from "../cells/layout.js";
import { dot } from "../linear/linalg.js";
import { removeAlong } from "../linear/vectors.js";
import { logOf } from "../numerics/numeric.js";
import { indicesWhere } from "../numerics/rows.js";
import { mean, median, minimum, robustSpread } from "../samples/describe.js";
import {
  addDistribution,
  addGroups,
  addLags,
  addMoments,
  addOctaves,
  addProjections,
  addSquares,
  knotsOf,
  laggedProduct,
  safeLog,
} from "./statistics.js";

/** Where the observed values of a column lie. */
export interface ColumnFrame {
  centre: number;
  spread: number;
  knots: Float64Array;
  /** What is added before a logarithm is taken. Null if the column has negative values. */
  shift: number | null;
}

const LAGS: readonly number[] = [1, 2, 3, 4, 5, 6, 7, 8, 10, 12];
/** More columns than this get only their means and spreads, which keeps the features to several hundred. */
const MOST_DETAILED = 4;
const ENDS = 4;
const MOST_PAIRED = 12;
const MOST_COLUMNS = 100;

export function frameOf(observed: Float64Array): ColumnFrame {
  const centre = median(observed);
  const spread = robustSpread(observed) || Math.abs(centre) || 1;
  const least = minimum(observed.filter((y) => y > 0));
  const shift = observed.every(Number.isInteger) ? 0.5 : minimum(observed) > 0 ? 0 : Math.min(least, spread) / 2;
  return {
    centre,
    spread,
    knots: knotsOf(observed.map((y) => (y - centre) / spread)),
    shift: minimum(observed) < 0 ? null : shift,
  };
}

/** Where each group's cells end in a column. Empty unless there are several. */
export function groupEnds({ groups }: Layout, { rows }: ColumnLayout): number[] {
  const ends = indicesWhere(rows.length, (i) => groups[rows[i]] !== groups[rows[i + 1]]).map((i) => i + 1);
  return ends.length > 1 ? ends : [];
}

/** Adds the least-squares fit on the covariates, and leaves its residuals in `x`. */
function addRegression(out: number[], x: Float64Array, { basis, linear }: ColumnLayout): void {
  addSquares(out, x);
  for (let k = 0; k < linear; k++) out.push(removeAlong(x, basis[k]));
  addSquares(out, x);
  let rest = dot(x, x);
  for (let k = linear; k < basis.length; k++) {
    const along = dot(x, basis[k]);
    out.push(along);
    rest -= along * along;
  }
  out.push(safeLog(Math.max(rest, 0)));
}

export interface ColumnPlan {
  column: ColumnLayout;
  frame: ColumnFrame;
  ends: number[];
  /** Empty for rows that are known to be independent. */
  lags: number[];
}

export function planColumn(layout: Layout, column: ColumnLayout, frame: ColumnFrame): ColumnPlan {
  const lags = layout.independent ? [] : LAGS.filter((lag) => 3 * lag < column.rows.length);
  return { column, frame, ends: groupEnds(layout, column), lags };
}

/** The shape of residuals: their tails, how their size follows the covariates and the rows before, and their groups. */
export function addResiduals(out: number[], residuals: Float64Array, { column, ends, lags }: ColumnPlan): void {
  const { length } = residuals;
  const unit = Math.sqrt(dot(residuals, residuals) / length) + 1e-30;
  const [bounded, sizes] = [new Float64Array(length), new Float64Array(length)];
  for (let i = 0; i < length; i++) {
    const z = residuals[i] / unit;
    bounded[i] = z / (1 + 0.25 * z * z);
    sizes[i] = Math.abs(z);
  }
  const size = mean(sizes);
  for (let i = 0; i < length; i++) sizes[i] -= size;
  out.push(size, safeLog(size * unit), dot(bounded, bounded) / length);
  addProjections(out, bounded, column.basis.slice(0, column.linear + 2));
  addProjections(out, sizes, column.basis.slice(1, column.linear + 4));
  if (ends.length > 0) addGroups(out, residuals, ends);
  if (lags.length === 0) return;
  addLags(out, bounded, lags.slice(0, 2), false);
  addLags(out, sizes, lags.slice(0, 4), false);
  out.push(laggedProduct(sizes, bounded, 1), laggedProduct(bounded, sizes, 1));
  addOctaves(out, sizes, Math.min(7, Math.floor(Math.log2(length)) - 2));
}

/** Larger values would have no finite fourth power. */
const LARGEST = 1e30;

function largestSize(x: Float64Array): number {
  let largest = 0;
  for (let i = 0; i < x.length; i++) largest = Math.max(largest, Math.abs(x[i]));
  return largest;
}

/** A series that exploded is scaled down whole, which keeps its shape. */
function standardValues(y: Float64Array, { centre, spread }: ColumnFrame): Float64Array {
  const x = new Float64Array(y.length);
  const factor = Math.min(1 / spread, LARGEST / largestSize(y));
  for (let i = 0; i < y.length; i++) x[i] = (y[i] - centre) * factor;
  return x;
}

/** An autoregression's likelihood holds the products of the values at each end, which lagged products leave out. */
function addEnds(out: number[], x: Float64Array): void {
  x.forEach((value, i) => {
    out.push(value);
    for (let k = 0; k <= i; k++) out.push(value * x[k]);
  });
}

export function addColumn(out: number[], y: Float64Array, plan: ColumnPlan): void {
  const { column, frame, lags } = plan;
  const x = standardValues(y, frame);
  addDistribution(out, x, frame.knots);
  addMoments(out, x);
  const size = Math.log1p(largestSize(y) / frame.spread);
  out.push(size, Math.log1p(size));
  if (lags.length > 0) {
    addEnds(out, x.subarray(0, ENDS));
    addEnds(out, x.subarray(-ENDS));
    const steps = x.subarray(1).map((value, i) => value - x[i]);
    addSquares(out, steps);
    addMoments(out, steps);
    addLags(out, steps, lags.slice(0, 3), true);
  }
  addRegression(out, x, column);
  addLags(out, x, lags, true);
  addResiduals(out, x, plan);
  if (lags.length > 0) addOctaves(out, x, Math.min(8, Math.floor(Math.log2(column.rows.length)) - 1));
  if (frame.shift === null) return;
  for (let i = 0; i < y.length; i++) x[i] = Math.max((y[i] + frame.shift) / (frame.centre + frame.spread), 1e-30);
  const logs = logOf(x);
  addRegression(out, logs, column);
  addLags(out, logs, lags.slice(0, 3), true);
}

/** Makes a function that adds the features of all the columns of a data set. */
export function columnFeatures(layout: Layout, plans: ColumnPlan[]): (out: number[], cells: Float64Array) => void {
  const rowCount = layout.groups.length;
  const used = plans.slice(0, MOST_COLUMNS);
  const aligned = used.map(() => new Float64Array(rowCount));
  const rowMeans = new Float64Array(rowCount);
  return (out, cells) => {
    rowMeans.fill(0);
    used.forEach((plan, j) => {
      const y = cellsOf(cells, plan.column);
      if (plans.length <= MOST_DETAILED) addColumn(out, y, plan);
      if (plans.length === 1) return;
      const x = standardValues(y, plan.frame);
      const centre = mean(x);
      plan.column.rows.forEach((row, i) => {
        aligned[j][row] = x[i] - centre;
        rowMeans[row] += x[i] / used.length;
      });
      if (plans.length > MOST_DETAILED)
        addRegression(out, x, { ...plan.column, basis: plan.column.basis.slice(0, plan.column.linear) });
    });
    if (plans.length === 1) return;
    // Columns are often repeated measures of a row's subject.
    addSquares(out, rowMeans);
    addMoments(out, rowMeans);
    aligned.slice(0, MOST_PAIRED).forEach((x, j) => {
      for (const other of aligned.slice(0, j)) {
        const product = laggedProduct(x, other, 0);
        out.push(product, product / Math.sqrt(laggedProduct(x, x, 0) * laggedProduct(other, other, 0) + 1e-60));
        if (plans.length <= MOST_DETAILED && !layout.independent)
          out.push(laggedProduct(x, other, 1), laggedProduct(other, x, 1));
      }
    });
  };
}
