// What these methods put in a result's details.
import { detailsOf, number, text } from "../../method-runtime/details.js";
import { noiseDetails, samplerDetails } from "../../samplers/details.js";
import { shapeDetails } from "../../techniques/details.js";

export const abcelDetails = () =>
  detailsOf({
    ...samplerDetails().shape,
    ...noiseDetails().shape,
    ...shapeDetails().shape,
    entropy: text("How the summaries' entropy was estimated."),
    neighbours: number("The furthest neighbour in that estimate.").nullable(),
    relativeSpread: number("The expected width of intervals, as a share of the right one."),
  });

export const bcelDetails = () =>
  detailsOf({
    ...samplerDetails().shape,
    equations: number("The number of estimating equations."),
    correction: text("How the likelihood was widened for few rows."),
    power: number("The power to which that raised it."),
    bestChiSquared: number("The misfit of the best draw. It should be small beside the number of equations."),
  });
