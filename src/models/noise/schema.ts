import { z } from "zod";
import { referenceSchema } from "../../stats/priors/schema.js";

function field(number: z.ZodNumber, meaning: string): z.ZodType<number | string | number[]> {
  return z.union([number, referenceSchema, z.array(number).min(1)]).describe(meaning);
}

const positive = z.number().positive();

const limits = {
  lowerLimit: field(z.number(), "A value at or below it says only that. It cannot be a parameter.").optional(),
  upperLimit: field(z.number(), "A value at or above it says only that. It cannot be a parameter.").optional(),
};

export const noiseKindSchema = z
  .discriminatedUnion("dist", [
    z
      .strictObject({
        dist: z.literal("normal"),
        sd: field(positive, "The additive sd.").optional(),
        proportional: field(positive, "An sd as a share of the output. The two variances add.").optional(),
        ...limits,
      })
      .refine(({ sd, proportional }) => (sd ?? proportional) !== undefined, {
        path: ["sd"],
        message: "Give sd, proportional or both.",
      }),
    z.strictObject({
      dist: z.literal("log-normal"),
      sdLog: field(positive, "The sd of the logarithm. The output is the median."),
      ...limits,
    }),
    z.strictObject({
      dist: z.literal("student-t"),
      scale: field(positive, "Multiplies a standard t."),
      df: field(positive, "The degrees of freedom."),
      ...limits,
    }),
    z.strictObject({ dist: z.literal("poisson"), ...limits }),
    z
      .strictObject({
        dist: z.literal("negative-binomial"),
        size: field(positive, "The variance is mean + mean² / size.").optional(),
        overdispersion: field(positive, "In place of size, its inverse.").optional(),
        ...limits,
      })
      .refine(({ size, overdispersion }) => (size === undefined) !== (overdispersion === undefined), {
        path: ["size"],
        message: "Give either size or its inverse, overdispersion.",
      }),
    z.strictObject({
      dist: z.literal("binomial"),
      trials: field(z.int().min(0), "The output is the chance of success in each."),
      ...limits,
    }),
  ])
  .meta({
    id: "Noise",
    description:
      "Independent noise about the model's output. A field is a number, a list with one for each row, or the name of a parameter or of a column of the data.",
  });

export const noiseSchema = z
  .record(z.string().min(1).max(200), noiseKindSchema)
  .describe("For each simulated column, the noise through which the model's output is seen.");

export type NoiseKind = z.output<typeof noiseKindSchema>;
export type NoiseSpec = z.output<typeof noiseSchema>;
