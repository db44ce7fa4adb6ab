// The basis ψ of a log ratio: the summaries and, if wanted, their squares or all their pairwise products.
import { z } from "zod";
import { type Rows, columnOf, makeRows } from "../../stats/numerics/rows.js";
import { median } from "../../stats/samples/describe.js";

export const productsSchema = z.union([z.boolean(), z.literal("squares")]);

/** All pairwise products, only the squares, or none. */
export type Products = z.output<typeof productsSchema>;

export interface Basis {
  /** Which of the simulated summaries are used. */
  columns: number[];
  /** Their observed values. Features are measured from these, so at the data they vanish and the log ratio is the intercept. */
  observed: Float64Array;
  products: Products;
  /** For each summary, the distance from its observed value beyond which distances grow only as their log. */
  reaches?: Float64Array;
}

/** In median distances. For a Gaussian summary that is 2.7 sds or more. */
const REACH = 4;

/**
 * The basis with its far tails drawn in, on the scale of this sample. Otherwise one extreme simulation sets the sd of a
 * feature, and the lasso cannot afford the slope that the rest need. The map is one to one, so the true ratio is unchanged.
 */
export function withReaches(basis: Basis, sample: Rows): Basis {
  const reaches = basis.observed.map((value, j) => {
    // A count may equal its observed value in most simulations.
    const distances = columnOf(sample, basis.columns[j])
      .map((simulated) => Math.abs(simulated - value))
      .filter((distance) => distance > 0);
    return distances.length > 0 ? REACH * median(distances) : Infinity;
  });
  return { ...basis, reaches };
}

function drawnIn(gap: number, reach: number): number {
  const distance = Math.abs(gap);
  return distance > reach ? Math.sign(gap) * reach * (1 + Math.log(distance / reach)) : gap;
}

export function featureCount(summaries: number, products: Products): number {
  return products === "squares" ? 2 * summaries : products ? (summaries * (summaries + 3)) / 2 : summaries;
}

export function featureNames(names: readonly string[], products: Products): string[] {
  if (!products) return [...names];
  const pairs = names.flatMap((a, j) =>
    names.slice(j, products === "squares" ? j + 1 : undefined).map((b) => `${a} × ${b}`),
  );
  return [...names, ...pairs];
}

export function featuresOf({ columns, observed, products, reaches }: Basis, summaries: Rows): Rows {
  const size = columns.length;
  const out = makeRows(summaries.count, featureCount(size, products));
  const { values } = out;
  for (let i = 0; i < out.count; i++) {
    const row = i * out.width;
    for (let j = 0; j < size; j++) values[row + j] = summaries.values[i * summaries.width + columns[j]] - observed[j];
    if (reaches) for (let j = 0; j < size; j++) values[row + j] = drawnIn(values[row + j], reaches[j]);
    if (!products) continue;
    for (let j = 0, at = row + size; j < size; j++) {
      const end = products === "squares" ? j + 1 : size;
      for (let k = j; k < end; k++) values[at++] = values[row + j] * values[row + k];
    }
  }
  return out;
}
