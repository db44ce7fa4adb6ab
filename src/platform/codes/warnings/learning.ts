// Warnings of the methods that train networks.
import { caution, grave, note } from "../entry.js";

export const LEARNING = {
  "biased-near-data": caution(
    "On fresh simulations like the data, the posterior is displaced, too wide or too narrow.",
    "Raise the budget.",
  ),
  "information-missed": caution(
    "Fresh simulations show information in the data that the networks did not use.",
    "Raise the budget, state the data's `structure`, or declare the model's `noise`.",
  ),
  "not-settled": caution("The last round still moved the posterior.", "Raise the budget."),
  "stray-draws": caution("Some draws give simulations that are nothing like the data.", "Raise the budget."),
  "edge-of-simulations": caution("The data are at the end of what was simulated.", "Raise the budget."),
  "networks-disagree": caution("Networks trained alike differ.", "Raise the budget."),
  "outside-simulations": grave(
    "The data are unlike all that was simulated.",
    "Check units and columns, widen the priors, or revise the model.",
  ),
  "simulations-unused": note(
    "Simulations made near the posterior of other data, or by another kind of method, were left out.",
    "Set `rounds` to 1 in a job whose simulations are to serve any data.",
  ),
  "still-narrowing": caution("The last round still narrowed the posterior.", "Raise the budget."),
  "table-not-from-prior": caution(
    "Part of the table was drawn near another job's posterior.",
    "For other data, keep the rows whose `fromPrior` is 1.",
  ),
  "training-unstable": caution("Some networks diverged.", "Use summaries with lighter tails."),
  untrained: grave("The job stopped before any network was trained.", "Give it more time."),
};
