// Ways in which a model's output may be read otherwise than its author meant.
import type { Warning } from "../platform/errors.js";
import type { ModelBinding } from "./model.js";

export const FLAT_OUTPUT: Warning = {
  code: "flat-output",
  message:
    'The model returned one flat list for data of several rows and columns, and it was read row by row. If it holds each column in turn, as concatenating them gives, the columns were mixed and the posterior is wrong. Return named columns or a list of rows, or set output.order to "rows" or "columns" in its manifest.',
};

export const ADAPTER_CURE = 'Copy the present one from a folder that "posterity model new" makes.';

/** Labels can swap values only where there are several columns, or several summaries with names. */
export function adapterWarnings({ definition: { code, manifest }, columns }: ModelBinding): Warning[] {
  if (code.host !== "program" || code.adapter !== "outdated" || (columns.length < 2 && !manifest.summaryNames))
    return [];
  const message = `The model's adapter is out of date, and drops the names of vectors, matrices and Series, so their values were read by position. ${ADAPTER_CURE}`;
  return [{ code: "adapter-outdated", message }];
}
