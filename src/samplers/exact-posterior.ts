// Samples a posterior whose likelihood the model can compute: whole, in part, weighted or raised to a power.
import { z } from "zod";
import type { Outcome } from "../method-runtime/outcome.js";
import { priorOf } from "../method-runtime/problem.js";
import type { Scope } from "../method-runtime/scope.js";
import type { Warning } from "../platform/errors.js";
import { columnOf, columnsOf, rowOf, sliceRows } from "../stats/numerics/rows.js";
import type { Prior } from "../stats/priors/prior.js";
import { Space } from "../stats/priors/space.js";
import { mean, variance } from "../stats/samples/describe.js";
import { type ChainSettings, chainOptions } from "./chain-sampling.js";
import { centredFor, hasCentring } from "./exact-centring.js";
import { type ExactStart, LIKELIHOOD_CURE, findStart } from "./exact-start.js";
import { type Target, asTrial, exactEstimator } from "./exact-target.js";
import { locatePosterior } from "./locate.js";
import { MOST_DENSE, asDense } from "./metric.js";
import { startState } from "./metropolis-steps.js";
import type { Tuned } from "./metropolis-warmup.js";
import { sampleMetropolis, startFrom } from "./metropolis.js";
import { MOST_DEPTH } from "./nuts-steps.js";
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

/** The chains of a pilot only have to show how well the data pin down each group. */
const PILOT = { warmup: 120, iterations: 40, mostDepth: 5 } as const;
/** Half the usual for NUTS, since the chains start as draws of the posterior. */
const WARMUP_AFTER_PILOT = 300;

const UNFINISHED_PILOT: Warning = {
  code: "warm-up-unfinished",
  message: "These are the draws of a short pilot, and may be far from the posterior. Give the job more time.",
};

/** A start in another space, from the last draws of a pilot's chains and their spread. */
function restarted(start: ExactStart, { rows, chains }: Outcome["draws"], prior: Prior): ExactStart {
  const latents = new Space(prior, "unbounded").toLatentRows(rows);
  const length = rows.count / chains;
  const each = Array.from({ length: chains }, (_, c) => sliceRows(latents, c * length, (c + 1) * length));
  const variances = each.map((chain) => columnsOf(chain).map(variance));
  const widths = Float64Array.from(prior.names, (_, j) => Math.sqrt(mean(variances.map((own) => own[j]))) || 1);
  const metric = prior.dimension <= MOST_DENSE ? asDense(widths, prior.dimension) : widths;
  return { ...start, latents: each.map((chain) => rowOf(chain, length - 1).slice()), metric, isPeak: false };
}

/**
 * Needs a scope of its own, and spends simulations only on a `curve`. `known` skips the search for a start, where a like posterior has
 * already been found.
 */
export async function sampleExact(
  scope: Scope,
  given: Partial<ExactSettings>,
  target: Target = {},
  known?: ExactStart,
): Promise<ExactSample> {
  const settings = settingsSchema.parse(given);
  const start = known ?? (hasWholeNumbers(scope.prior) ? null : await findStart(scope, target, settings.chains));
  if (!start || !hasCentring(scope.prior) || (known && !target.curve)) return runChains(scope, settings, target, start);
  const { mostDepth, ...sizes } = PILOT;
  const brief = start.hasGradient ? sizes : { iterations: 10 * sizes.iterations };
  const { draws } = await scope.step(
    "pilot",
    (inner) => runChains(inner, { ...settings, ...brief }, asTrial(target), start, mostDepth),
    {
      simulations: scope.remaining / 3,
      offers: (partial) => ({ ...partial, warnings: [UNFINISHED_PILOT] }),
      span: [0, 0.2],
    },
  );
  const problem = centredFor(scope.problem, scope.prior, draws.rows);
  const warmup = settings.warmup ?? (start.hasGradient ? WARMUP_AFTER_PILOT : undefined);
  const centred = restarted(start, draws, priorOf(problem));
  return scope.step("centred", (inner) => runChains(inner, { ...settings, warmup }, target, centred), {
    problem,
    span: [0.2, 1],
  });
}

async function runChains(
  scope: Scope,
  settings: ExactSettings,
  target: Target,
  start: ExactStart | null,
  mostDepth: number = MOST_DEPTH,
): Promise<ExactSample> {
  const { prior } = scope;
  const outcome = (sampler: string, sample: Omit<ExactSample, "artifact">): ExactSample => ({
    draws: sample.draws,
    logLikelihoods: sample.logLikelihoods,
    stopReason: sample.stopReason,
    warnings: [...sample.warnings, ...(start?.warnings ?? [])],
    details: { sampler, ...sample.details },
  });

  const wantsNuts = settings.sampler === "auto" ? prior.spec.constraints.length === 0 : settings.sampler === "nuts";
  if (wantsNuts && start?.hasGradient)
    return sampleNuts(scope, { ...settings, target, start, mostDepth, finish: (sample) => outcome("nuts", sample) });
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
