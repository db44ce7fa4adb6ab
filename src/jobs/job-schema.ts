import { z } from "zod";
import { inlineDataSchema } from "../data/inline.js";
import { selectionShape } from "../data/selection.js";
import { derivedSchema } from "../engine/derived.js";
import { methodSchema } from "../method-runtime/compose.js";
import { namedMethodSchema } from "../method-runtime/method.js";
import { DEFAULT_METHOD, METHODS } from "../methods/registry.js";
import { priorFromSchema } from "../models/earlier-posterior.js";
import { noiseSchema } from "../models/noise/schema.js";
import { structureSchema } from "../stats/cells/layout.js";
import { priorSchema } from "../stats/priors/schema.js";
import { summarySchema } from "../stats/samples/summaries.js";

export const PRIORITIES = ["high", "normal", "low"] as const;
export type Priority = (typeof PRIORITIES)[number];

export const labelSchema = z.string().min(1).max(200);

const reference = z.string().min(1).max(200);

/** The outline of a job. Its data and its method's options are checked when it is planned. */
export const jobSchema = z.strictObject({
  model: z
    .union([reference, z.strictObject({ name: reference, config: z.record(z.string(), z.unknown()).optional() })], {
      error: 'Give a model\'s name or id, or { "name": …, "config": { … } }.',
    })
    .optional()
    .describe("A model's name or id, with its settings if it has any."),
  data: z.unknown().optional(),
  dataset: reference.optional().describe("The id of an uploaded table, in place of data."),
  ...selectionShape,
  observedSummaries: z.array(z.number()).min(1).max(10_000).optional().describe("In place of data."),
  observations: z
    .int()
    .min(1)
    .max(10_000_000)
    .optional()
    .describe("With observedSummaries, how many rows they summarise."),
  prior: z
    .record(z.string(), priorSchema)
    .optional()
    .describe(
      "Overrides the model's default, parameter by parameter, and may add one that only a prior or the noise uses.",
    ),
  priorFrom: priorFromSchema.optional(),
  noise: noiseSchema.optional(),
  structure: structureSchema.optional(),
  constraints: z
    .array(z.string().min(1).max(500))
    .max(100)
    .optional()
    .describe('Inequalities such as "a > b", added to the model\'s own.'),
  summaries: z
    .array(summarySchema)
    .min(1)
    .max(100)
    .optional()
    .describe("By default the model's own, else its output as it is."),
  derived: derivedSchema.optional(),
  method: z
    .union([namedMethodSchema, z.string().transform((name) => ({ name }))], {
      error: 'Give { "name": … } with any options, or the name alone.',
    })
    .default({ name: DEFAULT_METHOD }),
  budget: z
    .strictObject({
      simulations: z.int().min(1).max(1e13).optional(),
      seconds: z.number().positive().max(2_000_000).optional(),
    })
    .default({})
    .describe("Hard ceilings. A job that reaches one succeeds with the best valid result that it has."),
  seed: z
    .union([z.int(), z.string().max(1000)], { error: "Give a whole number or a string." })
    .optional()
    .describe("Chosen and reported when absent."),
  labels: z.array(labelSchema).max(20).default([]).describe("For finding the job again."),
  priority: z.enum(PRIORITIES).default("normal").describe("Orders your own jobs. It cannot crowd out another key's."),
});

export type Job = z.output<typeof jobSchema>;

/** The whole of a job, for the API's documentation. */
export function documentedJobSchema(): z.ZodType {
  const methods = METHODS;
  const method = z
    .union([...methods.map(methodSchema), z.enum(methods.map(({ name }) => name))])
    .optional()
    .describe(`A method with its options, or its name alone. By default ${DEFAULT_METHOD}.`);
  return jobSchema.extend({ data: inlineDataSchema.optional(), method });
}
