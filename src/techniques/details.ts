// What the shared techniques add to a method's details.
import { z } from "zod";
import { byName, detailsOf, figures, keyed } from "../method-runtime/details.js";

export const distanceDetails = () =>
  detailsOf({
    summaries: byName("Each observed summary, and its scale in the distance.", {
      observed: z.number(),
      scale: z.number().optional(),
    }),
    distance: z
      .strictObject({ name: z.string(), replicates: z.number(), bandwidth: z.number().optional() })
      .describe("The settings of a distance between whole samples."),
  });

export const adjustmentDetails = () =>
  detailsOf({
    adjustment: z
      .strictObject({ method: z.string(), dropped: z.number(), unadjusted: byName("", figures("mean", "sd")) })
      .describe("The regression used, the share of draws that it moved outside the prior, and the moments before it."),
  });

export const shapeDetails = () =>
  detailsOf({
    summaries: byName("The simulated summaries near the posterior, and whether a Gaussian can stand for each.", {
      ...z.object(figures("observed", "mean", "sd", "skewness", "kurtosis")).partial().shape,
      gaussian: z.boolean().optional(),
    }),
  });

export const tailDetails = () =>
  detailsOf({
    tailRatio: z
      .number()
      .describe("How heavy the summaries' joint tails are over the posterior. It is 1 for a Gaussian."),
  });

export const checkDetails = () =>
  detailsOf({
    predictiveCheck: z
      .strictObject({
        simulations: z.number(),
        summaries: byName("", {
          ...figures("observed", "rank", "tailChance"),
          quantiles: keyed(),
          reproduced: z.boolean(),
        }),
      })
      .describe("Where each observed summary falls among those simulated from the posterior."),
  });
