import type { Warning } from "../../platform/errors.js";
import { listed } from "../../platform/phrases.js";
import type { UsableSummaries } from "../../samplers/usable-summaries.js";
import { type Rows, columnOf } from "../../stats/numerics/rows.js";
import { maximum, minimum } from "../../stats/samples/describe.js";

/** The observed summaries that lie well outside the range of the simulated ones. */
export function unmatchedSummaries({ names, values, columns }: UsableSummaries, simulated: Rows): string[] {
  return names.filter((_, j) => {
    const column = columnOf(simulated, columns[j]);
    const [low, high] = [minimum(column), maximum(column)];
    // Among many summaries, some fall just outside a small sample by chance.
    const margin = (high - low) * Math.min(0.25, (2 * names.length) / simulated.count);
    return values[j] < low - margin || values[j] > high + margin;
  });
}

export function coverageWarnings(unmatched: string[]): Warning[] {
  const message = `The observed ${listed(unmatched, "and", 8)} lie outside all simulated values, so the classifier is guessing there. The model or the prior may be unable to produce these data.`;
  return unmatched.length > 0 ? [{ code: "summaries-not-matched", message }] : [];
}
