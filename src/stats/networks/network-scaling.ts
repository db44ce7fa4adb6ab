// Increasing maps that bring each column to a scale on which a network learns well. They lose no information.
import { sorted } from "../numerics/numeric.js";
import { type Rows, columnsOf, makeRows, sliceRows } from "../numerics/rows.js";
import { median, quantileOfSorted, robustSpread } from "../samples/describe.js";

/** A standardised value is kept up to `core`, and beyond it grows as `bend` × asinh(excess / `bend`). */
export interface Tails {
  core: number;
  bend: number;
}

export interface ColumnScale extends Tails {
  /** With a unit, the column first becomes asinh(x / unit): a logarithm that allows zero. */
  unit: number | null;
  centre: number;
  /** Zero for a constant column, which maps to zero. */
  spread: number;
}

/** Leaves Gaussian columns as they are, and tames wild ones. */
export const FAR_TAILS: Tails = { core: 5, bend: 2 };

const MOST_ROWS = 10_000;
const NOTABLE_SKEW = 0.05;

function skewOf(ascending: Float64Array, map: (x: number) => number): number {
  const [low, middle, high] = [0.05, 0.5, 0.95].map((p) => map(quantileOfSorted(ascending, p)));
  return (high + low - 2 * middle) / (high - low);
}

function logUnit(column: Float64Array): number | null {
  const ascending = sorted(column);
  const skew = skewOf(ascending, (x) => x);
  if (ascending[0] < 0 || !(skew > NOTABLE_SKEW)) return null;
  const unit = ascending[0] > 0 ? ascending[0] / 4 : (ascending.find((x) => x > 0) ?? 1);
  const isBetter = Math.abs(skewOf(ascending, (x) => Math.asinh(x / unit))) < skew;
  return isBetter && ascending[ascending.length - 1] / unit < 1e300 ? unit : null;
}

/** From the first rows. With `logs`, a column that is never negative is put on a log scale if that makes it less skewed. */
export function fitScales(
  rows: Rows,
  logs: boolean,
  tailsOf: (column: number) => Tails = () => FAR_TAILS,
): ColumnScale[] {
  return columnsOf(sliceRows(rows, 0, Math.min(rows.count, MOST_ROWS))).map((raw, j) => {
    const unit = logs ? logUnit(raw) : null;
    const column = unit === null ? raw : raw.map((x) => Math.asinh(x / unit));
    return { unit, centre: median(column), spread: robustSpread(column), ...tailsOf(j) };
  });
}

function toScale({ unit, centre, spread, core, bend }: ColumnScale, x: number): number {
  if (spread === 0) return 0;
  const standard = ((unit === null ? x : Math.asinh(x / unit)) - centre) / spread;
  const excess = Math.min(Math.abs(standard) - core, 1e300);
  return excess <= 0 ? standard : Math.sign(standard) * (core + bend * Math.asinh(excess / bend));
}

export function scaled(scales: readonly ColumnScale[], { values, count, width }: Rows): Rows {
  const out = makeRows(count, width);
  for (let i = 0; i < count; i++) {
    for (let j = 0; j < width; j++) out.values[i * width + j] = toScale(scales[j], values[i * width + j]);
  }
  return out;
}

/** The inverse of a scale that has no unit. */
export function unscaled({ centre, spread, core, bend }: ColumnScale, z: number): number {
  const excess = Math.abs(z) - core;
  return centre + spread * (excess <= 0 ? z : Math.sign(z) * (core + bend * Math.sinh(excess / bend)));
}

/** The log of that inverse's derivative. */
export function logStretch({ spread, core, bend }: ColumnScale, z: number): number {
  return Math.log(spread * Math.cosh(Math.max(0, Math.abs(z) - core) / bend));
}
