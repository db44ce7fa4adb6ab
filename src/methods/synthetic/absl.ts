import { z } from "zod";
import { weightsOf } from "../../data/draws.js";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted, formatNumber, formatShare } from "../../platform/phrases.js";
import { locationWarnings, proposalAround } from "../../samplers/locate.js";
import { centreOf } from "../../samplers/noise.js";
import { checkSampler, samplePosterior, samplerOptions } from "../../samplers/posterior.js";
import type { PosteriorSample } from "../../samplers/sample.js";
import { findUsableSummaries } from "../../samplers/usable-summaries.js";
import { clamp } from "../../stats/numerics/special.js";
import { locateByGaussian, searchSize } from "../../techniques/gaussian/gaussian-estimator.js";
import { misfitWarnings, nonGaussianWarnings, pilotAt } from "../../techniques/gaussian/shapes.js";
import { abslDetails } from "./details.js";
import { buildReferenceSet, neighbourEstimator } from "./reference-set.js";

const options = z.strictObject({
  references: z
    .int()
    .min(50)
    .max(5_000_000)
    .optional()
    .describe("The simulations in the reference set. By default 40,000 or more, as far as the budget allows."),
  neighbours: z
    .int()
    .min(5)
    .max(100_000)
    .optional()
    .describe("How many of them stand for each θ. By default their square root, or more for many summaries."),
  adjust: z
    .enum(["linear", "none"])
    .default("linear")
    .describe(
      "Whether to regress the neighbours' summaries on their parameters. Without it the posterior is too wide.",
    ),
  ...samplerOptions("metropolis"),
});

type Settings = z.output<typeof options>;

/** Each step factors the neighbours' covariance, and the neighbours needed grow with the square of this. */
const MOST_SUMMARIES = 200;
/** The share of the budget that the reference set is sure to get. */
const REFERENCE_SHARE = 0.5;
/** The reference set's kernels, as a multiple of the posterior's covariance, and its share of draws from the prior. */
const REFERENCE_WIDTH = 2;
const PRIOR_SHARE = 0.05;

/** The variance of a Gaussian log-likelihood near its mode, times the number of simulations. */
function noiseFactor(summaries: number): number {
  return (summaries * (summaries + 3)) / 2;
}

function sizes(given: Settings, summaries: number, parameters: number, affordable: number): [number, number] {
  const wanted = given.neighbours ?? Math.max(8 * noiseFactor(summaries), 10 * (summaries + parameters));
  const references = given.references ?? Math.floor(Math.min(affordable, clamp(100 * wanted, 40_000, 400_000)));
  const neighbours = Math.max(
    Math.sqrt(references),
    Math.min(wanted, references / 20),
    2 * (summaries + parameters) + 4,
  );
  return [references, given.neighbours ?? Math.floor(neighbours)];
}

function unfit([references, neighbours]: [number, number], width: number): string | null {
  if (neighbours < width + 3)
    return `${counted(neighbours, "neighbour")} cannot fit ${counted(width, "parameter and summary", "parameters and summaries")}. Use at least ${width + 3}, and better ${10 * width}.`;
  if (2 * neighbours > references)
    return `${counted(neighbours, "neighbour")} are over half of the ${counted(references, "reference")}. Use fewer, or raise references or the budget.`;
  return null;
}

function coverageWarnings({ draws, extras }: PosteriorSample): Warning[] {
  // The Mahalanobis radius of a uniform ball is √(d + 2).
  const edge = Math.sqrt(draws.rows.width + 2);
  const outside = weightsOf(draws).reduce(
    (total, weight, i) => total + (extras.values[i] > 1.5 * edge ? weight : 0),
    0,
  );
  const message = `${formatShare(outside)} of the posterior lies beyond the reference simulations, where the likelihood is a guess. Raise references or the budget, narrow the priors, or use bsl.`;
  return outside > 0.05 ? [{ code: "sparse-references", message }] : [];
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const budget = scope.remaining;
  const summaries = await findUsableSummaries(scope);
  const width = summaries.columns.length;
  const location = await locateByGaussian(scope, summaries, 0.4 * budget);
  const pilot = { theta: centreOf(scope, location), count: Math.floor(Math.min(0.02 * budget, 1000)) };
  const { shapes } = await pilotAt(scope, summaries, pilot);
  const [references, neighbours] = sizes(settings, width, scope.prior.dimension, scope.remaining);
  const count = Math.min(references, scope.remaining);
  const fault = unfit([count, neighbours], width + scope.prior.dimension);
  if (fault) throw new JobError("too-few-simulations", `method.neighbours: ${fault}`);
  const reference = await scope.step(
    "reference",
    (inner) => {
      const proposal = proposalAround(inner, location, REFERENCE_WIDTH, PRIOR_SHARE);
      return buildReferenceSet(inner, { summaries, location, proposal, count, span: [0, 1] });
    },
    { stage: "building the reference set", span: [0.06, 0.6] },
  );

  const roughness = Math.sqrt(noiseFactor(width) / neighbours);
  const message = `With ${counted(neighbours, "neighbour")}, the log-likelihood has errors of about ${formatNumber(roughness, 2)} that more draws do not average out. Raise references and neighbours, or use fewer summaries.`;
  const doubts = [
    ...(roughness > 0.7 ? [{ code: "few-neighbours" as const, message }] : []),
    ...(location.settled ? misfitWarnings(shapes) : []),
    ...(["importance", "grid"].includes(settings.sampler) ? [] : locationWarnings(location)),
    ...nonGaussianWarnings(shapes, 'Transform them, or use bsl with estimator "semiparametric".'),
    ...summaries.warnings,
  ];
  return samplePosterior(scope, {
    ...settings,
    estimator: neighbourEstimator({ ...reference, observed: summaries.values, neighbours, adjust: settings.adjust }),
    location,
    noise: roughness,
    cure: "The neighbours' summaries had a singular covariance, or their simulations failed. Raise method.neighbours, or leave out summaries that are constant near the data.",
    span: [0.6, 1],
    finish: (sample) => ({
      draws: sample.draws,
      stopReason: sample.stopReason,
      warnings: [...sample.warnings, ...coverageWarnings(sample), ...doubts],
      details: { ...sample.details, references: count, neighbours, summaries: shapes },
    }),
  });
}

export const absl: Method = defineMethod({
  name: "absl",
  description:
    "Synthetic likelihood from the nearest neighbours in one reference set, which is simulated in parallel beforehand. It needs far fewer simulations than bsl, and suits dear models with a few parameters and roughly Gaussian summaries.",
  reference: 'Craiu and Levi, "Approximate methods for Bayesian computation", section 4',
  options,
  details: abslDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare(given, submission): Settings {
    const { problem, prior, field, simulations } = submission;
    const width = summaryCount(modelOf(problem), problem.summaries) ?? 1;
    if (width > MOST_SUMMARIES)
      throw invalid(
        "summaries",
        `They come to ${counted(width, "value")}, and absl takes at most 200. Use fewer, or bsl.`,
      );
    const least = 40 * searchSize(width + prior.dimension);
    if (simulations < least)
      throw invalid("budget.simulations", `With these summaries absl needs at least ${least}. Raise it.`);
    const affordable = REFERENCE_SHARE * simulations;
    if ((given.references ?? 0) > affordable) {
      throw invalid(
        `${field}.references`,
        `Half of the budget is kept for finding the posterior, which leaves ${Math.floor(affordable)}. Use that many, or raise budget.simulations.`,
      );
    }
    const chosen = sizes(given, width, prior.dimension, affordable);
    const fault = unfit(chosen, width + prior.dimension);
    if (fault) throw invalid(`${field}.neighbours`, fault);
    checkSampler(given, submission, 0, 1);
    submission.reserve("references", { values: 2 * chosen[0] * (width + 2 * prior.dimension) });
    return given;
  },
  run,
});
