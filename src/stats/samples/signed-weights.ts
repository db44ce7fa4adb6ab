import { type Rows, columnsOf, indicesWhere, mapRows, pickRows, rowOf } from "../numerics/rows.js";
import { maximum, minimum, robustSpread } from "./describe.js";
import { NeighbourIndex } from "./neighbours.js";
import { normalise } from "./weighted.js";

/**
 * Weights that can be resampled. Each negative one is taken out of the positive ones nearest to it, which keeps the mass
 * of any region that is wide beside the gaps between draws. Dropping it, or its sign, would not.
 */
export function withoutSigns(rows: Rows, weights: Float64Array): Float64Array {
  if (minimum(weights) >= 0) return weights;
  const spreads = columnsOf(rows).map((column) => robustSpread(column) || 1);
  const points = mapRows(rows, rows.width, (row) => row.map((value, j) => value / spreads[j]));
  const positive = indicesWhere(rows.count, (i) => weights[i] > 0);
  const index = NeighbourIndex.of(pickRows(points, positive));
  const left = weights.map((weight) => Math.max(weight, 0));
  const negligible = 1e-12 * maximum(weights);
  weights.forEach((weight, i) => {
    let owed = -weight;
    for (let k = 4; owed > negligible && k < 4 * positive.length + 4; k *= 4) {
      for (const neighbour of index.nearest(rowOf(points, i), Math.min(k, positive.length)).indices) {
        const taken = Math.min(owed, left[positive[neighbour]]);
        left[positive[neighbour]] -= taken;
        owed -= taken;
      }
    }
  });
  return normalise(left);
}
