import { z } from "zod";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { InvalidInput, type Issue, JobError, type Warning, invalid } from "../../platform/errors.js";
import { counted, formatCount, formatNumber, formatShare, listed } from "../../platform/phrases.js";
import { centreOf, measureNoise, noiseWarnings } from "../../samplers/noise.js";
import { checkSampler, samplePosterior, samplerOptions } from "../../samplers/posterior.js";
import { findUsableSummaries } from "../../samplers/usable-summaries.js";
import { clamp } from "../../stats/numerics/special.js";
import { type Shape, pilotAt } from "../../techniques/gaussian/shapes.js";
import { abcelEstimator, calibratedSimulations, relativeSpread } from "./abcel-estimator.js";
import { locateInHull } from "./abcel-start.js";
import { abcelDetails } from "./details.js";

const options = z.strictObject({
  simulationsPerStep: z
    .int()
    .min(3)
    .max(100_000)
    .optional()
    .describe(
      "It sets the posterior's width, and not only its noise. By default, the number that gives Gaussian summaries the right width, up to 500.",
    ),
  entropy: z
    .enum(["neighbours", "gaussian"])
    .optional()
    .describe(
      "The weighted Kozachenko-Leonenko estimate, or the entropy of a fitted Gaussian. By default the first, up to seven summaries.",
    ),
  neighbours: z
    .int()
    .min(1)
    .max(1000)
    .optional()
    .describe("The furthest neighbour that the entropy uses. By default twice the summaries, and at least 4."),
  entropyTerm: z
    .enum(["subtracted", "added"])
    .default("subtracted")
    .describe(
      "A density falls as its entropy rises, so the term is subtracted. The paper adds it, which favours parameters whose summaries vary more.",
    ),
  ...samplerOptions("metropolis"),
});

type Settings = z.output<typeof options>;

/** The simulations that it takes to surround the data grow exponentially with this. */
const MOST_SUMMARIES = 30;
/** The number that gives the right width soon passes any budget. A warning then says how far off it is. */
const MOST_BY_DEFAULT = 500;
/** From eight summaries on, the weights that cancel the bias are large, and the estimate is noisy. */
const MOST_FOR_NEIGHBOURS = 7;

interface Sizes {
  count: number;
  neighbours: number | null;
}

/** Only the simulations that succeed make the hull, so the default grows as their `share` falls. */
function sizes(settings: Settings, summaries: number, budget: number, share: number = 1): Sizes {
  const wanted = Math.min(calibratedSimulations(summaries), MOST_BY_DEFAULT) / share;
  const count = settings.simulationsPerStep ?? Math.floor(clamp(budget / 2000, 10 + 5 * summaries, wanted));
  const usual = settings.neighbours !== undefined || summaries <= MOST_FOR_NEIGHBOURS ? "neighbours" : "gaussian";
  const neighbours = settings.neighbours ?? Math.min(Math.max(4, 2 * summaries), count - 1);
  return { count, neighbours: (settings.entropy ?? usual) === "gaussian" ? null : neighbours };
}

function unfit({ count, neighbours }: Sizes, summaries: number, field: string): Issue | null {
  const named = counted(summaries, "summary", "summaries");
  if (count < 2 * summaries + 2) {
    const message = `${counted(count, "simulation")} will hardly ever surround ${named}. Use at least ${2 * summaries + 2}, and better ${Math.min(calibratedSimulations(summaries), MOST_BY_DEFAULT)}.`;
    return { field: `${field}.simulationsPerStep`, message };
  }
  if (neighbours === null || (neighbours >= summaries && neighbours < count)) return null;
  const message = `With ${named} and ${counted(count, "simulation")} a step, give a number from ${summaries} to ${count - 1}.`;
  return { field: `${field}.neighbours`, message };
}

function spreadWarnings(spread: number, count: number, summaries: number, share: number): Warning[] {
  if (Math.abs(spread - 1) <= 0.12) return [];
  const right = Math.round(calibratedSimulations(summaries) / share);
  const cure = right <= 5000 ? `Set simulationsPerStep near ${formatCount(right)}` : "Use fewer summaries";
  const message = `With ${counted(count, "simulation")} a step and ${counted(summaries, "summary", "summaries")}, expect intervals about ${formatShare(spread)} as wide as they should be. ${cure}, or use bsl.`;
  return [{ code: "miscalibrated-spread", message }];
}

/** A fit to simulations of one gamma summary: the estimate's mean lies this many sds off for each unit of skewness. */
const SHIFT_PER_SKEWNESS = 0.45;
/** Before the allowance for sampling error. */
const MOST_SKEWNESS = 0.3;

function skewWarnings(shapes: readonly Shape[], simulations: number): Warning[] {
  const limit = MOST_SKEWNESS + 2.5 * Math.sqrt(6 / simulations);
  const skewed = shapes.flatMap(({ name, skewness = 0 }) => (Math.abs(skewness) > limit ? [{ name, skewness }] : []));
  if (skewed.length === 0) return [];
  const shift = SHIFT_PER_SKEWNESS * Math.max(...skewed.map(({ skewness }) => Math.abs(skewness)));
  const named = skewed.map(({ name, skewness }) => `${name} (skewness ${formatNumber(skewness, 2)})`);
  const message = `Near the posterior, these summaries are skewed, which can shift it by about ${formatNumber(shift, 1)} sds: ${listed(named, "and", 6)}. Transform them, as by a log, or use bsl with estimator "semiparametric".`;
  return [{ code: "skewed-summaries", message }];
}

/** Below this share of successes, a step grows no further. */
const LEAST_SHARE = 0.05;

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const budget = scope.remaining;
  const summaries = await findUsableSummaries(scope);
  const { columns, values: observed } = summaries;
  const planned = sizes(settings, columns.length, budget);
  const issue = unfit(planned, columns.length, "method");
  if (issue) throw new JobError("too-few-simulations", `${issue.field}: ${issue.message}`);

  const sign = settings.entropyTerm === "added" ? 1 : -1;
  const location = await locateInHull(
    scope,
    summaries,
    abcelEstimator({ observed, columns, ...planned, sign }),
    budget,
  );
  const theta = centreOf(scope, location);
  const tried = Math.ceil(Math.min(0.02 * budget, 4000));
  const { shapes, succeeded } = await pilotAt(scope, summaries, { theta, count: tried });
  const share = Math.max(succeeded / tried, LEAST_SHARE);
  const { count, neighbours } = sizes(settings, columns.length, budget, share);
  const spread = relativeSpread(Math.max(share * count, columns.length), columns.length);
  const estimator = abcelEstimator({ observed, columns, count, neighbours, sign });
  const replicates = Math.floor(clamp((0.05 * budget) / count, 4, 40));
  const noise = await measureNoise(scope, estimator, theta, replicates);
  return samplePosterior(scope, {
    ...settings,
    estimator,
    location,
    noise,
    cure: 'The observed summaries were never inside the convex hull of the simulated ones. On a tight budget, raise budget.simulations or narrow the priors. Otherwise raise method.simulationsPerStep, or use fewer summaries; if the model cannot match them, use bsl with estimator "variance-adjusted".',
    span: [0.06, 1],
    finish: ({ draws, stopReason, warnings, details }) => ({
      draws,
      stopReason,
      warnings: [
        ...warnings,
        ...spreadWarnings(spread, count, columns.length, share),
        ...skewWarnings(shapes, succeeded),
        ...noiseWarnings({ simulationsPerStep: count, noise }),
        ...summaries.warnings,
      ],
      details: {
        ...details,
        simulationsPerStep: count,
        entropy: neighbours === null ? "gaussian" : "neighbours",
        neighbours,
        relativeSpread: spread,
        logLikelihoodSd: noise,
        summaries: shapes,
      },
    }),
  });
}

export const abcel: Method = defineMethod({
  name: "abcel",
  description:
    "Empirical-likelihood ABC: reweights the summaries simulated at each point so that their mean is the observed one. It needs no tolerance, and suits up to about four summaries that are roughly symmetric.",
  reference:
    'Chaudhuri, Ghosh and Pham, "On an empirical likelihood based solution to the approximate Bayesian computation problem"',
  options,
  details: abcelDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare(given, submission): Settings {
    const { problem, field, simulations } = submission;
    const width = summaryCount(modelOf(problem), problem.summaries) ?? 1;
    if (width > MOST_SUMMARIES) {
      throw invalid(
        "summaries",
        `They come to ${counted(width, "value")}, and abcel takes at most ${MOST_SUMMARIES}. Use about four, or use bsl.`,
      );
    }
    if (given.entropy === "gaussian" && given.neighbours !== undefined)
      throw invalid(
        `${field}.neighbours`,
        'The Gaussian entropy uses none. Remove it, or set entropy to "neighbours".',
      );
    const chosen = sizes(given, width, simulations);
    const issue = unfit(chosen, width, field);
    if (issue) throw new InvalidInput([issue]);
    checkSampler(given, submission, chosen.count);
    submission.reserve("simulationsPerStep", { values: 5 * chosen.count * width });
    return given;
  },
  run,
});
