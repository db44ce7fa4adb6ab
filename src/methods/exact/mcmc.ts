import { z } from "zod";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import { JobError } from "../../platform/errors.js";
import { exactDetails } from "../../samplers/details.js";
import { sampleDeterministic } from "../../samplers/exact-noise.js";
import { exactOptions, sampleExact } from "../../samplers/exact-posterior.js";
import { prepareExact, prepareWithNoise } from "../../samplers/exact-settings.js";

export const mcmc: Method = defineMethod({
  name: "mcmc",
  description:
    "The exact posterior of a model that has a log-likelihood, or is deterministic and has declared noise: by NUTS where it has a gradient, and by adaptive Metropolis otherwise. Prefer it to any simulation method when it applies.",
  reference:
    'Hoffman and Gelman, "The No-U-Turn sampler"; Haario, Saksman and Tamminen, "An adaptive Metropolis algorithm"',
  options: z.strictObject(exactOptions),
  details: exactDetails,
  needs: ["logLikelihood"],
  usesSummaries: false,
  takesNoise: true,
  takesMissing: true,
  prepare: (settings, submission) =>
    modelOf(submission.problem).noise ? prepareWithNoise(settings, submission) : prepareExact(settings, submission),
  async run(settings, scope) {
    const outcome = await (modelOf(scope.problem).noise ? sampleDeterministic : sampleExact)(scope, settings);
    if (outcome) return outcome;
    throw new JobError(
      "model-not-deterministic",
      "The model gave two outputs for the same parameters, so its noise does not give its likelihood. Use auto, or take the randomness out of the model.",
    );
  },
});
