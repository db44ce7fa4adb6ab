// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, keyed, number, numbers, text } from "../../method-runtime/details.js";
import { samplerDetails } from "../../samplers/details.js";
import { distanceDetails, tailDetails } from "../../techniques/details.js";

export const bolfiDetails = () =>
  detailsOf({
    ...samplerDetails().shape,
    ...distanceDetails().shape,
    ...tailDetails().shape,
    target: text("What the Gaussian process modelled."),
    best: keyed().describe("The point where the surrogate fits best."),
    threshold: number("The discrepancy below which a simulation counts as a match."),
    logLikelihoodSd: number("The surrogate's uncertainty over the posterior."),
    explainedVariance: number("The share of the variance that leave-one-out predictions explain."),
    evidence: z
      .strictObject({ parameters: z.record(z.string(), numbers()), values: numbers() })
      .describe("Each point that was simulated, and the value there."),
    slices: byName("The surrogate along each parameter, with two sds on each side.", {
      values: numbers(),
      low: numbers(),
      median: numbers(),
      high: numbers(),
    }),
    surface: z
      .strictObject({ axes: byName("", { values: numbers() }), values: numbers() })
      .describe("The surrogate over the first two parameters. The second runs fastest."),
  });
