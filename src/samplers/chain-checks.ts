// The engine diagnoses only a job's final draws. A method that pools or mixes inner samples checks them here.
import { type Draws, weightsOf } from "../data/draws.js";
import type { Outcome } from "../method-runtime/outcome.js";
import type { Warning } from "../platform/errors.js";
import { listed } from "../platform/phrases.js";
import { columnsOf } from "../stats/numerics/rows.js";
import { diagnoseChains, meanEss } from "../stats/samples/convergence.js";
import { effectiveSize } from "../stats/samples/weighted.js";

/** Above this a result carries a warning. The R-hat of well-mixed chains strays further when they are short. */
export function rhatLimit(ess: number): number {
  return 1.01 + Math.min(0.04, 8 / ess);
}

/** For each parameter's mean. A parameter that never moved counts as one draw. */
export function effectiveSizes(draws: Draws): number[] {
  if (draws.ess) return draws.ess;
  const { count } = draws.rows;
  const fromWeights = effectiveSize(weightsOf(draws));
  if (draws.chains === 0) return draws.names.map(() => fromWeights);
  return columnsOf(draws.rows).map((column) => (meanEss(column, draws.chains) * fromWeights) / count || 1);
}

/** An inner sample's own warnings, and one if its chains disagree. `where` begins each message. */
export function innerWarnings({ draws, warnings }: Outcome, where: string): Warning[] {
  const columns = draws.chains === 0 ? [] : columnsOf(draws.rows);
  const unmixed = columns.flatMap((column, j) => {
    const { rhat, bulkEss } = diagnoseChains(column, draws.chains);
    const isUnmixed = Number.isNaN(rhat) ? !Number.isInteger(column[0]) : rhat > rhatLimit(bulkEss);
    return isUnmixed ? [draws.names[j]] : [];
  });
  const message = `The chains disagree about ${listed(unmixed, "and", 8)}, so this posterior should not be trusted. Run more iterations; if that does not help, it may have several modes.`;
  return [...warnings, ...(unmixed.length > 0 ? [{ code: "not-converged" as const, message }] : [])].map((warning) => ({
    ...warning,
    message: `${where}: ${warning.message}`,
  }));
}
