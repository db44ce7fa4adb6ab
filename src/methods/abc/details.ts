// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, listOf, number, numbers, text } from "../../method-runtime/details.js";
import { adjustmentDetails, distanceDetails } from "../../techniques/details.js";
import { keptDetails } from "../../techniques/learning/kept-simulations.js";

export const rejectionDetails = () =>
  detailsOf({
    tolerance: number("The distance within which simulations were kept."),
    acceptanceRate: number("The share of simulations that were kept."),
    ...keptDetails().shape,
    ...distanceDetails().shape,
    ...adjustmentDetails().shape,
  });

export const smcDetails = () =>
  detailsOf({
    tolerance: number("The last generation's tolerance."),
    generations: listOf("Each generation, with the mean and sd of each parameter.", {
      tolerance: z.number().nullable(),
      ...figures("simulations", "acceptanceRate", "ess"),
      means: numbers(),
      sds: numbers(),
    }),
    ...distanceDetails().shape,
    ...adjustmentDetails().shape,
  });

export const choiceDetails = () =>
  detailsOf({
    ...rejectionDetails().shape,
    best: text("The most probable model."),
    models: byName("Each model's probability, with its Monte Carlo error and the plain count's.", {
      ...figures("priorProbability", "probability", "standardError", "countedProbability", "simulated", "accepted"),
      parameters: byName("", figures("mean", "sd")),
    }),
    bayesFactors: z.array(z.array(z.number().nullable())).describe("Of each row's model against each column's."),
    confusion: z
      .strictObject({ matrix: z.array(numbers()), tested: numbers(), neighbours: z.number() })
      .nullable()
      .describe("How often the simulations of each row's model were credited to each column's."),
    adjustment: text("How the probabilities were corrected for the tolerance."),
  });
