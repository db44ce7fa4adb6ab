import type { Outcome } from "../method-runtime/outcome.js";
import type { Placement, Scope } from "../method-runtime/scope.js";
import { type Part, type Task, defineTask, openPart } from "../method-runtime/task.js";
import { type Rows, joinRows, joinValues, makeRows, rowOf } from "../stats/numerics/rows.js";
import { Random } from "../stats/random/random.js";
import { deriveKey } from "../stats/random/streams.js";
import { type Estimator, openEstimator } from "./likelihood.js";
import type { Proposal } from "./proposal.js";

/** Points from a proposal, each with an estimate of the likelihood. */
export interface Evaluated {
  thetas: Rows;
  latents: Rows;
  logLikelihoods: Float64Array;
  /** log(prior × likelihood / proposal), up to one constant. */
  logWeights: Float64Array;
  extras: Rows;
}

interface Input {
  proposal: Part<Proposal>;
  estimator: Estimator;
}

const evaluateTask: Task<Input, Evaluated> = defineTask("importance", async (input, { from, to }, context) => {
  const proposal = await openPart(input.proposal, context);
  const estimator = await openEstimator(input.estimator, context);
  const random = new Random(deriveKey(context.key, "proposals"));
  const count = to - from;
  const [thetas, latents] = [makeRows(count, context.prior.dimension), makeRows(count, context.prior.dimension)];
  const extras = makeRows(count, input.estimator.extras.length);
  const logLikelihoods = new Float64Array(count);
  for (let i = 0; i < count; i++) {
    proposal.draw(random.seek(from + i), rowOf(thetas, i), rowOf(latents, i));
    const estimate = await estimator.estimate(rowOf(thetas, i), from + i, random);
    logLikelihoods[i] = estimate.logLikelihood;
    if (estimate.extras) rowOf(extras, i).set(estimate.extras);
  }
  const logWeights = proposal.logWeights(latents).map((logWeight, i) => logWeight + logLikelihoods[i]);
  return { thetas, latents, logLikelihoods, logWeights, extras };
});

export function joinEvaluated(parts: readonly Evaluated[]): Evaluated {
  return {
    thetas: joinRows(parts.map((part) => part.thetas)),
    latents: joinRows(parts.map((part) => part.latents)),
    logLikelihoods: joinValues(parts.map((part) => part.logLikelihoods)),
    logWeights: joinValues(parts.map((part) => part.logWeights)),
    extras: joinRows(parts.map((part) => part.extras)),
  };
}

export interface ImportanceOptions extends Input, Placement {
  count: number;
  /** Any number of the first points is a valid sample. */
  partial?: (evaluated: Evaluated) => Outcome | null;
}

export async function sampleImportance(scope: Scope, name: string, options: ImportanceOptions): Promise<Evaluated> {
  const { proposal, estimator, partial, ...units } = options;
  const parts = await scope.scan(
    name,
    evaluateTask,
    { proposal, estimator },
    {
      ...units,
      simulationsEach: estimator.simulationsEach,
      initial: [] as Evaluated[],
      fold: (sofar, reply) => [...sofar, reply],
      ...(partial && { partial: (sofar: Evaluated[]) => (hasWeight(sofar) ? partial(joinEvaluated(sofar)) : null) }),
    },
  );
  return joinEvaluated(parts);
}

export function hasWeight(parts: readonly Evaluated[]): boolean {
  return parts.some(({ logWeights }) => logWeights.some(Number.isFinite));
}
