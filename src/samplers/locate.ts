// Finds where a posterior lies, by population Monte Carlo with flattened weights (Koblents and Míguez, "A population
// Monte Carlo scheme with transformed weights"). Clipping the largest weights gives a sample between the
// proposal and the posterior, so each round moves as far as its points can support. The result guides a sampler; it is
// not itself a posterior sample.
import type { Placement, Scope } from "../method-runtime/scope.js";
import type { Part } from "../method-runtime/task.js";
import { JobError, type Warning } from "../platform/errors.js";
import { counted } from "../platform/phrases.js";
import { diagonalOf } from "../stats/linear/linalg.js";
import { orderStatistic, sorted } from "../stats/numerics/numeric.js";
import type { Rows } from "../stats/numerics/rows.js";
import { mean } from "../stats/samples/describe.js";
import { effectiveSize, weightedMoments, weightsFromLogs } from "../stats/samples/weighted.js";
import { hasWeight, sampleImportance } from "./importance.js";
import type { Estimator } from "./likelihood.js";
import { type Proposal, fromPrior, kernelMixture, mixtureProposal } from "./proposal.js";

/** Weighted points in the natural space. */
export interface Cloud {
  latents: Rows;
  weights: Float64Array;
}

export interface Location extends Cloud {
  thetas: Rows;
  rounds: number;
  /** False if the search ran out of rounds or simulations while it was still moving. */
  settled: boolean;
}

export interface Found extends Location {
  /** A high quantile of the last log weights: a rough log of the mass there, to compare searches by one estimator. */
  logMass: number;
}

export interface LocateOptions extends Placement {
  /** The estimator for a round, which may depend on where that round looks. */
  estimator(scope: Scope, proposal: Part<Proposal>): Estimator | Promise<Estimator>;
  /** What one evaluation costs, and what `estimator` itself spends in a round. */
  simulationsEach: number;
  simulationsPerRound?: number;
  /** The allowance for the whole search. */
  simulations: number;
  /** Where the first round looks. By default, the whole prior. */
  start?: Location;
  /** What to change when the likelihood is zero everywhere that was tried. */
  cure: string;
}

/** Bounds the cost of a search that never settles. Each round closes in on a quarter of the last. */
const MOST_ROUNDS = 40;
/** Each round's weights are flattened until they are worth this share of its points. */
const KEPT_SHARE = 0.25;
/** A noisy estimate keeps γ below 1 even at the posterior; from here on the points are close enough to it. */
export const CLOSE_ENOUGH = 0.6;
/** The share kept of fewer would have no spread. */
const FEWEST_POINTS = 12;

/** The weights with the fewest clipped that leaves them worth `wanted` points. */
function clipped(logWeights: Float64Array, wanted: number): Float64Array {
  const ascending = sorted(logWeights.filter(Number.isFinite));
  const at = (rank: number): Float64Array =>
    weightsFromLogs(logWeights.map((value) => Math.min(value, ascending[rank])));
  let [low, high] = [0, ascending.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (effectiveSize(at(middle)) >= wanted) low = middle;
    else high = middle;
  }
  return at(low);
}

/**
 * Weights that are worth enough points to shape a proposal, and how far off the posterior is: the greatest power γ ≤ 1
 * of the true weights that would be worth as many. That power is not used to flatten them, because it also weakens the
 * prior, and where a scale parameter is free the population then drifts outward.
 */
export function flatten(logWeights: Float64Array): { weights: Float64Array; power: number } {
  const at = (power: number): Float64Array => weightsFromLogs(logWeights.map((value) => value * power));
  const wanted = Math.min(KEPT_SHARE * logWeights.length, 0.8 * logWeights.filter(Number.isFinite).length);
  // The search is over log γ, since a synthetic log-likelihood far from the data can be -1e30.
  let [low, high] = [-200, 0];
  if (effectiveSize(at(1)) >= wanted) low = 0;
  while (high - low > 0.01) {
    const middle = (low + high) / 2;
    if (effectiveSize(at(Math.exp(middle))) >= wanted) low = middle;
    else high = middle;
  }
  return { weights: clipped(logWeights, wanted), power: Math.exp(low) };
}

function hasMoved(before: Cloud, after: Cloud): boolean {
  const [a, b] = [before, after].map(({ latents, weights }) => weightedMoments(latents, weights));
  const [wasVariance, isVariance] = [diagonalOf(a.covariance), diagonalOf(b.covariance)];
  // With many parameters each shrinks little in a round, but their mean shrinkage stands out from its noise.
  const shrinkage = mean(isVariance.map((variance, j) => Math.log(wasVariance[j] / variance)));
  const noise = 2 / Math.sqrt(isVariance.length * effectiveSize(after.weights));
  return (
    shrinkage > Math.max(0.15, 2 * noise) ||
    isVariance.some((variance, j) => variance < 0.6 * wasVariance[j] || (b.mean[j] - a.mean[j]) ** 2 > 0.4 * variance)
  );
}

/** The cloud when it last moved, against which even a slow drift shows, and the rounds since then. */
export interface Rest {
  anchor: Cloud | null;
  rounds: number;
}

export const NO_REST: Rest = { anchor: null, rounds: 0 };

export function restAfter({ anchor, rounds }: Rest, { latents, weights }: Cloud): Rest {
  const cloud = { latents, weights };
  return anchor && !hasMoved(anchor, cloud) ? { anchor, rounds: rounds + 1 } : { anchor: cloud, rounds: 0 };
}

/** Much flattening means either a noisy estimate or a long way still to go, and only time tells them apart. */
export function hasRested({ rounds }: Rest, power: number): boolean {
  return rounds >= (power < 0.3 ? 7 : 3);
}

/** A proposal around a location. Its kernels narrow as dimension grows, or the points would miss the posterior. */
export function proposalAround(
  scope: Pick<Scope, "prior">,
  { latents, weights }: Cloud,
  width: number,
  priorShare: number = 0,
): Part<Proposal> {
  const scale = width * Math.min(1, 2 / latents.width);
  return mixtureProposal({ mixture: kernelMixture(scope.prior, latents, weights, scale), priorShare });
}

export function locationWarnings({ settled }: Pick<Location, "settled">): Warning[] {
  const message =
    "The search for the posterior was still moving when it had to stop, so these draws may miss part of it. Raise the budget, or narrow the priors.";
  return settled ? [] : [{ code: "not-located", message }];
}

export async function locatePosterior(outer: Scope, options: LocateOptions): Promise<Found> {
  const { simulationsEach, simulationsPerRound = 0 } = options;
  const affordable = (simulations: number): number =>
    Math.floor((simulations - simulationsPerRound) / Math.max(simulationsEach, 1e-9));
  // However small its share of the budget, the search gets one small round.
  const allowance = Math.min(
    outer.remaining,
    Math.max(options.simulations, FEWEST_POINTS * simulationsEach + simulationsPerRound),
  );
  const points = Math.max(FEWEST_POINTS, Math.min(80 + 30 * outer.prior.dimension, affordable(allowance / 4)));

  const { location } = await outer.loop<{ location: Found | null; rest: Rest }>(
    "locate",
    { location: options.start ? { ...options.start, settled: false, logMass: -Infinity } : null, rest: NO_REST },
    async (state, scope, round) => {
      const before = state.location;
      const proposal = before ? proposalAround(scope, before, 1) : fromPrior;
      const estimator = await options.estimator(scope, proposal);
      const evaluated = await sampleImportance(scope, "points", { proposal, estimator, count: points });
      scope.report({ fraction: 1 - 0.7 ** (round + 1) });
      const isLast = round + 1 === MOST_ROUNDS || affordable(scope.remaining) < points;
      if (!hasWeight([evaluated])) {
        if (before || !isLast) return { state, done: isLast };
        throw new JobError(
          "no-start",
          `The likelihood was zero at all ${counted((round + 1) * points, "point")} tried, so there is nowhere to start. ${options.cure}`,
        );
      }
      const { weights, power } = flatten(evaluated.logWeights);
      const after = {
        thetas: evaluated.thetas,
        latents: evaluated.latents,
        weights,
        rounds: round + 1,
        settled: false,
        logMass: orderStatistic(evaluated.logWeights, Math.floor((1 - KEPT_SHARE / 2) * points)),
      };
      const rest = restAfter(state.rest, after);
      after.settled = (power >= CLOSE_ENOUGH && effectiveSize(weights) >= 0.2 * points) || hasRested(rest, power);
      return { state: { location: after, rest }, done: after.settled || isLast };
    },
    { stage: "locating the posterior", ...options, simulations: allowance },
  );
  return location as Found;
}
