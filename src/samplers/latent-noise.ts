// The posterior of a random process that is seen through declared noise. The mean of the noise's density over some runs
// of the process is an unbiased estimate of the likelihood, so importance sampling with it is exact (Tran, Scharth, Pitt
// and Kohn, "Importance sampling squared for Bayesian inference in latent variable models").
import { weightsOf } from "../data/draws.js";
import type { Outcome } from "../method-runtime/outcome.js";
import { modelOf } from "../method-runtime/problem.js";
import type { Scope } from "../method-runtime/scope.js";
import { definePart } from "../method-runtime/task.js";
import { JobError } from "../platform/errors.js";
import { clamp, logSumExp } from "../stats/numerics/special.js";
import { effectiveSize } from "../stats/samples/weighted.js";
import { logLikelihoodsOf } from "./exact-curve.js";
import { LIKELIHOOD_CURE } from "./exact-start.js";
import { poolEss } from "./generations.js";
import { sampleImportance } from "./importance.js";
import type { Estimator, Likelihood } from "./likelihood.js";
import { locatePosterior, proposalAround } from "./locate.js";
import { samplePosterior } from "./posterior.js";

/** With no budget: a few times what networks would learn from, since these cost nothing else. */
const USUAL_SIMULATIONS = { wasm: 400_000, other: 100_000 } as const;
/** The shares of the simulations that find the posterior, and that measure how many a draw takes. */
const [SEARCH, TRIAL] = [0.07, 0.03];
/** Weights that are worth fewer draws than this say too little of their own tail, and flatter the whole run. */
const FEWEST_IN_TRIAL = 20;
/** Fewer are too noisy to prefer to networks, where there are simulations left for those. */
const FEWEST_IN_ALL = 150;
/** Runs are pooled at each point so that the result has no more points than this. */
const MOST_POINTS = 40_000;

const meanDensity = definePart<number, Likelihood>("mean-noise-density", (runs, context) => ({
  async estimate(theta, evaluation) {
    const request = { ...evaluation.simulations(theta, runs), noiseless: true };
    const terms = logLikelihoodsOf(context, request.thetas, await context.simulateData(request));
    return { logLikelihood: logSumExp(terms) - Math.log(runs) };
  },
}));

function estimatorOf(runs: number): Estimator {
  return { part: meanDensity(runs), simulationsEach: runs, extras: [] };
}

async function sample(scope: Scope, targetEss: number): Promise<Outcome | null> {
  const total = scope.remaining;
  // The search takes about ten rounds, of a hundred points and thirty more for each parameter.
  const runs = Math.floor(clamp((SEARCH * total) / (10 * (100 + 30 * scope.prior.dimension)), 1, 50));
  const location = await locatePosterior(scope, {
    estimator: () => estimatorOf(runs),
    simulationsEach: runs,
    simulations: SEARCH * total,
    cure: LIKELIHOOD_CURE,
    span: [0, SEARCH],
  }).catch((error: unknown) => {
    if (error instanceof JobError && error.code === "no-start") return null;
    throw error;
  });
  if (!location) return null;
  const count = Math.floor((TRIAL * total) / runs);
  const proposal = proposalAround(scope, location, 1);
  const worth = poolEss([await sampleImportance(scope, "trial", { proposal, estimator: estimatorOf(runs), count })]);
  const cost = (count * runs) / worth;
  if (worth < FEWEST_IN_TRIAL) return null;

  const simulationsPerStep = Math.ceil(Math.min(scope.remaining, 2 * cost * targetEss) / MOST_POINTS);
  return samplePosterior(scope, {
    sampler: "amis",
    chains: 1,
    targetEss,
    particles: Math.ceil(Math.min(scope.remaining, cost * targetEss) / simulationsPerStep / 10),
    estimator: estimatorOf(simulationsPerStep),
    location,
    noise: 0,
    cure: LIKELIHOOD_CURE,
    span: [SEARCH + TRIAL, 1],
    finish: ({ draws, stopReason, warnings, details }) => ({
      draws,
      stopReason,
      warnings,
      details: { ...details, simulationsPerStep },
    }),
  });
}

/** Null where too few runs of the process come near the data, as with a long series. It has then spent a tenth of any budget. */
export async function sampleLatent(outer: Scope, targetEss: number): Promise<Outcome | null> {
  const usual = USUAL_SIMULATIONS[modelOf(outer.problem).definition.code.host === "wasm" ? "wasm" : "other"];
  const isOwnCeiling = outer.remaining === Infinity;
  const outcome = await outer.step("latent", (scope) => sample(scope, targetEss), {
    simulations: isOwnCeiling ? usual : outer.remaining,
    span: [0, 1],
  });
  if (!outcome || !isOwnCeiling) return outcome;
  if (effectiveSize(weightsOf(outcome.draws)) < Math.min(FEWEST_IN_ALL, targetEss)) return null;
  return outcome.stopReason === "simulation-budget" ? { ...outcome, stopReason: "completed" } : outcome;
}
