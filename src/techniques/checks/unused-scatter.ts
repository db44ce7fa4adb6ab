// Information that a method missed, found among simulations that it already has. A parameter that sets the size of the
// noise shows in how far a simulation strays from the pattern of its neighbours, which no linear regression can see and
// a small network seldom learns. If the method had used it, its errors would be independent of that distance.
import type { Warning } from "../../platform/errors.js";
import { formatShare, listed } from "../../platform/phrases.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, columnsOf, indicesWhere, pickRows } from "../../stats/numerics/rows.js";
import { normalScores } from "../../stats/samples/convergence.js";
import { maximum } from "../../stats/samples/describe.js";
import { equalWeights } from "../../stats/samples/weighted.js";
import { NOTABLE, orthonormal } from "../acceptance/tolerance-effect.js";

/** Enough to measure a correlation to within 0.03. */
export const MOST_NEIGHBOURS = 1000;
const FEWEST_NEIGHBOURS = 100;
/** Each summary takes a degree of freedom from the pattern, and work grows with their square. */
const MOST_SUMMARIES = 100;

/** Unless some summaries are to spare, simulations fill their space and have no pattern to stray from. */
export function hasPattern(summaries: number, parameters: number): boolean {
  return summaries >= parameters + 2;
}

/** `errors` are the parameters of simulations near the data, less what the method made of their `summaries`. */
export function unusedScatterWarnings(errors: Rows, summaries: Rows, names: readonly string[]): Warning[] {
  const rows = indicesWhere(errors.count, (i) => i % Math.ceil(errors.count / MOST_NEIGHBOURS) === 0);
  if (rows.length < FEWEST_NEIGHBOURS || !hasPattern(summaries.width, errors.width)) return [];
  const roots = equalWeights(rows.length).map(Math.sqrt);
  const columns = columnsOf(pickRows(summaries, rows)).slice(0, Math.min(MOST_SUMMARIES, rows.length / 5));
  const basis = orthonormal(
    columns.map((column) => normalScores(column)),
    roots,
  );
  // Mahalanobis's distance from the neighbours' centre, in which the directions that they seldom take count most.
  const strays = roots.map((_, i) => basis.reduce((total, direction) => total + direction[i] ** 2, 0));
  const scatter = orthonormal([normalScores(strays)], roots).at(0);
  const correlations = columnsOf(pickRows(errors, rows)).map((column) => {
    const error = orthonormal([normalScores(column)], roots).at(0);
    return scatter && error ? Math.abs(dot(scatter, error)) : 0;
  });
  const missed = names.filter((_, j) => correlations[j] - 2 / Math.sqrt(rows.length) > Math.sqrt(NOTABLE));
  if (missed.length === 0) return [];
  const message = `Among simulations near the data, the size of their scatter accounts for ${formatShare(maximum(correlations) ** 2)} of the variance left in ${listed(missed, "or", 8)}, and the method did not use it. The posterior is too wide there, and may be shifted. Add summaries that measure the scatter, such as the sd of residuals or of differences.`;
  return [{ code: "scatter-unused", message }];
}
