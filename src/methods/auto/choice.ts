// What `auto` can decide from the job alone: the model's capabilities, the dimensions and the budget.
import { isDeepStrictEqual } from "node:util";
import type { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import { resolveSummaries } from "../../method-runtime/summary-layout.js";
import type { Manifest } from "../../models/manifest.js";
import { objectionToLikelihood } from "../../models/mask.js";
import { hasNoiseDensity } from "../../models/noise/declare.js";
import { invalid } from "../../platform/errors.js";
import { counted, formatCount, listed, quoted } from "../../platform/phrases.js";
import { FEWEST_SIMULATIONS as FEWEST_WITH_NOISE } from "../../samplers/exact-noise.js";
import type { earlierOptions } from "../../techniques/learning/kept-simulations.js";
import { FEWEST_SIMULATIONS, MOST_PARAMETERS } from "../../techniques/learning/options.js";
import { learnsFromOutput } from "../../techniques/sequential/subject.js";

export interface Choice {
  method: { name: string } & Record<string, unknown>;
  reason: string;
}

export type Wishes = { targetEss: number } & z.output<z.ZodObject<typeof earlierOptions>>;

function isExact({ capabilities }: Manifest, namesSummaries: boolean): boolean {
  return capabilities.includes("logLikelihood") && !(namesSummaries && capabilities.includes("simulate"));
}

export function skipsSummaries(
  job: { summaries?: unknown; observedSummaries?: unknown; noise?: unknown },
  manifest: Manifest,
): boolean {
  if (job.observedSummaries) return false;
  if (job.noise ?? manifest.noise) return job.summaries === undefined;
  return (
    isExact(manifest, job.summaries !== undefined) ||
    !manifest.capabilities.includes("simulate") ||
    learnsFromOutput(job, manifest)
  );
}

export function choose(
  { problem, prior, simulations, field, methods }: Submission,
  { targetEss, ...earlier }: Wishes,
): Choice {
  if (earlier.table) {
    const reason = "The simulations are a table's, so networks learn the posterior from those.";
    return { method: { name: "npe", learnLikelihood: true, draws: 2 * targetEss, ...earlier }, reason };
  }
  if (!problem.model)
    throw invalid(
      "model",
      `The job needs a model, or a table of simulations in ${field}.table. Name one; GET /v1/models lists them.`,
    );
  const binding = modelOf(problem);
  const { manifest } = binding.definition;
  // A job that goes on from simulations has no use for a method that needs none.
  const isContinued = earlier.continue !== undefined;
  const namesSummaries = isContinued || !isDeepStrictEqual(problem.summaries, resolveSummaries(binding, undefined));
  if (hasNoiseDensity(binding) && !namesSummaries && simulations >= FEWEST_WITH_NOISE) {
    const reason = "The noise is declared, so its density is used, with all the data.";
    return { method: { name: "declared-noise", targetEss }, reason };
  }
  const mustSimulate = objectionToLikelihood(binding) !== null;
  if (binding.observed && isExact(manifest, namesSummaries || mustSimulate)) {
    const reason =
      "The model has a likelihood, so the exact posterior given all the data is sampled, with no simulation.";
    return { method: { name: "mcmc", targetEss }, reason };
  }
  if (!manifest.capabilities.includes("simulate")) {
    if (!binding.observed)
      throw invalid(
        "observedSummaries",
        `Model ${quoted(manifest.name)} cannot simulate summaries. Give data or dataset instead.`,
      );
    if (!manifest.capabilities.includes("estimatingFunction")) {
      const others = methods.suiting(manifest).filter((name) => name !== "auto");
      throw invalid(
        `${field}.name`,
        `Model ${quoted(manifest.name)} has no simulate, logLikelihood or estimatingFunction. Give it one, or use ${listed(others, "or")}.`,
      );
    }
    const reason =
      "The model has estimating equations, but neither a likelihood nor a simulator, so the empirical likelihood is used.";
    return { method: { name: "bcel", targetEss }, reason };
  }
  if (simulations < FEWEST_SIMULATIONS && !isContinued) {
    const reason = `A budget of ${counted(simulations, "simulation")} is too small to learn from, so the nearest of them are kept.`;
    return { method: { name: "abc-rejection" }, reason };
  }
  if (prior.dimension > MOST_PARAMETERS) {
    const reason = `There are ${formatCount(prior.dimension)} parameters, too many for the networks, so a population of particles is used.`;
    return { method: { name: "abc-smc" }, reason };
  }
  const basis = manifest.capabilities.includes("logLikelihood")
    ? "The job asks for the posterior given summaries"
    : "The model can only be simulated";
  const reason = `${basis}, so its likelihood is found from simulations.`;
  return {
    method: { name: "nle", learnPosterior: true, findNoise: true, draws: 2 * targetEss, continue: earlier.continue },
    reason,
  };
}
