// Warnings of predictions and of derived values.
import { caution, grave, note } from "../entry.js";

export const PREDICTION = {
  "derived-undefined": caution("A derived value is not a finite number at some draws.", "Mend its expression."),
  "fit-doubtful": grave(
    "A prediction rests on a fit that had warnings. It is a caution where those were.",
    "Mend the fit first.",
  ),
  "model-differs": caution("The model has changed since the fit.", "Fit again, unless the fitted part is the same."),
  "starts-afresh": note(
    "A forecast starts from the model's beginning, not from the last observation.",
    "To start from a known state, make it part of the model's `config`.",
  ),
};
