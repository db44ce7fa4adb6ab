// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, listOf, number, text } from "../../method-runtime/details.js";
import { noiseDetails, samplerDetails } from "../../samplers/details.js";
import { shapeDetails, tailDetails } from "../../techniques/details.js";

export const bslDetails = () =>
  detailsOf({
    ...samplerDetails().shape,
    ...noiseDetails().shape,
    ...shapeDetails().shape,
    ...tailDetails().shape,
    penalty: number("The shrinkage of the correlations, from 0 to 1."),
    penaltyPath: listOf("The noise under each penalty that was tried.", figures("penalty", "logLikelihoodSd")),
    adjustments: listOf("Each summary's adjustment, with its 95% interval.", {
      summary: z.string(),
      ...figures("median", "low", "high"),
      unmatched: z.boolean(),
    }),
  });

export const abslDetails = () =>
  detailsOf({
    ...samplerDetails().shape,
    ...shapeDetails().shape,
    references: number("The simulations in the reference set."),
    neighbours: number("How many of them stood for each point."),
  });

export const evaluationDetails = () =>
  detailsOf({
    ...samplerDetails().shape,
    ...noiseDetails().shape,
    variance: text("Where the evaluations' variance came from."),
    meanSign: number("The mean sign of the estimates. Near 1 is best."),
    simulationsPerEvaluation: number("The simulations behind each term of the series."),
    evaluations: byName("The sd of each expected evaluation.", figures("sd")),
  });
