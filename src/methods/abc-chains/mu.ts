import { z } from "zod";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import { type Observed, observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted, listed } from "../../platform/phrases.js";
import {
  type ChainSample,
  chainDraws,
  chainOptions,
  checkChainBudget,
  sampleMetropolis,
  startFrom,
} from "../../samplers/metropolis.js";
import { samplePredictive } from "../../samplers/predictive.js";
import { MarginalDensity } from "../../stats/densities/marginal-density.js";
import { columnOf, indicesWhere, pickColumns, pickRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { meanEss } from "../../stats/samples/convergence.js";
import { equalWeights, weightedMeanAndSd } from "../../stats/samples/weighted.js";
import { fitMetric } from "../../techniques/distances/distance.js";
import { muDetails } from "./details.js";
import { errorEstimator } from "./error-likelihood.js";
import { judgeSummaries, misfitInWords } from "./error-verdict.js";
import { checkPilotBudget, knownSummaries, outlinePosterior } from "./pilot.js";
import { proposalNear } from "./survey.js";

const options = z.strictObject({
  replicates: z
    .int()
    .min(5)
    .max(10_000)
    .optional()
    .describe(
      "Simulations for each step, from which the errors' densities are estimated. By default 50, or down to 10 to fit the budget.",
    ),
  errorScales: z
    .array(z.number().min(1e-150).max(1e150))
    .min(1)
    .optional()
    .describe(
      "For each summary, the scale of the Laplace prior on its error. By default its spread over simulations near the posterior.",
    ),
  ...chainOptions,
});

type Settings = z.output<typeof options> & { replicates: number };

/** The target is the least of the summaries' error densities, which grows noisier with each one. */
const MOST_SUMMARIES = 100;

/** The option at fault and why, if the summaries do not suit. */
function objection({ errorScales }: z.output<typeof options>, summaries: number): [string | null, string] | null {
  const count = counted(summaries, "summary", "summaries");
  if (summaries > MOST_SUMMARIES) return [null, `There are ${count}, and abc-mu takes at most 100. Use fewer.`];
  if (!errorScales || errorScales.length === summaries) return null;
  return ["errorScales", `errorScales has ${counted(errorScales.length, "value")} for ${count}. Give one for each.`];
}

const WIDENED: Warning = {
  code: "posterior-allows-error",
  message:
    "This posterior allows the model an error in every summary, so it is wider than the model's own. Use abc-mu to check a model, and another method to estimate its parameters.",
};

function report(sample: ChainSample, observed: Observed, scales: Float64Array, replicates: number): Outcome {
  const { draws, extras, stopReason } = sample;
  const { names, values } = observed;
  const rows = indicesWhere(extras.count, (i) => sample.logLikelihoods[i] > -Infinity);
  const simulated = pickColumns(
    pickRows(extras, rows),
    names.map((_, r) => names.length + r),
  );
  const verdicts = judgeSummaries(simulated, observed);
  const weights = equalWeights(extras.count);
  const errors = names.map((name, r) => {
    const column = columnOf(extras, r);
    const ess = meanEss(column, draws.chains) || 1;
    const density = new MarginalDensity(column, weights, ess);
    return {
      name,
      observed: values[r],
      scale: scales[r],
      ...weightedMeanAndSd(column, weights),
      ess,
      intervals: { "0.5": density.highestDensity(0.5), "0.95": density.highestDensity(0.95) },
      ...verdicts[r],
      curve: density.curve(64),
    };
  });
  const misfit = misfitInWords(verdicts, observed);
  const message = `${misfit} Change the model or widen the prior; details.errors shows which way each summary errs.`;
  return {
    draws,
    stopReason,
    warnings: [...(misfit ? [{ code: "summaries-not-matched" as const, message }] : []), ...sample.warnings, WIDENED],
    details: {
      ...sample.details,
      replicates,
      verdict: misfit ?? `The model reproduces the observed ${listed(names, "and", 8)}.`,
      errors,
    },
  };
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { replicates, errorScales } = settings;
  const observed = await observe(scope);
  const problem = objection(settings, observed.names.length);
  if (problem) throw new JobError("summary-count", problem[1]);
  const region = await outlinePosterior(scope, "scaled", 0.05);
  const scales = await scope.step("scales", async (inner) => {
    if (errorScales) return Float64Array.from(errorScales);
    const count = Math.floor(clamp(inner.remaining / 25, 10, 1000));
    const { summaries } = await samplePredictive(inner, "pilot", proposalNear(inner, region, 0.1), count);
    return fitMetric(observed, summaries).scales;
  });
  const start = startFrom(scope, region, settings.chains);
  return scope.step(
    "chains",
    (inner) =>
      sampleMetropolis(inner, {
        ...settings,
        estimator: errorEstimator(observed, scales, replicates),
        start,
        noise: Math.min(2, 3 * Math.sqrt(observed.names.length / replicates)),
        cure: "Its simulations all failed. Mend the model, or narrow the priors to where it works.",
        finish: (sample) => report(sample, observed, scales, replicates),
      }),
    { span: [0.1, 1] },
  );
}

export const abcMu: Method = defineMethod({
  name: "abc-mu",
  description:
    "Infers the model's error in each summary along with its parameters, and says which summaries it cannot reproduce. Use it to check a model.",
  reference: 'Sisson and Fan, "Likelihood-free Markov chain Monte Carlo"',
  options,
  details: muDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare(given, submission): Settings {
    const { field, simulations } = submission;
    const summaries = knownSummaries(submission);
    const problem = summaries === null ? null : objection(given, summaries);
    if (problem) throw invalid(problem[0] ? `${field}.${problem[0]}` : "summaries", problem[1]);
    const replicates = given.replicates ?? Math.floor(clamp(simulations / 5000, 10, 50));
    checkPilotBudget(submission, 500);
    checkChainBudget(given, replicates, simulations);
    const draws = chainDraws(given);
    submission.reserve("iterations", { draws, values: 6 * draws * (summaries ?? 1) });
    return { ...given, replicates };
  },
  run,
});
