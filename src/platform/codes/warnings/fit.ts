// Warnings that the model, or a method's picture of it, does not suit the data.
import { caution, grave, note } from "../entry.js";

export const FIT = {
  "against-bound": caution(
    "The posterior is piled against a bound that the prior set, and the model did not.",
    "Widen the prior, or state the bound in the manifest.",
  ),
  "exact-fit": note(
    "The model has no noise, and matches the data to their last digit.",
    "For measured data, declare `noise`.",
  ),
  "no-noise": grave("The model has no noise, and cannot have made the data.", "Declare `noise`, or simulate some."),
  "only-the-prior": caution(
    "The data left every parameter as its prior has it.",
    "Check that the output depends on the parameters.",
  ),
  uninformed: note("The data left some parameters as their priors have them.", "None, unless that is a surprise."),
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
