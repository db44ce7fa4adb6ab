// Finds the posterior roughly with a small population, and fits the distance there and not over the whole prior
// (Sisson and Fan, section 1.4.3).
import { weightsOf } from "../../data/draws.js";
import { runMethod } from "../../method-runtime/compose.js";
import type { Submission } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { invalid } from "../../platform/errors.js";
import { formatCount } from "../../platform/phrases.js";
import { clamp } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { type DistanceKind, isOnSamples, optionsOf, simulationsEach } from "../../techniques/distances/distance.js";
import { fitDistance } from "../../techniques/distances/fit-distance.js";
import { type Gauge, type Region, proposalNear, thinRegion } from "./survey.js";
import { plannedSimulations } from "./tolerance.js";

/** Enough to judge the tolerance's effect. */
const MOST_RECORDED = 20;

/** Refuses a budget that cannot pay for the pilot and a few steps. */
export function checkPilotBudget({ simulations }: Submission, least: number): void {
  if (simulations >= least) return;
  throw invalid(
    "budget.simulations",
    `This method needs at least ${formatCount(least)} to find the posterior and sample it. Raise it, or use abc-rejection.`,
  );
}

/** The number of summaries, if it is known before the model runs. */
export function knownSummaries({ problem }: Submission): number | null {
  return problem.observedSummaries?.length ?? summaryCount(modelOf(problem), problem.summaries);
}

/** The dimensions in which a simulation has to come near the data, as far as they are known before the model runs. */
export function dimensionsOf(kind: DistanceKind, submission: Submission): number {
  const options = optionsOf(kind);
  const { dimension } = submission.prior;
  if (isOnSamples(options)) return dimension + 1;
  return options.name === "learned" ? dimension : (knownSummaries(submission) ?? dimension);
}

/** `acceptanceRate` is the one that the sampler will aim at. The pilot stops well short of it. */
export function outlinePosterior(outer: Scope, distance: DistanceKind, acceptanceRate: number): Promise<Region> {
  const simulations = Math.floor(0.2 * plannedSimulations(outer.problem, outer.remaining));
  const particles = clamp(simulations / (40 * simulationsEach(distance)), 10, 100 + 40 * outer.prior.dimension);
  const method = {
    name: "abc-smc",
    particles: Math.floor(particles),
    minAcceptanceRate: clamp(2.5 * acceptanceRate, 0.02, 0.12),
    // The chains need the region that their own distance accepts.
    distance: distance === "scaled" ? "adaptive" : distance,
    adjust: "none",
  };
  const message = "The job stopped during its pilot run, so this posterior is too wide. Give it more time.";
  return outer.step(
    "pilot",
    async (scope) => {
      const { draws } = await runMethod(scope, "population", method, {
        span: [0, 1],
        offers: (outcome) => ({
          ...outcome,
          warnings: [{ code: "pilot-only", message }, ...outcome.warnings],
          details: {},
        }),
      });
      const random = scope.random("region");
      const latents = new Space(scope.prior, "natural").toLatentRows(draws.rows, random);
      return thinRegion({ thetas: draws.rows, latents, weights: weightsOf(draws) }, random);
    },
    { simulations, span: [0, 0.1], stage: "pilot" },
  );
}

export async function fitGauge(
  scope: Scope,
  distance: DistanceKind,
  region: Region,
): Promise<{ gauge: Gauge; details: Record<string, unknown> }> {
  const { details, ...fitted } = await fitDistance(scope, distance, {
    proposal: proposalNear(scope, region, optionsOf(distance).name === "learned" ? 2 : 0.1),
    simulations: plannedSimulations(scope.problem, scope.remaining) / 25,
  });
  return { gauge: { ...fitted, recorded: Math.min(fitted.observed.names.length, MOST_RECORDED) }, details };
}
