// Which form of plot suits some data: along an axis, group by group, as distributions, or against their predictions.
import type { Covariate, Layout, Overlay } from "../../data/overlay.js";
import { type Rows, asRows, columnOf, rowOf } from "../../stats/numerics/rows.js";
import { mean, median } from "../../stats/samples/describe.js";

/** Covariates are named by their place. An `x` of null is the row's number. */
export type Form =
  { kind: "along"; x: number | null; group: number | null } | { kind: "independent" } | { kind: "against-predictions" };

const TIME = /^(t|x?time.*|.*time|dates?|days?|weeks?|months?|years?|hours?|minutes?|seconds?|steps?|age)$/i;
const MOST_GROUPS = 200;
/** Fewer rows make no curve and no density. */
const FEWEST_ROWS = 3;
const FEWEST_FOR_DENSITY = 6;
/** In standard errors. The question is asked of several columns and lags, and independent rows must pass them all. */
const EVIDENT = 4.5;

export function isTime({ name, origin }: Covariate): boolean {
  return origin !== undefined || TIME.test(name.replace(/\s*[([].*/, ""));
}

/** Whether rows that agree in `by` agree in `values`. */
function isFixedBy(values: Float64Array, by: Float64Array): boolean {
  const seen = new Map<number, number>();
  return values.every((value, i) => value === (seen.get(by[i]) ?? seen.set(by[i], value).get(by[i])));
}

/** Text comes first, and then what keeps its rows together, as subjects do and times do not. */
function groupsAmong(covariates: readonly Covariate[], varying: readonly number[]): number[] {
  const scored = varying.flatMap((j) => {
    const { values, levels } = covariates[j];
    const count = new Set(values).size;
    const isCoded = levels !== undefined || (values.every(Number.isInteger) && !isTime(covariates[j]));
    if (!isCoded || count > Math.min(MOST_GROUPS, values.length / FEWEST_ROWS)) return [];
    const runs = values.filter((value, i) => value !== values[i - 1]).length;
    return [{ j, score: (levels ? 0 : 1000) + runs / count - count / 1000 }];
  });
  return scored.sort((a, b) => a.score - b.score).map(({ j }) => j);
}

/** The one covariate that the others follow, or failing that a time. */
function axisAmong(covariates: readonly Covariate[], places: readonly number[]): number | undefined {
  const numeric = places.filter((j) => !covariates[j].levels);
  return numeric.find((j) => isTime(covariates[j])) ?? (places.length === 1 ? numeric.at(0) : undefined);
}

/**
 * Whether one column's rows could be shuffled with no loss: their level, and the level of their distance from the
 * middle, neither drift along the rows nor linger from one row to the next. Signs are compared, which no tail upsets.
 */
function isExchangeable(series: readonly Float64Array[]): boolean {
  const signsOf = (values: Float64Array): Float64Array => {
    const middle = median(values);
    const signs = values.map((value) => Math.sign(value - middle));
    const centre = mean(signs);
    return signs.map((sign) => sign - centre);
  };
  const distances = series.map((values) => {
    const middle = median(values);
    return values.map((value) => Math.abs(value - middle));
  });
  return [series.map(signsOf), distances.map(signsOf)].every((all) => {
    const { length } = all[0];
    const variance = mean(all.map((signs) => mean(signs.map((sign) => sign * sign))));
    if (!(variance > 0)) return true;
    const drift = all[0].reduce((total, _, t) => total + mean(all.map((signs) => signs[t])) ** 2, 0);
    const excess = ((drift * all.length) / variance - length) / Math.sqrt(2 * length);
    const lingers = [1, 2].some((lag) => {
      const products = all.map((signs) => mean(signs.subarray(lag).map((sign, t) => sign * signs[t])));
      return Math.abs(mean(products) / variance + 1 / (length - 1)) * Math.sqrt(all.length * (length - lag)) > EVIDENT;
    });
    return excess < EVIDENT && !lingers;
  });
}

function areRowsIndependent({ columns, observed, simulated }: Overlay): boolean {
  const tables: Rows[] = simulated
    ? Array.from({ length: Math.min(simulated.values.count, 200) }, (_, i) =>
        asRows(rowOf(simulated.values, i), columns.length),
      )
    : observed
      ? [observed.values]
      : [];
  return columns.slice(0, 8).every((_, j) => {
    const series = tables.map((table) => columnOf(table, j).filter(Number.isFinite)).filter(({ length }) => length > 0);
    const shortest = Math.min(...series.map(({ length }) => length), 2000);
    const lengthsVary = series.some(({ length }) => length !== series[0].length);
    if (series.length === 0 || shortest < FEWEST_FOR_DENSITY) return lengthsVary;
    return isExchangeable(series.map((values) => values.subarray(0, shortest)));
  });
}

export function formOf(overlay: Overlay, { covariates }: Layout): Form {
  const varying = covariates.flatMap(({ values }, j) => (values.some((value) => value !== values[0]) ? [j] : []));
  if (varying.length === 0)
    return areRowsIndependent(overlay) ? { kind: "independent" } : { kind: "along", x: null, group: null };
  if (varying.length === 1) return { kind: "along", x: varying[0], group: null };
  for (const group of groupsAmong(covariates, varying)) {
    const within = varying.filter((j) => !isFixedBy(covariates[j].values, covariates[group].values));
    if (within.length === 0) return { kind: "along", x: group, group: null };
    const x = axisAmong(covariates, within);
    if (x !== undefined) return { kind: "along", x, group };
  }
  const x = axisAmong(covariates, varying);
  return x === undefined ? { kind: "against-predictions" } : { kind: "along", x, group: null };
}
