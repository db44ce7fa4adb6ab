// A proposal around the posterior that also covers its tails, which a mixture of narrow Gaussians leaves almost empty.
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import { type Proposal, kernelMixture, truncatedProposal } from "../../samplers/proposal.js";
import { GaussianMixture, type MixtureSpec } from "../../stats/densities/gaussian.js";
import { logSumExp } from "../../stats/numerics/special.js";
import type { Region } from "./survey.js";

/** This share of the draws comes from Gaussians with so many times the sd. */
const WIDE_SHARE = 0.25;
const WIDENING = 2.5;

const twoWidths: (settings: { mixture: MixtureSpec; priorShare: number }) => Part<Proposal> = definePart(
  "two-widths",
  ({ mixture, priorShare }, { prior }) => {
    const narrow = new GaussianMixture(mixture);
    const wide = new GaussianMixture({ ...mixture, factor: mixture.factor.map((value) => WIDENING * value) });
    return truncatedProposal(
      prior,
      {
        sample: (random, out) => (random.uniform() < WIDE_SHARE ? wide : narrow).sample(random, out),
        logDensities(points) {
          const wideLogs = wide.logDensities(points);
          return narrow
            .logDensities(points)
            .map((log, i) => logSumExp([Math.log1p(-WIDE_SHARE) + log, Math.log(WIDE_SHARE) + wideLogs[i]]));
        },
      },
      priorShare,
    );
  },
);

/** As `proposalNear`, with heavier tails. */
export function wideProposalNear(scope: Scope, region: Region, scale: number, priorShare: number): Part<Proposal> {
  return twoWidths({ mixture: kernelMixture(scope.prior, region.latents, region.weights, scale), priorShare });
}
