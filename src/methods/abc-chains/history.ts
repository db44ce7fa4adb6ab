// Grows AABC's history in rounds, each proposed around the posterior that the earlier ones give.
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError, type Warning } from "../../platform/errors.js";
import { joinValues } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { minimum } from "../../stats/samples/describe.js";
import { effectiveSize, normalise } from "../../stats/samples/weighted.js";
import type { Particles } from "../../techniques/acceptance/particles.js";
import { unreached } from "./kernel-chains.js";
import {
  type Gauge,
  type Region,
  type Survey,
  joinSurveys,
  posteriorWeights,
  proposalNear,
  regionOf,
  runSurvey,
} from "./survey.js";
import { type Tolerance, toleranceFor } from "./tolerance.js";
import { wideProposalNear } from "./wide-proposal.js";

/** The history's matches, weighted into a sample of the ABC posterior that no smoothing has touched. */
export interface Matches {
  particles: Particles;
  weights: Float64Array;
  ess: number;
}

export interface Grown {
  survey: Survey;
  matches: Matches;
  tolerance: Tolerance;
  rounds: number[];
  warnings: Warning[];
}

export interface Growth {
  gauge: Gauge;
  region: Region;
  kernel: Tolerance["kernel"];
  epsilon?: number | undefined;
  acceptanceRate: number;
  /** It stops at this many simulations, or when its matches are worth this many draws. */
  most: number;
  wantedEss: number;
  partial(matches: Matches, tolerance: Tolerance): Outcome;
}

/** Each round is an importance sample, and counts by its effective size. */
function pool(rounds: readonly Survey[], tolerance: Tolerance): Matches | null {
  const parts = rounds.map(({ near }) => {
    const weights = posteriorWeights(near, tolerance);
    const size = weights ? effectiveSize(weights) : 0;
    return (weights ?? near.distances).map((weight) => size * weight);
  });
  const joined = joinValues(parts);
  if (!joined.some((weight) => weight > 0)) return null;
  const weights = normalise(joined);
  return { particles: joinSurveys(rounds).near, weights, ess: effectiveSize(weights) };
}

/** Beyond this, a simulation's weight is nothing beside the best one's. */
function reachOf({ kernel, epsilon }: Tolerance, nearest: number): number {
  return kernel === "gaussian" ? Math.hypot(nearest, 5 * epsilon) : epsilon;
}

/** Fewer matches cannot outline a posterior, so the tolerance is raised. */
const FEWEST_MATCHES = 5;
/** Of each round's proposal, so that the history has some points wherever the prior does. */
const PRIOR_SHARE = 0.03;

export async function growHistory(outer: Scope, growth: Growth): Promise<Grown> {
  const { gauge, kernel, acceptanceRate, most, wantedEss } = growth;
  const scale = Math.min(1, 3 / outer.prior.dimension);
  // This round sets the tolerance, which simulations in the tails would raise.
  const first = await runSurvey(outer, "round", {
    proposal: proposalNear(outer, growth.region, scale, PRIOR_SHARE),
    gauge,
    count: Math.ceil(clamp(200 / acceptanceRate, 10, Math.min(most / 3, 50_000))),
  });
  const usual = toleranceFor(first.distances, kernel, acceptanceRate);
  const asked = { kernel, epsilon: growth.epsilon ?? usual.epsilon };
  const reach = Math.max(...[asked, usual].map((tolerance) => reachOf(tolerance, minimum(first.distances))));
  const sizeOf = (rounds: Survey[]): number => rounds.reduce((total, { distances }) => total + distances.length, 0);

  const rounds = await outer.loop(
    "rounds",
    [first],
    async (before, scope) => {
      const [matches, size] = [pool(before, asked), sizeOf(before)];
      const ess = matches?.ess ?? 0;
      if (matches) scope.offer(() => growth.partial(matches, asked));
      scope.report({ fraction: Math.min(1, Math.max(size / most, ess / wantedEss)), tolerance: asked.epsilon });
      if (size >= most || ess >= wantedEss) return { state: before, done: true };
      const largest = before.reduce((a, b) => (b.near.distances.length > a.near.distances.length ? b : a));
      const source = before[before.length - 1].near.distances.length < 100 ? largest : before[before.length - 1];
      const region = regionOf(source.near, asked, scope.random("region"));
      const count = Math.min(size * clamp((1.05 * wantedEss) / ess - 1, 0.1, 2), most - size);
      const proposal = wideProposalNear(scope, region, scale, PRIOR_SHARE);
      const next = await runSurvey(scope, "round", { proposal, gauge, count: Math.ceil(count), reach });
      return { state: [...before, next], done: false };
    },
    { span: [0, 1] },
  );

  const isRaised = (pool(rounds, asked)?.ess ?? 0) < FEWEST_MATCHES && usual.epsilon > asked.epsilon;
  const tolerance = isRaised ? usual : asked;
  const matches = pool(rounds, tolerance);
  if (!matches)
    throw new JobError(
      "nothing-accepted",
      "No simulation came within the tolerance. Raise method.epsilon or the budget.",
    );
  return {
    survey: joinSurveys(rounds),
    matches,
    tolerance,
    rounds: rounds.map(({ distances }) => distances.length),
    warnings: isRaised ? [unreached(asked.epsilon, usual.epsilon)] : [],
  };
}
