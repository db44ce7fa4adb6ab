// What these methods put in a result's details.
import { byName, detailsOf, figures, listOf, number, numbers, text } from "../../method-runtime/details.js";
import { chainDetails, exactDetails } from "../../samplers/details.js";

const auditDetails = () =>
  detailsOf({
    audit: byName(
      "Against all the data: the error of each mean in sds, and the ratio of each sd to the true one.",
      figures("offset", "spreadRatio"),
    ),
  });

export const consensusDetails = () =>
  detailsOf({
    variant: text("How the shards were combined."),
    shards: listOf("Each shard's chains and posterior.", { ...exactDetails().shape, means: numbers(), sds: numbers() }),
    ...auditDetails().shape,
  });

export const subsamplingDetails = () =>
  detailsOf({
    ...chainDetails().shape,
    subsampleSize: number("The rows that each step read."),
    logLikelihoodVariance: number("The variance of the log-likelihood's estimate."),
    proposal: text("How the chains moved."),
    clusters: number("The clusters of the control variates."),
    ...auditDetails().shape,
  });

export const coresetDetails = () =>
  detailsOf({
    ...exactDetails().shape,
    distinctRows: number("The rows in the coreset."),
    logLikelihoodError: number("The sd of its error in the log-likelihood near the posterior."),
    ...auditDetails().shape,
  });
