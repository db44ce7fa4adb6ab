import { requireCapabilities } from "../method-runtime/compose.js";
import type { Submission } from "../method-runtime/method.js";
import { modelOf } from "../method-runtime/problem.js";
import { objectionToLikelihood } from "../models/mask.js";
import { hasNoiseDensity } from "../models/noise/declare.js";
import { invalid } from "../platform/errors.js";
import { counted } from "../platform/phrases.js";
import { FEWEST_SIMULATIONS } from "./exact-noise.js";
import { type ExactSettings, hasWholeNumbers } from "./exact-posterior.js";
import { modelHasGradient } from "./exact-start.js";

/** A random walk's warm-up grows with the square of this. */
const MOST_WITHOUT_GRADIENT = 100;

/** Refuses a sampler that does not suit the problem, and reserves room for the draws. */
export function prepareExact<Settings extends ExactSettings>(
  settings: Settings,
  submission: Pick<Submission, "problem" | "prior" | "field" | "reserve" | "methods">,
): Settings {
  const { problem, prior, field } = submission;
  const { sampler, chains, iterations, targetEss } = settings;
  const objection = problem.model && objectionToLikelihood(problem.model);
  if (objection) throw invalid("missing", `${objection} Use a method that simulates, or set missing to "drop".`);
  if (sampler === "nuts") requireCapabilities(submission, ["gradient"], `${field}.sampler`, "NUTS");
  if (sampler === "nuts" && hasWholeNumbers(prior))
    throw invalid(`${field}.sampler`, "NUTS cannot move a whole-number parameter. Use metropolis.");
  const suitsNuts = modelHasGradient(submission) && !hasWholeNumbers(prior);
  const isLarge = prior.dimension > MOST_WITHOUT_GRADIENT;
  const usual = suitsNuts && (isLarge || problem.prior.constraints.length === 0) ? "nuts" : "metropolis";
  const chosen = sampler === "auto" ? usual : sampler;
  if (chosen === "metropolis" && isLarge) {
    throw invalid(
      `${field}.sampler`,
      `Metropolis cannot explore ${counted(prior.dimension, "parameter")}; it takes at most ${MOST_WITHOUT_GRADIENT}. Use nuts, which needs a gradient and continuous priors, or hold some constant.`,
    );
  }
  const draws = iterations === undefined ? (chosen === "nuts" ? 3 : 10) * targetEss : chains * iterations;
  submission.reserve(iterations === undefined ? "targetEss" : "iterations", { draws });
  return { ...settings, sampler: chosen };
}

/** For a likelihood that comes from declared noise. Its sampler is chosen when the model has been tried. */
export function prepareWithNoise(settings: ExactSettings, submission: Submission): ExactSettings {
  const { problem, prior, field, simulations } = submission;
  const { sampler, chains, iterations, targetEss } = settings;
  if (!hasNoiseDensity(modelOf(problem)))
    throw invalid("noise", "This method needs data, and noise for every simulated column. Declare it, or use auto.");
  if (sampler === "nuts" && hasWholeNumbers(prior))
    throw invalid(`${field}.sampler`, "NUTS cannot move a whole-number parameter. Use metropolis.");
  if (prior.dimension > MOST_WITHOUT_GRADIENT && (sampler === "metropolis" || hasWholeNumbers(prior)))
    throw invalid(
      `${field}.sampler`,
      `Metropolis cannot explore ${counted(prior.dimension, "parameter")}; it takes at most ${MOST_WITHOUT_GRADIENT}. Use nuts, which needs continuous priors, or hold some constant.`,
    );
  if (simulations < FEWEST_SIMULATIONS)
    throw invalid(
      "budget.simulations",
      `Each evaluation of the likelihood runs the model, and at least ${FEWEST_SIMULATIONS} are needed. Raise it, or use auto.`,
    );
  const draws = iterations === undefined ? 20 * targetEss : chains * iterations;
  submission.reserve(iterations === undefined ? "targetEss" : "iterations", { draws });
  return settings;
}
