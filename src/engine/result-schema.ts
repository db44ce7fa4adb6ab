import { z } from "zod";
import { STOP_REASONS } from "../method-runtime/outcome.js";
import { SEVERITIES } from "../platform/codes/entry.js";
import { dataReportSchema, probabilitiesSchema } from "./own-terms.js";

export const PROBABILITIES: readonly number[] = [0.025, 0.05, 0.25, 0.5, 0.75, 0.95, 0.975];

const parameterSchema = z.object({
  name: z.string(),
  mean: z.number(),
  sd: z.number(),
  quantiles: z.record(z.string(), z.number()).describe("At 0.025, 0.05, 0.25, 0.5, 0.75, 0.95 and 0.975."),
  probabilities: probabilitiesSchema.optional(),
  ess: z
    .number()
    .describe("Effective sample size: Kish's for weighted draws, the rank-normalised bulk size for chains."),
  mcse: z.number().nullable().describe("Monte Carlo standard error of the mean."),
  rhat: z
    .number()
    .nullable()
    .optional()
    .describe("Rank-normalised split R-hat. Chains only; null if they never moved."),
  tailEss: z.number().nullable().optional().describe("Effective size at the 5% and 95% quantiles. Chains only."),
});

const byRow = z.array(z.number().nullable());

const bandsSchema = z
  .record(z.string(), z.object({ mean: byRow, sd: byRow, quantiles: z.record(z.string(), byRow) }))
  .meta({ id: "Bands", description: "For each output column, lists by row. Null where no simulation gave a value." });

export const resultSchema = z
  .object({
    method: z.string(),
    seed: z.union([z.number(), z.string()]),
    stopReason: z.enum(STOP_REASONS),
    parameters: z.array(parameterSchema),
    derived: z.array(parameterSchema).optional().describe("Those that the job asked for."),
    predictions: bandsSchema.optional().describe("In a prediction's result."),
    curves: bandsSchema.optional().describe("The predictions before the declared noise was added."),
    baseline: bandsSchema
      .optional()
      .describe("The predictions with nothing set or configured, if they were asked for."),
    differences: bandsSchema.optional().describe("Each trajectory less its baseline."),
    data: dataReportSchema.optional(),
    draws: z.object({ count: z.int(), chains: z.int(), weighted: z.boolean() }),
    simulations: z.object({
      total: z.number(),
      failed: z.number(),
      failures: z
        .array(z.object({ parameters: z.record(z.string(), z.number()), reason: z.string() }))
        .optional()
        .describe("Some inputs that failed."),
    }),
    verdict: z
      .enum(["sound", "caution", "unreliable"])
      .describe("Unreliable if any warning is grave, else caution if any is a caution. Notes leave it sound."),
    warnings: z.array(z.object({ code: z.string(), severity: z.enum(SEVERITIES), message: z.string() })),
    details: z.record(z.string(), z.unknown()).describe("What is particular to the method."),
    provenance: z.object({
      version: z.string(),
      model: z.object({ name: z.string(), hash: z.string() }).nullable(),
      job: z
        .record(z.string(), z.unknown())
        .describe("The job with every default filled in. Submit it to get the same draws."),
    }),
  })
  .meta({ id: "Result" });

export type Result = z.output<typeof resultSchema>;
export type ParameterSummary = z.output<typeof parameterSchema>;
export type Bands = z.output<typeof bandsSchema>;
