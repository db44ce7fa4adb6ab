// Adaptive Metropolis for any estimate of the likelihood: warm-up, then sampling until the draws are worth enough.
import type { Outcome } from "../method-runtime/outcome.js";
import type { Scope } from "../method-runtime/scope.js";
import type { Part } from "../method-runtime/task.js";
import { JobError, invalid } from "../platform/errors.js";
import { counted } from "../platform/phrases.js";
import { rowOf } from "../stats/numerics/rows.js";
import { normalCdf } from "../stats/numerics/special.js";
import { Space } from "../stats/priors/space.js";
import { resample } from "../stats/samples/weighted.js";
import {
  type ChainSample,
  type ChainSettings,
  FEWEST_KEPT,
  affordableSteps,
  sampleChains,
  warmupOutcome,
} from "./chain-sampling.js";
import type { Estimator } from "./likelihood.js";
import type { Location } from "./locate.js";
import { type Move, metropolisSteps, startState } from "./metropolis-steps.js";
import { type Tuned, walkFactor, warmUp } from "./metropolis-warmup.js";
import { spreadFactor } from "./proposal.js";

export { type ChainSample, type ChainSettings, chainDraws, chainOptions } from "./chain-sampling.js";

export interface MetropolisOptions<Result extends Outcome = Outcome> extends ChainSettings {
  estimator: Estimator;
  start: Tuned;
  /** The sd of the log-likelihood estimate near the posterior: 0 if exact, Infinity if it is mostly zero, as in ABC. */
  noise: number;
  move?: Part<Move>;
  /** The transitions in each step, of the warm-up as well. Default: 1. */
  thin?: number;
  /** Turns the sample so far into an outcome. */
  finish(sample: ChainSample): Result;
  /** What to change when a chain never finds a point of positive likelihood. */
  cure: string;
}

/** Starting points drawn from a location, and its spread. */
export function startFrom(
  scope: Scope,
  { thetas, weights }: Pick<Location, "thetas" | "weights">,
  chains: number,
): Tuned {
  const space = new Space(scope.prior, "unbounded");
  const random = scope.random("starts");
  const latents = space.toLatentRows(thetas, random);
  return {
    states: resample(weights, chains, random).map((index) => startState(rowOf(latents, index).slice())),
    spread: spreadFactor(space, latents, weights, 1),
  };
}

/** Refuses a budget with no room for the shortest chains. */
export function checkChainBudget({ chains }: ChainSettings, simulationsEach: number, simulations: number): void {
  const least = 4 * FEWEST_KEPT * chains * simulationsEach;
  if (simulations >= least) return;
  throw invalid(
    "budget.simulations",
    `${counted(chains, "chain")} at ${counted(simulationsEach, "simulation")} a step need at least ${least}. Raise it, or use fewer chains or simulations a step.`,
  );
}

function warmupSteps(scope: Scope, { noise, warmup, chains, estimator, thin = 1 }: MetropolisOptions): number {
  const { dimension } = scope.prior;
  const transitions = (200 + 100 * dimension + 8 * dimension ** 2) * (noise === Infinity ? 10 : noise > 0.5 ? 2 : 1);
  const usual = Math.max(200, transitions / thin);
  const affordable = affordableSteps(scope, chains, thin * estimator.simulationsEach);
  return Math.floor(warmup === undefined ? Math.min(usual, 0.25 * affordable) : Math.min(warmup, 0.5 * affordable));
}

/** Runs the chains in a scope of their own. */
export async function sampleMetropolis<Result extends Outcome>(
  scope: Scope,
  options: MetropolisOptions<Result>,
): Promise<Result> {
  const { estimator, noise, start, move = null, thin = 1 } = options;
  const { dimension } = scope.prior;
  const warmup = warmupSteps(scope, options);
  // A noisy estimate accepts 2Φ(-σ/√2) of even the shortest steps, so the target falls with it.
  const exactTarget = 0.234 + 0.206 / dimension;
  const tuned = await warmUp(scope, start, {
    estimator,
    move,
    thin,
    steps: warmup,
    targetAcceptance: noise === Infinity || move ? null : exactTarget * 2 * normalCdf(-Math.min(noise, 3) / Math.SQRT2),
    smallestScale: noise > 0 ? 0.3 : 1e-6,
    span: [0, 0.2],
    partial: (traces) => warmupOutcome(scope.prior, traces, warmup, (sample) => options.finish(sample)),
  });

  return sampleChains(scope, {
    ...options,
    task: metropolisSteps,
    input: { estimator, move, targetAcceptance: null, factor: walkFactor(tuned.spread), thin },
    states: tuned.states,
    simulationsEach: thin * estimator.simulationsEach,
    warmup,
    firstStepsPerDraw: 4,
    mostStepsPerDraw: (100 * Math.max(1, dimension / 2) * (noise === Infinity ? 10 : 1)) / Math.min(thin, 20),
    check(states) {
      if (states.every(({ estimate }) => estimate?.logLikelihood !== -Infinity)) return;
      throw new JobError("no-start", `A chain never found a point where the likelihood is above zero. ${options.cure}`);
    },
    finish(sample, states) {
      if (thin === 1) return options.finish(sample);
      const accepted = states.reduce((total, state) => total + state.accepted, 0);
      const acceptanceRate = Math.min(1, accepted / (thin * sample.draws.rows.count));
      return options.finish({ ...sample, details: { ...sample.details, acceptanceRate } });
    },
  });
}
