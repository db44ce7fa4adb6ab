import { requireCapabilities } from "../method-runtime/compose.js";
import type { Submission } from "../method-runtime/method.js";
import { invalid } from "../platform/errors.js";
import { counted } from "../platform/phrases.js";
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
