// Learns summaries for another method, by rounds that close in on the posterior.
import type { Scope } from "../../method-runtime/scope.js";
import { JobError } from "../../platform/errors.js";
import { priorSource } from "../../samplers/annealing/source.js";
import { type Summariser, remoteness } from "../../stats/features/summariser.js";
import { Space } from "../../stats/priors/space.js";
import { readObserved } from "./reading.js";
import { runRounds } from "./rounds.js";
import { usualSimulations } from "./schedule.js";
import { subjectOf } from "./subject.js";

/** Of a job's budget. */
export const LEARNING_SHARE = 0.4;
/** Fewer simulations cannot fill one regression. */
export const FEWEST_TO_LEARN = 200;
/** Scaled features have a root mean square of about one, and seldom of two. */
const LEAST_REACH = 2.2;

export async function learnSummaries(scope: Scope): Promise<Summariser> {
  const subject = await subjectOf(scope);
  const simulations = Math.min(scope.remaining, usualSimulations(scope.prior.dimension));
  const resources = { simulations, isThorough: false, learnPosterior: true, purpose: "summaries" as const };
  const start = priorSource(new Space(scope.prior, "natural"), scope.random("prior"));
  const { answer } = await runRounds(scope, subject, resources, { start, batches: [], outcomeOf: () => null });
  const { reader, observed } = answer.fit;
  const { extractor, compression } = reader;
  if (compression.blur.length === 0)
    throw new JobError(
      "observed-summaries",
      "No feature of the data says anything of the parameters, so no summaries could be learned. Check that the model's output depends on them.",
    );
  const [own] = remoteness(compression, readObserved({ ...reader, compression: null }, subject));
  return {
    extractor,
    compression,
    observed: observed.summaries.values.slice(0, compression.blur.length),
    reach: Math.max(LEAST_REACH, own + 1),
  };
}
