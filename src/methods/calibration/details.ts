// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, inner, number, numbers } from "../../method-runtime/details.js";

export const calibrationDetails = () =>
  detailsOf({
    rounds: number("The rounds that were finished."),
    datasets: number("The calibration sets that were fitted in the last."),
    effectiveDatasets: number("What they are worth under their weights."),
    clipping: number("The share of those weights that were capped."),
    priorRestored: z.boolean().describe("Whether the corrected draws were then weighted by the prior."),
    correction: byName("Each parameter's shift and row of the scale, in the unbounded space.", {
      ...figures("shift", "shiftError"),
      scale: numbers(),
    }),
    coverage: z
      .strictObject({ levels: numbers(), parameters: byName("", { before: numbers(), after: numbers() }) })
      .describe("How often central intervals held the truth, before and after the correction."),
    approximation: z
      .strictObject({ method: z.string(), parameters: byName("", figures("mean", "sd")), details: inner("") })
      .describe("The posterior before the correction."),
  });
