// Observed and simulated data side by side, as they are stored with a job's draws for its report and its exports.
import { type Rows, joinRows } from "../stats/numerics/rows.js";

export interface Covariate {
  name: string;
  values: Float64Array;
  /** For text: what the codes 0, 1 and so on stand for. */
  levels?: string[];
  /** For dates: the time of day 0, in milliseconds since 1970. */
  origin?: number;
}

/** Some rows of a table. */
export interface Layout {
  /** Their numbers, counted from 1. A large table is thinned, and then they skip. */
  rows: Float64Array;
  covariates: Covariate[];
}

/** Each row of these holds one simulation, a table row after row. A failed one, or the end of a short one, is NaN. */
export interface Trajectories {
  values: Rows;
  /** The same simulations before the declared noise was added. */
  curves?: Rows;
  /** The same draws and random numbers with nothing set or configured. */
  baseline?: Rows;
}

export interface Overlay {
  columns: string[];
  /** A missing cell is NaN. `total` counts the rows before any were thinned. */
  observed: (Layout & { values: Rows; total: number }) | null;
  simulated: (Layout & Trajectories) | null;
  /** Set where the job is a prediction. It then has a simulation for each draw. */
  predictedFrom?: "posterior" | "prior";
}

export const BASELINE_SUFFIX = "_baseline";
export const CURVE_SUFFIX = "_curve";

/** Each kind of trajectory as named columns: y[1], y[2] and so on. */
export function namedTrajectories(
  columns: readonly string[],
  { values, curves, baseline }: Trajectories,
): { names: string[]; rows: Rows }[] {
  return Object.entries({ "": values, [CURVE_SUFFIX]: curves, [BASELINE_SUFFIX]: baseline }).flatMap(
    ([suffix, rows]) => (rows ? [{ names: cellNames(columns, rows.width, suffix), rows }] : []),
  );
}

export function cellNames(columns: readonly string[], cells: number, suffix: string = ""): string[] {
  const { length } = columns;
  return Array.from({ length: cells }, (_, at) => `${columns[at % length]}${suffix}[${Math.floor(at / length) + 1}]`);
}

export function haveSameRows(a: Layout, b: Layout): boolean {
  const equal = (x: Float64Array, y: Float64Array): boolean =>
    x.length === y.length && x.every((value, i) => value === y[i]);
  return equal(a.rows, b.rows) && a.covariates.every(({ values }, j) => equal(values, b.covariates[j].values));
}

export function joinTrajectories(parts: readonly Trajectories[]): Trajectories {
  const curves = parts.flatMap((part) => part.curves ?? []);
  return {
    values: joinRows(parts.map(({ values }) => values)),
    ...(curves.length > 0 && { curves: joinRows(curves) }),
  };
}
