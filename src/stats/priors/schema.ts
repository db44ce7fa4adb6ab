import { z } from "zod";
import type { LearnedSpec } from "./learned.js";

export const referenceSchema = z
  .string()
  .regex(/^\p{L}[\p{L}\p{N}_]{0,63}(\[.{1,200}\])?$/u, "Give a number, without quotes, or a parameter's name.");

const real = z.union([z.number(), referenceSchema]);
const positive = z.union([z.number().positive(), referenceSchema]);

type Field = number | string | undefined;

/** Bounds that are parameters are compared in each draw. */
function ordered({ low = -Infinity, high = Infinity }: { low?: Field; high?: Field }): boolean {
  return typeof low === "string" || typeof high === "string" || low < high;
}

function isNear({
  mean,
  sd,
  low = -Infinity,
  high = Infinity,
}: Partial<Record<"mean" | "sd" | "low" | "high", Field>>): boolean {
  return !(Math.max(Number(low) - Number(mean), Number(mean) - Number(high)) >= 35 * Number(sd));
}

const categoricalSchema = z
  .strictObject({
    dist: z.literal("categorical"),
    values: z
      .union([z.array(z.number()).min(2).max(1000), z.array(z.string().min(1).max(200)).min(2).max(1000)])
      .refine((values) => new Set<unknown>(values).size === values.length, "It lists a value twice. Remove one.")
      .describe("In no order. Texts are 0, 1 and so on in the draws and in WebAssembly."),
    probs: z
      .union([z.array(z.number().positive()), referenceSchema])
      .optional()
      .describe("One for each value, or the name of a vector with a dirichlet prior. By default equal."),
  })
  .refine(
    ({ values, probs }) =>
      !Array.isArray(probs) || (probs.length === values.length && Math.abs(probs.reduce((a, b) => a + b) - 1) < 0.02),
    { path: ["probs"], message: "Give one for each value, with a sum of 1." },
  );

const ORDER = { path: ["high"], message: "It must be greater than low. For one fixed value, use a constant prior." };

export const priorSchema = z
  .discriminatedUnion("dist", [
    z.strictObject({ dist: z.literal("uniform"), low: real, high: real }).refine(ordered, ORDER),
    z.strictObject({ dist: z.literal("log-uniform"), low: positive, high: positive }).refine(ordered, ORDER),
    z.strictObject({ dist: z.literal("normal"), mean: real, sd: positive }),
    z
      .strictObject({
        dist: z.literal("truncated-normal"),
        mean: real,
        sd: positive,
        low: real.optional(),
        high: real.optional(),
      })
      .refine(ordered, ORDER)
      .refine(isNear, {
        path: ["sd"],
        message: "The bounds are over 35 sd from the mean. Move the mean or widen sd.",
      }),
    z.strictObject({
      dist: z.literal("log-normal"),
      meanLog: real.describe("Mean of the logarithm."),
      sdLog: positive,
    }),
    z.strictObject({
      dist: z.literal("exponential"),
      rate: positive,
      shift: real.optional().describe("Added to each draw."),
    }),
    z.strictObject({ dist: z.literal("gamma"), shape: positive, rate: positive }),
    z.strictObject({ dist: z.literal("inverse-gamma"), shape: positive, scale: positive }),
    z.strictObject({ dist: z.literal("beta"), alpha: positive, beta: positive }),
    z.strictObject({
      dist: z.literal("student-t"),
      df: positive,
      location: real.default(0),
      scale: positive.default(1),
    }),
    z.strictObject({
      dist: z.literal("half-normal"),
      sd: positive.describe("The sd of the normal before it is folded."),
    }),
    z.strictObject({ dist: z.literal("half-cauchy"), scale: positive }),
    z.strictObject({ dist: z.literal("laplace"), location: real.default(0), scale: positive }),
    z.strictObject({
      dist: z.literal("multivariate-normal"),
      mean: z.array(z.number()).min(1).max(1000),
      covariance: z.array(z.array(z.number()).max(1000)).min(1).max(1000),
    }),
    z
      .strictObject({
        dist: z.literal("discrete-uniform"),
        low: z.int(),
        high: z.int().describe("Included, as low is."),
      })
      .refine(({ low, high }) => low <= high, { path: ["high"], message: "It must be at least low." }),
    z.strictObject({ dist: z.literal("poisson"), rate: positive }),
    categoricalSchema,
    z.strictObject({
      dist: z.literal("dirichlet"),
      alpha: z
        .union([z.number().positive(), referenceSchema, z.array(z.number().positive()).min(2).max(1000)])
        .describe("One for all the elements of a vector, or one for each. The elements sum to 1."),
    }),
    z.strictObject({ dist: z.literal("constant"), value: z.union([z.number(), z.array(z.number()).min(1)]) }),
  ])
  .meta({
    id: "Prior",
    description:
      "A parameter's prior. A one-dimensional kind applies to each element of a vector. Another parameter's name may stand in place of a number.",
  });

export type PriorKind = z.output<typeof priorSchema>;

type Known<Kind> = { [Key in keyof Kind]: Key extends "dist" ? Kind[Key] : Exclude<Kind[Key], string> };

/** The prior of one number, with no names left in it. */
export type ScalarKind = Known<Exclude<PriorKind, { dist: "multivariate-normal" | "dirichlet" | "constant" }>>;

/** One of the model's parameters. `size` is null for a scalar. */
export interface PriorBlock {
  name: string;
  size: number | null;
  prior: PriorKind;
  /** The groups that its elements belong to. Without them, the elements are numbered. */
  labels?: string[];
}

/** A weight of 1 gives a dependent parameter its own units as its latent, and 0 those of its prior, times `scale`. */
export interface Centring {
  weight: number;
  scale: number;
}

/** A whole prior as plain data. Blocks are in the order of the model's parameters. */
export interface PriorSpec {
  blocks: PriorBlock[];
  constraints: string[];
  /** In place of the blocks' own priors, for the elements that it names. */
  learned?: LearnedSpec;
  /** By free parameter. It changes the unbounded space, and not the prior. */
  centring?: (Centring | null)[];
}

export function elementNames({ name, size, labels }: Pick<PriorBlock, "name" | "size" | "labels">): string[] {
  return size === null ? [name] : Array.from({ length: size }, (_, i) => `${name}[${labels?.[i] ?? i + 1}]`);
}
