// The warnings that every method gets without asking.
import type { Outcome, StopReason } from "../method-runtime/outcome.js";
import type { Tally } from "../method-runtime/tally.js";
import type { Warning } from "../platform/errors.js";
import { counted, formatCount, formatNumber, formatShare, listed } from "../platform/phrases.js";
import { rhatLimit } from "../samplers/chain-checks.js";
import type { ParameterSummary, Result } from "./result-schema.js";
import { judge } from "./verdict.js";

/** Below this, a mean is uncertain by over a tenth of the posterior's sd. */
const FEWEST_EFFECTIVE = 100;
/** Below this, even the sd may be wrong many times over. */
const FEWEST_USABLE = 10;

const STOPS: Partial<Record<StopReason, Warning>> = {
  "simulation-budget": {
    code: "budget-reached",
    message:
      "The job used up its simulations before the method had finished. This is the best valid result that it had; raise budget.simulations for a better one.",
  },
  "time-budget": {
    code: "budget-reached",
    message:
      "The job ran out of time before the method had finished. This is the best valid result that it had, and another run may stop elsewhere; raise budget.seconds for a better one.",
  },
  cancelled: {
    code: "cancelled",
    message: "The job was cancelled. This is the last valid result that it had, and may be far from the final one.",
  },
  running: {
    code: "partial",
    message: "The job is still running. This is its latest valid result, and may be far from the final one.",
  },
};

/** A result that was taken while its job ran, restated as the last of a job that was stopped. */
export function restate(result: Result, stopReason: "cancelled" | "time-budget"): Result {
  return {
    ...result,
    stopReason,
    ...judge(result.warnings.map((warning) => (warning.code === "partial" ? (STOPS[stopReason] ?? warning) : warning))),
  };
}

export function describeFailures({ simulations, failed, samples }: Tally): string {
  const [{ parameters, reason }] = samples;
  const input = Object.entries(parameters)
    .slice(0, 8)
    .map(([name, value]) => `${name} = ${formatNumber(value, 6)}`);
  return `${formatCount(failed)} of ${counted(simulations, "simulation")} failed (${formatShare(failed / simulations)}), for example at ${input.join(", ")}: ${reason}`;
}

/** Those about a prediction's own draws are its fit's. */
export function predictionWarnings(stopReason: StopReason, tally: Tally): Warning[] {
  const stop = STOPS[stopReason];
  if (tally.failed === 0) return stop ? [stop] : [];
  const message = `${describeFailures(tally)} The bands are of the rest, and the trajectories of these are blank.`;
  return [...(stop ? [stop] : []), { code: "failed-simulations", message }];
}

/** The options that set how many draws a method gives. The first that a job has overrides the rest. */
const SIZES: readonly string[] = [
  "imputations",
  "iterations",
  "draws",
  "gridPoints",
  "targetEss",
  "particles",
  "keep",
  "replicates",
];

/** How this job can get more draws. A budget matters only to one that simulates. */
function moreDraws(options: Record<string, unknown>, { simulations }: Tally): string {
  const size = SIZES.find((name) => name in options);
  const cures = [...(size ? [`method.${size}`] : []), ...(simulations > 0 ? ["the budget"] : [])];
  return cures.length > 0 ? `Raise ${listed(cures, "or")}` : "Ask for more draws";
}

/** `options` are those of the job's method, with their defaults. */
export function sharedWarnings(
  all: readonly ParameterSummary[],
  { stopReason, failuresAreRemote }: Pick<Outcome, "stopReason" | "failuresAreRemote">,
  tally: Tally,
  options: Record<string, unknown> = {},
): Warning[] {
  const cure = moreDraws(options, tally);
  const warnings: Warning[] = [];
  // A whole number that the data pin down is constant, which is a fault only if nothing else moved either.
  const parameters = all.some(({ sd }) => sd > 0)
    ? all.filter(({ mean, sd, probabilities }) => sd > 0 || !(Number.isInteger(mean) || probabilities))
    : all;
  const names = (list: readonly ParameterSummary[]): string =>
    listed(
      list.map(({ name }) => name),
      "and",
      8,
    );
  const stop = STOPS[stopReason];
  if (stop) warnings.push(stop);

  const unmixed = parameters.filter(({ rhat, ess }) => rhat === null || (rhat ?? 1) > rhatLimit(ess));
  if (unmixed.length > 0) {
    warnings.push({
      code: "not-converged",
      message: `The chains disagree about ${names(unmixed)}, or never moved, so this posterior should not be trusted. ${cure}; if that does not help, the posterior may have several modes${tally.simulations > 0 ? ", which abc-smc handles better" : ""}.`,
    });
  }
  const effective = ({ ess, tailEss }: ParameterSummary): number => Math.min(ess, tailEss ?? ess);
  const thin = parameters.filter((parameter) => effective(parameter) < FEWEST_EFFECTIVE * (1 - 1e-9));
  if (thin.length > 0) {
    warnings.push({
      code: "low-ess",
      message: `The draws of ${names(thin)} are worth as few as ${formatCount(Math.min(...thin.map(effective)))} independent ones, so means and intervals are noisy. ${cure}.`,
    });
  }
  const collapsed = thin.filter(({ ess }) => ess < FEWEST_USABLE * (1 - 1e-9));
  if (collapsed.length > 0) {
    warnings.push({
      code: "collapsed",
      message: `Fewer than ${FEWEST_USABLE} effective draws stand for ${names(collapsed)}, so the spread shown may be far too small. ${cure}; if that does not help, narrow the priors or use another method or sampler.`,
    });
  }
  if (tally.failed > 0) {
    warnings.push({
      code: "failed-simulations",
      ...(failuresAreRemote && { severity: "note" }),
      message: `${describeFailures(tally)} A failure counts as an outcome that does not match the data, so the posterior shuns parameters that fail.${failuresAreRemote ? " Those lie far from it." : ""}`,
    });
  }
  return warnings;
}
