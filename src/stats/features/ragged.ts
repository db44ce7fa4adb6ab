// Features of a table whose number of rows varies: that number, and pooled statistics of each column.
import { sorted } from "../numerics/numeric.js";
import { type Rows, asRows, columnsOf } from "../numerics/rows.js";
import { mean } from "../samples/describe.js";
import { frameOf } from "./columns.js";
import { addLags, addMoments, addQuantiles, addSquares, laggedProduct } from "./statistics.js";

/** Makes a function of a row-major table with the columns of `observed`. A statistic that has no value is zero. */
export function raggedFeatures(observed: Rows): (table: Float64Array) => number[] {
  const frames = columnsOf(observed).map(frameOf);
  return (table) => {
    const rows = asRows(table, observed.width);
    const out = [rows.count, Math.log(rows.count + 0.5)];
    const columns = columnsOf(rows).map((y, j) => y.map((value) => (value - frames[j].centre) / frames[j].spread));
    columnsOf(rows).forEach((y, j) => {
      const { shift } = frames[j];
      const x = columns[j];
      const steps = x.subarray(1).map((value, i) => value - x[i]);
      out.push(mean(x), mean(y) * y.length, x[0], x[x.length - 1]);
      if (shift !== null) out.push(mean(y.map((value) => Math.log(value + shift))));
      addSquares(out, x);
      addMoments(out, x);
      addQuantiles(out, sorted(x));
      addLags(out, x, [1, 2], true);
      addSquares(out, steps);
      addLags(out, steps, [1], true);
      out.push(mean(steps.map((step) => Math.log(Math.abs(step) + 1e-9))));
      for (const other of columns.slice(Math.max(0, j - 4), j)) out.push(laggedProduct(x, other, 0));
    });
    return out.map((value) => (Number.isFinite(value) ? value : 0));
  };
}
