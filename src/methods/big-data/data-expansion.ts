// Control variates by a second-order series in the data, about the centre of each row's cluster. A model gives no
// derivatives in its data, so made-up rows around each centre are added to the data, and their terms are differenced.
import { modelOf } from "../../method-runtime/problem.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import type { ModelBinding } from "../../models/model.js";
import { JobError } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { dot } from "../../stats/linear/linalg.js";
import {
  type Rows,
  columnOf,
  indicesWhere,
  joinRows,
  joinValues,
  makeRows,
  pickColumns,
  rowOf,
  rowsFrom,
} from "../../stats/numerics/rows.js";
import { type Points, bisect, clusterOf } from "../../stats/samples/partition.js";
import { type ControlVariate, openTerms } from "./control-variates.js";

export interface Clustering {
  /** The columns that the series is in. In the others, all the rows of a cluster agree. */
  smooth: number[];
  membership: Int32Array;
  /** A row for each cluster, over all columns. */
  centres: Rows;
  /** For each cluster, the stencil's step in each smooth column. */
  steps: Rows;
  /** For each cluster, the sums over its rows of the series' monomials. */
  sums: Rows;
}

/** A whole-number covariate with more values than this is treated as continuous. */
const MOST_LEVELS = 10;
/** A cluster's stencil grows with the square of this: 91 made-up rows at 12. */
export const MOST_SMOOTH = 12;
/** As a share of the cluster's sd. */
const STEP = 0.05;

/** The observed columns, then the design's, then the named covariates. */
function pointsOf({ observed, design, covariates, columns }: ModelBinding): Points {
  const [own, values] = [columns.length, observed?.values ?? []];
  return {
    width: own + design.width + covariates.length,
    at: (row, j) =>
      j < own
        ? values[row * own + j]
        : j < own + design.width
          ? design.values[row * design.width + j - own]
          : covariates[j - own - design.width][row],
  };
}

/** A model may be undefined between whole-number observations, and at a fraction of a category. */
export function smoothColumns(binding: ModelBinding): number[] {
  const points = pointsOf(binding);
  return indicesWhere(points.width, (j) => {
    const levels = new Set<number>();
    for (let row = 0; row < binding.rows; row++) {
      const value = points.at(row, j);
      if (!Number.isInteger(value) || (j >= binding.columns.length && levels.add(value).size > MOST_LEVELS))
        return true;
    }
    return false;
  });
}

function monomialCount(size: number): number {
  return ((size + 1) * (size + 2)) / 2;
}

/** 1, then each u_j, then u_j u_k for k ≤ j, where u is the row's distance from its centre in stencil steps. */
function monomials(
  points: Points,
  { smooth, membership, centres, steps }: Omit<Clustering, "sums">,
  row: number,
  out: Float64Array,
): Float64Array {
  const cluster = membership[row];
  const size = smooth.length;
  out[0] = 1;
  for (let j = 0, at = size + 1; j < size; j++) {
    const step = steps.values[cluster * size + j];
    out[j + 1] =
      step === 0 ? 0 : (points.at(row, smooth[j]) - centres.values[cluster * centres.width + smooth[j]]) / step;
    for (let k = 0; k <= j; k++) out[at++] = out[j + 1] * out[k + 1];
  }
  return out;
}

/** In the order of the monomials: the centre, a step up each column, and then a step up two columns or down one. */
function stencil(size: number): number[][] {
  const unit = (j: number, k: number = -1): number[] =>
    Array.from({ length: size }, (_, i) => Number(i === j || i === k));
  const columns = indicesWhere(size, () => true);
  const pairs = columns.flatMap((j) =>
    columns.slice(0, j + 1).map((k) => (k === j ? unit(j).map((value) => -value) : unit(j, k))),
  );
  return [unit(-1), ...columns.map((j) => unit(j)), ...pairs];
}

/** Turns each cluster's values on the stencil into the coefficients of the quadratic through them. */
function toCoefficients(values: Float64Array, size: number): Float64Array {
  const out = values.slice();
  for (let base = 0; base < values.length; base += monomialCount(size)) {
    for (let j = 0, at = base + size + 1; j < size; j++) {
      const up = values[base + j + 1];
      for (let k = 0; k < j; k++, at++) out[at] = values[at] - up - values[base + k + 1] + values[base];
      out[base + j + 1] = (up - values[at]) / 2;
      out[at] = (up + values[at]) / 2 - values[base];
      at++;
    }
  }
  return out;
}

function strataOf(points: Points, rows: number, smooth: number[]): Int32Array[] {
  const exact = indicesWhere(points.width, (j) => !smooth.includes(j));
  const strata = new Map<string, number[]>();
  for (let row = 0; row < rows; row++) {
    const key = exact.map((j) => points.at(row, j)).join();
    if (!strata.get(key)?.push(row)) strata.set(key, [row]);
  }
  return Array.from(strata.values(), (members) => Int32Array.from(members));
}

/** By default the made-up rows number about a fiftieth of the real ones, and at most 5,000. */
export function clusterRows(binding: ModelBinding, wanted: number | undefined): Clustering {
  const points = pointsOf(binding);
  const smooth = smoothColumns(binding);
  const each = monomialCount(smooth.length);
  const strata = strataOf(points, binding.rows, smooth).map((rows) => clusterOf(points, rows));
  if (strata.length * each > Math.max(1000, binding.rows)) {
    throw new JobError(
      "too-many-strata",
      `The data's whole-number columns take ${counted(strata.length, "combination")} of values, each of which needs its own cluster. Use controlVariates "parameter".`,
    );
  }
  const weights = new Float64Array(points.width);
  for (const j of smooth) weights[j] = 1 / (strata.reduce((total, { squares }) => total + squares[j], 0) || Infinity);
  const clusters = bisect(
    points,
    strata,
    wanted ?? Math.max(16, Math.floor(Math.min(binding.rows / 50, 5000) / each)),
    weights,
  );

  const membership = new Int32Array(binding.rows);
  clusters.forEach(({ rows }, k) => rows.forEach((row) => (membership[row] = k)));
  const steps = rowsFrom(
    clusters.map(({ rows, squares }) => smooth.map((j) => STEP * Math.sqrt(squares[j] / rows.length))),
  );
  const clustering = { smooth, membership, centres: rowsFrom(clusters.map(({ centre }) => centre)), steps };
  const [sums, scratch] = [makeRows(clusters.length, each), new Float64Array(each)];
  for (let row = 0; row < binding.rows; row++) {
    monomials(points, clustering, row, scratch);
    for (let at = 0; at < each; at++) sums.values[membership[row] * each + at] += scratch[at];
  }
  return { ...clustering, sums };
}

/** The binding with every cluster's stencil after its own rows. */
export function withStencils(binding: ModelBinding, { smooth, centres, steps }: Clustering): ModelBinding {
  const offsets = stencil(smooth.length);
  const added = rowsFrom(
    Array.from({ length: centres.count }, (_, k) =>
      offsets.map((offset) => {
        const row = rowOf(centres, k).slice();
        smooth.forEach((column, j) => (row[column] += offset[j] * rowOf(steps, k)[j]));
        return row;
      }),
    ).flat(),
  );
  const [own, { design }] = [binding.columns.length, binding];
  const between = (from: number, to: number): Rows =>
    pickColumns(
      added,
      indicesWhere(to, (j) => j >= from),
    );
  return {
    ...binding,
    rows: binding.rows + added.count,
    observed: binding.observed && joinRows([binding.observed, between(0, own)]),
    design: joinRows([design, between(own, own + design.width)]),
    covariates: binding.covariates.map((values, j) => joinValues([values, columnOf(added, own + design.width + j)])),
  };
}

/**
 * For a problem whose binding has the stencils. The series is of each row's log-likelihood less its value at `anchor`,
 * which removes the part of the remainder that does not depend on θ, and is most of it.
 */
export const dataExpansion: (settings: { clustering: Clustering; anchor: Float64Array }) => Part<ControlVariate> =
  definePart("data-expansion", async ({ clustering, anchor }, context): Promise<ControlVariate> => {
    const { smooth, membership, sums } = clustering;
    const points = pointsOf(modelOf(context.problem));
    const termsAt = await openTerms(context);
    const added = Int32Array.from(sums.values, (_, i) => membership.length + i);
    const anchored = await termsAt(anchor, added);
    const scratch = new Float64Array(sums.width);
    return async (theta, rows) => {
      const values = await termsAt(theta, added);
      for (let i = 0; i < values.length; i++) values[i] -= anchored[i];
      const coefficients = { ...sums, values: toCoefficients(values, smooth.length) };
      const [remainders, before] = [await termsAt(theta, rows), await termsAt(anchor, rows)];
      for (let k = 0; k < rows.length; k++)
        remainders[k] -=
          before[k] + dot(rowOf(coefficients, membership[rows[k]]), monomials(points, clustering, rows[k], scratch));
      return { total: dot(coefficients.values, sums.values), remainders };
    };
  });
