// The options that the neural methods share, and the reuse of what an earlier job trained.
import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import { type Problem, modelOf } from "../../method-runtime/problem.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { invalid } from "../../platform/errors.js";
import { counted, listed, quoted } from "../../platform/phrases.js";
import { successes } from "../../samplers/predictive.js";
import { Prior } from "../../stats/priors/prior.js";
import { type Fingerprint, changesSince, fingerprintOf } from "./fingerprint.js";
import { type Earlier, countOf, earlierOptions, loadEarlier } from "./kept-simulations.js";

export const FEWEST_SIMULATIONS = 50;
export const MOST_PARAMETERS = 60;

export const trainingOptions = {
  simulations: z
    .int()
    .min(0)
    .max(10_000_000)
    .optional()
    .describe(
      "In all the rounds together: at least 50, unless the job continues another. By default the budget, up to 100,000 for each parameter and 500,000 in all. Without a budget, a tenth of that for a WebAssembly model and a thirtieth for others. Many summaries lower it.",
    ),
  rounds: z
    .int()
    .min(1)
    .max(50)
    .default(8)
    .describe(
      "At most. Each round after the first simulates only where the posterior lies. With 1, the estimator serves any data, and is kept for reuse.",
    ),
  networks: z.int().min(1).max(32).default(2).describe("Networks that train side by side, and are averaged."),
  hiddenUnits: z
    .int()
    .min(4)
    .max(512)
    .optional()
    .describe("In each hidden layer. By default 64, or 32 for a small problem."),
  epochs: z
    .int()
    .min(1)
    .max(10_000)
    .optional()
    .describe("The most passes over the simulations. By default, from their number."),
  learningRate: z.number().positive().max(1e6).optional().describe("Adam's highest rate. By default 0.005."),
  reuse: z
    .string()
    .max(200)
    .optional()
    .describe(
      "The id of a finished job of this method with rounds set to 1. Its estimator is applied to this job's data, with no simulation or training.",
    ),
  ...earlierOptions,
};

type TrainingOptions = z.output<z.ZodObject<typeof trainingOptions>>;

/** Of parameters and summaries, over all the simulations. Each costs a job about 120 bytes at its peak. */
const MOST_VALUES = 5e6;
/** Copies of them that may be alive at once. */
const COPIES = 6;
const ASSUMED_SUMMARIES = 20;

function valuesEach({ problem, prior }: Pick<Submission, "problem" | "prior">): number {
  return prior.dimension + (summaryCount(modelOf(problem), problem.summaries) ?? ASSUMED_SUMMARIES);
}

function usualSimulations(submission: Pick<Submission, "problem" | "prior" | "simulations">): number {
  const { problem, prior, simulations } = submission;
  const share = modelOf(problem).definition.code.host === "wasm" ? 1 / 10 : 1 / 30;
  const useful = 100_000 * Math.min(prior.dimension, 5);
  const wanted = simulations < Infinity ? Math.min(simulations, useful) : share * useful;
  return Math.floor(Math.min(wanted, Math.max(MOST_VALUES / valuesEach(submission), 1000)));
}

export function refuseTooMany(prior: Prior, field: string): void {
  if (prior.dimension > MOST_PARAMETERS) {
    throw invalid(
      `${field}.name`,
      `The neural methods take at most ${MOST_PARAMETERS} free parameters, and there are ${prior.dimension}. Make some constant, or use bsl or abc-smc.`,
    );
  }
}

/** The simulations to start from and to run. Refuses a problem that is too large, or a budget that is too small. */
export async function prepareSimulations(
  given: TrainingOptions,
  submission: Submission,
): Promise<{ simulations: number | undefined; earlier: Earlier | null }> {
  const { field } = submission;
  const earlier = await loadEarlier(given, submission);
  const prior = earlier?.table ? new Prior(earlier.table.prior) : submission.prior;
  const paid = countOf(earlier?.batches ?? []);
  refuseTooMany(prior, field);
  if (earlier?.table) {
    if (given.simulations !== undefined)
      throw invalid(`${field}.simulations`, "The table's rows are the simulations. Remove this.");
    if (successes(earlier.batches[0].summaries).length < FEWEST_SIMULATIONS)
      throw invalid(
        `${field}.table.dataset`,
        `A network needs at least ${FEWEST_SIMULATIONS} whole rows, and better thousands. Give more.`,
      );
    return { simulations: undefined, earlier };
  }
  if (paid + Math.min(submission.simulations, given.simulations ?? Infinity) < FEWEST_SIMULATIONS)
    throw invalid(
      submission.simulations < (given.simulations ?? Infinity) ? "budget.simulations" : `${field}.simulations`,
      `A network needs at least ${counted(FEWEST_SIMULATIONS, "simulation")}, and better thousands. Raise it, or use bolfi.`,
    );
  const simulations = given.simulations ?? usualSimulations(submission);
  submission.reserve("simulations", {
    values: COPIES * (paid + Math.min(simulations, submission.simulations)) * valuesEach(submission),
  });
  return { simulations, earlier };
}

export interface Artifact<Trained> {
  method: string;
  fingerprint: Fingerprint;
  trained: Trained;
}

export function artifactOf<Trained>(method: string, problem: Problem, trained: Trained): Artifact<Trained> {
  return { method, fingerprint: fingerprintOf(problem), trained };
}

/** What the job named by `reuse` trained, if it suits this one. */
export async function reusedEstimator<Trained>(
  method: string,
  jobId: string,
  given: TrainingOptions,
  submission: Submission,
): Promise<Trained> {
  const field = `${submission.field}.reuse`;
  for (const option of ["simulations", "hiddenUnits", "epochs", "learningRate", "continue", "table"] as const) {
    if (given[option] !== undefined)
      throw invalid(
        `${submission.field}.${option}`,
        "A reused estimator is already trained. Remove this option, or reuse.",
      );
  }
  if (!submission.problem.model) throw invalid("model", "An estimator is reused with its model. Name that.");
  const artifact = (await submission.resources.artifact(field, jobId)) as Partial<Artifact<Trained>> | null;
  if (artifact?.method !== method || !artifact.trained)
    throw invalid(
      field,
      `Job ${quoted(jobId)} kept no estimator for ${method}. Name a job of ${method} with rounds set to 1.`,
    );
  const changed = changesSince(artifact.fingerprint, submission.problem);
  if (changed.length === 0) return artifact.trained;
  throw invalid(
    field,
    `Job ${quoted(jobId)} differs from this one in its ${listed(changed)}, so its estimator would give a wrong posterior. Make them the same, or train again.`,
  );
}
