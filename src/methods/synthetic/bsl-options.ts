import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { invalid } from "../../platform/errors.js";
import { counted, quoted } from "../../platform/phrases.js";
import { type SamplerName, type SamplerSettings, checkSampler, samplerOptions } from "../../samplers/posterior.js";
import { clamp } from "../../stats/numerics/special.js";

const SAMPLING = samplerOptions("amis");
/** The weights of one t proposal grow uneven exponentially with the parameters, while a chain slows only in proportion. */
const MOST_FOR_AMIS = 10;

export const bslOptions = z.strictObject({
  estimator: z
    .enum(["gaussian", "unbiased", "semiparametric", "mean-adjusted", "variance-adjusted"])
    .default("gaussian")
    .describe(
      "How the summaries' density is estimated: a fitted Gaussian; its unbiased form; kernel estimates joined by a Gaussian copula; or a robust Gaussian that names the summaries the model cannot match.",
    ),
  simulationsPerStep: z
    .int()
    .min(3)
    .max(1_000_000)
    .optional()
    .describe("By default, the fewest that bring the sd of the log-likelihood to about 1.2."),
  shrinkage: z
    .enum(["none", "warton", "glasso"])
    .optional()
    .describe(
      "Shrinks the summaries' correlations, evenly or by the graphical lasso, so that fewer simulations do. By default none, or warton with a penalty or whitening.",
    ),
  penalty: z
    .number()
    .min(0)
    .max(1)
    .optional()
    .describe(
      "From 0, no shrinkage, to 1, no correlation. By default, the least that brings the sd of the log-likelihood to 1.5.",
    ),
  whitening: z
    .boolean()
    .default(false)
    .describe("Decorrelates the summaries by a pilot run near the posterior, so that shrinkage loses less."),
  adjustmentScale: z
    .number()
    .min(0.001)
    .max(100)
    .optional()
    .describe(
      "For the adjusted estimators: the prior mean size of an adjustment, in sds of a summary. By default 0.5.",
    ),
  ...SAMPLING,
  sampler: SAMPLING.sampler
    .unwrap()
    .optional()
    .describe(
      `${SAMPLING.sampler.description} By default amis; or metropolis above ${MOST_FOR_AMIS} parameters, for an adjusted estimator, or if chains, iterations or warmup is given.`,
    ),
  chains: SAMPLING.chains.unwrap().optional().describe("For metropolis: chains, which run side by side. By default 4."),
});

type Options = z.output<typeof bslOptions>;

export type BslSettings = Options & SamplerSettings & { shrinkage: "none" | "warton" | "glasso" };

/** Each step factors their covariance, at the cube of this. */
const MOST_SUMMARIES = 1000;
/** The share of the budget that the pilot run for whitening may use. */
export const PILOT_SHARE = 0.08;

export function isAdjusted({ estimator }: Pick<BslSettings, "estimator">): boolean {
  return estimator.endsWith("-adjusted");
}

function isShrunk({ shrinkage, penalty }: BslSettings): boolean {
  return shrinkage !== "none" && penalty !== 0;
}

/** Why a step's simulations are too few, if they are. */
export function shortage(settings: BslSettings, simulations: number, summaries: number): string | null {
  const least = isShrunk(settings) ? 5 : summaries + (settings.estimator === "unbiased" ? 4 : 3);
  if (simulations >= least) return null;
  return `${counted(simulations, "simulation")} cannot estimate the covariance of ${counted(summaries, "summary", "summaries")}. Use at least ${least}, and better ${5 * summaries + 20}${isShrunk(settings) ? "" : ", or set shrinkage"}.`;
}

/**
 * The plug-in likelihood widens the posterior by about 1 / n, so 50 is the usual least, and a kernel estimate by
 * 0.4 / n^0.4, so 200 is. A tight budget goes lower to leave the sampler some steps.
 */
export function stepRange(settings: BslSettings, summaries: number, budget: number): { fewest: number; most: number } {
  const { simulationsPerStep, estimator } = settings;
  if (simulationsPerStep !== undefined) return { fewest: simulationsPerStep, most: simulationsPerStep };
  const shrunk = isShrunk(settings);
  const usual = Math.max(estimator === "semiparametric" ? 200 : 50, (shrunk ? 2 : 4) * summaries);
  const most = Math.floor(clamp(budget / 3000, Math.min(2 * summaries + 8, shrunk ? 30 : Infinity), 40 * usual));
  return { fewest: Math.min(usual, most), most };
}

function checkCombination(settings: BslSettings, field: string): void {
  const { estimator, shrinkage, sampler } = settings;
  if (shrinkage === "none" && (settings.whitening || settings.penalty !== undefined)) {
    throw invalid(
      `${field}.${settings.whitening ? "whitening" : "penalty"}`,
      `It has no effect without shrinkage. Remove it, or set ${field}.shrinkage to "warton" or "glasso".`,
    );
  }
  if (estimator === "unbiased" && shrinkage !== "none") {
    throw invalid(
      `${field}.estimator`,
      'A shrunk covariance cannot give an unbiased estimate. Use "gaussian", or remove shrinkage, penalty and whitening.',
    );
  }
  if (isAdjusted(settings) && sampler !== "metropolis") {
    throw invalid(
      `${field}.sampler`,
      `Estimator ${quoted(estimator)} updates its adjustments along a chain. Use "metropolis".`,
    );
  }
  if (!isAdjusted(settings) && settings.adjustmentScale !== undefined) {
    throw invalid(
      `${field}.adjustmentScale`,
      'Only the estimators "mean-adjusted" and "variance-adjusted" use it. Remove it, or choose one of them.',
    );
  }
}

/** AMIS needs about a tenth of the estimates that chains do, and all of a generation's run side by side. */
function samplerFor(given: Options, parameters: number): SamplerName {
  if (isAdjusted(given) || (given.chains ?? given.iterations ?? given.warmup) !== undefined) return "metropolis";
  return parameters <= MOST_FOR_AMIS || (given.draws ?? given.particles) !== undefined ? "amis" : "metropolis";
}

export function prepareBsl(given: Options, submission: Submission): BslSettings {
  const { problem, field, simulations } = submission;
  const settings: BslSettings = {
    ...given,
    sampler: given.sampler ?? samplerFor(given, submission.prior.dimension),
    chains: SAMPLING.chains.parse(given.chains),
    shrinkage: given.shrinkage ?? (given.whitening || given.penalty !== undefined ? "warton" : "none"),
    ...(isAdjusted(given) && { adjustmentScale: given.adjustmentScale ?? 0.5 }),
  };
  checkCombination(settings, field);
  const width = summaryCount(modelOf(problem), problem.summaries) ?? 1;
  if (width > MOST_SUMMARIES)
    throw invalid("summaries", `They come to ${counted(width, "value")}, and bsl takes at most 1,000. Use fewer.`);
  const { fewest } = stepRange(settings, width, simulations);
  const tooFew = shortage(settings, fewest, width);
  if (tooFew) throw invalid(`${field}.simulationsPerStep`, tooFew);
  if (settings.whitening && PILOT_SHARE * simulations < 2 * width + 10) {
    throw invalid(
      "budget.simulations",
      `Whitening ${counted(width, "summary", "summaries")} needs at least ${Math.ceil((2 * width + 10) / PILOT_SHARE)}. Raise it, or remove ${field}.whitening.`,
    );
  }
  checkSampler(settings, submission, fewest, isAdjusted(settings) ? width : 0);
  submission.reserve("simulationsPerStep", { values: 3 * fewest * width });
  return settings;
}
