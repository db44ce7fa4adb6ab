// Warnings that the model, or a method's picture of it, does not suit the data.
import { caution, grave, note } from "../entry.js";

export const FIT = {
  "equations-unmet": grave("No draw satisfies the estimating equations.", "Check the model and priors."),
  "fit-unchecked": note("The predictive check could not be run.", "Mend the cause that the message gives."),
  "model-misfit": caution("The fitted model does not reproduce the data.", "Revise the model or priors."),
  "non-gaussian-summaries": caution("The method takes skewed summaries as Gaussian.", "Transform them."),
  "scatter-unused": caution(
    "The method missed what the size of the scatter says of a parameter.",
    "Add summaries that measure it.",
  ),
  "skewed-summaries": caution("Skewed summaries shift the posterior.", "Transform them."),
  "summaries-not-matched": grave(
    "The model does not reach the observed summaries.",
    "Check units and columns, widen the priors, or revise the model.",
  ),
  "summaries-unmatched": grave(
    "The same misfit, found by a synthetic likelihood. It is a caution under an estimator that allows for misfit.",
    "Check units and columns, widen the priors, or revise the model.",
  ),
};
