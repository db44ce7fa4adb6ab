// An estimate that has a value for each cell is noisy in each. Where cells are alike, pooling them removes that noise.
import { dot } from "../linear/linalg.js";
import { addScaled, removeAlong } from "../linear/vectors.js";
import { mean } from "../samples/describe.js";
import { type Layout, cellsOf } from "./layout.js";

/** James and Stein's factor for `freedom` values with this sum of squares, with a margin of two sds for chance. */
function shrinkage(squares: number, freedom: number, variance: number): number {
  return squares > variance * (freedom + 2 * Math.sqrt(2 * freedom)) ? 1 - (variance * freedom) / squares : 0;
}

/** Shrinks each column's values towards their mean: along each function of its basis, and then all that is left together. */
export function denoised(layout: Layout, values: Float64Array, variances: Float64Array): Float64Array {
  const out = new Float64Array(values.length);
  for (const column of layout.columns) {
    const [rest, kept] = [cellsOf(values, column).slice(), cellsOf(out, column)];
    const variance = mean(cellsOf(variances, column));
    column.basis.forEach((unit, k) => {
      const along = removeAlong(rest, unit);
      addScaled(kept, k === 0 ? along : along * shrinkage(along * along, 1, variance), unit);
    });
    const left = shrinkage(dot(rest, rest), rest.length - column.basis.length, variance);
    // Cells that plainly differ each in their own way are better left alone than bent towards a curve.
    if (left > 0.9) kept.set(cellsOf(values, column));
    else addScaled(kept, left, rest);
  }
  return out;
}

/** Scales that were each estimated from `count` values, pooled on the log scale. Zeros stay zero. */
export function denoisedScales(layout: Layout, scales: Float64Array, count: number): Float64Array {
  if (scales.includes(0)) return scales;
  // The log of a sample sd has variance 1 / (2 n) for Gaussian values, and about twice that for long tails.
  return denoised(layout, scales.map(Math.log), new Float64Array(scales.length).fill(1 / count)).map(Math.exp);
}
