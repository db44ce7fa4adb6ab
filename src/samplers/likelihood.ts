// What the samplers need of a likelihood. Exact, synthetic, kernel and classifier estimates all take this form.
import { type SimulationRequest, simulationsAt } from "../method-runtime/simulator.js";
import { type Part, type TaskContext, openPart } from "../method-runtime/task.js";
import type { Random } from "../stats/random/random.js";
import { type StreamKey, deriveKey } from "../stats/random/streams.js";

/** Plain data: a chain keeps its current estimate in its state. */
export interface Estimate {
  /** Of the estimate's absolute value. -Infinity for zero. */
  logLikelihood: number;
  /** Recorded with each draw, one for each of the estimator's `extras`. */
  extras?: ArrayLike<number>;
  /** Carried from one step of a chain to the next, and not recorded. */
  memory?: unknown;
}

export interface Evaluation {
  /** The number of this evaluation in its stage or chain. */
  index: number;
  random: Random;
  /** This evaluation's own simulations: `count` of them, after skipping `skip`, and at most `simulationsEach` in all. */
  simulations(theta: Float64Array, count: number, skip?: number): SimulationRequest;
  /** In a chain, the current estimate, and the log-likelihood that the proposal must exceed. An estimator that knows it cannot may return -Infinity at once. */
  chain?: { current: Estimate; needed: number };
}

export interface Likelihood {
  estimate(theta: Float64Array, evaluation: Evaluation): Estimate | Promise<Estimate>;
  /** A Gibbs update of the estimator's own variables before each step of a chain. It runs no simulations. */
  refresh?(theta: Float64Array, current: Estimate, evaluation: Evaluation): Estimate | Promise<Estimate>;
}

/** A likelihood as plain data. */
export interface Estimator {
  part: Part<Likelihood>;
  /** The most that one evaluation runs. */
  simulationsEach: number;
  extras: string[];
}

export interface OpenEstimator {
  likelihood: Likelihood;
  /** Never returns NaN: an estimate that is not a number counts as zero. */
  estimate(theta: Float64Array, index: number, random: Random, chain?: Evaluation["chain"]): Promise<Estimate>;
  evaluation(index: number, random: Random): Evaluation;
}

export async function openEstimator(
  { part, simulationsEach }: Estimator,
  context: TaskContext,
): Promise<OpenEstimator> {
  const likelihood = await openPart(part, context);
  const key: StreamKey = deriveKey(context.key, "simulations");
  const evaluation = (index: number, random: Random): Evaluation => ({
    index,
    random,
    simulations: (theta, count, skip = 0) => simulationsAt(theta, count, key, index * simulationsEach + skip),
  });
  return {
    likelihood,
    evaluation,
    async estimate(theta, index, random, chain) {
      const at = evaluation(index, random);
      if (chain) at.chain = chain;
      const estimate = await likelihood.estimate(theta, at);
      return estimate.logLikelihood < Infinity ? estimate : { ...estimate, logLikelihood: -Infinity };
    },
  };
}
