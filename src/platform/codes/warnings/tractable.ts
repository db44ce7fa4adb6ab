// Warnings of cut models and of the methods for large data.
import { caution, grave, note } from "../entry.js";

export const TRACTABLE = {
  "modes-uncertain": caution(
    "Only one search reached the highest of several peaks.",
    "Narrow the priors, or add constraints.",
  ),
  "approximation-poor": caution("The draws fail a check against all the data.", "Use `mcmc`."),
  "cut-only": grave("The full posterior had not been sampled.", "Give the job more time."),
  "gaussian-only": caution("The draws are from a Gaussian at the mode.", "Give the job more time."),
  "naive-cut": grave("The naive algorithm has no fixed target.", "Use `multiple-imputation`."),
  "no-saving": note("The method saved no work on these data.", "Use `mcmc`."),
  "several-modes": grave("The method describes one mode of several.", "Use `mcmc` with many chains."),
  "signed-draws": caution("Draws of negative sign were left out.", "Read `details.combined`."),
  "tempering-unsettled": caution("The tempering may be too short.", "Raise `steps`."),
};
