import { z } from "zod";
import { refuseMissing } from "../../../method-runtime/compose.js";
import type { Submission } from "../../../method-runtime/method.js";
import { type Problem, modelOf } from "../../../method-runtime/problem.js";
import { summaryCount } from "../../../method-runtime/summary-layout.js";
import { invalid } from "../../../platform/errors.js";
import { counted, quoted } from "../../../platform/phrases.js";
import { checkSampler, samplerOptions } from "../../../samplers/posterior.js";
import { type SummarySpec, isPerObservation } from "../../../stats/samples/summaries.js";
import { FEWEST_ROWS, type TwoSampleName } from "./two-sample.js";

/** The series has at most as many terms as there are simulations, and beyond this many they are negligible. */
export const FEWEST_SIMULATIONS = 12;
/** Each has simulations of its own at every step. */
const MOST_SUMMARIES = 100;

export const evaluationOptions = z.strictObject({
  evaluation: z
    .enum(["summaries", "mean", "autocovariance", "classification", "permutation"])
    .default("summaries")
    .describe(
      "How a simulation is compared with the data: by the difference in the job's summaries, in means or in autocovariances; by a classifier's accuracy; or by a permutation test's p-value.",
    ),
  lags: z
    .array(z.int().min(0))
    .min(1)
    .max(50)
    .optional()
    .describe("For autocovariance. By default, one for each free parameter, from 0."),
  variance: z
    .enum(["auto", "refined", "local", "data"])
    .default("auto")
    .describe(
      "Where the expected evaluation's variance comes from: simulations at a typical posterior point (refined), simulations at each point (local), or resampling of the data. By default local if the summaries' spread changes over the posterior, and otherwise refined.",
    ),
  simulationsPerEvaluation: z
    .int()
    .min(FEWEST_SIMULATIONS)
    .max(100_000)
    .optional()
    .describe(
      "A step runs this many for the origin of the series, and as many for each evaluation. By default, from their noise.",
    ),
  sureTerms: z
    .int()
    .min(0)
    .max(100)
    .default(5)
    .describe("The series stops at random only after this many terms and one more."),
  stopChance: z.number().min(0.01).max(0.99).default(0.5).describe("The chance that it stops at each later term."),
  ...samplerOptions("metropolis"),
});

export type EvaluationSettings = z.output<typeof evaluationOptions>;

export function twoSampleName({ evaluation }: EvaluationSettings): TwoSampleName | null {
  return evaluation === "classification" || evaluation === "permutation" ? evaluation : null;
}

export function summariesOf({ evaluation, lags = [] }: EvaluationSettings, problem: Problem): SummarySpec[] {
  if (evaluation === "mean") return ["mean"];
  return evaluation === "autocovariance" ? [{ name: "autocovariance", lags }] : problem.summaries;
}

function checkData(settings: EvaluationSettings, { problem, field }: Submission): void {
  const { evaluation, variance, lags = [] } = settings;
  const { observed, covariates, design } = modelOf(problem);
  if (variance === "local" && twoSampleName(settings))
    throw invalid(`${field}.variance`, `Evaluation ${quoted(evaluation)} has no local variance. Remove it.`);
  if (evaluation === "summaries" && variance !== "data") return;
  const option = evaluation === "summaries" ? "variance" : "evaluation";
  if (variance === "data" || twoSampleName(settings))
    refuseMissing({ problem }, "This evaluation resamples whole rows");
  if (!observed)
    throw invalid(
      `${field}.${option}`,
      `${quoted(settings[option])} needs the data themselves. Give data or dataset, or remove it.`,
    );
  if (Math.max(0, ...lags) >= observed.count)
    throw invalid(`${field}.lags`, `The data have ${counted(observed.count, "row")}. Use lags below that.`);
  if (variance !== "data" && !twoSampleName(settings)) return;
  const at = `${field}.${twoSampleName(settings) ? "evaluation" : "variance"}`;
  if (observed.count < 2 * FEWEST_ROWS || covariates.length > 0 || design.width > 0)
    throw invalid(at, `It needs at least ${2 * FEWEST_ROWS} rows, with no covariates. Remove it.`);
  if (evaluation === "summaries" && problem.summaries.some(isPerObservation))
    throw invalid(at, "Resampling cannot give the variance of single observations. Remove it, or use other summaries.");
}

export function prepareEvaluation(given: EvaluationSettings, submission: Submission): EvaluationSettings {
  const { problem, prior, field, simulations } = submission;
  if (given.lags && given.evaluation !== "autocovariance")
    throw invalid(`${field}.lags`, 'Only evaluation "autocovariance" uses them. Remove them, or choose it.');
  const lags = given.lags ?? Array.from({ length: Math.min(prior.dimension, 50) }, (_, lag) => lag);
  const settings = given.evaluation === "autocovariance" ? { ...given, lags } : given;
  checkData(settings, submission);
  const width = summaryCount(modelOf(problem), summariesOf(settings, problem)) ?? 1;
  if (width > MOST_SUMMARIES) {
    throw invalid(
      "summaries",
      `They come to ${counted(width, "value")}, and expected-evaluation takes at most ${MOST_SUMMARIES}. Use fewer, or bsl.`,
    );
  }
  const groups = 1 + (twoSampleName(settings) ? 1 : width);
  const each = groups * (settings.simulationsPerEvaluation ?? FEWEST_SIMULATIONS);
  checkSampler(settings, submission, each, 2 * groups - 1);
  if (simulations < 3000)
    throw invalid("budget.simulations", "Method expected-evaluation needs at least 3000. Raise it.");
  submission.reserve("simulationsPerEvaluation", { values: 3 * each * width });
  return settings;
}
