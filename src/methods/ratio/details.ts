// What these methods put in a result's details.
import { z } from "zod";
import { byName, detailsOf, figures, number } from "../../method-runtime/details.js";
import { samplerDetails } from "../../samplers/details.js";

export const lfireDetails = () =>
  detailsOf({
    ...samplerDetails().shape,
    selected: z.array(z.string()).describe("The features that the lasso kept over most of the posterior."),
    meanSelected: number("How many it kept, on average."),
    features: byName("The share of the posterior over which it kept each.", figures("share")),
    penalty: number("The lasso's penalty, where all fits shared one."),
    searchRounds: number("The rounds that it took to find the posterior."),
  });
