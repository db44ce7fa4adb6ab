// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, keyed, listOf, number, numbers, text } from "../../method-runtime/details.js";
import { chainDetails, exactDetails, noiseDetails } from "../../samplers/details.js";
import { distanceDetails } from "../../techniques/details.js";

const powerDetails = () =>
  detailsOf({
    alpha: z.union([z.number(), z.literal("infinity")]).describe("The trust in the model, in observations."),
    power: number("The power to which that raised the likelihood."),
    effectiveObservations: number("What the data are then worth."),
    calibration: z
      .strictObject({
        suggestedAlpha: z.union([z.number(), z.literal("infinity")]),
        complexity: z.string(),
        points: z.array(
          z.looseObject({ alpha: z.union([z.number(), z.literal("infinity")]), ...figures("fit", "complexity") }),
        ),
      })
      .describe("Fit against complexity, for each alpha."),
  });

export const coarsenedDetails = () =>
  detailsOf({
    ...powerDetails().shape,
    ...exactDetails().shape,
    ...noiseDetails().shape,
    distance: distanceDetails().shape.distance,
    alphaPosterior: z
      .strictObject({ mean: z.number(), quantiles: keyed() })
      .describe("The posterior of an alpha that was inferred."),
    distancePosterior: z
      .strictObject({ mean: z.number(), quantiles: keyed() })
      .describe("The distance between the data and the model's."),
  });

export const mixtureDetails = () =>
  detailsOf({
    ...powerDetails().shape,
    ...chainDetails().omit({ acceptanceRate: true }).shape,
    columns: z.array(z.string()).describe("The columns that were clustered."),
    clusters: number("The likeliest number of clusters."),
    clusterCounts: listOf("The posterior of that number.", figures("count", "probability")),
    components: listOf("The best sweep's clusters, and then its lesser components.", {
      ...figures("share", "observations"),
      mean: numbers(),
      sd: numbers(),
      covariance: z.array(numbers()),
    }),
    assignments: numbers().describe("Each row's component, from 1."),
  });

export const regressionDetails = () =>
  detailsOf({
    ...powerDetails().shape,
    response: text("The column that was explained."),
    nonzero: number("The likeliest number of coefficients that are not zero."),
    nonzeroCounts: listOf("The posterior of that number.", figures("count", "probability")),
    coefficients: byName("Each coefficient's column, probability of inclusion and mean.", {
      column: z.string().nullable(),
      ...figures("inclusion", "mean"),
    }),
  });

export const autoregressionDetails = () =>
  detailsOf({
    ...powerDetails().shape,
    order: number("The likeliest order."),
    orders: listOf(
      "Each order's probability, and its log marginal likelihood with and without coarsening.",
      figures("order", "probability", "logMarginal", "standardLogMarginal"),
    ),
  });
