// The options of model-choice, and their defaults.
import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import { invalid } from "../../platform/errors.js";
import { counted, listed, quoted } from "../../platform/phrases.js";
import { clamp } from "../../stats/numerics/special.js";
import { sum } from "../../stats/samples/describe.js";
import {
  type SummaryDistance,
  distanceSchema,
  isOnSamples,
  optionsOf,
  simulationsEach,
} from "../../techniques/distances/distance.js";
import { checkDistance, summariesMeasured } from "../../techniques/distances/fit-distance.js";
import { misfit } from "../../techniques/distances/learn-metric.js";
import {
  type ChoiceTable,
  MOST_MODELS,
  type Rival,
  bindRivals,
  choiceTableSchema,
  readChoiceTable,
  rivalSchema,
} from "./model-rivals.js";

export const choiceOptions = z.strictObject({
  models: z
    .array(rivalSchema)
    .min(1)
    .max(MOST_MODELS - 1)
    .optional()
    .describe("The rivals of the job's model, which is the first of the models."),
  table: choiceTableSchema.optional(),
  probabilities: z
    .array(z.number().min(1e-100).max(1e100))
    .max(MOST_MODELS)
    .optional()
    .describe("The models' prior probabilities, or any multiple of them, in order. By default equal."),
  simulations: z
    .int()
    .min(100)
    .max(1e13)
    .optional()
    .describe(
      "Shared equally among the models. By default the budget; without one, a million for WebAssembly models and 100,000 for others.",
    ),
  keep: z
    .int()
    .min(10)
    .max(100_000)
    .optional()
    .describe(
      "How many of the nearest to keep, with any that tie. By default 2% of the simulations, from 100 to 2,000.",
    ),
  distance: distanceSchema.default("scaled"),
  adjust: z
    .enum(["none", "logistic"])
    .optional()
    .describe(
      '"logistic", the default where there are summaries, corrects for the tolerance by a weighted multinomial regression. "none" counts.',
    ),
});

type Options = z.output<typeof choiceOptions>;
export type ChoiceSettings = Options & {
  keep: number;
  probabilities: number[];
  adjust: "none" | "logistic";
  rivals: Rival[];
  reference: ChoiceTable | null;
};

function simulationsFor(
  given: Options,
  rivals: readonly Rival[],
  submission: Submission,
): { simulations: number; candidates: number } {
  const usual = rivals.every(({ problem }) => problem.model?.definition.code.host === "wasm") ? 1e6 : 1e5;
  const simulations = given.simulations ?? (submission.simulations < Infinity ? submission.simulations : usual);
  const candidates = Math.floor(Math.min(simulations, submission.simulations) / simulationsEach(given.distance));
  if (candidates < 50 * rivals.length)
    throw invalid(
      simulations < submission.simulations ? `${submission.field}.simulations` : "budget.simulations",
      `It leaves fewer than 50 simulated samples for each of ${counted(rivals.length, "model")}. Raise it.`,
    );
  return { simulations, candidates };
}

export async function prepareChoice(given: Options, submission: Submission): Promise<ChoiceSettings> {
  const { field, problem } = submission;
  if (!problem.model && !given.table)
    throw invalid(
      "model",
      `Name the first of the models here and its rivals in ${field}.models, or give a table of simulations in ${field}.table.`,
    );
  if (!given.table === !given.models)
    throw invalid(
      `${field}.models`,
      given.table
        ? "The table already holds the models. Remove this."
        : 'Name the rivals of the job\'s model, such as ["exponential"].',
    );
  if (given.table && given.simulations !== undefined)
    throw invalid(`${field}.simulations`, "The table's rows are the simulations. Remove this.");
  if (given.table && problem.prior.blocks.length > 0)
    throw invalid(
      "prior",
      `The table's rows were already drawn from the priors. Remove this; ${field}.probabilities weights the models.`,
    );
  checkDistance(given.distance, submission);
  const distance = optionsOf(given.distance);
  if (given.adjust === "logistic" && isOnSamples(distance))
    throw invalid(`${field}.adjust`, 'A distance on whole samples leaves no summaries to regress on. Use "none".');

  const reference = given.table ? await readChoiceTable(given.table, submission) : null;
  const rivals = given.models ? await bindRivals(given.models, distance, submission) : [];
  const width = reference?.observed.values.length ?? summariesMeasured(distance, problem);
  const reason = reference && misfit(distance as SummaryDistance, width);
  if (reason) throw invalid(`${field}.distance`, reason);
  const labels = reference?.labels ?? rivals.map(({ label }) => label);
  const probabilities = given.probabilities ?? labels.map(() => 1);
  if (probabilities.length !== labels.length)
    throw invalid(`${field}.probabilities`, `Give ${labels.length}, for ${listed(labels.map(quoted))} in that order.`);
  const { simulations, candidates } = reference
    ? { simulations: undefined, candidates: sum(reference.samples.map(({ count }) => count)) }
    : simulationsFor(given, rivals, submission);
  const keep = given.keep ?? Math.ceil(Math.max(10, Math.min(clamp(candidates / 50, 100, 2000), candidates / 10)));
  if (2 * keep > candidates)
    throw invalid(
      `${field}.keep`,
      `It is over half of the ${counted(candidates, "simulated sample")}. Keep fewer, or simulate more.`,
    );
  submission.reserve("keep", { values: 8 * keep * width });
  const adjust = given.adjust ?? (isOnSamples(distance) ? "none" : "logistic");
  return { ...given, simulations, keep, probabilities, adjust, rivals, reference };
}
