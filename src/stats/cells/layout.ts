// How a data set is arranged: which cells are present, which rows form groups, and in what order rows follow each other.
// Everything that learns from data sees a data set as its present cells, column after column, each in that order.
import { z } from "zod";
import { extendBasis } from "../linear/vectors.js";
import { type Rows, fromColumns, indicesWhere, pick } from "../numerics/rows.js";
import { maximum, mean, minimum, sd } from "../samples/describe.js";

export const structureSchema = z
  .strictObject({
    group: z.string().min(1).max(200).nullable().optional().describe("The covariate whose values mark groups of rows."),
    time: z.string().min(1).max(200).nullable().optional().describe("The covariate that orders the rows of a group."),
    independent: z.boolean().optional().describe("Whether rows are independent, given the parameters."),
  })
  .meta({
    id: "Structure",
    description:
      "How the rows of the data are related, for learned summaries. What is left out is inferred, and null says that there is none.",
  });

export type Structure = z.output<typeof structureSchema>;

export interface ColumnLayout {
  /** Where its cells start among all the cells. */
  offset: number;
  /** The row of each, as a place in the layout's order. */
  rows: Int32Array;
  /** Orthonormal functions of the row: the constant and the covariates, which number `linear`, and then curves. */
  basis: Float64Array[];
  linear: number;
}

export interface Layout {
  /** For each cell, its place in a simulation's row-major table. */
  sources: Int32Array;
  columns: ColumnLayout[];
  /** For each row, the number of its group. They never fall. */
  groups: Int32Array;
  /** For each row, what a network is told of it: its covariates, its place, and the time since the row before. */
  descriptors: Rows;
  /** The covariates that were taken for groups and for time. */
  group: string | null;
  time: string | null;
  /** Null where the simulations are to decide. */
  independent: boolean | null;
}

export interface Covariate {
  name: string;
  values: Float64Array;
}

/** Beyond these, covariates reach the learner only through the patterns that they make in the simulations. */
const MOST_IN_BASIS = 48;
const MOST_DESCRIBED = 12;
/** A covariate of whole numbers with no more levels than this may be a category. */
const MOST_LEVELS = 12;
/** With no more rows than this, each may be a different quantity, and a network is told which it has. */
const FEW_ROWS = 16;

export function standardised(values: Float64Array): Float64Array {
  const [centre, spread] = [mean(values), sd(values)];
  return values.map((value) => (spread > 0 ? (value - centre) / spread : 0));
}

function levelsOf(values: Float64Array): number[] {
  return [...new Set(values)];
}

/** Whole numbers that repeat. One whose rows lie together is preferred, and then one with more levels. */
function findGroups(covariates: readonly Covariate[]): Covariate | undefined {
  const candidates = covariates.flatMap((covariate) => {
    const { values } = covariate;
    const levels = levelsOf(values).length;
    const runs = indicesWhere(values.length, (i) => values[i] !== values[i - 1]).length;
    const isCoded = values.every(Number.isInteger) && maximum(values) - minimum(values) < 2 * levels;
    const suits = levels >= 3 && 2 * levels <= values.length && (runs === levels || (isCoded && levels >= 5));
    return suits ? [{ covariate, merit: levels + (runs === levels ? values.length : 0) }] : [];
  });
  return candidates.sort((a, b) => b.merit - a.merit)[0]?.covariate;
}

/** One that rises through the rows of every group. */
function findTime(covariates: readonly Covariate[], order: number[], groups: Int32Array): Covariate | undefined {
  return covariates.find(({ values }) =>
    order.every((row, i) => i === 0 || groups[i] !== groups[i - 1] || values[row] > values[order[i - 1]]),
  );
}

function basisOf(covariates: Float64Array[], count: number): Pick<ColumnLayout, "basis" | "linear"> {
  const basis: Float64Array[] = [];
  // The residuals must keep about half of the rows' freedom.
  const add = (vector: Float64Array): void => {
    if (basis.length < Math.min(Math.max(1, count / 2), MOST_IN_BASIS)) extendBasis(basis, vector);
  };
  add(new Float64Array(count).fill(1));
  const units = covariates.map(standardised);
  units.forEach(add);
  const linear = basis.length;
  const first = units.slice(0, 4);
  first.forEach((x, j) => first.slice(0, j + 1).forEach((other) => add(x.map((value, i) => value * other[i]))));
  for (const values of covariates.slice(0, 4)) {
    const levels = levelsOf(values);
    if (levels.length <= MOST_LEVELS) for (const level of levels) add(values.map((value) => Number(value === level)));
    else if (minimum(values) > 0) add(values.map(Math.log));
  }
  for (const x of units.slice(0, 2)) add(x.map((value) => value ** 3));
  for (let k = 1; k <= (units.length > 2 ? 2 : 6); k++)
    add(Float64Array.from({ length: count }, (_, i) => Math.cos((Math.PI * k * (i + 0.5)) / count)));
  return { basis, linear };
}

function describeRows(covariates: Float64Array[], times: Float64Array | null, groups: Int32Array): Rows {
  const count = groups.length;
  const places = new Float64Array(count);
  for (let i = 1; i < count; i++) places[i] = groups[i] === groups[i - 1] ? places[i - 1] + 1 : 0;
  const columns = [...covariates.slice(0, MOST_DESCRIBED), places, places.map((place) => 1 / (1 + place * place))];
  if (times) {
    const gaps = times.map((time, i) => (places[i] > 0 ? time - times[i - 1] : NaN));
    const usual = mean(gaps.filter((gap) => gap > 0));
    if (usual > 0) columns.push(gaps.map((gap) => Math.log(Number.isNaN(gap) ? 1 : gap / usual + 0.01)));
  }
  if (count <= FEW_ROWS) for (let row = 1; row < count; row++) columns.push(places.map((_, i) => Number(i === row)));
  const varying = columns.filter((column) => sd(column) > 1e-9 * Math.abs(mean(column)));
  return fromColumns(varying.map(standardised), count);
}

/** `observed` is NaN in the cells that are missing. */
export function layoutOf(observed: Rows, covariates: readonly Covariate[], structure: Structure = {}): Layout {
  const { count, width } = observed;
  const named = (name: string | null): Covariate | undefined => covariates.find((column) => column.name === name);
  const group = structure.group === undefined ? findGroups(covariates) : named(structure.group);
  const numbers = new Map(levelsOf(group?.values ?? new Float64Array(0)).map((level, k) => [level, k]));
  const groupOf = (row: number): number => (group ? (numbers.get(group.values[row]) ?? 0) : 0);
  const stated = structure.time ? named(structure.time) : undefined;
  const order = indicesWhere(count, () => true).sort(
    (a, b) => groupOf(a) - groupOf(b) || (stated ? stated.values[a] - stated.values[b] : 0),
  );
  const groups = Int32Array.from(order, groupOf);
  const time = structure.time === undefined ? findTime(covariates, order, groups) : stated;
  const ordered = covariates.map(({ values }) => pick(values, order));

  const sources: number[] = [];
  const columns: ColumnLayout[] = [];
  for (let j = 0; j < width; j++) {
    const rows = indicesWhere(count, (i) => !Number.isNaN(observed.values[order[i] * width + j]));
    if (rows.length === 0) continue;
    const present = ordered.map((values) => pick(values, rows));
    columns.push({ offset: sources.length, rows: Int32Array.from(rows), ...basisOf(present, rows.length) });
    for (const row of rows) sources.push(order[row] * width + j);
  }
  return {
    sources: Int32Array.from(sources),
    columns,
    groups,
    descriptors: describeRows(ordered, time ? pick(time.values, order) : null, groups),
    group: group?.name ?? null,
    time: time?.name ?? null,
    independent: structure.independent ?? null,
  };
}

/** A view of one column's part of a vector that has a value for each cell. */
export function cellsOf(cells: Float64Array, { offset, rows }: ColumnLayout): Float64Array {
  return cells.subarray(offset, offset + rows.length);
}
