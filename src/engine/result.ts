import { type Draws, weightsOf } from "../data/draws.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { modelOf } from "../method-runtime/problem.js";
import type { Tally } from "../method-runtime/tally.js";
import { JobError } from "../platform/errors.js";
import { VERSION } from "../platform/package.js";
import { sorted } from "../stats/numerics/numeric.js";
import { asRows, columnOf, indicesWhere, pick } from "../stats/numerics/rows.js";
import { diagnoseChains, meanEss } from "../stats/samples/convergence.js";
import { minimum, quantileOfSorted } from "../stats/samples/describe.js";
import { effectiveSize, normalise, weightedMeanAndSd, weightedQuantiles } from "../stats/samples/weighted.js";
import { PREDICT } from "../techniques/prediction/predict.js";
import { deriveColumns } from "./derived.js";
import { dataReport, withProbabilities } from "./own-terms.js";
import type { Plan } from "./plan.js";
import { predictionBands } from "./result-bands.js";
import { PROBABILITIES, type ParameterSummary, type Result } from "./result-schema.js";
import { judge } from "./verdict.js";
import { predictionWarnings, sharedWarnings } from "./warnings.js";

function orNull(value: number): number | null {
  return Number.isFinite(value) ? value : null;
}

function quantilesOf(values: Float64Array, weights: Float64Array | null, everyWeight: Float64Array): number[] {
  if (weights || values.every(Number.isInteger)) return weightedQuantiles(values, everyWeight, PROBABILITIES);
  const ascending = sorted(values);
  return PROBABILITIES.map((probability) => quantileOfSorted(ascending, probability));
}

function summarizeParameter(draws: Draws, index: number, weights: Float64Array): ParameterSummary {
  const values = columnOf(draws.rows, index);
  const { mean, sd } = weightedMeanAndSd(values, weights);
  const quantiles = Object.fromEntries(
    quantilesOf(values, draws.weights, weights).map((value, i) => [PROBABILITIES[i], value]),
  );
  const summary = { name: draws.names[index], mean, sd, quantiles };
  if (draws.chains === 0) {
    const ess = draws.ess?.[index] ?? effectiveSize(weights);
    // The delta-method error of a self-normalised mean also counts weights that are large in the tails.
    const fromWeights = Math.sqrt(values.reduce((total, value, i) => total + (weights[i] * (value - mean)) ** 2, 0));
    return { ...summary, ess, mcse: draws.weights && !draws.ess ? fromWeights : sd / Math.sqrt(ess) };
  }
  const { rhat, bulkEss, tailEss, mcse } = diagnoseChains(values, draws.chains);
  const chains = { rhat: orNull(rhat), tailEss: orNull(tailEss) };
  if (draws.ess)
    return { ...summary, ess: draws.ess[index], mcse: orNull(sd / Math.sqrt(draws.ess[index])), ...chains };
  if (!draws.weights) return { ...summary, ess: orNull(bulkEss) ?? 0, mcse: orNull(mcse), ...chains };
  // The error of a weighted mean along chains is that of the mean of w (x - mean), which is autocorrelated too.
  const terms = values.map((value, i) => values.length * weights[i] * (value - mean));
  const error = Math.sqrt(
    terms.reduce((total, term) => total + term * term, 0) / terms.length / meanEss(terms, draws.chains),
  );
  return { ...summary, ess: orNull((sd / error) ** 2) ?? 0, mcse: orNull(error), ...chains };
}

export function summarizeDraws(draws: Draws): ParameterSummary[] {
  const weights = weightsOf(draws);
  return draws.names.map((_, index) => summarizeParameter(draws, index, weights));
}

/** Over the draws at which it is a number. Those are no longer chains, and are worth no more than the parameters'. */
function summarizeDerived(name: string, values: Float64Array, draws: Draws, leastEss: number): ParameterSummary {
  const known = indicesWhere(values.length, (i) => !Number.isNaN(values[i]));
  const whole = { ...draws, names: [name], rows: asRows(values, 1), ...(draws.ess && { ess: [leastEss] }) };
  if (known.length === values.length) return summarizeDraws(whole)[0];
  const weights = draws.weights && normalise(pick(draws.weights, known));
  const ess = [(leastEss * known.length) / values.length];
  return summarizeDraws({ names: [name], rows: asRows(pick(values, known), 1), weights, chains: 0, ess })[0];
}

function toJson(details: Record<string, unknown>): Record<string, unknown> {
  const text = JSON.stringify(details, (_key, value: unknown) =>
    ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value,
  );
  return JSON.parse(text) as Record<string, unknown>;
}

export function buildResult(plan: Plan, outcome: Outcome, tally: Tally): Result {
  const { draws, stopReason } = outcome;
  if (draws.rows.count === 0 || !draws.rows.values.every(Number.isFinite) || !weightsOf(draws).every(Number.isFinite)) {
    throw new JobError(
      "no-valid-draws",
      `Method ${plan.method.name} ended with no finite draws and weights. Check the priors and the summaries.`,
    );
  }
  const parameters = withProbabilities(summarizeDraws(draws), plan.problem, draws);
  const { columns, warnings: undefinedValues } = deriveColumns(plan, outcome);
  const leastEss = minimum(parameters.map(({ ess }) => ess));
  const derived = Array.from(columns, ([name, values]) => summarizeDerived(name, values, draws, leastEss));
  const isPrediction = plan.method.name === PREDICT;
  const shared = isPrediction
    ? predictionWarnings(stopReason, tally)
    : sharedWarnings(parameters, outcome, tally, plan.method.spec);
  const definition = plan.problem.model?.definition;
  const failures = tally.samples.map(({ parameters: input, reason }) => ({ parameters: input, reason }));
  return {
    method: plan.method.name,
    seed: plan.seed,
    stopReason,
    parameters,
    ...(derived.length > 0 && { derived }),
    ...(isPrediction && outcome.trajectories && predictionBands(modelOf(plan.problem).columns, outcome.trajectories)),
    ...dataReport(plan.problem),
    draws: { count: draws.rows.count, chains: draws.chains, weighted: draws.weights !== null },
    simulations: { total: tally.simulations, failed: tally.failed, ...(failures.length > 0 ? { failures } : {}) },
    ...judge([...outcome.warnings, ...shared, ...undefinedValues, ...plan.warnings]),
    details: toJson(outcome.details),
    provenance: {
      version: VERSION,
      model: definition ? { name: definition.manifest.name, hash: definition.id } : null,
      job: outcome.sizedTo ? { ...plan.job, budget: { simulations: outcome.sizedTo } } : plan.job,
    },
  };
}
