// Samples a posterior whose likelihood the model can compute: whole, in part, weighted or raised to a power.
import { z } from "zod";
import type { Outcome } from "../method-runtime/outcome.js";
import type { Scope } from "../method-runtime/scope.js";
import { columnOf } from "../stats/numerics/rows.js";
import type { Prior } from "../stats/priors/prior.js";
import { type ChainSettings, chainOptions } from "./chain-sampling.js";
import { type ExactStart, LIKELIHOOD_CURE, findStart } from "./exact-start.js";
import { type Target, exactEstimator } from "./exact-target.js";
import { locatePosterior } from "./locate.js";
import { asDense } from "./metric.js";
import { startState } from "./metropolis-steps.js";
import type { Tuned } from "./metropolis-warmup.js";
import { sampleMetropolis, startFrom } from "./metropolis.js";
import { sampleNuts } from "./nuts.js";

/** The options of every method that samples an exact posterior. */
export const exactOptions = {
  sampler: z
    .enum(["auto", "nuts", "metropolis"])
    .default("auto")
    .describe("By default, NUTS if the model has a gradient and the prior has no whole numbers or constraints."),
  targetAcceptance: z
    .number()
    .min(0.5)
    .max(0.999)
    .default(0.8)
    .describe("For NUTS. A higher value takes shorter steps, which diverge less."),
  ...chainOptions,
};

const settingsSchema = z.object(exactOptions);

export type ExactSettings = z.output<typeof settingsSchema>;

export interface ExactSample extends Outcome {
  /** One for each draw: the selected and weighted terms, not raised to the power. */
  logLikelihoods: Float64Array;
}

export function hasWholeNumbers(prior: Prior): boolean {
  return prior.supports.some(({ discrete }) => discrete);
}

export function tunedFrom({ latents, metric }: Pick<ExactStart, "latents" | "metric">): Tuned {
  return { states: latents.map((latent) => startState(latent.slice())), spread: asDense(metric, latents[0].length) };
}

/** A random walk takes about three steps a parameter to forget its place, so little is lost by keeping few. */
export function thinningFor({ dimension }: Prior): number {
  return Math.ceil(dimension / 2);
}

async function locateByPopulation(scope: Scope, target: Target, { chains }: ChainSettings): Promise<Tuned> {
  const location = await locatePosterior(scope, {
    estimator: () => exactEstimator(target),
    simulationsEach: 0,
    simulations: Infinity,
    cure: LIKELIHOOD_CURE,
  });
  return startFrom(scope, location, chains);
}

/**
 * Needs a scope of its own, and spends no simulations. `known` skips the search for a start, where a like posterior has
 * already been found.
 */
export async function sampleExact(
  scope: Scope,
  given: Partial<ExactSettings>,
  target: Target = {},
  known?: ExactStart,
): Promise<ExactSample> {
  const settings = settingsSchema.parse(given);
  const { prior } = scope;
  const start = known ?? (hasWholeNumbers(prior) ? null : await findStart(scope, target, settings.chains));
  const outcome = (sampler: string, sample: Omit<ExactSample, "artifact">): ExactSample => ({
    draws: sample.draws,
    logLikelihoods: sample.logLikelihoods,
    stopReason: sample.stopReason,
    warnings: [...sample.warnings, ...(start?.warnings ?? [])],
    details: { sampler, ...sample.details },
  });

  const wantsNuts = settings.sampler === "auto" ? prior.spec.constraints.length === 0 : settings.sampler === "nuts";
  if (wantsNuts && start?.hasGradient)
    return sampleNuts(scope, { ...settings, target, start, finish: (sample) => outcome("nuts", sample) });
  const thin = thinningFor(prior);
  return sampleMetropolis(scope, {
    ...settings,
    estimator: exactEstimator(target),
    start: start ? tunedFrom(start) : await locateByPopulation(scope, target, settings),
    noise: 0,
    thin,
    cure: LIKELIHOOD_CURE,
    finish: (sample) =>
      outcome("metropolis", {
        ...sample,
        logLikelihoods: columnOf(sample.extras, 0),
        details: { ...sample.details, thin },
      }),
  });
}
