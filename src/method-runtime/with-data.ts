import { asRows } from "../stats/numerics/rows.js";
import type { DataBatch } from "../stats/samples/summaries.js";
import { type Problem, modelOf } from "./problem.js";

/**
 * The problem whose observed data are one data set of a batch, or null if that simulation failed. It has data even where
 * the job gave only summaries. Pass it to `TaskContext.scope` to fit it.
 */
export function withData(problem: Problem, { values, stride, lengths }: DataBatch, index: number = 0): Problem | null {
  if (lengths[index] < 0) return null;
  const binding = modelOf(problem);
  const observed = asRows(values.slice(index * stride, index * stride + lengths[index]), binding.columns.length);
  return { ...problem, model: { ...binding, observed, rows: observed.count }, observedSummaries: null };
}
