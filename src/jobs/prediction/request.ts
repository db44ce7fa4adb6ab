import { z } from "zod";
import { derivedSchema } from "../../engine/derived.js";
import { jobSchema } from "../job-schema.js";

export const MOST_ROWS = 100_000;

const cell = z.union([z.number(), z.string().max(500)]);

/** What to predict. Every field is optional. */
export const predictionSchema = z
  .strictObject({
    rows: z
      .int()
      .min(1)
      .max(MOST_ROWS)
      .optional()
      .describe("How many rows to simulate, the data's own included. Evenly spaced covariates are carried on."),
    covariates: z
      .record(
        z.string().min(1).max(200),
        // Its cells are checked by hand, since a schema would build a complaint for each of many bad ones.
        z.union([cell, z.array(z.unknown()).min(1).max(MOST_ROWS)]),
      )
      .optional()
      .describe("New rows, as named columns. One value stands for every row, and a column left out stays as it was."),
    config: z.record(z.string(), z.unknown()).optional().describe("Settings of the model to change."),
    set: z
      .record(z.string().min(1).max(300), z.union([cell, z.array(cell).min(1).max(10_000)]))
      .optional()
      .describe('Parameters to change: to a number, or to an expression of the fitted ones such as "0.5 * beta".'),
    derived: derivedSchema
      .optional()
      .describe('Expressions of the parameters and the simulated columns, such as "max(y)", beside the fit\'s own.'),
    baseline: z
      .boolean()
      .default(false)
      .describe("Also simulate without set and config, on the same random numbers, and give the differences."),
    from: z
      .enum(["posterior", "prior"])
      .optional()
      .describe("By default the posterior of a finished job, and the prior of one that is written out."),
    draws: z
      .int()
      .min(10)
      .max(1_000_000)
      .optional()
      .describe(
        "One simulation is run at each. By default 4,000 for WebAssembly, else 1,000, and fewer for many rows.",
      ),
    simulate: z
      .boolean()
      .optional()
      .describe("False gives only derived values, from all the draws. By default true, if the model can."),
    seed: jobSchema.shape.seed.describe("By default the fit's, so that all its scenarios share random numbers."),
    budget: jobSchema.shape.budget,
    labels: jobSchema.shape.labels,
    priority: jobSchema.shape.priority,
  })
  .meta({ id: "Prediction" });

export const wholePredictionSchema = predictionSchema.extend({
  job: z
    .union([z.string().min(1).max(4096), z.record(z.string(), z.unknown())], {
      error: "Give a finished job's id, or a job written out.",
    })
    .describe("A finished job's id; or a job written out, which needs no data, to simulate from its prior."),
});

export type PredictionRequest = z.output<typeof wholePredictionSchema>;
