// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, inner, keyed, listOf, number, text } from "../../method-runtime/details.js";

export const cutDetails = () =>
  detailsOf({
    algorithm: text("The algorithm that ran."),
    imputations: number("Draws from before the cut."),
    drawsPerImputation: number("Draws after the cut for each of them."),
    combined: byName(
      "Rubin's rules for each parameter after the cut.",
      figures("mean", "sd", "withinVariance", "betweenVariance", "degreesOfFreedom", "missingInformation"),
    ),
    steps: number("The tempering steps between two imputations."),
    ladder: listOf("The posterior at each number of steps tried.", {
      steps: z.number(),
      lag: z.number().optional(),
      parameters: byName("", figures("mean", "sd")),
    }),
    first: inner(
      "The details of the method before the cut. With no parameters after it, they stand in place of all these.",
    ),
  }).loose();

export const semiModularDetails = () =>
  detailsOf({
    weight: number("The share of the full posterior in the mixture."),
    weightsByParameter: byName("The weight that each parameter alone would choose.", figures("weight")),
    posteriors: z
      .record(z.enum(["cut", "full", "semiModular"]), byName("", { ...figures("mean", "sd"), quantiles: keyed() }))
      .describe("The cut, full and semi-modular posteriors, side by side."),
    drawCounts: z.strictObject(figures("cut", "full")).describe("The draws of each. The cut's come first."),
    cut: inner("The details of the cut. Until the full posterior is sampled, they stand in place of all these."),
    full: inner("The details of the full posterior's method."),
  }).loose();
