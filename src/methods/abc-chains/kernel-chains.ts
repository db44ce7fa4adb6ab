// Runs ABC chains from a survey: it settles the tolerance, starts the chains within it, and samples.
import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import type { Part } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber } from "../../platform/phrases.js";
import { type ChainState, type Move, startState } from "../../samplers/metropolis-steps.js";
import type { Tuned } from "../../samplers/metropolis-warmup.js";
import { type ChainSettings, chainDraws, chainOptions, sampleMetropolis } from "../../samplers/metropolis.js";
import { spreadFactor } from "../../samplers/proposal.js";
import { asRows, rowOf } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { resample } from "../../stats/samples/weighted.js";
import { pickParticles } from "../../techniques/acceptance/particles.js";
import { type BurnIn, burnIn } from "./burn-in.js";
import { type Finding, chainOutcome } from "./chain-outcome.js";
import { EXTRAS, type KernelSettings, ZERO, extrasOf, kernelEstimator, weigh } from "./kernel-likelihood.js";
import { type Gauge, type Region, type Survey, proposalNear, regionOf, runSurvey } from "./survey.js";
import { type Tolerance, expectedAcceptance, plannedSimulations, toleranceFor, usualAcceptance } from "./tolerance.js";

export const kernelChainOptions = {
  ...chainOptions,
  thin: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe("Moves tried for each step. By default 1 with iterations, and otherwise about one for two acceptances."),
};

interface Length extends ChainSettings {
  thin?: number | undefined;
}

/** Reserves the draws, and gives the acceptance rate that the job can afford. `each` is what one distance costs. */
export function planChains(
  settings: Length,
  submission: Submission,
  { dimensions, each, replicates }: { dimensions: number; each: number; replicates: number },
): number {
  const { problem, simulations, prior } = submission;
  const { iterations = Infinity, thin = 1, chains, targetEss } = settings;
  const draws = chainDraws(settings);
  submission.reserve("iterations", { draws, values: 3 * draws * (prior.dimension + 5 + Math.min(dimensions, 20)) });
  const affordable = (0.6 * plannedSimulations(problem, simulations)) / each;
  return usualAcceptance({
    dimensions,
    measurements: Math.min(affordable, chains * iterations * thin * replicates),
    acceptancesPerDraw: 3 + 3 * prior.dimension,
    targetEss,
  });
}

/** Simulations at points spread as a random walk's proposals are, enough for about a hundred acceptances. */
export function surveyForChains(scope: Scope, region: Region, gauge: Gauge, acceptanceRate: number): Promise<Survey> {
  const affordable = plannedSimulations(scope.problem, scope.remaining) / (10 * gauge.simulationsEach);
  return runSurvey(scope, "survey", {
    proposal: proposalNear(scope, region, Math.min(2, 4 / scope.prior.dimension)),
    gauge,
    count: Math.floor(clamp(150 / acceptanceRate, 10, Math.min(affordable, 50_000))),
    stage: "choosing the tolerance",
    span: [0.12, 0.15],
  });
}

export interface KernelChainOptions extends Length, Pick<Finding, "cure" | "finish" | "adjust" | "heteroscedastic"> {
  gauge: Gauge;
  survey: Survey;
  kernel: Tolerance["kernel"];
  epsilon?: number | undefined;
  acceptanceRate: number;
  replicates: number;
  /** Makes the tolerance part of the chain, with a pseudo-prior of this mean. */
  toleranceMean?: ((epsilon: number) => number) | undefined;
  /** A proposal other than the adaptive random walk, given the Cholesky factor of the posterior's covariance. */
  move?: ((spread: Float64Array) => Part<Move>) | undefined;
  /** Where the burn-in begins, in place of the survey's best points. */
  start?: Float64Array | undefined;
}

/** Chains on the survey's own simulations, each with its distance as its tolerance. */
function startAt(
  scope: Scope,
  name: string,
  { survey: { near }, gauge, chains }: KernelChainOptions,
  tolerance: Tolerance,
): Tuned & { isPosterior: boolean } {
  const random = scope.random(name);
  const space = new Space(scope.prior, "unbounded");
  const { thetas, weights, sources, isPosterior } = regionOf(near, tolerance, random);
  const latents = space.toLatentRows(thetas, random);
  const states = resample(weights, chains, random).map((index) => {
    const particle = pickParticles(near, [sources[index]]);
    const extras = extrasOf(particle, 0, gauge.recorded, Math.max(particle.distances[0], tolerance.epsilon));
    return startState(rowOf(latents, index).slice(), { logLikelihood: 0, extras });
  });
  return { states, spread: spreadFactor(space, latents, weights, 1), isPosterior };
}

/** Gives each chain the weight of its own simulation, as if any other replicates had missed. */
function underKernel(scope: Scope, states: ChainState[], settings: KernelSettings): ChainState[] {
  const random = scope.random("weights");
  return states.map(({ latent, estimate }) => {
    if (!estimate?.extras) return startState(latent, ZERO);
    const extras = Float64Array.from(estimate.extras);
    const measured = {
      distances: extras.slice(EXTRAS.distance, EXTRAS.distance + 1),
      summaries: asRows(extras.slice(EXTRAS.summaries), settings.gauge.recorded),
    };
    return startState(latent, weigh(settings, measured, settings.tolerance.epsilon, random));
  });
}

export function unreached(asked: number, used: number): Warning {
  const message = `The simulations almost never came within the tolerance of ${formatNumber(asked)}, so ${formatNumber(used)} was used in its place. Raise method.epsilon or the budget, or check that the model can produce these data.`;
  return { code: "tolerance-not-reached", message };
}

interface Started extends Tuned {
  tolerance: Tolerance;
  burnIn: BurnIn["curve"];
  warnings: Warning[];
}

async function startChains(scope: Scope, options: KernelChainOptions): Promise<Started> {
  const { gauge, kernel, survey, acceptanceRate } = options;
  const within = async (inner: Scope, tolerance: Tolerance, theta?: Float64Array): Promise<Started & BurnIn> => {
    const { isPosterior, ...start } = startAt(inner, "start", options, tolerance);
    const settled = { ...start, tolerance, warnings: [], burnIn: [], curve: [], arrived: true };
    if (isPosterior && !theta) return settled;
    const latent = theta && new Space(scope.prior, "unbounded").toLatent(theta);
    const states = latent ? start.states.map(() => startState(latent.slice())) : start.states;
    const move = options.move?.(start.spread) ?? null;
    const burnt = await burnIn(inner, { ...start, states }, { gauge, tolerance, move });
    return { ...settled, ...burnt, burnIn: burnt.curve };
  };
  const usual = toleranceFor(survey.distances, kernel, acceptanceRate);
  const asked = { kernel, epsilon: options.epsilon ?? usual.epsilon };
  const first = await scope.step("start", (inner) => within(inner, asked, options.start));
  // A Gaussian kernel gives every simulation some weight, so its chains can start anywhere.
  if (first.arrived || (kernel === "gaussian" && asked.epsilon > 0)) return first;

  const tolerance = { kernel, epsilon: Math.max(usual.epsilon, asked.epsilon) };
  const second = await scope.step("restart", (inner) => within(inner, tolerance));
  const message =
    "The burn-in from method.start did not reach the tolerance, so the chains started from the pilot run.";
  const isRaised = tolerance.epsilon > asked.epsilon;
  const moved: Warning[] = options.start ? [{ code: "start-ignored", message }] : [];
  return {
    ...second,
    burnIn: first.burnIn,
    warnings: isRaised ? [unreached(asked.epsilon, tolerance.epsilon)] : moved,
  };
}

export async function runKernelChains(scope: Scope, options: KernelChainOptions): Promise<Outcome> {
  const { gauge, survey, replicates, chains, iterations, targetEss } = options;
  const { tolerance, spread, states, ...started } = await startChains(scope, options);
  const settings = { gauge, tolerance, replicates, toleranceMean: options.toleranceMean?.(tolerance.epsilon) ?? null };
  const estimator = kernelEstimator(settings);
  scope.report({ tolerance: tolerance.epsilon });

  const rate = clamp(replicates * expectedAcceptance(survey.distances, tolerance), 1e-3, 0.5);
  const affordable = scope.remaining / (chains * estimator.simulationsEach);
  const thin = options.thin ?? (iterations ? 1 : Math.floor(clamp(Math.min(0.5 / rate, affordable / 500), 1, 100)));
  const warmUpMoves = Math.min(
    Math.max((25 * (scope.prior.dimension + 2)) / rate, 500),
    4000 + thin * (iterations ?? Infinity),
  );
  const move = options.move?.(spread);
  const start = { spread, states: underKernel(scope, states, settings) };
  return scope.step(
    "chains",
    (inner) =>
      sampleMetropolis(inner, {
        chains,
        iterations,
        // Only about a third of an augmented chain's steps are below the cut-off.
        targetEss: settings.toleranceMean === null ? targetEss : 3 * targetEss,
        warmup: options.warmup ?? Math.ceil(Math.min(warmUpMoves, affordable / 5) / thin),
        thin,
        estimator,
        start,
        noise: Infinity,
        ...(move && { move }),
        cure: "Raise method.epsilon, or leave it out.",
        finish: (sample) =>
          chainOutcome(sample, { ...options, ...started, settings, thin, prior: scope.prior, spent: inner.spent }),
      }),
    { span: [0.15, 1] },
  );
}
