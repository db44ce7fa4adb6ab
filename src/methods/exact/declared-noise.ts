import { z } from "zod";
import { runMethod } from "../../method-runtime/compose.js";
import { detailsOf, number, text } from "../../method-runtime/details.js";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import { exactDetails, samplerDetails } from "../../samplers/details.js";
import { sampleDeterministic } from "../../samplers/exact-noise.js";
import { exactOptions } from "../../samplers/exact-posterior.js";
import { prepareWithNoise } from "../../samplers/exact-settings.js";
import { sampleLatent } from "../../samplers/latent-noise.js";

const DETERMINISTIC = "The model is deterministic, so its noise gives the exact likelihood.";
const AVERAGED =
  "The model is random, so the noise's density was averaged over its runs, which keeps the posterior exact.";
const SIMULATED =
  "The model is random, and too few of its runs come near the data for the noise's density to be averaged over them, so the noise was simulated.";

export const declaredNoise: Method = defineMethod({
  name: "declared-noise",
  description:
    "The exact posterior of a model that is seen through declared noise. A deterministic model is sampled as mcmc does. For a random one the noise's density is averaged over runs of the model, or the noise is simulated if that would take too many.",
  reference:
    'Del Moral, Doucet and Jasra, "Sequential Monte Carlo samplers"; Tran, Scharth, Pitt and Kohn, "Importance sampling squared"',
  options: z.strictObject(exactOptions),
  details: () =>
    detailsOf({
      likelihood: text("How the noise was used. If it was simulated, the details of auto follow."),
      ...samplerDetails().shape,
      ...exactDetails().shape,
      simulationsPerStep: number("The runs of a random model at each point."),
    }).loose(),
  needs: ["simulate"],
  usesSummaries: false,
  takesMissing: true,
  prepare: prepareWithNoise,
  async run(settings, scope) {
    const { targetEss } = settings;
    const exact = await sampleDeterministic(scope, settings);
    const outcome = exact ?? (await sampleLatent(scope, targetEss));
    if (outcome) return { ...outcome, details: { likelihood: exact ? DETERMINISTIC : AVERAGED, ...outcome.details } };
    const binding = modelOf(scope.problem);
    const model = { ...binding, ...(binding.noise && { noise: { ...binding.noise, isOnlySimulated: true } }) };
    const problem = { ...scope.problem, model };
    const learned = await runMethod(
      scope,
      "simulated",
      { name: "auto", targetEss },
      { problem, offers: (it) => it, span: [0.2, 1] },
    );
    return { ...learned, details: { likelihood: SIMULATED, ...learned.details } };
  },
});
