// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, listOf, number, numbers, text } from "../../method-runtime/details.js";
import { chainDetails } from "../../samplers/details.js";
import { adjustmentDetails, distanceDetails } from "../../techniques/details.js";

const kernelDetails = () =>
  detailsOf({
    kernel: text("How a simulation's weight falls with its distance."),
    epsilon: number("The tolerance that was used."),
    ...chainDetails().shape,
    ...distanceDetails().shape,
  });

const kernelChainDetails = () =>
  detailsOf({
    ...kernelDetails().shape,
    thin: number("Moves tried for each kept step."),
    earlyRejectionRate: number("The share of moves that were refused without a simulation."),
    burnIn: listOf("Each chain's tolerance during the burn-in.", { steps: z.number(), tolerances: numbers() }),
    ...adjustmentDetails().shape,
  });

export const abcMcmcDetails = () =>
  detailsOf({
    ...kernelChainDetails().shape,
    toleranceMean: number("The mean of the tolerance's pseudo-prior."),
    cutoffs: listOf("The posterior below each cut-off of an augmented chain.", {
      ...figures("epsilon", "draws"),
      parameters: byName("", figures("mean", "sd")),
    }),
    quasiLikelihood: z
      .strictObject({
        pilot: z.number(),
        curves: listOf("", {
          parameter: z.string(),
          values: numbers(),
          summaries: byName("", { mean: numbers(), sd: numbers() }),
        }),
        suggestedEpsilon: z.number().optional(),
        estimate: byName("", figures("value")).optional(),
      })
      .describe("The summaries' fitted means and sds along each parameter, and where they match the data."),
  });

export const muDetails = () =>
  detailsOf({
    ...chainDetails().shape,
    replicates: number("Simulations for each step."),
    verdict: text("Which summaries the model can reproduce."),
    errors: byName("The posterior of the model's error in each summary.", {
      ...figures("observed", "scale", "mean", "sd", "ess", "tailProbability"),
      jointTailProbability: z.number().nullable(),
      intervals: z.record(z.string(), numbers()),
      verdict: z.enum(["reproduced", "not-reproduced", "conflicting"]),
      curve: z.strictObject({ x: numbers(), density: numbers() }),
    }),
  });

export const robustDetails = () =>
  detailsOf({
    ...kernelChainDetails().shape,
    equations: text("The estimating equations that were used."),
    estimate: byName("Their solution on the data.", figures("value")),
    evidence: byName(
      "The FBST evidence for each hypothesis. A small value speaks against it.",
      figures("value", "evidence"),
    ),
  });

export const aabcDetails = () =>
  detailsOf({
    ...kernelDetails().shape,
    history: number("The simulations that the chains recycled."),
    historyEss: number("The effective draws among the history's matches."),
    rounds: numbers().describe("The simulations of each round of the history."),
    neighbours: number("The simulations that each estimate averaged."),
    unsmoothed: byName("The posterior of the history's matches, with no averaging.", figures("mean", "sd")),
  });
