// A prediction's trajectories, summarised row by row.
import type { Trajectories } from "../data/overlay.js";
import { sorted } from "../stats/numerics/numeric.js";
import { type Rows, columnOf } from "../stats/numerics/rows.js";
import { mean, quantileOfSorted, sd } from "../stats/samples/describe.js";
import { type Bands, PROBABILITIES, type Result } from "./result-schema.js";

/** Each quantile of a count is one of the values, so that it stays whole. */
function quantilesOf(ascending: Float64Array): number[] {
  const isWhole = ascending.every(Number.isInteger);
  return PROBABILITIES.map((probability) =>
    isWhole
      ? ascending[Math.ceil(probability * ascending.length - 1e-9) - 1]
      : quantileOfSorted(ascending, probability),
  );
}

function bandsOf(columns: readonly string[], cells: Rows): Bands {
  const orNull = (value: number): number | null => (Number.isFinite(value) ? value : null);
  const summaries = Array.from({ length: cells.width }, (_, at) => {
    const values = sorted(columnOf(cells, at).filter(Number.isFinite));
    return [mean(values), values.length > 1 ? sd(values) : NaN, ...quantilesOf(values)].map(orNull);
  });
  return Object.fromEntries(
    columns.map((name, j) => {
      const own = summaries.filter((_, at) => at % columns.length === j);
      const byRow = (k: number): (number | null)[] => own.map((summary) => summary[k]);
      const quantiles = Object.fromEntries(PROBABILITIES.map((probability, k) => [probability, byRow(k + 2)]));
      return [name, { mean: byRow(0), sd: byRow(1), quantiles }];
    }),
  );
}

export function differencesOf(values: Rows, baseline: Rows): Rows {
  return { ...values, values: values.values.map((value, at) => value - baseline.values[at]) };
}

export function predictionBands(
  columns: readonly string[],
  { values, curves, baseline }: Trajectories,
): Pick<Result, "predictions" | "curves" | "baseline" | "differences"> {
  return {
    predictions: bandsOf(columns, values),
    ...(curves && { curves: bandsOf(columns, curves) }),
    ...(baseline && {
      baseline: bandsOf(columns, baseline),
      differences: bandsOf(columns, differencesOf(values, baseline)),
    }),
  };
}
