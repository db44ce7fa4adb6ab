import { z } from "zod";
import { identifierSchema } from "../platform/validation.js";
import { structureSchema } from "../stats/cells/layout.js";
import { priorSchema } from "../stats/priors/schema.js";
import { summarySchema } from "../stats/samples/summaries.js";
import { noiseSchema } from "./noise/schema.js";

export const CAPABILITIES = ["simulate", "summarize", "logLikelihood", "gradient", "estimatingFunction"] as const;
export type Capability = (typeof CAPABILITIES)[number];

const description = z.string().max(2000).optional();

export const modelNameSchema = z
  .string()
  .regex(
    /^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$/,
    "A model's name holds up to 64 letters, digits, hyphens, dots and underscores.",
  );

const parameterSchema = z.strictObject({
  name: identifierSchema.refine(
    (name) => name !== "weight" && name !== "chain",
    "That is a column of the draws. Choose another name.",
  ),
  description,
  size: z
    .union([
      z.int().min(1).max(10_000),
      z.enum(["rows", "columns", "covariates"]),
      z.strictObject({ config: identifierSchema }),
      z.strictObject({ levels: identifierSchema }),
    ])
    .optional()
    .describe(
      "Makes it a vector: a number, a dimension of the data, the value of a config entry, or an element for each label of a covariate.",
    ),
  low: z
    .number()
    .optional()
    .describe("The least value that the model can take. A prior that goes below it is refused."),
  high: z.number().optional(),
  prior: priorSchema.optional().describe("The default. Without one, each job must give a prior."),
});

const configEntrySchema = z.strictObject({
  type: z.enum(["number", "integer", "boolean", "string", "vector", "matrix"]),
  description,
  default: z.union([z.number(), z.boolean(), z.string(), z.array(z.number()), z.array(z.array(z.number()))]).optional(),
  low: z.number().optional(),
  high: z.number().optional(),
  choices: z.array(z.string().max(200)).min(1).max(100).optional(),
});

const outputSchema = z.strictObject({
  columns: z
    .array(z.string().min(1).max(200))
    .min(1)
    .max(10_000)
    .optional()
    .describe("By default, every column of the data that is not a covariate."),
  rows: z.int().min(1).optional().describe("A fixed number of rows. By default, as many as the data have."),
  maxRows: z
    .int()
    .min(1)
    .optional()
    .describe("Lets the number of rows vary from one simulation to the next, up to this."),
  order: z
    .enum(["rows", "columns"])
    .optional()
    .describe("How a module or a program fills one flat list: row by row, or each column in turn."),
  defaultRows: z.int().min(1).optional().describe("The rows to simulate when a job gives only observedSummaries."),
});

export const manifestSchema = z.strictObject({
  name: modelNameSchema,
  description,
  parameters: z
    .array(parameterSchema)
    .min(1)
    .max(1000)
    .refine(
      (list) => new Set(list.map(({ name }) => name)).size === list.length,
      "Two parameters share a name. Rename one.",
    ),
  constraints: z.array(z.string().max(500)).max(100).optional().describe("Inequalities that hold in every job."),
  config: z.record(identifierSchema, configEntrySchema).optional().describe("Settings that a job may give."),
  output: outputSchema.optional(),
  noise: noiseSchema.optional(),
  structure: structureSchema.optional(),
  covariates: z
    .array(identifierSchema)
    .max(1000)
    .optional()
    .describe("Columns of the data that the model reads but does not simulate."),
  otherCovariates: z.boolean().optional().describe("Whether all remaining columns form a matrix of covariates."),
  capabilities: z
    .array(z.enum(CAPABILITIES))
    .min(1)
    .default(["simulate"])
    .describe("The functions that the model has."),
  summaries: z
    .array(summarySchema)
    .min(1)
    .max(100)
    .optional()
    .describe("The default, where that is not the model's summarize function."),
  summaryNames: z
    .array(z.string().min(1).max(200))
    .min(1)
    .max(10_000)
    .optional()
    .describe("What the summarize function returns."),
  summariesUseObserved: z.boolean().optional().describe("Whether the summarize function reads the observed data."),
  modules: z
    .array(z.strictObject({ name: identifierSchema, parameters: z.array(identifierSchema) }))
    .min(2)
    .max(16)
    .optional()
    .describe("The parts of the likelihood in order, each with the parameters that it introduces."),
  readsMissing: z
    .boolean()
    .optional()
    .describe("Whether logLikelihood can take a row of which some cells are missing, and so NaN."),
  equations: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe("How many values the estimating function gives for each row."),
  timeoutSeconds: z.number().positive().max(86_400).optional().describe("How long one call of the model may take."),
});

export type Manifest = z.output<typeof manifestSchema>;
export type ConfigEntry = z.output<typeof configEntrySchema>;
