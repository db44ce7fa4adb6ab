// Warnings about how far a job got, and how well its sampler worked.
import { caution, grave, note } from "../entry.js";

export const SAMPLING = {
  "budget-reached": caution("The budget ended before the method did.", "Raise `budget`."),
  cancelled: grave("The job was cancelled before it finished.", "Run it to its end."),
  collapsed: grave("A few draws hold all the weight.", "Raise the budget, or narrow the priors."),
  divergences: caution("NUTS may have missed a narrow region.", "Raise `targetAcceptance`."),
  "grid-too-coarse": caution("The posterior falls in few cells of the grid.", "Use more points."),
  "grid-too-narrow": caution("The grid cuts the posterior off.", "Use another sampler."),
  "late-start": grave("Draws were kept before their chain found the posterior.", "Raise `warmup`."),
  "long-paths": note("NUTS cut its paths short, so it moves slowly.", "Raise `warmup`."),
  "low-ess": caution("The draws are worth under 100 independent ones.", "Ask for more, or raise the budget."),
  "mode-missed": grave("No chain went where the pilot run found mass.", "Use more chains, or `abc-smc`."),
  "noisy-likelihood": caution("A few lucky estimates dominate the draws.", "Spend more on each estimate."),
  "not-converged": grave("The chains disagree, or never moved.", "Run more iterations."),
  "not-located": grave("The search for the posterior had not settled.", "Raise the budget, or narrow the priors."),
  partial: grave("The job is still running.", "Wait for it."),
  "warm-up-unfinished": grave("The chains were still warming up.", "Give the job more time."),
};
