import { z } from "zod";
import { byName, detailsOf, figures, keyed, listOf, number, text } from "../../method-runtime/details.js";
import { keptDetails } from "../learning/kept-simulations.js";

export const sequentialDetails = (): z.ZodObject =>
  detailsOf({
    learned: text('What the draws mostly come from: a learned "likelihood" or "posterior", or the "noise" of a curve.'),
    structure: z
      .strictObject({ group: z.string().nullable(), time: z.string().nullable(), independent: z.boolean().nullable() })
      .describe("How the rows were taken to be related."),
    examples: number("The simulations that the last round learned from."),
    rounds: listOf(
      "For each round: its simulations, the examples and summaries that it learned from, each rival's weight, and the largest move of a parameter in sds.",
      { ...figures("simulations", "examples", "summaries"), weights: keyed(), change: z.number().nullable() },
    ),
    freshChecks: byName(
      "On fresh simulations near the data: how far the truth lies above the posterior's mean in sds, the log of the factor by which it is too wide, each with its standard error, and the share of its variance that unused information would remove.",
      figures("shift", "shiftError", "logWidth", "logWidthError", "missed"),
    ),
    training: z
      .array(z.array(z.strictObject({ training: z.number(), heldOut: z.number().nullable() })))
      .describe("The loss of each epoch, for each network of the first rival."),
    ...keptDetails().shape,
  });
