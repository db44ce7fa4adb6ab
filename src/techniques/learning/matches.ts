// Discrete summaries can equal the observed ones exactly. The parameters of such simulations are draws from the true
// posterior, and so a test of the networks, which blur neighbouring values together, most of all at the end of a range.
import type { Predictive } from "../../samplers/predictive.js";
import { type Rows, columnOf, indicesWhere, pickRows } from "../../stats/numerics/rows.js";
import { mean, sd } from "../../stats/samples/describe.js";

/** Fewer say too little about the networks. */
const FEWEST_MATCHES = 30;
/** In standard errors. */
const MOST_GAP = 2.5;
const ROUNDING = 16 * Number.EPSILON;

/** The parameters of the simulations that gave the observed summaries. */
export function exactMatches({ thetas, summaries }: Predictive, observed: Float64Array): Rows {
  const { values, count, width } = summaries;
  return pickRows(
    thetas,
    indicesWhere(count, (i) => observed.every((x, j) => Math.abs(values[i * width + j] - x) <= ROUNDING * Math.abs(x))),
  );
}

/** The standard error is that of a right network, since a few skewed matches understate their own. */
function meansDiffer(exact: Float64Array, learned: Float64Array): boolean {
  return (
    Math.abs(mean(exact) - mean(learned)) > MOST_GAP * sd(learned) * Math.sqrt(1 / exact.length + 1 / learned.length)
  );
}

/** Whether the matches are half as many as the learned draws, or show some parameter's mean or spread to be wrong. */
export function matchesAreBetter(matches: Rows, draws: Rows): boolean {
  if (matches.count < FEWEST_MATCHES) return false;
  if (2 * matches.count >= draws.count) return true;
  return Array.from({ length: draws.width }, (_, j) => [columnOf(matches, j), columnOf(draws, j)]).some(
    ([exact, learned]) => {
      const centre = mean(learned);
      const deviations = (column: Float64Array): Float64Array => column.map((x) => Math.abs(x - centre));
      return meansDiffer(exact, learned) || meansDiffer(deviations(exact), deviations(learned));
    },
  );
}
