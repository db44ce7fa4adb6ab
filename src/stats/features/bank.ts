// Several hundred cheap features of a data set, from which a regression chooses. Their cost is linear in its cells.
import { type ColumnLayout, type Layout, cellsOf } from "../cells/layout.js";
import type { Patterns } from "../cells/patterns.js";
import type { CellScales } from "../cells/scales.js";
import { removeAlong } from "../linear/vectors.js";
import { type Rows, rowOf, rowsFrom } from "../numerics/rows.js";
import { type ColumnFrame, addResiduals, columnFeatures, planColumn } from "./columns.js";
import { addBlocks, addLags, addProjections, addSquares } from "./statistics.js";

export interface Bank {
  layout: Layout;
  frames: ColumnFrame[];
  patterns: Patterns;
}

/** Up to this many cells are features themselves. More are taken in blocks. */
const MOST_RAW = 64;
const BLOCKS = 24;
/** With fewer rows a column has no distribution to speak of. */
const FEWEST_POOLED = 3;
const MOST_RESIDUAL_COLUMNS = 4;

/** Which cells are censored or zero, and the values of the others, each against the covariates. */
function addPiles(
  out: number[],
  column: ColumnLayout,
  { floors, ceilings }: CellScales,
  values: Float64Array,
  standard: Float64Array,
): void {
  const { offset, rows } = column;
  const [ends, others, squares] = [0, 1, 2].map(() => new Float64Array(rows.length));
  for (let i = 0, c = offset; i < rows.length; i++, c++) {
    ends[i] = values[c] <= floors[c] ? -1 : Number(values[c] >= ceilings[c]);
    others[i] = ends[i] === 0 ? standard[c] : 0;
    squares[i] = others[i] * others[i];
  }
  addProjections(out, ends, column.basis);
  for (const x of [others, squares]) addProjections(out, x, column.basis.slice(0, column.linear));
}

/** `cells` are the same data sets as `data`, standardised. */
export function bankFeatures({ layout, frames, patterns }: Bank, scales: CellScales, data: Rows, cells: Rows): Rows {
  const plans = layout.columns.map((column, j) => planColumn(layout, column, frames[j]));
  const pooled = plans.filter(({ column }) => column.rows.length >= FEWEST_POOLED);
  const addColumns = pooled.length > 0 ? columnFeatures(layout, pooled) : null;
  const separate = pooled.length <= MOST_RESIDUAL_COLUMNS ? pooled : [];
  const { weights, directions, driven } = patterns;
  const ranks = new Set([0, 1, 2, 4, 8].map((more) => driven + more)).add(directions.length);
  const rest = new Float64Array(data.width);
  const piled = separate.filter(({ column }) =>
    [scales.floors, scales.ceilings].some((ends) => cellsOf(ends, column).some(Number.isFinite)),
  );

  return rowsFrom(
    Array.from({ length: data.count }, (_, i) => {
      const out: number[] = [];
      const [values, standard] = [rowOf(data, i), rowOf(cells, i)];
      addColumns?.(out, values);
      for (const { column } of piled) addPiles(out, column, scales, values, standard);
      if (data.width > MOST_RAW) addBlocks(out, standard, BLOCKS);
      else
        for (let c = 0; c < data.width; c++) out.push(standard[c], data.width > BLOCKS ? standard[c] ** 2 : values[c]);
      if (data.width <= BLOCKS) for (const z of standard) out.push(z * z);

      for (let c = 0; c < rest.length; c++) rest[c] = standard[c] * weights[c];
      directions.forEach((direction, k) => {
        out.push(removeAlong(rest, direction));
        if (!ranks.has(k + 1)) return;
        if (separate.length !== 1) addSquares(out, rest);
        for (const { column } of separate) addSquares(out, cellsOf(rest, column));
        if (k + 1 !== Math.min(driven + 2, directions.length)) return;
        for (const plan of separate) {
          addLags(out, cellsOf(rest, plan.column), plan.lags.slice(0, 3), true);
          addResiduals(out, cellsOf(rest, plan.column), plan);
        }
      });
      return out;
    }),
  );
}
