// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, keyed, number, numbers } from "../../method-runtime/details.js";

export const sbcDetails = () =>
  detailsOf({
    verdict: z
      .enum(["pass", "fail", "inconclusive"])
      .describe("Whether the ranks are uniform, as a right method's are."),
    replicates: number("The data sets that were fitted."),
    failedFits: number("Those that could not be."),
    levels: numbers().describe("The levels of the intervals whose coverage is given."),
    ranks: byName("Each parameter's ranks, their tests, and the fault that they show.", {
      histogram: numbers(),
      coverage: numbers(),
      ...figures("bias", "spread", "sdRatio"),
      pValues: z.strictObject(figures("bias", "spread", "shape")),
      fault: z.string().nullable(),
    }),
    joint: byName("The same tests of the parameters together: by TARP, and by the product of each pair.", {
      histogram: numbers(),
      pValues: z.strictObject(figures("bias", "spread", "shape")),
      passes: z.boolean(),
    }),
    fitWarnings: keyed().describe("How many fits raised each warning."),
  });
