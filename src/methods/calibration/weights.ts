// Step 3 of Algorithm 1: the importance weights of the calibration sets, and their clipping (equation 9).
import { type Frame, squaredDistance } from "../../stats/linear/frame.js";
import { rowsFrom } from "../../stats/numerics/rows.js";
import { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { maximum, mean, quantile, sd } from "../../stats/samples/describe.js";
import { effectiveSize, equalWeights, normalise, weightedMoments } from "../../stats/samples/weighted.js";
import type { Replicate } from "./replicates.js";

export interface WeightOptions {
  clipping?: number | undefined;
  stabilize: boolean;
  inflation: number;
}

export interface Weighting {
  weights: Float64Array;
  clipping: number;
  /** The least clipped weights that are stable, whatever the options. */
  faithful: Float64Array;
  /** Whether the prior varies over the sets, and weights are to keep its influence. Equal ones would calibrate it away. */
  priorMatters: boolean;
}

/** The sd of the log prior over the posterior is about the number of sds by which the prior shifts it. */
export const SLIGHT_PRIOR = 0.25;
/** Of the usual hundred sets, this leaves more than the twenty below which the shift is noisy. */
const LEAST_EFFECTIVE_SHARE = 0.3;
const CLIPPINGS: readonly number[] = [0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75];

/** Caps the largest `share` of the weights at the one below them. */
export function clipWeights(logWeights: Float64Array, share: number): Float64Array {
  const finite = logWeights.filter(Number.isFinite);
  if (share === 1 || finite.length === 0) return equalWeights(logWeights.length);
  const cap = share === 0 ? maximum(finite) : quantile(finite, 1 - share);
  return normalise(logWeights.map((value) => (Number.isFinite(value) ? Math.exp(Math.min(value - cap, 0)) : 0)));
}

/**
 * Whether some approximate mean scatters more, given its parameter, than the parameters do over the sets. The true posterior
 * then reaches beyond the sets, and no weights can make them stand for it.
 */
function isOverconfident(replicates: Replicate[]): boolean {
  return replicates[0].truth.some((_, j) => {
    const pairs = rowsFrom(replicates.map((each) => [each.truth[j], each.mean[j]]));
    const [truths, both, , means] = weightedMoments(pairs, equalWeights(pairs.count)).covariance;
    return means - both * (both / truths) > truths;
  });
}

export function weigh(replicates: Replicate[], importance: Frame, prior: Prior, options: WeightOptions): Weighting {
  // Constraints scale both densities by constants, and an estimate of θ need not meet them.
  const space = new Space(new Prior({ ...prior.spec, constraints: [] }), "unbounded");
  const logRatio = (latent: Float64Array): number => space.logDensity(latent) + squaredDistance(importance, latent) / 2;
  // Equation 15: dividing by the ratio at an estimate of θ from the data alone evens the weights and changes no posterior.
  const bias = importance.centre.map((_, j) => mean(replicates.map((each) => each.truth[j] - each.mean[j])));
  const logWeights = Float64Array.from(
    replicates,
    (each) => logRatio(each.truth) - (options.stabilize ? logRatio(each.mean.map((value, j) => value + bias[j])) : 0),
  );
  const priorVaries = sd(replicates.map(({ truth }) => space.logDensity(truth))) > SLIGHT_PRIOR * options.inflation;
  const priorMatters = priorVaries && !isOverconfident(replicates);
  const isEven = (share: number): boolean =>
    effectiveSize(clipWeights(logWeights, share)) >= LEAST_EFFECTIVE_SHARE * replicates.length;
  const least = CLIPPINGS.find(isEven) ?? 1;
  const clipping = options.clipping ?? (priorMatters ? least : 1);
  return {
    weights: clipWeights(logWeights, clipping),
    clipping,
    faithful: clipWeights(logWeights, least),
    priorMatters,
  };
}
