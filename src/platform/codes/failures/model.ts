// Failures that lie in the model, its priors or its summaries.
import { failure } from "../entry.js";

export const MODEL = {
  "model-not-deterministic": failure("`mcmc` was asked to use declared noise, and the model is random.", "Use `auto`."),
  "constant-summaries": failure("No summary varies.", "Choose summaries that depend on the parameters."),
  "constraints-unmet": failure("The constraints leave almost none of the prior.", "Loosen them."),
  "model-changed": failure("The model's files changed while it was in use.", "Restart the service, and submit again."),
  "model-crashed": failure("The model could not be loaded, or kept crashing.", "Mend it. The log has more."),
  "model-timeout": failure("A call to the model never returned.", "Mend it, or raise its time limit."),
  "model-unavailable": failure("The worker does not have the model.", "Start it with `--models`."),
  "observed-summaries": failure("A summary of the data is not finite.", "Choose others, or give more data."),
  "simulations-failed": failure("Almost every simulation failed.", "Mend the model, or narrow the priors."),
  "wrong-shape": failure("The model's output is not shaped like the data.", "Make them agree."),
};
