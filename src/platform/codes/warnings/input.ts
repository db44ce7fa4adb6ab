// Warnings about what a job gave: its data, model and summaries.
import { caution, grave, note } from "../entry.js";

export const INPUT = {
  "columns-ignored": note("The model does not use some columns.", "Name those it needs in `columns`."),
  "data-rows-skipped": caution("Rows of the file that may hold data were left out.", "Check the rows named."),
  "failed-simulations": caution(
    "The model gave NaN, threw or overran, and the posterior shuns such parameters.",
    "See `simulations.failures`, and run `posterity model check`.",
  ),
  "observations-assumed": caution("The size of the data was guessed.", "Set `observations`."),
  "response-assumed": caution("The response column was guessed.", "Name it, or reorder `columns`."),
  "rows-dropped": caution("Rows with gaps were left out, which can bias it.", "Check why they are missing."),
  "summaries-dropped": note("Constant or redundant summaries were left out.", "Remove them."),
  "summaries-ignored": note("The method uses no summaries.", "Remove them."),
  "wrong-gradient": grave("The model's gradient and log-likelihood disagree.", "Mend whichever is wrong."),
};
