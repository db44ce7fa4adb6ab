import { z } from "zod";
import { requireCapabilities } from "../../method-runtime/compose.js";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { invalid } from "../../platform/errors.js";
import { cutDetails } from "./details.js";
import { fitFirstModule } from "./first-module.js";
import { imputeAndPool } from "./imputation.js";
import { type CutSettings, isExact, modularOptions, prepareCut, warnOfUnusedSummaries } from "./settings.js";
import { temperCut } from "./tempered.js";

const options = modularOptions.extend({
  algorithm: z
    .enum(["multiple-imputation", "tempered", "naive"])
    .default("multiple-imputation")
    .describe(
      "The last two need a log-likelihood. The naive algorithm is the tempered one with one step, and is biased.",
    ),
  steps: z
    .int()
    .min(1)
    .max(65_536)
    .optional()
    .describe("For the tempered algorithm. By default they double until the answer settles."),
  maxSteps: z.int().min(16).max(65_536).default(2048).describe("Where that doubling gives up."),
});

type Settings = z.output<typeof options> & CutSettings;

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { second } = settings.plan.methods;
  const first = await fitFirstModule(scope, settings);
  if (!second) return first.outcome;
  const outcome = await (settings.algorithm === "multiple-imputation" ? imputeAndPool : temperCut)(
    scope,
    settings,
    second,
    first,
  );
  return { ...outcome, details: { ...outcome.details, first: first.outcome.details } };
}

export const cut: Method = defineMethod({
  name: "cut",
  description:
    "The cut posterior of a model with modules: the first module is fitted alone, and the second given it, so that a doubtful second module cannot distort the first. Each is fitted by its likelihood or by simulation.",
  reference: 'Plummer, "Cuts in Bayesian graphical models"',
  options,
  details: cutDetails,
  needs: [],
  usesSummaries: false,
  takesMissing: true,
  takesJobSummaries: true,
  async prepare(given, submission): Promise<Settings> {
    const { field } = submission;
    const { algorithm } = given;
    if (given.steps !== undefined && algorithm !== "tempered" && !(algorithm === "naive" && given.steps === 1))
      throw invalid(
        `${field}.steps`,
        'Only the tempered algorithm takes it. Remove it, or set algorithm to "tempered".',
      );
    if (algorithm !== "multiple-imputation") {
      requireCapabilities(submission, ["logLikelihood"], `${field}.algorithm`, `The ${algorithm} algorithm`);
      if (given.second && !isExact(given.second))
        throw invalid(
          `${field}.second`,
          `The ${algorithm} algorithm runs its own chains. Remove it, or use multiple-imputation.`,
        );
    }
    const settings = await prepareCut(given, submission, 2000);
    warnOfUnusedSummaries(given, Object.values(settings.plan.methods), submission);
    return { ...given, ...settings, steps: algorithm === "naive" ? 1 : given.steps };
  },
  run,
});
