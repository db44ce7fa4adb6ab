// Bands of simulations along an axis, with the data over them.
import { type Layout, type Overlay, haveSameRows } from "../../data/overlay.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnOf, indicesWhere, joinValues } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { maximum, mean, median, minimum, quantileOfSorted } from "../../stats/samples/describe.js";
import { isTime } from "./form.js";
import { type Panel, panelOf } from "./panel.js";

/** More than a plot has pixels for. */
const MOST_STEPS = 800;
const MOST_POINTS = 1500;
/** With fewer places than this, a band would suggest values between them that were never simulated. */
const FEWEST_FOR_BAND = 4;
export const MOST_PANELS = 24;

/** The ends of n values hold a new one with chance (n - 1) / (n + 1), so few simulations give only a 90% band. */
export function levelFor(simulations: number): number {
  return simulations < 39 ? 0.9 : 0.95;
}

/** Quantiles at ranks p (n + 1), between which a new value falls with just the stated chance. */
export function spreadOf(values: Float64Array, level: number): number[] | null {
  const ascending = sorted(values.filter(Number.isFinite));
  const { length } = ascending;
  if (length < 2) return null;
  return [(1 - level) / 2, 0.25, 0.5, 0.75, (1 + level) / 2].map((probability) =>
    quantileOfSorted(ascending, clamp((probability * (length + 1) - 1) / (length - 1), 0, 1)),
  );
}

function thinned<T>(items: readonly T[], most: number): T[] {
  const step = Math.ceil(items.length / most);
  return items.filter((_, i) => i % step === 0 || i === items.length - 1);
}

/** Over this many steps, the chance jitter of quantiles reads as structure. */
const FEWEST_CALMED = 40;
const NEIGHBOURS = 4;
/** The standard errors of a Gaussian's five quantiles, in sds over the root of the count. */
const QUANTILE_ERRORS: readonly number[] = [2.7, 1.36, 1.25, 1.36, 2.7];

/** Moves each quantile towards the line through its neighbours, by at most two standard errors, so real features stay. */
function calmed(band: number[][], count: number): number[][] {
  return band.map(([x, ...quantiles], i) => {
    const near = band.slice(Math.max(i - NEIGHBOURS, 0), i + NEIGHBOURS + 1);
    const centre = mean(near.map(([at]) => at));
    const lever = (x - centre) / mean(near.map(([at]) => (at - centre) ** 2));
    const reach = (2 * (quantiles[3] - quantiles[1])) / 1.35 / Math.sqrt(count);
    const moved = quantiles.map((value, k) => {
      const fitted = mean(near.map((entry) => entry[k + 1] * (1 + lever * (entry[0] - centre))));
      return clamp(fitted, value - reach * QUANTILE_ERRORS[k], value + reach * QUANTILE_ERRORS[k]);
    });
    // A band must not cross a bound that no simulation did.
    const [low, high] = [minimum(near.map((entry) => entry[1])), maximum(near.map((entry) => entry[5]))];
    return [x, ...moved.map((value) => clamp(value, low, high)).sort((a, b) => a - b)];
  });
}

/** Rows at the same x are pooled. `cell` gives a row's place in a simulation. */
function bandOf(
  cells: Rows | undefined,
  rows: readonly number[],
  xs: ArrayLike<number>,
  cell: (row: number) => number,
  level: number,
): number[][] {
  if (!cells) return [];
  const places = new Map<number, number[]>();
  for (const row of rows) places.set(xs[row], [...(places.get(xs[row]) ?? []).slice(-49), row]);
  const band = thinned(
    [...places].sort(([a], [b]) => a - b),
    MOST_STEPS,
  ).flatMap(([x, own]) => {
    const spread = spreadOf(joinValues(own.map((row) => columnOf(cells, cell(row)))), level);
    return spread ? [[x, ...spread]] : [];
  });
  return band.length < FEWEST_CALMED ? band : calmed(band, cells.count);
}

/** Panels of one column share their scales, so that groups can be compared by eye. */
function withSharedScales(panels: Panel[]): Panel[] {
  const entries = panels.flatMap(({ band, observed }) => [...band, ...observed]);
  if (panels.length < 2 || entries.length === 0) return panels;
  const [across, up] = [entries.map(([x]) => x), entries.flatMap((entry) => entry.slice(1))].map((values) => [
    minimum(values),
    maximum(values),
  ]);
  return panels.map((panel) => ({ ...panel, x: { ...panel.x, domain: across }, y: { ...panel.y, domain: up } }));
}

export function panelsAlong(
  { columns, observed, simulated }: Overlay,
  column: number,
  { x, group }: { x: number | null; group: number | null },
  level: number,
): Panel[] {
  const { covariates } = (simulated ?? observed) as Layout;
  const xsOf = (layout: Layout): Float64Array => (x === null ? layout.rows : layout.covariates[x].values);
  const codes = [observed, simulated].map((layout) => (group === null ? null : layout?.covariates[group].values));
  const cell = (row: number): number => row * columns.length + column;
  const { name: label = "Row", levels, origin } = x === null ? {} : covariates[x];
  const one = (code: number): Panel => {
    const [seen, made] = [observed, simulated].map((layout, k) =>
      indicesWhere(layout?.rows.length ?? 0, (row) => (codes[k]?.[row] ?? code) === code),
    );
    const along = (cells: Rows | undefined): number[][] =>
      simulated ? bandOf(cells, made, xsOf(simulated), cell, level) : [];
    const band = along(simulated?.values);
    const points = observed ? seen.map((row) => [xsOf(observed)[row], observed.values.values[cell(row)]]) : [];
    const { name, levels: labels } = group === null ? { name: null, levels: null } : covariates[group];
    const title = [
      (columns.length > 1 || name === null) && columns[column],
      name !== null && (labels?.[code] ?? `${name} ${code}`),
    ];
    return panelOf({
      title: title.filter((part) => part !== false).join(", "),
      isSeries: x === null || isTime(covariates[x]),
      kind: levels || (simulated && band.length < FEWEST_FOR_BAND) ? "intervals" : "bands",
      x: { label, ...(levels && { levels }), ...(origin !== undefined && { origin }) },
      y: { label: columns[column] },
      band,
      curve: along(simulated?.curves),
      baseline: along(simulated?.baseline).map(([at, , , middle]) => [at, middle]),
      observed: thinned(
        points.filter((point) => point.every(Number.isFinite)),
        MOST_POINTS,
      ),
    });
  };
  return withSharedScales([...new Set(codes[1] ?? codes[0] ?? [0])].slice(0, MOST_PANELS).map(one));
}

/** For rows that differ in several covariates. Rows that were not observed are set out by their number instead. */
export function panelsAgainstPredictions(overlay: Overlay, column: number, level: number): Panel[] {
  const { columns, observed, simulated } = overlay;
  const byRow = { x: null, group: null };
  if (!simulated) return panelsAlong(overlay, column, byRow, level);
  if (!observed || !haveSameRows(observed, simulated) || overlay.predictedFrom === "prior") {
    const shown = { ...overlay, observed: observed && haveSameRows(observed, simulated) ? observed : null };
    return panelsAlong(shown, column, byRow, level).map((panel) => ({ ...panel, kind: "intervals" }));
  }
  const values = simulated.rows.map((_, row) =>
    median(columnOf(simulated.values, row * columns.length + column).filter(Number.isFinite)),
  );
  const covariates = [{ name: `Predicted ${columns[column]}`, values }];
  const moved = { ...overlay, observed: { ...observed, covariates }, simulated: { ...simulated, covariates } };
  return panelsAlong(moved, column, { x: 0, group: null }, level).map((panel) => ({ ...panel, kind: "intervals" }));
}

/** For one row of several columns. */
export function panelOfRow({ columns, observed, simulated }: Overlay, level: number): Panel[] {
  const layout = { rows: Float64Array.from(columns, (_, j) => j + 1) };
  const covariates = [{ name: "", values: layout.rows.map((row) => row - 1), levels: columns }];
  const turned = {
    columns: ["Value"],
    observed: observed && { ...observed, ...layout, covariates },
    simulated: simulated && { ...simulated, ...layout, covariates },
  };
  return panelsAlong(turned, 0, { x: 0, group: null }, level).map((panel) => ({ ...panel, title: "" }));
}
