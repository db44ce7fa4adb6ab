import { z } from "zod";
import type { Draws } from "../../data/draws.js";
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type Warning, invalid } from "../../platform/errors.js";
import { listed } from "../../platform/phrases.js";
import { type ChainSample, chainDraws, chainOptions, sampleMetropolis, startFrom } from "../../samplers/metropolis.js";
import { frameOf } from "../../samplers/proposal.js";
import { type Frame, whiten, whitenRows } from "../../stats/linear/frame.js";
import { columnsOf, indicesWhere, pick, rowOf } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { diagnoseChains } from "../../stats/samples/convergence.js";
import { mean, median, minimum, sd } from "../../stats/samples/describe.js";
import { resample, weightedMeanAndSd } from "../../stats/samples/weighted.js";
import { pickParticles } from "../../techniques/acceptance/particles.js";
import { distanceSchema, simulationsEach } from "../../techniques/distances/distance.js";
import { checkDistance } from "../../techniques/distances/fit-distance.js";
import { checkTolerance } from "./chain-outcome.js";
import { aabcDetails } from "./details.js";
import { type Grown, type Matches, growHistory } from "./history.js";
import { type History, indexOf, neighbourEstimator } from "./neighbour-likelihood.js";
import { checkPilotBudget, dimensionsOf, fitGauge, outlinePosterior } from "./pilot.js";
import { thinRegion } from "./survey.js";
import { kernelSchema, logKernel, plannedSimulations, toleranceOptions, usualAcceptance } from "./tolerance.js";
import { jumps } from "./walks.js";
import { wideProposalNear } from "./wide-proposal.js";

const options = z.strictObject({
  ...toleranceOptions,
  kernel: kernelSchema.default("uniform"),
  distance: distanceSchema.default("scaled"),
  history: z
    .int()
    .min(100)
    .max(5_000_000)
    .optional()
    .describe("Simulations to recycle. By default as many as targetEss needs, within the budget and 500,000."),
  neighbours: z
    .int()
    .min(2)
    .max(100_000)
    .optional()
    .describe("How many of them each estimate averages. By default the square root of their number."),
  weights: z
    .enum(["uniform", "linear"])
    .default("uniform")
    .describe("Whether the neighbours count equally, or less the further they are."),
  ...chainOptions,
});

type Settings = z.output<typeof options> & { acceptanceRate: number; most: number };

/** The history's noise and the chains' add, so each must be worth more than the target. Steps cost no simulations. */
const HISTORY_FACTOR = 1.5;
const CHAIN_FACTOR = 3;

/** The chains start from the history's matches, and their proposal needs no tuning. */
const WARM_UP = 100;

const CURE = "Lower method.epsilon or method.acceptanceRate and raise the budget, or use fewer and better summaries.";

function positive({ particles, weights, ess }: Matches): Matches {
  const kept = indicesWhere(weights.length, (i) => weights[i] > 0);
  return { particles: pickParticles(particles, kept), weights: pick(weights, kept), ess };
}

function arrange(scope: Scope, { survey, matches, tolerance }: Grown, settings: Settings): [History, Frame] {
  const { latents } = matches.particles;
  const frame = frameOf(new Space(scope.prior, "natural"), latents, matches.weights);
  const points = whitenRows(frame, survey.latents);
  const neighbours = Math.min(settings.neighbours ?? Math.floor(Math.sqrt(points.count)), points.count);
  const radii = resample(matches.weights, 25, scope.random("radius")).map(
    (i) => indexOf(points).nearest(whiten(frame, rowOf(latents, i)), neighbours).distances[neighbours - 1],
  );
  const peak = logKernel(tolerance, minimum(survey.distances));
  const history = {
    points,
    matches: survey.distances.map((distance) => Math.exp(logKernel(tolerance, distance) - peak)),
    neighbours,
    tapers: settings.weights === "linear",
    radius: Math.max(0.25, 1.5 * median(radii)),
  };
  return [history, frame];
}

/** Compares the chains with the history's own matches, which have the same noise but no smoothing. */
function smoothing({ names, rows }: Draws, ess: number[], matches: Matches): { rows: unknown[]; warnings: Warning[] } {
  const unsmoothed = columnsOf(matches.particles.thetas).map((column) => weightedMeanAndSd(column, matches.weights));
  const distorted = columnsOf(rows).map((column, j) => {
    const { mean: centre, sd: spread } = unsmoothed[j];
    const slack = 0.06 + 1.5 / Math.sqrt(ess[j]);
    return Math.abs(mean(column) - centre) > slack * spread || Math.abs(sd(column) - spread) > slack * spread;
  });
  const named = names.filter((_, j) => distorted[j]);
  const message = `Averaging over neighbours has shifted or widened the posterior of ${listed(named, "and", 8)}. Raise method.history, lower method.neighbours, or use abc-mcmc.`;
  return {
    rows: unsmoothed.map((moments, j) => ({ name: names[j], ...moments })),
    warnings: named.length > 0 ? [{ code: "neighbours-too-far", message }] : [],
  };
}

async function run(settings: Settings, scope: Scope): Promise<Outcome> {
  const { distance, acceptanceRate, targetEss } = settings;
  const { prior } = scope;
  const region = await outlinePosterior(scope, distance, acceptanceRate);
  const { gauge, details } = await fitGauge(scope, distance, region);
  const affordable = Math.floor(scope.remaining / gauge.simulationsEach);
  const wantedEss = settings.history === undefined ? HISTORY_FACTOR * targetEss : Infinity;
  const check = ({ particles, weights }: Matches): Warning[] =>
    checkTolerance(particles, weights, { gauge, prior, cure: CURE });
  const grown = await scope.step(
    "history",
    async (inner) => {
      const all = await growHistory(inner, {
        ...settings,
        gauge,
        region,
        most: Math.min(settings.most, affordable),
        wantedEss,
        partial(found, tolerance) {
          const matches = positive(found);
          return {
            draws: { names: prior.names, rows: matches.particles.thetas, weights: matches.weights, chains: 0 },
            stopReason: "running",
            warnings: check(matches),
            details: { ...tolerance, ...details },
          };
        },
      });
      const matches = positive(all.matches);
      const [history, frame] = arrange(inner, { ...all, matches }, settings);
      return { history, frame, matches, tolerance: all.tolerance, rounds: all.rounds, warnings: all.warnings };
    },
    { stage: "simulating the history", span: [0.1, 0.7] },
  );
  const { history, matches } = grown;
  const isShort = matches.ess < wantedEss && history.points.count < (settings.history ?? Infinity);
  const shortBy = history.points.count === affordable ? "simulation-budget" : "iteration-limit";

  const finish = ({ draws, ...sample }: ChainSample): Outcome => {
    const ess = columnsOf(draws.rows).map((column) => {
      const { bulkEss } = diagnoseChains(column, draws.chains);
      return 1 / (1 / (bulkEss || 1) + 1 / matches.ess);
    });
    const compared = smoothing(draws, ess, matches);
    return {
      draws: { ...draws, ess },
      stopReason: isShort && sample.stopReason !== "running" ? shortBy : sample.stopReason,
      warnings: [...grown.warnings, ...sample.warnings, ...check(matches), ...compared.warnings],
      details: {
        ...grown.tolerance,
        ...sample.details,
        ...details,
        history: history.points.count,
        historyEss: matches.ess,
        rounds: grown.rounds,
        neighbours: history.neighbours,
        unsmoothed: compared.rows,
      },
    };
  };
  const outline = thinRegion({ ...matches.particles, weights: matches.weights }, scope.random("outline"));
  const start = startFrom(scope, outline, settings.chains);
  return scope.step(
    "chains",
    (inner) =>
      sampleMetropolis(inner, {
        ...settings,
        targetEss: Math.ceil(CHAIN_FACTOR * Math.min(targetEss, Math.max(matches.ess, 50))),
        estimator: neighbourEstimator(history, grown.frame),
        start,
        move: jumps({ proposal: wideProposalNear(scope, outline, 0.3, 0.03), factor: start.spread }),
        warmup: settings.warmup ?? WARM_UP,
        noise: 0,
        cure: "Raise method.history or method.epsilon.",
        finish,
      }),
    { span: [0.7, 1] },
  );
}

export const aabc: Method = defineMethod({
  name: "aabc",
  description:
    "Simulates a history in parallel, and runs ABC chains that estimate the likelihood from its nearest entries at no further cost. It suits dear models with a few parameters.",
  reference: 'Craiu and Levi, "Approximate methods for Bayesian computation"',
  options,
  details: aabcDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare(given, submission): Settings {
    const { problem, simulations, prior, field } = submission;
    checkDistance(given.distance, submission);
    const each = simulationsEach(given.distance);
    checkPilotBudget(submission, 300 * each);
    const affordable = Math.floor(plannedSimulations(problem, simulations) / each);
    const most = given.history ?? Math.min(affordable, 500_000);
    if ((given.neighbours ?? 0) > most)
      throw invalid(`${field}.neighbours`, "It is more than the history holds. Lower it, or raise history.");
    submission.reserve("history", { values: 4 * most * (prior.dimension + 1) });
    submission.reserve("iterations", { draws: chainDraws({ ...given, targetEss: CHAIN_FACTOR * given.targetEss }) });
    const usual = usualAcceptance({
      dimensions: dimensionsOf(given.distance, submission),
      measurements: Math.min(most, 0.75 * affordable),
      acceptancesPerDraw: 2 * HISTORY_FACTOR,
      targetEss: given.targetEss,
    });
    return { ...given, most, acceptanceRate: given.acceptanceRate ?? usual };
  },
  run,
});
