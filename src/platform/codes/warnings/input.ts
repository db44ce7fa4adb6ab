// Warnings about what a job gave: its data, model and summaries.
import { caution, grave, note } from "../entry.js";

export const INPUT = {
  "columns-ignored": note("The model does not use some columns.", "Name those it needs in `columns`."),
  "covariate-coded": note("Text reached the model as codes, or dates as days.", "See `data.covariates`."),
  "dates-as-numbers": caution("A covariate of numbers may hold dates.", "Set `dateOrder`, or write them as dates."),
  "labels-alike": caution(
    "Labels differ only in letter case, markup or a damaged character.",
    "Spell them alike if they are one.",
  ),
  "missing-masked": note(
    "Missing cells were blanked in every simulation, or left out of the likelihood.",
    "Check that they are not missing because of their size.",
  ),
  "odd-values": caution("An infinity or a spreadsheet's error was taken as missing.", "Mend the cell."),
  "adapter-outdated": caution(
    "The model's copy of the adapter drops labels, so named columns are read by position.",
    "Replace it with the one that `posterity model new` writes.",
  ),
  "flat-output": caution(
    "The model returns one flat list for several rows and columns, which was read row by row.",
    "Return rows or named columns, or set `output.order` in the manifest.",
  ),
  "prior-doubtful": caution(
    "The job named in `priorFrom` has too few draws, or warnings. Grave if it was unreliable.",
    "Mend that job first.",
  ),
  "prior-extrapolated": caution(
    "The posterior lies beyond the draws that made its prior.",
    "Fit all the data together.",
  ),
  "prior-learned": note("An earlier job's posterior is the prior.", "Check that the two jobs share no data."),
  "data-rows-skipped": caution("Rows of the file that may hold data were left out.", "Check the rows named."),
  "failed-simulations": caution(
    "The model gave NaN, threw or overran, and the posterior shuns such parameters. It is a note if they lie far from the posterior.",
    "See `simulations.failures`, and run `posterity model check`.",
  ),
  "observations-assumed": caution("The size of the data was guessed.", "Set `observations`."),
  "response-assumed": caution("The response column was guessed.", "Name it, or reorder `columns`."),
  "rows-dropped": caution("Rows with gaps were left out, which can bias it.", "Check why they are missing."),
  "summaries-dropped": note("Constant or redundant summaries were left out.", "Remove them."),
  "summaries-ignored": note("The method uses no summaries.", "Remove them."),
  "wrong-gradient": grave("The model's gradient and log-likelihood disagree.", "Mend whichever is wrong."),
};
