// Steps 1, 2 and 4 of Algorithm 1: draw parameters, simulate from the true model, and fit the approximation to that.
import { type Draws, weightsOf } from "../../data/draws.js";
import { runPrepared } from "../../method-runtime/compose.js";
import { simulationsAt } from "../../method-runtime/simulator.js";
import { type Task, type TaskContext, defineTask } from "../../method-runtime/task.js";
import { withData } from "../../method-runtime/with-data.js";
import { JobError } from "../../platform/errors.js";
import { type Frame, unwhiten } from "../../stats/linear/frame.js";
import { type Rows, pickRows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { withoutSigns } from "../../stats/samples/signed-weights.js";
import { resample, weightedMoments } from "../../stats/samples/weighted.js";
import { ownDraws } from "../../techniques/checks/own-draws.js";
import type { Approximation } from "./approximation.js";

/** All in the unbounded space. */
export interface Replicate {
  truth: Float64Array;
  /** Of the approximate posterior. */
  mean: Float64Array;
  /** Its draws less their mean, equally weighted and in random order. */
  deviations: Rows;
}

/** A replicate, or why it was lost. */
export type Attempt = Replicate | string;

interface Input extends Omit<Approximation, "forObserved"> {
  /** A Gaussian in the unbounded space, cut to the prior's constraints. */
  importance: Frame;
  draws: number;
}

/** Only a guard against constraints that leave nothing. */
const MOST_TRIES = 100_000;

function drawTruth(importance: Frame, space: Space, random: Random): Float64Array {
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const latent = unwhiten(importance, random.sample("normal", space.prior.dimension, 0));
    if (space.prior.contains(space.toParameters(latent))) return latent;
  }
  throw new JobError(
    "proposal-outside-prior",
    "The inflated posterior lies almost wholly outside the prior's constraints. Lower method.inflation.",
  );
}

async function attempt(input: Input, index: number, context: TaskContext): Promise<Attempt> {
  const space = new Space(context.prior, "unbounded");
  const random = new Random(deriveKey(context.key, "draws"), index);
  const truth = drawTruth(input.importance, space, random);
  const request = simulationsAt(space.toParameters(truth), 1, deriveKey(context.key, "data"), index);
  const problem = withData(input.problem ?? context.problem, await context.simulateData(request));
  if (!problem) return "The true model's simulation failed.";
  let fitted: Draws;
  try {
    fitted = (await runPrepared(input.forSimulated, context.scope(String(index), input.simulations, problem))).draws;
  } catch (error) {
    if (error instanceof JobError) return error.message;
    throw error;
  }
  const latents = space.toLatentRows(ownDraws(fitted, context.prior.names).rows);
  const weights = weightsOf(fitted);
  const { mean } = weightedMoments(latents, weights);
  if (!mean.every(Number.isFinite)) return "The approximate posterior was not finite.";
  const chosen = resample(withoutSigns(fitted.rows, weights), input.draws, random);
  const deviations = pickRows(
    latents,
    random.permutation(input.draws).map((i) => chosen[i]),
  );
  deviations.values.forEach((value, at) => (deviations.values[at] = value - mean[at % mean.length]));
  return { truth, mean, deviations };
}

export const replicateTask: Task<Input, Attempt[]> = defineTask(
  "calibration-replicate",
  async (input, { from, to }, context) => {
    const attempts: Attempt[] = [];
    for (let index = from; index < to; index++) attempts.push(await attempt(input, index, context));
    return attempts;
  },
);
