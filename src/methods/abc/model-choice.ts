// Rejection over several models at once. Within one tolerance, the models' acceptance rates stand as their evidences do.
import { type Method, defineMethod } from "../../method-runtime/method.js";
import { type Observed, observe } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { priorOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError } from "../../platform/errors.js";
import { quoted } from "../../platform/phrases.js";
import { allFailed, withoutFailures } from "../../samplers/predictive.js";
import { orderStatistic } from "../../stats/numerics/numeric.js";
import { type Rows, joinRows, joinValues, makeRows, mapRows, pickRows, sliceRows } from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { sum } from "../../stats/samples/describe.js";
import { summaryName } from "../../stats/samples/summaries.js";
import {
  type Particles,
  acceptFromPrior,
  joinParticles,
  particlesWithin,
} from "../../techniques/acceptance/particles.js";
import {
  type Metric,
  type SummaryDistance,
  distancesUnder,
  isOnSamples,
  metricDistance,
  optionsOf,
  simulationsEach,
} from "../../techniques/distances/distance.js";
import { type FittedDistance, fitDistance } from "../../techniques/distances/fit-distance.js";
import { learnMetric } from "../../techniques/distances/learn-metric.js";
import { choiceDetails } from "./details.js";
import { type ChoiceSettings, choiceOptions, prepareChoice } from "./model-choice-settings.js";
import { confusionOf } from "./model-confusion.js";
import type { ChoiceTable, Rival } from "./model-rivals.js";
import { type Contest, verdict } from "./model-verdict.js";

/** All that tie for last place stay, since any rule for choosing among them could favour a model. */
function nearestOfAll(sets: readonly Particles[], keep: number): { sets: Particles[]; tolerance: number } {
  const distances = joinValues(sets.map((set) => set.distances));
  const tolerance = Math.min(
    distances.length >= keep ? orderStatistic(distances, keep - 1) : Infinity,
    Number.MAX_VALUE,
  );
  return { sets: sets.map((set) => particlesWithin(set, tolerance)), tolerance };
}

/** Rows enough to fix each scale to about 1%. More would only cost memory. */
const MOST_FITTED = 30_000;

/**
 * Fits the metric to all the models' summaries together. A learned distance regresses the model on them, and would
 * flatter the third of the rows that it sees, so only the others are `fresh`.
 */
function fitToAll(
  distance: SummaryDistance,
  observed: Observed,
  samples: readonly Rows[],
): { metric: Metric; fresh: Rows[] } {
  const isLearned = distance.name === "learned";
  const counts = samples.map(({ count }) =>
    Math.ceil(Math.min(isLearned ? count / 3 : count, MOST_FITTED / samples.length)),
  );
  const fitting = samples.map((rows, model) => withoutFailures(sliceRows(rows, 0, counts[model])));
  const summaries = joinRows(fitting);
  if (summaries.count < 2) throw allFailed(sum(counts));
  const indicators = fitting.map((rows, model) =>
    mapRows(rows, samples.length, () => samples.map((_, k) => Number(k === model))),
  );
  return {
    metric: learnMetric(distance, observed, { thetas: joinRows(indicators), summaries }),
    fresh: samples.map((rows, model) => (isLearned ? sliceRows(rows, counts[model]) : rows)),
  };
}

function runOnTable(
  { keep, probabilities, distance, adjust }: ChoiceSettings,
  { observed, labels, samples }: ChoiceTable,
  scope: Scope,
): Outcome {
  const random = scope.random("order");
  const shuffled = samples.map((rows) => pickRows(rows, random.permutation(rows.count)));
  const { metric, fresh } = fitToAll(optionsOf(distance) as SummaryDistance, observed, shuffled);
  const { sets } = nearestOfAll(
    fresh.map((summaries) => {
      const none = makeRows(summaries.count, 0);
      return {
        thetas: none,
        latents: none,
        summaries,
        distances: distancesUnder(metric, summaries),
        logWeights: new Float64Array(summaries.count),
      };
    }),
    keep,
  );
  const contenders = labels.map((label, model) => ({
    label,
    priorProbability: probabilities[model] / sum(probabilities),
    parameters: [],
    measurements: fresh[model].count,
    accepted: sets[model],
  }));
  const confusion = confusionOf(fresh.map(withoutFailures), metric, keep / sum(fresh.map(({ count }) => count)));
  return {
    ...verdict({ contenders, observed, metric, confusion, isSufficient: false }, adjust),
    stopReason: "completed",
  };
}

async function simulateAll(
  scope: Scope,
  rivals: readonly Rival[],
  fitted: FittedDistance,
  tolerance: number,
  count: number,
): Promise<Particles[]> {
  const sets: Particles[] = [];
  for (const [model, { problem }] of rivals.entries()) {
    const units = { count, simulationsEach: fitted.simulationsEach, span: [0, 1] as const };
    const span = [model / rivals.length, (model + 1) / rivals.length] as const;
    const simulate = (inner: Scope): Promise<Particles> =>
      acceptFromPrior(inner, "simulations", { distance: fitted.part, tolerance }, units);
    sets.push(await scope.step(`model ${model + 1}`, simulate, { problem, span }));
  }
  return sets;
}

interface Standing {
  sets: Particles[];
  tolerance: number;
  /** Of each model: those that compete, and all that were run. */
  measurements: number;
  used: number;
}

type Start = Pick<Contest, "confusion"> & { fitted: FittedDistance; standing: Standing };

/** The first simulations fit the distance and fill the confusion matrix. */
async function start(scope: Scope, { rivals, keep, distance }: ChoiceSettings, most: number): Promise<Start> {
  const given = optionsOf(distance);
  const raw = await fitDistance(scope, isOnSamples(given) ? given : "euclidean");
  const { observed } = raw;
  for (const [model, { label, problem }] of rivals.entries()) {
    if (model === 0 || !problem.summaries.some((spec) => summaryName(spec) === "model") || isOnSamples(given)) continue;
    const { values } = await scope.step(`summaries ${model + 1}`, observe, { problem });
    if (values.length !== observed.values.length || values.some((value, j) => value !== observed.values[j]))
      throw new JobError(
        "summaries-differ",
        `Model ${quoted(label)} summarises the data differently from the first. Name summaries from the library.`,
      );
  }
  const pilotMost = Math.ceil(clamp(4e6 / Math.max(observed.values.length, 1), 2000, MOST_FITTED) / rivals.length);
  const used = Math.min(given.name === "learned" ? Math.ceil(most / 2) : most, pilotMost);
  const pilot = await simulateAll(scope, rivals, raw, Infinity, used);
  if (pilot.every(({ distances }) => distances.length === 0)) throw allFailed(used * rivals.length);
  if (isOnSamples(given))
    return { fitted: raw, confusion: null, standing: { ...nearestOfAll(pilot, keep), measurements: used, used } };

  const { metric, fresh } = fitToAll(
    given,
    observed,
    pilot.map(({ summaries }) => ({ ...summaries, width: observed.values.length })),
  );
  const competing = given.name === "learned" ? pilot.map(() => joinParticles([])) : pilot;
  const measured = competing.map((set) => ({ ...set, distances: distancesUnder(metric, set.summaries) }));
  return {
    fitted: { ...raw, part: metricDistance(metric), metric, details: {} },
    confusion: confusionOf(fresh, metric, keep / (most * rivals.length)),
    standing: { ...nearestOfAll(measured, keep), measurements: competing === pilot ? used : 0, used },
  };
}

/** With this many times `keep` tied at the tolerance, more simulations would only fill the memory. */
const MOST_TIES = 30;

async function run(settings: ChoiceSettings, scope: Scope): Promise<Outcome> {
  if (settings.reference) return runOnTable(settings, settings.reference, scope);
  const { rivals, keep, probabilities, simulations = Infinity } = settings;
  const isShort = scope.remaining < simulations;
  const most = Math.floor(
    Math.min(simulations, scope.remaining) / (rivals.length * simulationsEach(settings.distance)),
  );
  const { fitted, confusion, standing } = await scope.step("pilot", (inner) => start(inner, settings, most), {
    stage: "fitting the distance",
  });
  const { observed, metric = null } = fitted;
  const isSufficient =
    !metric ||
    (optionsOf(settings.distance).name !== "learned" &&
      scope.problem.summaries.some((spec) => summaryName(spec) === "identity"));

  const finish = ({ sets, measurements }: Standing): Omit<Outcome, "stopReason"> => {
    const contenders = rivals.map(({ label, problem }, model) => ({
      label,
      priorProbability: probabilities[model] / sum(probabilities),
      parameters: priorOf(problem).names,
      measurements,
      accepted: sets[model],
    }));
    const outcome = verdict({ contenders, observed, metric, confusion, isSufficient }, settings.adjust);
    return { ...outcome, details: { ...outcome.details, ...fitted.details } };
  };
  const held = ({ sets }: Standing): number => sum(sets.map(({ distances }) => distances.length));
  const isDone = (state: Standing): boolean => state.used === most || held(state) > MOST_TIES * keep;

  // Each round runs all the models equally, so a job that is stopped has a fair count. It also tightens the tolerance.
  const final = await scope.loop(
    "rounds",
    standing,
    async (state, round) => {
      if (isDone(state)) return { state, done: true };
      if (held(state) > 0) round.offer(() => ({ ...finish(state), stopReason: "running" }));
      const count = Math.min(state.used, most - state.used);
      const span = [state.used / most, (state.used + count) / most] as const;
      const found = await round.step(
        "simulations",
        (inner) => simulateAll(inner, rivals, fitted, state.tolerance, count),
        { span },
      );
      const { sets, tolerance } = nearestOfAll(
        state.sets.map((set, model) => joinParticles([set, found[model]])),
        keep,
      );
      return {
        state: { sets, tolerance, measurements: state.measurements + count, used: state.used + count },
        done: false,
      };
    },
    { span: [0, 1], stage: "simulating" },
  );
  if (held(final) === 0) throw allFailed(final.used * rivals.length);
  return { ...finish(final), stopReason: isShort && final.used === most ? "simulation-budget" : "completed" };
}

export const modelChoice: Method = defineMethod({
  name: "model-choice",
  description:
    "Gives the posterior probabilities and Bayes factors of rival models, with a cross-validated measure of how well the summaries tell them apart. It also runs on a table of simulations made elsewhere.",
  reference: 'Csilléry, François and Blum, "abc: an R package for approximate Bayesian computation"',
  options: choiceOptions,
  details: choiceDetails,
  needs: ["simulate"],
  model: "optional",
  usesSummaries: true,
  prepare: prepareChoice,
  run,
});
