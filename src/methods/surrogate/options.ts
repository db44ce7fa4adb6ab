import { z } from "zod";
import type { Submission } from "../../method-runtime/method.js";
import { modelOf } from "../../method-runtime/problem.js";
import { summaryCount } from "../../method-runtime/summary-layout.js";
import { invalid } from "../../platform/errors.js";
import { counted } from "../../platform/phrases.js";
import { checkSampler, samplerOptions } from "../../samplers/posterior.js";
import { clamp } from "../../stats/numerics/special.js";
import { distanceSchema, simulationsEach } from "../../techniques/distances/distance.js";
import { checkDistance } from "../../techniques/distances/fit-distance.js";
import { type Target, targetSchema } from "./response.js";

/** A fit of the Gaussian process costs the cube of this. */
const MOST_POINTS = 1500;
/** So few points cannot map a surface in more dimensions. */
const MOST_PARAMETERS = 20;
/** Beyond this a covariance at each point costs too many simulations, and a discrepancy is modelled. */
const MOST_SUMMARIES = 200;

export const options = z.strictObject({
  target: targetSchema
    .optional()
    .describe(
      "What the Gaussian process models. By default the synthetic likelihood, or the log discrepancy if a distance is given or the budget is too small for it.",
    ),
  distance: distanceSchema.optional(),
  simulationsPerPoint: z
    .int()
    .min(3)
    .max(100_000)
    .optional()
    .describe(
      "For the synthetic likelihood. By default 30 for each summary and at least 300, or fewer to fit the budget.",
    ),
  initialPoints: z
    .int()
    .min(4)
    .max(MOST_POINTS)
    .optional()
    .describe("Points of the Sobol sequence that start the search. By default 20, or five for each parameter."),
  acquisitions: z
    .int()
    .min(0)
    .max(MOST_POINTS)
    .optional()
    .describe("Points chosen after those. By default 100 and 25 for each parameter, or fewer to fit the budget."),
  acquisition: z
    .enum(["stochastic", "deterministic"])
    .default("stochastic")
    .describe("Whether a point is drawn around the minimum of the lower confidence bound, or is that minimum."),
  batchSize: z.int().min(1).max(256).default(1).describe("Points that are chosen together and simulated side by side."),
  refitEvery: z
    .int()
    .min(1)
    .optional()
    .describe("Points between fits of the hyperparameters. By default 10, or a tenth of the points so far."),
  priorAware: z
    .boolean()
    .optional()
    .describe(
      "Whether acquisitions seek the posterior and not the likelihood. By default they do for the synthetic likelihood.",
    ),
  threshold: z
    .number()
    .positive()
    .optional()
    .describe("The likelihood is the chance of a discrepancy below this. By default it comes from quantile."),
  quantile: z
    .number()
    .gt(0)
    .lt(1)
    .default(0.05)
    .describe("Without threshold, that is this quantile of the modelled discrepancy where its mean is least."),
  ...samplerOptions("pmc", 2000),
});

type Given = z.output<typeof options>;

export type Settings = Given & {
  target: Target;
  initialPoints: number;
  acquisitions: number;
  priorAware: boolean;
  /** The allowance for looking at the summaries before the search. */
  pilotSimulations: number;
};

function chooseTarget(given: Given, { field, simulations }: Submission, summaries: number): Target {
  const forDiscrepancy = (["distance", "threshold"] as const).find((option) => given[option] !== undefined);
  const isAffordable = simulations >= 80 * (4 * summaries + 20) && summaries <= MOST_SUMMARIES;
  const target =
    given.target ??
    (!forDiscrepancy && (isAffordable || given.simulationsPerPoint) ? "synthetic-likelihood" : "log-discrepancy");
  const unused =
    target === "synthetic-likelihood" ? forDiscrepancy : given.simulationsPerPoint && "simulationsPerPoint";
  if (unused)
    throw invalid(`${field}.${unused}`, `Target "${target}" does not use it. Remove it, or change ${field}.target.`);
  return target;
}

export function prepare(given: Given, submission: Submission): Settings {
  const { problem, prior, simulations, field } = submission;
  if (prior.dimension > MOST_PARAMETERS)
    throw invalid(
      `${field}.name`,
      `bolfi takes at most ${MOST_PARAMETERS} free parameters, and there are ${prior.dimension}. Use bsl or npe, or make some constant.`,
    );
  const summaries = problem.observedSummaries?.length ?? summaryCount(modelOf(problem), problem.summaries) ?? 1;
  const target = chooseTarget(given, submission, summaries);
  const isSynthetic = target === "synthetic-likelihood";
  const distance = given.distance ?? "scaled";
  if (!isSynthetic) checkDistance(distance, submission);

  const [usualInitial, usualAcquisitions] = [Math.max(20, 5 * prior.dimension), 100 + 25 * prior.dimension];
  const wanted = (given.initialPoints ?? usualInitial) + (given.acquisitions ?? usualAcquisitions);
  const pilotSimulations = isSynthetic
    ? Math.ceil(clamp(simulations / 30, 2 * summaries + 20, 5000 + 2 * summaries))
    : Math.floor(clamp(simulations / 8, 10, wanted));
  const available = simulations - pilotSimulations;
  const each = isSynthetic
    ? (given.simulationsPerPoint ??
      Math.floor(clamp(available / wanted, 4 * summaries + 20, Math.max(300, 30 * summaries))))
    : simulationsEach(distance);
  if (isSynthetic && each < summaries + 3)
    throw invalid(
      `${field}.simulationsPerPoint`,
      `${counted(each, "simulation")} cannot estimate the covariance of ${counted(summaries, "summary", "summaries")}. Use at least ${summaries + 3}, and better ${30 * summaries}.`,
    );

  const affordable = Math.floor(available / each);
  const initialPoints = given.initialPoints ?? Math.floor(clamp(affordable / 3, 6, usualInitial));
  if (affordable < initialPoints)
    throw invalid(
      "budget.simulations",
      `The first ${counted(initialPoints, "point")} need at least ${Math.ceil(1.15 * initialPoints * each) + pilotSimulations}. Raise it, or lower ${field}.${isSynthetic ? "simulationsPerPoint" : "initialPoints"}.`,
    );
  const acquisitions = given.acquisitions ?? Math.min(usualAcquisitions, affordable - initialPoints);
  const points = initialPoints + acquisitions;
  if (points > MOST_POINTS)
    throw invalid(
      `${field}.acquisitions`,
      `With the initial ones there would be ${counted(points, "point")}, and bolfi takes at most 1,500. Use fewer.`,
    );
  submission.reserve("acquisitions", { values: 6 * points ** 2 });
  if (isSynthetic) submission.reserve("simulationsPerPoint", { values: 3 * (each + summaries) * summaries });
  checkSampler(given, submission, 0, 1);
  const particular = isSynthetic ? { simulationsPerPoint: each } : { distance };
  return {
    ...given,
    ...particular,
    target,
    initialPoints,
    acquisitions,
    priorAware: given.priorAware ?? isSynthetic,
    pilotSimulations,
  };
}
