import { z } from "zod";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import { exactDetails } from "../../samplers/details.js";
import { exactOptions, sampleExact } from "../../samplers/exact-posterior.js";
import { prepareExact } from "../../samplers/exact-settings.js";

export const mcmc: Method = defineMethod({
  name: "mcmc",
  description:
    "The exact posterior of a model that has a log-likelihood: by NUTS where it has a gradient, and by adaptive Metropolis otherwise. Prefer it to any simulation method when it applies.",
  reference:
    'Hoffman and Gelman, "The No-U-Turn sampler"; Haario, Saksman and Tamminen, "An adaptive Metropolis algorithm"',
  options: z.strictObject(exactOptions),
  details: exactDetails,
  needs: ["logLikelihood"],
  usesSummaries: false,
  prepare: prepareExact,
  run: (settings, scope) => sampleExact(scope, settings),
});
