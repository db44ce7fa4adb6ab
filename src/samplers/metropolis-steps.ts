// The one Metropolis-Hastings transition. The current estimate is kept, never drawn again, so with an unbiased
// estimator the chain is exact (Andrieu and Roberts, "The pseudo-marginal approach for efficient Monte Carlo computations").
import { type ChainTask, type Part, defineChainTask, openPart } from "../method-runtime/task.js";
import { makeRows } from "../stats/numerics/rows.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { deriveKey } from "../stats/random/streams.js";
import type { Trace } from "./chain-sampling.js";
import { type Estimate, type Estimator, openEstimator } from "./likelihood.js";

/** A proposal other than the random walk, in the unbounded space. */
export interface Move {
  /** Writes the proposed point, and returns log q(current | proposed) - log q(proposed | current). */
  propose(current: Float64Array, random: Random, out: Float64Array): number | Promise<number>;
}

export interface ChainState {
  /** In the unbounded space. */
  latent: Float64Array;
  /** Null until the chain has one. It then tries its own point first. */
  estimate: Estimate | null;
  /** Multiplies the random walk's steps. */
  logScale: number;
  accepted: number;
}

export interface StepsInput {
  estimator: Estimator;
  /** The Cholesky factor of the random walk's covariance. */
  factor: Float64Array;
  move: Part<Move> | null;
  /** The acceptance rate toward which the scale adapts. Null holds it fixed. */
  targetAcceptance: number | null;
  /** The transitions for each row of the trace. Default: 1. */
  thin?: number;
}

export type { Trace };

/** Metropolis's test, for a move outside the chain below. The chain draws the same bar first, to spare an estimate. */
export function isAccepted(logRatio: number, random: Random): boolean {
  return logRatio > -random.exponential();
}

export function startState(latent: Float64Array, estimate: Estimate | null = null): ChainState {
  return { latent, estimate, logScale: 0, accepted: 0 };
}

export const metropolisSteps: ChainTask<StepsInput, ChainState, Trace> = defineChainTask(
  "metropolis",
  async (input, { from, to }, context, state) => {
    const { factor, targetAcceptance, thin = 1 } = input;
    const space = new Space(context.prior, "unbounded");
    const estimator = await openEstimator(input.estimator, context);
    const move = input.move && (await openPart(input.move, context));
    const random = new Random(deriveKey(context.key, "moves"));
    const size = state.latent.length;
    const trace = makeRows(to - from, size + 2 + input.estimator.extras.length);

    let theta = space.toParameters(state.latent);
    let logPrior = space.logDensity(state.latent, theta);
    let proposed: Float64Array = new Float64Array(size);
    let proposedTheta: Float64Array = new Float64Array(size);
    const walk = (): number => {
      const scale = Math.exp(state.logScale);
      proposed.set(state.latent);
      for (let j = 0; j < size; j++) {
        const noise = scale * random.normal();
        for (let i = j; i < size; i++) proposed[i] += factor[i * size + j] * noise;
      }
      return 0;
    };

    for (let step = from * thin; step < to * thin; step++) {
      random.seek(step);
      if (!state.estimate) {
        state.estimate = await estimator.estimate(theta, step, random);
      } else {
        if (estimator.likelihood.refresh)
          state.estimate = await estimator.likelihood.refresh(
            theta,
            state.estimate,
            estimator.evaluation(step, random),
          );
        const logRatio = move ? await move.propose(state.latent, random, proposed) : walk();
        const proposedLogPrior = space.logDensity(proposed, space.toParameters(proposed, proposedTheta));
        const needed = state.estimate.logLikelihood + logPrior - proposedLogPrior - logRatio - random.exponential();
        // Outside the prior `needed` is infinite or NaN, and the model is never called.
        const estimate =
          needed < Infinity
            ? await estimator.estimate(proposedTheta, step, random, { current: state.estimate, needed })
            : null;
        const accepts = estimate !== null && estimate.logLikelihood > needed;
        if (accepts) {
          [state.latent, proposed, theta, proposedTheta] = [proposed, state.latent, proposedTheta, theta];
          state.estimate = estimate;
          state.accepted++;
          logPrior = proposedLogPrior;
        }
        if (targetAcceptance !== null)
          state.logScale += (2 * (Number(accepts) - targetAcceptance)) / (step + 10) ** 0.7;
      }
      if ((step + 1) % thin !== 0) continue;
      const row = (Math.floor(step / thin) - from) * trace.width;
      trace.values.set(state.latent, row);
      trace.values[row + size] = logPrior + state.estimate.logLikelihood;
      trace.values[row + size + 1] = state.estimate.logLikelihood;
      if (state.estimate.extras) trace.values.set(state.estimate.extras, row + size + 2);
    }
    return { state, output: trace };
  },
);
