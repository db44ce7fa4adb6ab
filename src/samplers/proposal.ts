// Distributions from which population samplers draw. They live in the prior's natural space.
import { type Part, definePart } from "../method-runtime/task.js";
import { JobError } from "../platform/errors.js";
import { GaussianMixture, type MixtureSpec } from "../stats/densities/gaussian.js";
import type { Frame } from "../stats/linear/frame.js";
import { regularFactor } from "../stats/linear/linalg.js";
import { type Rows, indicesWhere, pick, pickRows, rowOf } from "../stats/numerics/rows.js";
import { logSumExp } from "../stats/numerics/special.js";
import type { Prior } from "../stats/priors/prior.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { effectiveSize, normalise, weightedMoments } from "../stats/samples/weighted.js";

export interface Proposal {
  /** Writes a draw that is inside the prior's support. The draw is the same whether or not `latent` is asked for. */
  draw(random: Random, theta: Float64Array, latent?: Float64Array): void;
  /** The draws of `count` streams from `first`, where that is faster than one by one. */
  drawRows?(random: Random, first: number, count: number): Rows;
  /** log(prior / proposal) at latent points, up to one constant. */
  logWeights(latents: Rows): Float64Array;
}

export const fromPrior: Part<Proposal> = definePart<null, Proposal>("prior-proposal", (_settings, { prior }) => {
  const space = new Space(prior, "natural");
  return {
    draw(random, theta, latent) {
      prior.sample(random, theta);
      latent?.set(space.toLatent(theta, random));
    },
    drawRows: (random, first, count) => prior.sampleRows(random, first, count),
    logWeights: (latents) => new Float64Array(latents.count),
  };
})(null);

/** Anything that can be sampled and evaluated in latent coordinates. */
export interface Density {
  sample(random: Random, out: Float64Array): void;
  logDensities(points: Rows): Float64Array;
}

/** Only a guard against constraints that leave nothing. */
const MOST_TRIES = 1_000_000;

/**
 * A density mixed with a share of the prior and cut to the prior's support. A draw outside starts again from the choice
 * of component, so the cut changes the density by one constant and the weights need not know it.
 */
export function truncatedProposal(prior: Prior, density: Density, priorShare: number): Proposal {
  const space = new Space(prior, "natural");
  const scratch = new Float64Array(prior.dimension);
  return {
    draw(random, theta, latent = scratch) {
      for (let tries = 0; tries < MOST_TRIES; tries++) {
        if (priorShare > 0 && random.uniform() < priorShare) {
          if (!prior.trySample(random, theta)) continue;
          latent.set(space.toLatent(theta, random));
          return;
        }
        density.sample(random, latent);
        if (prior.contains(space.toParameters(latent, theta))) return;
      }
      throw new JobError(
        "proposal-outside-prior",
        "A million proposals in a row fell outside the prior. Loosen its bounds or constraints, or use a method or sampler that runs chains.",
      );
    },
    logWeights: (latents) =>
      density.logDensities(latents).map((logProposal, i) => {
        const logPrior = space.logDensity(rowOf(latents, i));
        if (priorShare === 0 || logPrior === -Infinity) return logPrior - logProposal;
        return logPrior - logSumExp([Math.log(priorShare) + logPrior, Math.log1p(-priorShare) + logProposal]);
      }),
  };
}

export const mixtureProposal: (settings: { mixture: MixtureSpec; priorShare: number }) => Part<Proposal> = definePart(
  "mixture-proposal",
  ({ mixture, priorShare }, { prior }) => truncatedProposal(prior, new GaussianMixture(mixture), priorShare),
);

/** The Cholesky factor of `scale` times the covariance of weighted points, kept regular however few they are. */
export function spreadFactor(space: Space, latents: Rows, weights: Float64Array, scale: number): Float64Array {
  const { width } = latents;
  const size = effectiveSize(weights);
  const { covariance } = weightedMoments(latents, weights);
  // A few points lie near a plane by chance, so their correlations are shrunk.
  const kept = size < 10 * width ? size / (size + width) : 1;
  const scaled = covariance.map((value, at) => scale * value * (at % (width + 1) === 0 ? 1 : kept));
  return regularFactor(
    size < 1.5 ? scaled.fill(0) : scaled,
    space.spread().map((spread) => 0.1 * spread),
  );
}

/** The mean and the spread of weighted points. */
export function frameOf(space: Space, latents: Rows, weights: Float64Array, scale: number = 1): Frame {
  return { centre: weightedMoments(latents, weights).mean, factor: spreadFactor(space, latents, weights, scale) };
}

/** Gaussians on weighted points, each with `scale` times the points' covariance. */
export function kernelMixture(prior: Prior, latents: Rows, weights: Float64Array, scale: number): MixtureSpec {
  const used = indicesWhere(latents.count, (i) => weights[i] > 1e-12);
  const centres = pickRows(latents, used);
  const shares = normalise(pick(weights, used));
  return { centres, weights: shares, factor: spreadFactor(new Space(prior, "natural"), centres, shares, scale) };
}
