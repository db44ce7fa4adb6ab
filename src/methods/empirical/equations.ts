// Estimating equations h(y, θ), with a row for each observation, whose mean is zero at the true θ.
import { modelOf } from "../../method-runtime/problem.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Evaluation } from "../../samplers/likelihood.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf, makeRows, pickColumns } from "../../stats/numerics/rows.js";
import { mean, quantileOfSorted, sd } from "../../stats/samples/describe.js";
import type { DataBatch } from "../../stats/samples/summaries.js";

interface Evaluated {
  rows: Rows;
  /** The log of the share of simulations that succeeded. */
  logShare: number;
}

export interface Equations {
  /** Null where they say nothing of θ: the simulations all failed, or all fell on one side of every cut. */
  at(theta: Float64Array, evaluation: Evaluation): Promise<Evaluated | null>;
  /** The equations of other data than the observed. Only the model's own have it. */
  of?(theta: Float64Array, data: Float64Array): Promise<Rows>;
}

/** `kept` lists the model's equations to use. */
export const modelEquations: (settings: { kept: number[] }) => Part<Equations> = definePart(
  "model-equations",
  async ({ kept }, context) => {
    const { model } = await context.simulator();
    const data = modelOf(context.problem).observed?.values ?? new Float64Array(0);
    const of = async (theta: Float64Array, values: Float64Array): Promise<Rows> => {
      const rows = await model.estimatingFunction(context.prior.expand(theta), values);
      return kept.length === rows.width ? rows : pickColumns(rows, kept);
    };
    return { of, at: async (theta) => ({ rows: await of(theta, data), logShare: 0 }) };
  },
);

/** A function of one column of an observation: whether it is at most a cut, or a power of its standardised value. */
export type Feature =
  { column: number; cut: number } | { column: number; centre: number; scale: number; order: number };

/** Cuts at the data's own quantiles. One that repeats, or has no value above it, says nothing and is left out. */
export function quantileFeatures(data: Rows, probs: readonly number[]): Feature[] {
  return columnsOf(data).flatMap((values, column) => {
    const ascending = sorted(values);
    const below = (cut: number): number => ascending.findLastIndex((value) => value <= cut);
    const cuts = probs.map((p) => quantileOfSorted(ascending, p));
    return cuts
      .filter((cut, i) => below(cut) < data.count - 1 && cuts.findIndex((other) => below(other) === below(cut)) === i)
      .map((cut) => ({ column, cut }));
  });
}

export function momentFeatures(data: Rows, orders: readonly number[]): Feature[] {
  return columnsOf(data).flatMap((values, column) => {
    const [centre, scale] = [mean(values), sd(values)];
    return scale > 0 ? [...new Set(orders)].map((order) => ({ column, centre, scale, order })) : [];
  });
}

/** The feature's sum over the rows of a table that lie between two offsets. */
function total(feature: Feature, values: Float64Array, from: number, to: number, width: number): number {
  let sum = 0;
  if ("cut" in feature) {
    const { cut } = feature;
    for (let at = from + feature.column; at < to; at += width) sum += Number(values[at] <= cut);
    return sum;
  }
  const { centre, scale, order } = feature;
  for (let at = from + feature.column; at < to; at += width) {
    const z = (values[at] - centre) / scale;
    let power = z;
    for (let k = 1; k < order; k++) power *= z;
    sum += power;
  }
  return sum;
}

function expectations(features: Feature[], { values, stride, lengths }: DataBatch, width: number): number[] {
  const rows = lengths.reduce((count, length) => count + Math.max(length, 0) / width, 0);
  return features.map(
    (feature) =>
      lengths.reduce((sum, length, i) => sum + total(feature, values, i * stride, i * stride + length, width), 0) /
      rows,
  );
}

/** h = f(y) - E f, with the expectation taken over all the rows of `count` simulations. */
export const simulatedEquations: (settings: { features: Feature[]; count: number }) => Part<Equations> = definePart(
  "simulated-equations",
  ({ features, count }, context) => {
    const { values, width, count: n } = modelOf(context.problem).observed ?? makeRows(0, 1);
    const size = features.length;
    const ofData = makeRows(n, size);
    ofData.values.forEach((_, at) => {
      const start = Math.floor(at / size) * width;
      ofData.values[at] = total(features[at % size], values, start, start + width, width);
    });
    return {
      async at(theta, evaluation) {
        const batch = await context.simulateData(evaluation.simulations(theta, count));
        const means = expectations(features, batch, width);
        if (means.every((value, j) => Number.isNaN(value) || ("cut" in features[j] && value % 1 === 0))) return null;
        const rows = makeRows(n, size);
        for (let i = 0; i < n; i++)
          for (let j = 0; j < size; j++) rows.values[i * size + j] = ofData.values[i * size + j] - means[j];
        return {
          rows,
          logShare: Math.log(batch.lengths.filter((length) => length >= 0).length / count),
        };
      },
    };
  },
);
