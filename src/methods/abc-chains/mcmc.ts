import { z } from "zod";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { invalid } from "../../platform/errors.js";
import { listed } from "../../platform/phrases.js";
import { chainDraws, checkChainBudget } from "../../samplers/metropolis.js";
import type { Prior } from "../../stats/priors/prior.js";
import { adjustOptions, checkAdjustment } from "../../techniques/acceptance/adjust.js";
import { distanceSchema, simulationsEach } from "../../techniques/distances/distance.js";
import { checkDistance } from "../../techniques/distances/fit-distance.js";
import { abcMcmcDetails } from "./details.js";
import {
  type KernelChainOptions,
  kernelChainOptions,
  planChains,
  runKernelChains,
  surveyForChains,
} from "./kernel-chains.js";
import { checkPilotBudget, dimensionsOf, fitGauge, knownSummaries, outlinePosterior } from "./pilot.js";
import { countMismatch, fitQuasiLikelihood, quasiLikelihoodMove, quasiLikelihoodSchema } from "./quasi-likelihood.js";
import { kernelSchema, toleranceOptions } from "./tolerance.js";
import { naturalWalk } from "./walks.js";

const proposalSchema = z.discriminatedUnion("name", [
  z.strictObject({
    name: z.literal("random-walk"),
    sd: z
      .record(z.string(), z.number().positive())
      .optional()
      .describe("Fixed steps on each free parameter's own scale. By default the walk is learned in the warm-up."),
  }),
  quasiLikelihoodSchema,
]);

const options = z.strictObject({
  ...toleranceOptions,
  kernel: kernelSchema.default("uniform"),
  distance: distanceSchema.default("scaled"),
  replicates: z
    .int()
    .min(1)
    .max(10_000)
    .default(1)
    .describe("Simulations for each move. More leave the posterior as it is, stick less, and can run side by side."),
  augmented: z
    .boolean()
    .default(false)
    .describe("Let the tolerance move with the chain. The draws are then those whose tolerance is below epsilon."),
  toleranceMean: z
    .number()
    .positive()
    .optional()
    .describe(
      "With augmented, the mean of the tolerance's exponential pseudo-prior. By default epsilon over the number of summaries, up to 3.",
    ),
  proposal: z
    .union([z.enum(["random-walk", "quasi-likelihood"]), proposalSchema])
    .default("random-walk")
    .describe(
      'A name, or an object with a name and options. "quasi-likelihood" needs one summary for each free parameter.',
    ),
  start: z
    .record(z.string(), z.number())
    .optional()
    .describe("Each free parameter's value at the start of the burn-in. By default the chains start from a pilot run."),
  ...adjustOptions,
  ...kernelChainOptions,
});

type Given = z.output<typeof options>;
type Settings = Given & { acceptanceRate: number; dimensions: number };

function proposalOf({ proposal }: Given): z.output<typeof proposalSchema> {
  return typeof proposal === "string" ? proposalSchema.parse({ name: proposal }) : proposal;
}

function inOrder({ names }: Prior, values: Record<string, number>): Float64Array {
  return Float64Array.from(names, (name) => values[name]);
}

function checkNames({ names }: Prior, values: Record<string, number>, field: string): void {
  const given = Object.keys(values);
  if (given.length === names.length && names.every((name) => given.includes(name))) return;
  throw invalid(field, `Give one number for each free parameter, and no others: ${listed(names)}.`);
}

function check(given: Given, submission: Submission): void {
  const { field, prior } = submission;
  checkDistance(given.distance, submission);
  const summaries = knownSummaries(submission) ?? 1;
  checkAdjustment(given.adjust, given.distance, summaries, field);
  if (given.adjust !== "none") submission.reserve("adjust", { values: 8 * chainDraws(given) * summaries });
  if (given.toleranceMean !== undefined && !given.augmented)
    throw invalid(`${field}.toleranceMean`, "It is for the augmented sampler. Set augmented to true, or remove it.");
  if (given.augmented && given.epsilon === 0)
    throw invalid(`${field}.epsilon`, "An augmented chain's tolerance is never zero. Raise it, or leave it out.");
  if (given.start) {
    checkNames(prior, given.start, `${field}.start`);
    if (!prior.contains(inOrder(prior, given.start)))
      throw invalid(`${field}.start`, "It is outside the prior. Give a point inside every bound and constraint.");
  }
  const proposal = proposalOf(given);
  if (proposal.name === "random-walk") {
    if (proposal.sd) checkNames(prior, proposal.sd, `${field}.proposal.sd`);
    return;
  }
  const mismatch = countMismatch(knownSummaries(submission) ?? prior.dimension, prior.dimension);
  if (mismatch) throw invalid(`${field}.proposal`, mismatch);
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { distance, kernel, acceptanceRate, dimensions } = settings;
  const region = await outlinePosterior(scope, distance, acceptanceRate);
  const { gauge, details } = await fitGauge(scope, distance, region);
  if (settings.adjust !== "none") gauge.recorded = gauge.observed.names.length;
  const proposal = proposalOf(settings);
  const quasi =
    proposal.name === "quasi-likelihood"
      ? await fitQuasiLikelihood(scope, { ...proposal, region, gauge, kernel, acceptanceRate })
      : null;
  const sds = proposal.name === "random-walk" && proposal.sd && inOrder(scope.prior, proposal.sd);
  const fitted = quasi?.move;
  let move: KernelChainOptions["move"];
  if (sds) move = () => naturalWalk(sds);
  if (fitted) move = (spread) => quasiLikelihoodMove({ ...fitted, spread });
  return runKernelChains(scope, {
    ...settings,
    gauge,
    survey: await surveyForChains(scope, region, gauge, acceptanceRate),
    epsilon: settings.epsilon ?? quasi?.suggestedEpsilon,
    toleranceMean: settings.augmented
      ? (epsilon) => settings.toleranceMean ?? epsilon / Math.min(dimensions, 3)
      : undefined,
    move,
    start: settings.start && inOrder(scope.prior, settings.start),
    cure: "Lower method.epsilon or method.acceptanceRate and raise the budget, or use fewer and better summaries.",
    finish: (outcome) => ({
      ...outcome,
      warnings: [...outcome.warnings, ...(quasi?.warnings ?? [])],
      details: { ...outcome.details, ...details, ...(quasi && { quasiLikelihood: quasi.details }) },
    }),
  });
}

export const abcMcmc: Method = defineMethod({
  name: "abc-mcmc",
  description:
    "Runs Metropolis chains that accept a move by how near its simulation falls to the data. It suits one mode that is small beside the prior, and gives full control of the kernel and the tolerance.",
  reference:
    'Sisson and Fan, "Likelihood-free Markov chain Monte Carlo"; Cabras, Castellanos and Ruli, "Approximate Bayesian computation by modelling summary statistics in a quasi-likelihood framework"',
  options,
  details: abcMcmcDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare(given, submission): Settings {
    check(given, submission);
    const { replicates, distance, thin = 1 } = given;
    const each = simulationsEach(distance);
    checkPilotBudget(submission, 500 * each);
    checkChainBudget(given, 2 * each * replicates * thin, submission.simulations);
    submission.reserve("replicates", { values: 2 * replicates * (knownSummaries(submission) ?? 1) });
    const dimensions = dimensionsOf(distance, submission);
    const usual = planChains(given, submission, { dimensions, each, replicates });
    return { ...given, dimensions, acceptanceRate: given.acceptanceRate ?? usual };
  },
  run,
});
