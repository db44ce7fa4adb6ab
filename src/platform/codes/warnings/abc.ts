// Warnings of the methods that accept simulations near the data.
import { caution, grave, note } from "../entry.js";

export const ABC = {
  "adjustment-outside-prior": caution("Adjusted draws left the prior.", "Run more simulations."),
  "adjustment-shrunk": note("A ridge regression adjusted the draws.", "Ask for more draws."),
  "adjustment-skipped": caution("The regression could not be fitted.", "Use fewer summaries."),
  "equations-assumed": caution("Huber's equations may miss some parameters.", "Set `equations`."),
  "few-accepted": caution("A model seldom came near the data.", "Raise `keep`."),
  "insufficient-summaries": caution(
    "Bayes factors from summaries can differ widely from those of the whole data.",
    "Use summaries whose means differ between the models.",
  ),
  "may-be-too-wide": caution("The tolerance was not shown to be small enough.", "Raise the budget."),
  "may-have-stalled": caution("The sampler may have missed a narrow region.", "Compare it with `pmc`."),
  "models-confused": caution("The summaries can seldom tell two models apart.", "Choose others."),
  "neighbours-too-far": caution("Averaging over neighbours blurs the posterior.", "Raise `history`."),
  "pilot-only": grave("The job stopped during its pilot run.", "Give it more time."),
  "posterior-allows-error": caution("`abc-mu` widens the posterior by design.", "Estimate by another method."),
  "prior-only": grave("The draws are hardly more than the prior.", "Raise the budget."),
  "quasi-likelihood-failed": note("A random walk made the proposals.", "Check the summaries."),
  "start-ignored": note("The chains started from the pilot run.", "Give another `start`, or none."),
  "tolerance-not-reached": caution("A larger tolerance than asked was used.", "Raise it, or the budget."),
  "tolerance-too-large": caution(
    "The tolerance still widens or shifts the posterior.",
    "Run more simulations, or use fewer summaries.",
  ),
};
