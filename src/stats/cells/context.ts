// What a cell's density may depend on besides the parameters: its row, the cells beside it, and the rows before it.
import { type Rows, fromColumns, joinColumns, makeRows, pickRows } from "../numerics/rows.js";
import { maximum, mean, minimum, sd } from "../samples/describe.js";
import { type Layout, cellsOf, standardised } from "./layout.js";
import type { CellScales } from "./scales.js";

/** Five lags, four running means, four running sizes and the sizes of two lags. */
const HISTORY = 15;
const MOST_BESIDE = 32;
const MOST_LAGGED_COLUMNS = 6;
/** Cells whose spreads differ by more than this are different quantities, and keep their own units. */
const MOST_RATIO = 12;

/** For each standardised cell, the factor that puts it in the unit that its column shares. */
export function commonUnits(layout: Layout, { spreads }: CellScales): Float64Array {
  const units = new Float64Array(spreads.length).fill(1);
  for (const column of layout.columns) {
    const own = cellsOf(spreads, column);
    const varying = own.filter((spread) => spread > 0);
    if (varying.length === 0 || (own.length < 30 && maximum(varying) > MOST_RATIO * minimum(varying))) continue;
    const usual = mean(varying);
    cellsOf(units, column).set(own.map((spread) => spread / usual || 1));
  }
  return units;
}

function fourthRoot(x: number): number {
  return Math.sqrt(Math.sqrt(x));
}

/** Writes the contexts of one column's cells. */
export class Contexts {
  readonly width: number;
  private readonly fixed: Rows;
  /** For each cell, the cells of other columns that it may read. -1 stands for one that is missing. */
  private readonly beside: Int32Array[] = [];
  private readonly hasHistory: boolean;

  constructor(
    private readonly layout: Layout,
    scales: CellScales,
    private readonly index: number,
  ) {
    const { columns, groups } = layout;
    const column = columns[index];
    const centres = cellsOf(scales.centres, column);
    const own = [
      centres,
      centres.map((centre, i) => (layout.independent || i === 0 ? 0 : centre - centres[i - 1])),
      cellsOf(scales.spreads, column).map((spread) => Math.log(spread || 1)),
      Float64Array.from(column.rows, (row, i) => (layout.independent || i === 0 ? 1 : row - column.rows[i - 1])),
    ]
      .filter((values) => sd(values) > 1e-9 * Math.abs(mean(values)))
      .map(standardised);
    this.fixed = joinColumns([pickRows(layout.descriptors, column.rows), fromColumns(own, column.rows.length)]);
    this.hasHistory = !layout.independent && groups.length > 1;
    columns.forEach(({ offset, rows }, k) => {
      if (k === index) return;
      const cellAt = new Int32Array(groups.length).fill(-1);
      rows.forEach((row, i) => (cellAt[row] = offset + i));
      if (k < index && index - k <= MOST_BESIDE) this.beside.push(column.rows.map((row) => cellAt[row]));
      if (this.hasHistory && Math.abs(k - index) <= MOST_LAGGED_COLUMNS / 2)
        this.beside.push(column.rows.map((row) => (groups[row - 1] === groups[row] ? cellAt[row - 1] : -1)));
    });
    this.width = this.fixed.width + this.beside.length + (this.hasHistory ? HISTORY : 0);
  }

  /** Of the column's cells `first`, `first + stride` and so on, in a data set whose cells are in their common units. */
  of(cells: Float64Array, first: number, stride: number): Rows {
    const { offset, rows } = this.layout.columns[this.index];
    const { fixed, beside, width } = this;
    const out = makeRows(Math.ceil((rows.length - first) / stride), width);
    const { values } = out;
    for (let i = first, at = 0; i < rows.length; i += stride, at += width) {
      for (let k = 0; k < fixed.width; k++) values[at + k] = fixed.values[i * fixed.width + k];
      for (let k = 0; k < beside.length; k++) values[at + fixed.width + k] = beside[k][i] < 0 ? 0 : cells[beside[k][i]];
    }
    if (this.hasHistory) this.writeHistory(cells.subarray(offset, offset + rows.length), first, stride, values);
    return out;
  }

  /** Levels are given as differences, which a network can tell apart even when a series moves slowly. */
  private writeHistory(x: Float64Array, first: number, stride: number, out: Float64Array): void {
    const { groups } = this.layout;
    const { rows } = this.layout.columns[this.index];
    let [x1, x2, x3, x4, x5, fast, slow, all, side, seen] = [0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
    let [brief, medium, long, rough] = [1, 1, 1, 1];
    for (let i = 0, next = first, at = this.width - HISTORY; i < x.length; i++) {
      if (i > 0 && groups[rows[i]] !== groups[rows[i - 1]]) {
        x1 = x2 = x3 = x4 = x5 = fast = slow = all = side = seen = 0;
        brief = medium = long = rough = 1;
      }
      if (i === next) {
        out[at] = x1;
        out[at + 1] = x1 - x2;
        out[at + 2] = x2 - x3;
        out[at + 3] = x3 - x4;
        out[at + 4] = x4 - x5;
        out[at + 5] = fast - x1;
        out[at + 6] = slow - fast;
        out[at + 7] = all - slow;
        out[at + 8] = fourthRoot(brief);
        out[at + 9] = fourthRoot(medium);
        out[at + 10] = fourthRoot(long);
        out[at + 11] = fourthRoot(rough);
        out[at + 12] = fourthRoot(x1 * x1 + 0.1);
        out[at + 13] = fourthRoot(x2 * x2 + 0.1);
        out[at + 14] = side;
        next += stride;
        at += this.width;
      }
      const value = x[i];
      // Until a mean has had time to fill, it is that of all the values so far.
      const share = 1 / ++seen;
      fast += Math.max(0.3, share) * (value - fast);
      slow += Math.max(0.08, share) * (value - slow);
      all += share * (value - all);
      side += 0.5 * (x1 / (0.5 + Math.abs(x1)) - side);
      brief += 0.55 * (value * value - brief);
      medium += 0.22 * (value * value - medium);
      long += 0.06 * (value * value - long);
      rough += Math.max(0.2, share) * ((value - x1) ** 2 - rough);
      x5 = x4;
      x4 = x3;
      x3 = x2;
      x2 = x1;
      x1 = value;
    }
  }
}
