// The directions in which whole data sets vary: first those along which the parameters move them, then the leading
// principal components of the rest. What is left of a data set after them is its noise.
import { dot } from "../linear/linalg.js";
import { addScaled, extendBasis } from "../linear/vectors.js";
import { type Rows, rowOf, sliceRows } from "../numerics/rows.js";
import type { Random } from "../random/random.js";
import { type LinearMap, leastSquares, meanSquares, residualsOf } from "../regression/least-squares.js";
import { denoised, denoisedScales } from "./denoise.js";
import type { Layout } from "./layout.js";

export interface Patterns {
  /** For each standardised cell, one over the sd of its noise. */
  weights: Float64Array;
  /** Orthonormal, in weighted cells. The first `driven` are the parameters'. */
  directions: Float64Array[];
  driven: number;
}

/** Of simulations times cells, for principal components. */
const MOST_VALUES = 1e6;
const FEWEST_SIMULATIONS = 200;
const POWER_STEPS = 3;

/** The regression of standardised cells on inputs, with the slopes of like cells pooled, and what it leaves. */
export function fitTrend(layout: Layout, inputs: Rows, cells: Rows, spreads: Float64Array): [LinearMap, Rows] {
  const fit = leastSquares(inputs, cells, 1e-4);
  const noise = meanSquares(residualsOf(fit, inputs, cells));
  // Cells share slopes in their own units, not in standardised ones.
  const pooled = (estimates: Float64Array, variance: number): Float64Array => {
    const variances = noise.map((each, c) => each * variance * spreads[c] ** 2);
    const natural = estimates.map((estimate, c) => estimate * spreads[c]);
    return denoised(layout, natural, variances).map((value, c) =>
      (value - natural[c]) ** 2 < 25 * variances[c] ? value / spreads[c] : estimates[c],
    );
  };
  fit.slopeVariances.forEach((variance, j) => rowOf(fit.slopes, j).set(pooled(rowOf(fit.slopes, j), variance)));
  const trend = { slopes: fit.slopes, intercepts: pooled(fit.intercepts, 1 / inputs.count) };
  return [trend, residualsOf(trend, inputs, cells)];
}

/** By subspace iteration, orthogonal to `known`. */
function principalComponents(rows: Rows, known: Float64Array[], count: number, random: Random): Float64Array[] {
  let found = Array.from({ length: count }, () => random.sample("normal", rows.width, 0, 1));
  for (let step = 0; ; step++) {
    const basis = [...known];
    for (const vector of found) extendBasis(basis, vector);
    const units = basis.slice(known.length);
    if (step === POWER_STEPS) return units;
    found = units.map(() => new Float64Array(rows.width));
    for (let i = 0; i < rows.count; i++) {
      const row = rowOf(rows, i);
      units.forEach((unit, k) => addScaled(found[k], dot(row, unit), row));
    }
  }
}

export function fitPatterns(
  layout: Layout,
  coordinates: Rows,
  cells: Rows,
  spreads: Float64Array,
  random: Random,
): Patterns {
  const [{ slopes }, rest] = fitTrend(layout, coordinates, cells, spreads);
  const noise = meanSquares(rest).map((square, c) => Math.sqrt(square) * spreads[c]);
  const weights = denoisedScales(layout, noise, cells.count).map((sd, c) =>
    sd > 0 ? Math.min(spreads[c] / sd, 1e3) : 0,
  );
  const directions: Float64Array[] = [];
  for (let j = 0; j < slopes.count && directions.length < 0.6 * cells.width; j++)
    extendBasis(
      directions,
      rowOf(slopes, j).map((slope, c) => slope * weights[c]),
    );
  const driven = directions.length;
  const sample = sliceRows(rest, 0, Math.min(rest.count, Math.max(FEWEST_SIMULATIONS, MOST_VALUES / rest.width) | 0));
  sample.values.forEach((value, at) => (sample.values[at] = value * weights[at % sample.width]));
  const more = Math.floor(
    Math.min(cells.width > 1000 ? 4 : Math.min(coordinates.width + 6, 16), 0.75 * cells.width - driven),
  );
  return {
    weights,
    directions: [...directions, ...principalComponents(sample, directions, Math.max(0, more), random)],
    driven,
  };
}
