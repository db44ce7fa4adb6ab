// A posterior beside its prior: one that a bound cuts short, and one that the data left as it was.
import { type Draws, weightsOf } from "../../data/draws.js";
import type { Scope } from "../../method-runtime/scope.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber, listed } from "../../platform/phrases.js";
import { sorted } from "../../stats/numerics/numeric.js";
import { columnsOf, pickRows } from "../../stats/numerics/rows.js";
import { lowerBound, mean, median, sd } from "../../stats/samples/describe.js";
import { resample } from "../../stats/samples/weighted.js";

const COMPARED = 3000;
/** The largest gap between two distribution functions. A shift of a fifth of an sd makes 0.08, and chance about 0.03. */
const MOST_GAP = 0.06;
/**
 * The mean distance from a bound, in sds, is 1 for an exponential density, 1.32 for a half-normal whose peak is on the
 * bound, and 1.73 for a flat one. Below this, the likelihood peaks well beyond the bound.
 */
const MOST_PILED = 1.2;

function gapBetween(a: Float64Array, b: Float64Array): number {
  return a.reduce((gap, x) => Math.max(gap, Math.abs(lowerBound(a, x) / a.length - lowerBound(b, x) / b.length)), 0);
}

/** Zero bounds every magnitude, and one or minus one every share or correlation, whatever the manifest says. */
function isNatural(bound: number, low: number, high: number): boolean {
  return bound === 0 || (Math.abs(bound) === 1 && low >= -1 && high <= 1);
}

export function priorWarnings(scope: Scope, draws: Draws): Warning[] {
  const { prior, problem } = scope;
  const random = scope.random("prior draws");
  const posterior = columnsOf(pickRows(draws.rows, resample(weightsOf(draws), COMPARED, random))).map(sorted);
  const before = columnsOf(prior.sampleRows(random, 1, COMPARED)).map(sorted);
  const declared = problem.model?.definition.manifest.parameters ?? [];
  const piled = prior.supports.flatMap(({ low, high, discrete }, j) => {
    const own = declared.find(({ name }) => name === prior.names[j].replace(/\[.*/, ""));
    return [low, high]
      .filter((bound) => Number.isFinite(bound) && !discrete && !isNatural(bound, low, high))
      .filter((bound) => bound !== own?.low && bound !== own?.high)
      .filter((bound) => Math.abs(mean(posterior[j]) - bound) < MOST_PILED * sd(posterior[j]))
      .filter((bound) => Math.abs(median(posterior[j]) - bound) < 0.2 * Math.abs(median(before[j]) - bound))
      .map((bound) => `${prior.names[j]} at ${formatNumber(bound)}`);
  });
  const warnings: Warning[] = [];
  if (piled.length > 0) {
    const message = `The posterior is piled against a bound of the prior, for ${listed(piled, "and", 8)}, so the data favour values beyond it. Widen that prior, unless such values are impossible; then state the bound in the model's manifest.`;
    warnings.push({ code: "against-bound", message });
  }
  const unmoved = prior.names.filter((_, j) => gapBetween(posterior[j], before[j]) < MOST_GAP);
  const advice = "Check that the model's output depends on them, or give data or summaries that do.";
  if (unmoved.length === prior.dimension)
    warnings.push({
      code: "only-the-prior",
      message: `The posterior of ${listed(unmoved, "and", 8)} is only the prior: these data say next to nothing of any parameter by itself. ${advice}`,
    });
  else if (unmoved.length > 0)
    warnings.push({
      code: "uninformed",
      message: `The data left the distribution of ${listed(unmoved, "and", 8)} as the prior has it. If that is a surprise, check that the model's output depends on them.`,
    });
  return warnings;
}
