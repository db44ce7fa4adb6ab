// Simulations in classes, one for each particle, and the Gaussians that they suggest.
import { type Frame, sampleFrame, whitenRows } from "../../stats/linear/frame.js";
import { regularFactor } from "../../stats/linear/linalg.js";
import { sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, asRows, columnsOf, joinRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import { median, robustSpread } from "../../stats/samples/describe.js";

export interface Classes {
  summaries: Rows;
  /** The class of each row, in ascending order. A class whose simulations mostly failed has fewer rows, which scales its likelihood. */
  labels: Float64Array;
  count: number;
  observed: Float64Array;
}

/** Beyond this many spreads from the median, a summary is drawn in by a logarithm. */
const TAIL = 4;

/** The same classes with far tails drawn in, and then zero mean and unit covariance. An invertible map leaves the ratios as they are. */
export function whitened(classes: Classes): Classes {
  const { summaries, observed } = classes;
  const { count, width } = summaries;
  const all = joinRows([summaries, asRows(observed, width)]);
  columnsOf(all).forEach((column, j) => {
    const [centre, spread] = [median(column), robustSpread(column) || 1];
    column.forEach((value, i) => {
      const size = Math.min(Math.abs(value - centre) / spread, 1e300);
      all.values[i * width + j] = Math.sign(value - centre) * (size <= TAIL ? size : TAIL + Math.log1p(size - TAIL));
    });
  });
  const white = whitenRows(sampleFrame(sliceRows(all, 0, count)), all);
  return { ...classes, summaries: sliceRows(white, 0, count), observed: rowOf(white, count) };
}

/** Each class's share of rows that are labelled as `classes` is. */
export function splitByClass({ labels, count }: Classes, rows: Rows): Rows[] {
  let end = 0;
  return Array.from({ length: count }, (_, k) => {
    const start = end;
    while (labels[end] === k) end++;
    return sliceRows(rows, start, end);
  });
}

export interface ClassGaussian extends Frame {
  rows: Rows;
}

/** For whitened classes. Each covariance is shrunk toward the pooled one, and is that one if `pooled`. Null for an empty class. */
export function classGaussians(classes: Classes, pooled: boolean): (ClassGaussian | null)[] {
  const { width } = classes.summaries;
  const groups = splitByClass(classes, classes.summaries);
  const moments = groups.map((rows) =>
    rows.count > 1 ? sampleMoments(rows) : { mean: rows.values, covariance: new Float64Array(width * width) },
  );
  const common = Float64Array.from({ length: width * width }, (_, at) =>
    moments.reduce((total, { covariance }, k) => total + (covariance[at] * groups[k].count) / classes.labels.length, 0),
  );
  for (let j = 0; j < width; j++) common[j * (width + 1)] += 1e-9;
  const fallback = new Float64Array(width).fill(1);
  const commonFactor = regularFactor(common, fallback);
  return groups.map((rows, k) => {
    if (rows.count === 0) return null;
    const { mean, covariance } = moments[k];
    // With rows to spare, a narrow class must not be widened by the rest.
    const share = Math.min(1, ((width + 1) / rows.count) ** 2);
    const blended = covariance.map((value, at) => (1 - share) * value + share * common[at]);
    return { rows, centre: mean, factor: pooled ? commonFactor : regularFactor(blended, fallback) };
  });
}
