// Failures of a method on a problem that it cannot solve.
import { failure } from "../entry.js";

export const METHOD = {
  "calibration-failed": failure("Too few calibration sets could be fitted.", "Mend the cause that the message gives."),
  "correction-outside-prior": failure("The correction leaves the prior.", "Use a better approximation."),
  "distance-misfit": failure("The distance does not suit the summaries.", "Choose another."),
  "fits-failed": failure("Almost no simulated data could be fitted.", "Mend the cause that the message gives."),
  "modules-overlap": failure("The first module depends on later parameters.", "Mend the manifest's modules."),
  "needs-whole-data": failure("A module's method compares whole data sets.", "Use one that compares summaries."),
  "no-parameters": failure("The inner method gave no draws of a parameter.", "Choose another."),
  "no-peak": failure("The posterior has no smooth peak.", "Set `controlVariates` to `data`, or use `mcmc`."),
  "no-robust-estimate": failure("The data's robust scale is zero.", "Raise `scaleCut`, or use `abc-smc`."),
  "no-start": failure(
    "The likelihood was zero wherever it was tried.",
    "Check the data, the priors and the summaries.",
  ),
  "no-valid-draws": failure("The method ended with no finite draws.", "Check the priors and the summaries."),
  "nothing-accepted": failure("No simulation came within the tolerance.", "Raise it, or leave it out."),
  "outside-simulations": failure("The learned posterior lies outside the prior.", "Check units, or widen the priors."),
  "proposal-outside-prior": failure("Almost every proposal left the prior.", "Loosen its bounds or constraints."),
  "rough-likelihood": failure("The density is zero near its mode.", "Use `mcmc`."),
  "series-deterministic": failure("The series has no noise.", "Check the data, or lower `maxOrder`."),
  "signed-draws": failure("The first module's draws carry signs.", "Choose another `first`."),
  "singular-covariance": failure("Summaries are constant or redundant near the data.", "Leave those out."),
  "singular-shard": failure("A shard's draws have a singular covariance.", "Raise `iterations`, or use fewer shards."),
  "summaries-differ": failure("Rival models summarise the data differently.", "Name summaries from the library."),
  "summary-count": failure("The method needs another number of summaries.", "Give the number that the message names."),
  "too-few-simulations": failure("A step has too few simulations for its summaries.", "Give more, or fewer summaries."),
  "too-many-features": failure("The classifier would have too many features.", "Use fewer summaries."),
  "too-many-strata": failure("Whole-number columns take too many values.", "Set `controlVariates` to `parameter`."),
  "training-diverged": failure("Every network diverged.", "Use summaries with lighter tails."),
  "unknown-summary": failure("A module names a summary that does not exist.", "Correct the name."),
};
