import { z } from "zod";
import { requireCapabilities } from "../../method-runtime/compose.js";
import { type Method, type Submission, defineMethod } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import { strideOf } from "../../models/model.js";
import { InvalidInput, invalid } from "../../platform/errors.js";
import { counted, quoted, suggest } from "../../platform/phrases.js";
import { exactOptions } from "../../samplers/exact-posterior.js";
import { prepareExact } from "../../samplers/exact-settings.js";
import { chainDraws, checkChainBudget } from "../../samplers/metropolis.js";
import {
  type DistanceKind,
  distanceSchema,
  isOnSamples,
  optionsOf,
  simulationsEach,
} from "../../techniques/distances/distance.js";
import { checkDistance } from "../../techniques/distances/fit-distance.js";
import { alphaOptions } from "./alpha.js";
import { COARSENING_PAPER, withCurve } from "./coarsen.js";
import { coarsenedDetails } from "./details.js";
import { type DistanceForm, runDistanceForm, stepRange } from "./distance-form.js";
import { runPowerForm } from "./power-form.js";

const options = z.strictObject({
  ...alphaOptions,
  distance: z
    .union([z.literal("relative-entropy"), distanceSchema], {
      error: 'Give "relative-entropy", or a distance on whole samples such as "wasserstein".',
    })
    .default("relative-entropy")
    .describe(
      '"relative-entropy" tolerates small changes of shape, and needs a log-likelihood. "wasserstein", or another distance on whole samples, tolerates outliers and needs only simulations; alpha is then in units of 1 / distance, and by default is inferred.',
    ),
  complexity: z
    .string()
    .optional()
    .describe("A parameter whose mean is the curve's complexity. By default, the effective number of parameters."),
  alphaPrior: z
    .strictObject({ shape: z.number().positive().max(1e6).default(7), rate: z.number().min(0).default(0) })
    .optional()
    .describe("With a distance on samples and no alpha, its gamma prior. By default shape 7 and rate 0."),
  simulationsPerStep: z
    .int()
    .min(1)
    .max(100_000)
    .optional()
    .describe("With a distance on samples. By default, enough to bring the sd of the log-likelihood to about 1.2."),
  ...exactOptions,
});

type Options = z.output<typeof options>;
type Settings = Options & { form: DistanceForm | null };

function refuseUnused(given: Options, names: (keyof Options)[], field: string, reason: string): void {
  const unused = names.find((name) => given[name] !== undefined && given[name] !== false);
  if (unused) throw invalid(`${field}.${unused}`, `${reason} Remove it.`);
}

function preparePower(given: Options, submission: Submission): Settings {
  const { prior, field } = submission;
  try {
    requireCapabilities(submission, ["logLikelihood"], `${field}.name`, "The power posterior");
  } catch (error) {
    if (!(error instanceof InvalidInput)) throw error;
    const [issue] = error.issues;
    throw invalid(issue.field, `${issue.message} For coarsened, set ${field}.distance to "wasserstein".`);
  }
  refuseUnused(given, ["alphaPrior", "simulationsPerStep"], field, "It applies only to a distance on samples.");
  if (given.complexity !== undefined && !prior.names.includes(given.complexity))
    throw invalid(
      `${field}.complexity`,
      `There is no free parameter ${quoted(given.complexity)}. ${suggest(given.complexity, prior.names)}`,
    );
  return { ...withCurve(prepareExact(given, submission), field, false), form: null };
}

function prepareDistance(given: Options, distance: DistanceKind, submission: Submission): Settings {
  const { problem, field, simulations } = submission;
  const { alpha, alphaPrior = { shape: 7, rate: 0 }, chains, iterations, warmup, targetEss } = given;
  if (!isOnSamples(optionsOf(distance)))
    throw invalid(`${field}.distance`, 'Coarsening compares whole samples. Use "wasserstein" or "relative-entropy".');
  requireCapabilities(submission, ["simulate"], `${field}.distance`, "A distance on samples");
  checkDistance(distance, submission);
  refuseUnused(given, ["curve", "complexity"], field, "The calibration curve needs the power posterior.");
  if (alpha !== undefined) refuseUnused(given, ["alphaPrior"], field, "With alpha given, it has no use.");
  if (given.sampler === "nuts") throw invalid(`${field}.sampler`, "Simulations have no gradient. Use metropolis.");
  if (alpha === "infinity")
    throw invalid(
      `${field}.alpha`,
      "No simulation matches the data exactly. Give a number, or leave it to be inferred.",
    );
  // Among n values, a distance under ε has a chance of order εⁿ, so E d^-u is finite only for u < n.
  const values = strideOf(modelOf(problem));
  if (alpha === undefined && alphaPrior.rate === 0 && values <= alphaPrior.shape)
    throw invalid(
      `${field}.alphaPrior`,
      `With ${counted(values, "value")} and a rate of 0, the posterior is improper. Give alpha, a positive rate, or a shape below ${values}.`,
    );
  const chain = { chains, iterations, warmup, targetEss };
  const form = { ...chain, distance, trust: alpha ?? alphaPrior, simulationsPerStep: given.simulationsPerStep };
  const { fewest } = stepRange(form, simulations / simulationsEach(distance));
  checkChainBudget(chain, fewest * simulationsEach(distance), simulations);
  submission.reserve("iterations", { draws: chainDraws(chain) });
  return { ...given, alphaPrior: alpha === undefined ? alphaPrior : undefined, form };
}

export const coarsened: Method = defineMethod({
  name: "coarsened",
  description:
    "A posterior for a model that is only nearly right. It conditions on the model's data being near the observed ones, so it stops sharpening once the data could reveal the model's flaws.",
  reference: COARSENING_PAPER,
  options,
  details: coarsenedDetails,
  needs: [],
  usesSummaries: false,
  takesMissing: true,
  prepare: (given, submission): Settings =>
    given.distance === "relative-entropy"
      ? preparePower(given, submission)
      : prepareDistance(given, given.distance, submission),
  run: (settings, scope) => (settings.form ? runDistanceForm(scope, settings.form) : runPowerForm(scope, settings)),
});
