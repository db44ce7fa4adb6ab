// Warnings of the methods that estimate a likelihood from simulations or equations.
import { caution, grave } from "../entry.js";

export const LIKELIHOODS = {
  "approximate-spread": caution("This target of `bolfi` is rough.", "Use `synthetic-likelihood`."),
  "count-ignored": caution("The equations ignore how many rows there are.", "Use `abcel` or `bsl`."),
  "dependent-rows": caution("Correlated rows were taken as independent.", "Use `abcel` or `bsl`."),
  "few-neighbours": caution("The interpolated likelihood is rough.", "Raise `neighbours`."),
  "few-rows": caution("The data are too few for an empirical likelihood.", "Use `bsl` or `abc-smc`."),
  "few-simulations": caution("Each estimate rests on few simulations.", "Raise the budget."),
  "likelihood-floor": caution("The likelihood never falls to zero.", "Use another `evaluation`."),
  "miscalibrated-spread": caution("Intervals have the wrong width.", "Change `simulationsPerStep`."),
  "negative-signs": caution("Many estimates were negative.", "Raise `simulationsPerEvaluation`."),
  "search-region-reached": caution("The region searched cuts the posterior off.", "Widen the prior."),
  "shrunk-covariance": caution("Shrinkage changes the posterior.", "Compare it with less `penalty`."),
  "signs-cancel": grave("The signs of the estimates cancel.", "Raise `simulationsPerEvaluation`."),
  "small-generations": caution("Uneven weights bias the pooled draws.", "Raise `particles`."),
  "sparse-references": caution("The posterior lies beyond the references.", "Raise `references`."),
  "spread-varies": caution("A spread that varies was held fixed.", "Set `variance` to `local`."),
  "too-few-equations": caution("The equations cannot fix every parameter.", "Use more of them."),
  "uncertain-surrogate": caution("The surrogate is unsure of the shape.", "Raise `acquisitions`."),
};
