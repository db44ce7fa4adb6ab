// The evaluation s(x, x̃) of simulations against the data, less its expected value at the true θ.
import { modelOf } from "../../../method-runtime/problem.js";
import type { SimulationRequest } from "../../../method-runtime/simulator.js";
import { type Part, definePart } from "../../../method-runtime/task.js";
import { type Rows, asRows, makeRows, pickColumns } from "../../../stats/numerics/rows.js";
import type { Random } from "../../../stats/random/random.js";
import type { DataBatch } from "../../../stats/samples/summaries.js";
import { type TwoSampleName, compareSamples } from "./two-sample.js";

/** A row for each simulation, all NaN for one that failed. */
export type Evaluator = (request: SimulationRequest, random: Random) => Promise<Rows>;

export const summaryEvaluator: (settings: { observed: Float64Array; columns: number[] }) => Part<Evaluator> =
  definePart("summary-evaluation", ({ observed, columns }, context): Evaluator => async (request) => {
    const gaps = pickColumns(await context.simulateSummaries(request), columns);
    for (let at = 0; at < gaps.values.length; at++) gaps.values[at] = observed[at % gaps.width] - gaps.values[at];
    return gaps;
  });

/** A failed data set has no rows. */
export function dataSetOf({ values, stride, lengths }: DataBatch, index: number, width: number): Rows {
  return asRows(values.subarray(index * stride, index * stride + Math.max(0, lengths[index])), width);
}

export const twoSampleEvaluator: (name: TwoSampleName) => Part<Evaluator> = definePart(
  "two-sample-evaluation",
  (name, context): Evaluator => {
    const data = modelOf(context.problem).observed ?? makeRows(0, 1);
    return async (request, random) => {
      const batch = await context.simulateData(request);
      const values = Float64Array.from(
        batch.lengths,
        (_, i) => compareSamples(name, data, dataSetOf(batch, i, data.width), random) - 0.5,
      );
      return asRows(values, 1);
    };
  },
);
