import { type Rows, columnsOf } from "../numerics/rows.js";
import { median, robustSpread } from "../samples/describe.js";
import { dot } from "./linalg.js";

/** The columns that are neither constant nor a linear function of earlier ones. */
export function independentColumns(sample: Rows): number[] {
  const scaled = columnsOf(sample).map((column) => {
    const centre = median(column);
    const spread = robustSpread(column);
    return column.map((value) => (spread > 0 ? (value - centre) / spread : 0));
  });
  // Shrinking a row keeps linear relations, and stops one wild row from making all columns look alike.
  const shrink = Float64Array.from(
    { length: sample.count },
    (_, i) => 1 / scaled.reduce((largest, column) => Math.max(largest, Math.abs(column[i])), 1),
  );
  const unit = (vector: Float64Array): Float64Array => {
    const norm = Math.sqrt(dot(vector, vector));
    return vector.map((value) => value / norm);
  };
  const basis = [unit(shrink)];
  const kept: number[] = [];
  scaled.forEach((column, j) => {
    const rest = column.map((value, i) => value * shrink[i]);
    const size = dot(rest, rest);
    for (const direction of basis) {
      const along = dot(rest, direction);
      for (let i = 0; i < rest.length; i++) rest[i] -= along * direction[i];
    }
    if (!(dot(rest, rest) > 1e-20 * size)) return;
    basis.push(unit(rest));
    kept.push(j);
  });
  return kept;
}
