import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import { JobError } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { type Evaluated, hasWeight } from "../../samplers/importance.js";
import type { Likelihood } from "../../samplers/likelihood.js";
import { CLOSE_ENOUGH, type Cloud, type Location, flatten } from "../../samplers/locate.js";
import { samplePosterior } from "../../samplers/posterior.js";
import { kernelMixture, truncatedProposal } from "../../samplers/proposal.js";
import { type PosteriorSample, weightedSample } from "../../samplers/sample.js";
import { GaussianMixture } from "../../stats/densities/gaussian.js";
import { asRows, makeRows, rowOf, sliceRows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { Random } from "../../stats/random/random.js";
import { keyFromSeed } from "../../stats/random/streams.js";
import { predictAt } from "../../stats/regression/gaussian-process.js";
import { maximum } from "../../stats/samples/describe.js";
import { equalWeights } from "../../stats/samples/weighted.js";
import { acquire, lowerBound, minimise } from "./acquisition.js";
import { bolfiDetails } from "./details.js";
import { type Instrument, checked, instrumentFor, measureAt } from "./measure.js";
import { type Settings, options, prepare } from "./options.js";
import { type Design, designFor } from "./region.js";
import { type Findings, report } from "./report.js";
import {
  type Evidence,
  FEWEST_SUCCESSES,
  type Setting,
  type Surrogate,
  bestOf,
  fitSurrogate,
  joinEvidence,
  logLikelihoodsAt,
  succeeded,
  thresholdFor,
  withEvidence,
} from "./surrogate.js";
import { warped } from "./warp.js";

const CURE =
  "The simulations failed, or their summaries had a singular covariance. Narrow the priors to where the model works, or raise method.initialPoints.";

/** Its extra is the sd of its log under the process. */
const surrogateLikelihood: (surrogate: Surrogate) => Part<Likelihood> = definePart(
  "surrogate",
  (surrogate, { prior }) => {
    const space = new Space(prior, "natural");
    return {
      estimate(theta) {
        const { values, doubts } = logLikelihoodsAt(surrogate, space, asRows(space.toLatent(theta), theta.length));
        return { logLikelihood: values[0], extras: doubts };
      },
    };
  },
);

/** A few rounds of importance sampling from kernels on the better points (section 6.3), small enough to run anywhere. */
function roughSample(
  surrogate: Surrogate,
  evidence: Evidence,
  { space, modelling }: Setting,
  random: Random,
): (Evaluated & Location) | null {
  const { prior } = space;
  const start = space.toLatentRows(space.toParameterRows(bestOf(evidence, space, modelling, 0.6).latents), random);
  let cloud: Cloud = { latents: start, weights: equalWeights(start.count) };
  for (let round = 0; ; round++) {
    const mixture = kernelMixture(prior, cloud.latents, cloud.weights, Math.min(1, 2 / prior.dimension));
    const proposal = truncatedProposal(prior, new GaussianMixture(mixture), 0);
    const [thetas, latents] = [makeRows(600, prior.dimension), makeRows(600, prior.dimension)];
    for (let i = 0; i < thetas.count; i++) proposal.draw(random, rowOf(thetas, i), rowOf(latents, i));
    const { values, doubts } = logLikelihoodsAt(surrogate, space, latents);
    const logWeights = proposal.logWeights(latents).map((value, i) => value + values[i]);
    const evaluated = { thetas, latents, logLikelihoods: values, logWeights, extras: asRows(doubts, 1) };
    if (!hasWeight([evaluated])) return null;
    const { weights, power } = flatten(logWeights);
    if (power === 1 || round === 5) return { ...evaluated, weights, rounds: round + 1, settled: power >= CLOSE_ENOUGH };
    cloud = { latents, weights };
  }
}

function outcomeOf(findings: Findings, instrument: Instrument, sample: PosteriorSample): Outcome {
  const { details, warnings } = report(findings, sample);
  return {
    draws: sample.draws,
    stopReason: sample.stopReason,
    warnings: [...warnings, ...sample.warnings, ...instrument.warnings],
    details: { ...details, ...instrument.details, ...sample.details },
  };
}

interface Search {
  evidence: Evidence;
  /** Null until there are enough successes. Till then the points come from the design. */
  surrogate: Surrogate | null;
  /** The points at the last fit of the hyperparameters. */
  fitted: number;
}

function search(
  outer: Scope,
  settings: Settings,
  setting: Setting,
  design: Design,
  instrument: Instrument,
): Promise<Search> {
  const { initialPoints, batchSize } = settings;
  const { estimator } = instrument;
  const { space } = setting;
  const total = Math.min(
    initialPoints + settings.acquisitions,
    Math.floor(outer.remaining / estimator.simulationsEach),
  );
  const partial = ({ evidence, surrogate }: Search): Outcome | null => {
    const rough =
      surrogate && roughSample(surrogate, evidence, setting, new Random(keyFromSeed(evidence.values.length)));
    if (!rough) return null;
    const best = rowOf(rough.latents, rough.logLikelihoods.indexOf(maximum(rough.logLikelihoods)));
    return outcomeOf({ space, surrogate, evidence, best }, instrument, weightedSample(space.prior, rough, "running"));
  };
  return outer.loop<Search>(
    "search",
    {
      evidence: { latents: makeRows(0, space.prior.dimension), values: new Float64Array(0) },
      surrogate: null,
      fitted: 0,
    },
    async (state, scope) => {
      scope.offer(() => partial(state));
      const random = scope.random("choices");
      const known = state.evidence.values.length;
      const count = Math.min(known === 0 ? initialPoints : batchSize, total - known);
      const request = {
        count,
        isStochastic: settings.acquisition === "stochastic",
        tried: succeeded(state.evidence).latents,
      };
      const latents = state.surrogate
        ? acquire(state.surrogate, setting, request, random)
        : sliceRows(design.points, known, known + count);
      const added = await measureAt(scope, estimator, latents);
      const evidence = joinEvidence(state.evidence, added);
      const [size, done] = [known + count, known + count === total];
      scope.report({ fraction: size / total });
      if (
        state.surrogate &&
        !done &&
        size - state.fitted < (settings.refitEvery ?? Math.max(10, Math.floor(state.fitted / 10)))
      )
        return { state: { ...state, evidence, surrogate: withEvidence(state.surrogate, space, added) }, done };
      const canFit = succeeded(evidence).values.length >= FEWEST_SUCCESSES;
      const surrogate = canFit ? await fitSurrogate(evidence, setting, state.surrogate, random) : null;
      return { state: { evidence, surrogate, fitted: size }, done };
    },
    { stage: "acquiring points", span: [0, 0.95] },
  );
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { target, priorAware, threshold, quantile } = settings;
  const points = settings.initialPoints + settings.acquisitions;
  const instrument = await instrumentFor(scope, settings);
  // A search that knows the prior is held by it, and so may be let much further into its tails.
  const design = designFor(scope.prior, points, priorAware ? 3 : 0.25, scope.random("design"));
  const space = new Space(scope.prior, "natural");
  const setting = { space, region: design.region, modelling: { target, priorAware, threshold, quantile } };
  const { evidence, surrogate: fitted } = await search(scope, settings, setting, design, instrument);
  const random = scope.random("summit");
  const tried = succeeded(evidence).latents;
  if (!fitted)
    throw new JobError(
      "simulations-failed",
      `Only ${tried.count} of ${counted(evidence.values.length, "point")} gave a value. ${CURE}`,
    );

  const { latent: best } = minimise(lowerBound(fitted, setting, 0), fitted, setting, tried, random, 16);
  const atBest = predictAt(fitted.process, warped(fitted.frame, space, asRows(best, best.length)));
  const surrogate = { ...fitted, threshold: thresholdFor(fitted, setting.modelling, atBest) };
  const isCut = evidence.values.length < points;
  const location = roughSample(surrogate, evidence, setting, random);
  const examined = await checked(scope, instrument, location);
  return samplePosterior(scope, {
    ...settings,
    estimator: { part: surrogateLikelihood(surrogate), simulationsEach: 0, extras: ["doubt"] },
    location,
    noise: 0,
    cure: CURE,
    span: [0.95, 1],
    finish: (sample) =>
      outcomeOf(
        { space, surrogate, evidence, best },
        examined,
        isCut && sample.stopReason !== "running" ? { ...sample, stopReason: "simulation-budget" } : sample,
      ),
  });
}

export const bolfi: Method = defineMethod({
  name: "bolfi",
  description:
    "Bayesian optimisation: models the synthetic likelihood or a discrepancy with a Gaussian process, and simulates only where that is promising. It suits slow simulators with up to about ten parameters.",
  reference:
    'Gutmann and Corander, "Bayesian optimization for likelihood-free inference of simulator-based statistical models"',
  options,
  details: bolfiDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare,
  run,
});
