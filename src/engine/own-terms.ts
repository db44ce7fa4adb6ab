// An outcome and its summaries in the terms of the job: shares, categories, labels and masked cells.
import { z } from "zod";
import { codingSchema } from "../data/coding.js";
import { type Draws, weightsOf } from "../data/draws.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { type Problem, priorOf } from "../method-runtime/problem.js";
import type { Tally } from "../method-runtime/tally.js";
import { extrapolationWarnings } from "../models/earlier-posterior.js";
import { maskedCells } from "../models/mask.js";
import { FLAT_OUTPUT } from "../models/output-doubts.js";
import { columnOf } from "../stats/numerics/rows.js";
import { categoryValues } from "../stats/priors/distributions.js";
import { elementNames } from "../stats/priors/schema.js";

export const dataReportSchema = z
  .object({
    rows: z.int(),
    masked: z.int().describe("The cells that were missing."),
    covariates: z.record(z.string(), codingSchema).optional().describe("How those of text or dates were coded."),
  })
  .describe("The data that a model was fitted to.");

export const probabilitiesSchema = z
  .record(z.string(), z.number())
  .describe("For a categorical parameter, that of each value. Its mean and quantiles then say little.");

export function inOwnTerms(problem: Problem, outcome: Outcome, tally: Tally): Outcome {
  const { draws } = outcome;
  const warnings = [...outcome.warnings, ...(tally.isFlat ? [FLAT_OUTPUT] : [])];
  const prior = problem.model && priorOf(problem);
  if (prior?.dimension !== draws.names.length || prior.names.some((name, j) => name !== draws.names[j]))
    return { ...outcome, warnings };
  return {
    ...outcome,
    draws: { ...draws, rows: prior.reported(draws.rows) },
    warnings: [...warnings, ...extrapolationWarnings(prior, draws)],
  };
}

export function dataReport({ model }: Problem): { data?: z.output<typeof dataReportSchema> } {
  if (!model?.observed) return {};
  const { observed, codings } = model;
  return { data: { rows: observed.count, masked: maskedCells(model).length, ...(codings && { covariates: codings }) } };
}

/** The summaries, of which each categorical parameter's gains the probability of its values. */
export function withProbabilities<Summary extends { name: string }>(
  summaries: Summary[],
  problem: Problem,
  draws: Draws,
): Summary[] {
  const categories = new Map(
    problem.prior.blocks.flatMap((block) => {
      const { prior } = block;
      return prior.dist === "categorical" ? elementNames(block).map((name) => [name, prior.values] as const) : [];
    }),
  );
  return summaries.map((summary, j) => {
    const values = categories.get(summary.name);
    if (!values) return summary;
    const [totals, weights] = [new Map<number, number>(), weightsOf(draws)];
    columnOf(draws.rows, j).forEach((value, i) => totals.set(value, (totals.get(value) ?? 0) + weights[i]));
    const entries = categoryValues(values).map((value, k) => [values[k], totals.get(value) ?? 0] as const);
    return { ...summary, probabilities: Object.fromEntries(entries) };
  });
}
