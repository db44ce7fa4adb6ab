// The distribution of independent rows, over those of simulated data sets.
import type { Overlay } from "../../data/overlay.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { asRows, columnOf, joinValues, rowOf } from "../../stats/numerics/rows.js";
import { maximum, minimum, quantileOfSorted } from "../../stats/samples/describe.js";
import { type Bins, binOf } from "../marginals.js";
import { smoothed } from "../smoothing.js";
import { spreadOf } from "./bands.js";
import { type Panel, panelOf } from "./panel.js";

const MOST_LINES = 40;
const MOST_SETS = 500;
const CELLS = 128;
/** Whole numbers over a wider range are drawn as a density. */
const MOST_COUNTS = 40;
const MOST_RUG = 200;

function sharesIn(bins: Bins, values: Float64Array): Float64Array {
  const shares = new Float64Array(bins.count);
  for (const value of values) if (binOf(bins, value) >= 0) shares[binOf(bins, value)] += 1 / values.length;
  return shares;
}

/** The far hundredths are left out of a large sample, or one wild value would flatten the plot. */
function rangeOf(values: Float64Array): number[] {
  const ascending = sorted(values);
  const tail = values.length > 100 ? 0.01 : 0;
  return values.length > 0 ? [tail, 1 - tail].map((probability) => quantileOfSorted(ascending, probability)) : [];
}

export function distributionPanel({ columns, observed, simulated }: Overlay, column: number, level: number): Panel {
  const seen = observed ? columnOf(observed.values, column).filter(Number.isFinite) : new Float64Array(0);
  const sets = Array.from({ length: Math.min(simulated?.values.count ?? 0, MOST_SETS) }, (_, i) =>
    simulated ? columnOf(asRows(rowOf(simulated.values, i), columns.length), column).filter(Number.isFinite) : seen,
  ).filter(({ length }) => length > 0);
  const made = joinValues(sets.slice(0, MOST_LINES));
  const ends = [...rangeOf(seen), ...rangeOf(made)];
  const [least, most] = ends.length > 0 ? [minimum(ends), maximum(ends)] : [0, 1];
  const shared = { title: columns[column], x: { label: columns[column] } };

  if (seen.every(Number.isInteger) && made.every(Number.isInteger) && most - least < MOST_COUNTS) {
    const first = Math.floor(least);
    const count = Math.ceil(most) - first + 1;
    const bins = { low: first - 0.5, high: first + count - 0.5, count };
    const shares = sets.map((values) => sharesIn(bins, values));
    const band = Array.from({ length: count }, (_, k) => [
      first + k,
      ...(spreadOf(
        Float64Array.from(shares, (own) => own[k]),
        level,
      ) ?? []),
    ]);
    const points = seen.length > 0 ? Array.from(sharesIn(bins, seen), (share, k) => [first + k, share]) : [];
    const y = { label: "Share of the rows" };
    return panelOf({
      ...shared,
      kind: "intervals",
      y,
      band: band.filter(({ length }) => length > 1),
      observed: points,
    });
  }
  const margin = (most - least) / 6 || 1;
  const isPositive = minimum(seen) >= 0 && minimum(made) >= 0;
  const isShare = isPositive && maximum(seen) <= 1 && maximum(made) <= 1;
  const low = Math.max(least - margin, isPositive ? 0 : -Infinity);
  const bins = { low, high: Math.min(most + margin, isShare ? 1 : Infinity), count: CELLS };
  const width = (bins.high - low) / CELLS;
  const densityOf = (values: Float64Array): number[][] =>
    Array.from(smoothed(sharesIn(bins, values), values.length), (share, k) => [
      low + (k + 0.5) * width,
      Number((share / width).toPrecision(4)),
    ]);
  return panelOf({
    ...shared,
    kind: "densities",
    y: { label: "Density" },
    lines: sets.slice(0, MOST_LINES).map(densityOf),
    observed: seen.length > 0 ? densityOf(seen) : [],
    rug: seen.length <= MOST_RUG ? Array.from(seen.filter((value) => binOf(bins, value) >= 0)) : [],
  });
}
