// Sequential ABC. By default each generation is an importance sample of the ABC posterior at its tolerance, proposed from
// those particles of the last one that already meet that tolerance (Algorithm 2 of Rogers-Smith, Pesonen and Kaski).
import { type Method, defineMethod } from "../../method-runtime/method.js";
import type { Outcome, StopReason } from "../../method-runtime/outcome.js";
import type { Placement, Scope, Turn } from "../../method-runtime/scope.js";
import type { Part } from "../../method-runtime/task.js";
import { JobError } from "../../platform/errors.js";
import { counted, formatNumber, quoted } from "../../platform/phrases.js";
import { type Predictive, allFailed } from "../../samplers/predictive.js";
import { type Proposal, fromPrior } from "../../samplers/proposal.js";
import { diagonalOf } from "../../stats/linear/linalg.js";
import { pick, pickRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { effectiveSize, weightedMoments, weightsFromLogs } from "../../stats/samples/weighted.js";
import { conclude, regionOf } from "../../techniques/acceptance/conclude.js";
import { type Particles, nearest, particlesWithin, pickParticles } from "../../techniques/acceptance/particles.js";
import {
  type Distance,
  type DistanceOptions,
  type Metric,
  distancesUnder,
  isOnSamples,
  metricDistance,
} from "../../techniques/distances/distance.js";
import { type FittedDistance, fitDistance } from "../../techniques/distances/fit-distance.js";
import { blendedMetric, learnMetric, pilotSize } from "../../techniques/distances/learn-metric.js";
import { smcDetails } from "./details.js";
import { runGeneration, withCappedWeights } from "./generation.js";
import { adjustmentOf } from "./smc-adjustment.js";
import { proposalAround } from "./smc-kernel.js";
import { type MovedGeneration, copiesOf, moveGeneration } from "./smc-moves.js";
import { CUT_SHORT, Schedule, stillChanging, unprovenWarnings } from "./smc-schedule.js";
import {
  type GenerationRecord,
  type Population,
  type SmcArtifact,
  type SmcSettings,
  distanceOf,
  fingerprint,
  prepareSmc,
  smcOptions,
} from "./smc-settings.js";

interface State {
  population: Population | null;
  stopReason: StopReason;
}

interface Aim extends Placement {
  distance: Part<Distance>;
  simulationsEach: number;
  tolerance: number;
  size: number;
  mostMeasurements: number;
}

/** A population with more summaries than this in all is too large to keep for a later job. */
const MOST_KEPT = 4e6;
/** How many of the nearest particles, for each parameter, get kernels of their own under a distance on whole samples. */
const SCOUTS_EACH = 10;

function recordOf({ particles, simulations, acceptanceRate }: MovedGeneration, tolerance: number): GenerationRecord {
  const weights = weightsFromLogs(particles.logWeights);
  const { mean, covariance } = weightedMoments(particles.thetas, weights);
  const sds = Array.from(diagonalOf(covariance), Math.sqrt);
  return { tolerance, simulations, acceptanceRate, ess: effectiveSize(weights), means: Array.from(mean), sds };
}

class Smc {
  private readonly schedule: Schedule;
  private readonly distance: DistanceOptions;

  constructor(
    private readonly settings: SmcSettings,
    private readonly fitted: FittedDistance,
    private readonly prior: Prior,
    private readonly problem: string,
  ) {
    this.schedule = new Schedule(settings);
    this.distance = distanceOf(settings.distance);
  }

  async turn({ population }: State, scope: Scope, index: number): Promise<Turn<State>> {
    const { particles: size, minAcceptanceRate, sampler } = this.settings;
    const { simulationsEach } = this.fitted;
    if (population) scope.offer(() => this.outcome(population, "running"));
    const metric = population?.nextMetric ?? this.fitted.metric ?? null;
    const last = population?.history.at(-1);
    const parents = population && {
      ...population.particles,
      distances: metric ? distancesUnder(metric, population.particles.summaries) : population.particles.distances,
    };
    const distances = parents && (sampler === "pmc" ? parents.distances : pick(parents.distances, copiesOf(parents)));
    const tolerance = this.schedule.tolerance(distances, last, index, scope.remaining);
    if (tolerance < Infinity) scope.report({ tolerance });

    const effort = !population ? 1 : sampler === "pmc" ? 4 : 20;
    const aim: Aim = {
      distance: metric ? metricDistance(metric) : this.fitted.part,
      simulationsEach,
      tolerance,
      size,
      mostMeasurements: Math.ceil(
        (effort * size) / Math.max(minAcceptanceRate, population || tolerance < Infinity ? 0 : 1e-3),
      ),
      stage: `generation ${(population?.history.length ?? 0) + 1}`,
      span: [this.schedule.fraction(index), this.schedule.fraction(index + 1)],
    };
    const cut = scope.remaining <= aim.mostMeasurements * simulationsEach ? "simulation-budget" : "acceptance-rate";
    const generation: MovedGeneration & { sample?: Predictive } =
      parents && sampler !== "pmc"
        ? await moveGeneration(scope, particlesWithin(parents, tolerance), { ...this.settings, ...aim, sampler })
        : await this.draw(scope, parents, aim, last?.acceptanceRate ?? 1);
    const { particles, isWhole, simulations, sample } = generation;
    // Particles that have moved too little are still a sample at the lower tolerance, only a smaller one.
    const isUsable =
      isWhole || (sampler !== "pmc" && effectiveSize(weightsFromLogs(particles.logWeights)) > 0.6 * (last?.ess ?? 0));
    if (!isUsable && population) return { state: { population, stopReason: cut }, done: true };
    if (particles.thetas.count < 2) {
      if (tolerance === Infinity) throw allFailed(simulations);
      throw new JobError(
        "nothing-accepted",
        `Almost none of ${counted(simulations, "simulation")} came within the first tolerance, ${formatNumber(tolerance)}. Start method.tolerances higher.`,
      );
    }

    const history = [...(population?.history ?? []), recordOf(generation, tolerance)];
    const next = { particles, metric, nextMetric: this.refit(sample, population) ?? metric, history };
    const isMended = (): boolean => adjustmentOf(next, this.settings, this.prior).isEnough;
    const stopReason = isWhole ? this.schedule.judge(next, index, scope.remaining, isMended) : cut;
    return { state: { population: next, stopReason }, done: stopReason !== "running" };
  }

  outcome(population: Population, stopReason: StopReason): Outcome {
    const { particles, metric, history } = population;
    const { observed, details } = this.fitted;
    const { particles: size, sampler, distance, reweight } = this.settings;
    const adjustment = adjustmentOf(population, this.settings, this.prior);
    const { adjust } = adjustment;
    const further =
      stopReason === "tolerance-reached" ? "Ask for a lower tolerance" : "Give the job a larger budget.simulations";
    const cure = `${further}${metric ? ", or use fewer and better summaries" : ""}.`;
    const tolerance = history.at(-1)?.tolerance;
    const acceptance = { particles, weights: weightsFromLogs(particles.logWeights), observed, metric };
    const { isTooWide, ...concluded } = conclude(acceptance, regionOf(this.prior), adjustment, cure);
    const { warnings } = concluded;
    if (tolerance === Infinity) {
      const message = `No generation got past the first, so these are ${adjust === "none" ? "" : "adjusted "}draws from the prior. ${cure}`;
      warnings.unshift({ code: "prior-only", message });
    }
    const isCutShort = CUT_SHORT.includes(stopReason);
    const isDoubted = warnings.some(({ code }) => code === "prior-only" || code === "tolerance-too-large");
    // An adjustment makes up for the tolerance, which the generations' own moments do not show.
    const mayChange = !isDoubted && (!metric || (isCutShort && adjust === "none"));
    const change = mayChange ? stillChanging(history, this.prior.names, cure) : null;
    if (change) warnings.push(change.warning);
    const isCalledWide = tolerance === Infinity || isTooWide || change?.isTooWide;
    if (isCutShort && !isCalledWide && !adjustment.isEnough) warnings.push(...unprovenWarnings(population, cure));
    if (!metric && sampler !== "pmc" && stopReason === "simulation-budget") {
      const message = `The sampler ${quoted(sampler)} ran out of simulations on a distance between whole samples, where it can stall in a wide region that fits roughly and miss a narrow one that fits well. Compare it with "pmc", which searches for such a region.`;
      warnings.push({ code: "may-have-stalled", message });
    }
    const choices = { particles: size, sampler, distance, reweight };
    const artifact: SmcArtifact = {
      kind: "abc-smc",
      problem: this.problem,
      fitted: this.fitted,
      population,
      ...choices,
    };
    return {
      ...concluded,
      stopReason,
      details: { tolerance, generations: history, ...details, ...concluded.details },
      ...(particles.summaries.values.length <= MOST_KEPT && { artifact }),
    };
  }

  private async draw(
    scope: Scope,
    parents: Particles | null,
    aim: Aim,
    lastRate: number,
  ): Promise<MovedGeneration & { sample: Predictive }> {
    const isFitting = this.settings.reweight || !parents;
    const generation = await runGeneration(scope, {
      ...aim,
      proposal: parents ? this.propose(parents, aim.tolerance) : fromPrior,
      expectedRate: Math.min(1, 1.5 * lastRate),
      sampleSize: isFitting
        ? pilotSize(this.settings.distance === "auto" ? { name: "learned" } : this.distance) / 2
        : 0,
    });
    const particles = withCappedWeights(generation.particles);
    return { ...generation, particles, isWhole: particles.thetas.count === aim.size };
  }

  private propose(particles: Particles, tolerance: number): Part<Proposal> {
    const within = particles.distances.filter((distance) => distance <= tolerance).length;
    const { latents, logWeights } = pickParticles(
      particles,
      nearest(particles.distances, Math.max(within, Math.ceil(particles.distances.length / 5))),
    );
    const count = SCOUTS_EACH * this.prior.dimension;
    const isScouting = isOnSamples(this.distance) && 2 * count <= particles.distances.length;
    const scouts = isScouting ? pickRows(particles.latents, nearest(particles.distances, count)) : undefined;
    return proposalAround(this.prior, latents, weightsFromLogs(logWeights), this.settings, scouts);
  }

  /** The metric that a generation's sample calls for, if it has one. */
  private refit(sample: Predictive | undefined, population: Population | null): Metric | null {
    if (!sample || sample.summaries.count < 2 || isOnSamples(this.distance)) return null;
    const metric = learnMetric(this.distance, this.fitted.observed, sample, population?.nextMetric ?? undefined);
    return this.settings.distance === "auto" ? blendedMetric(metric, sample) : metric;
  }
}

/** A job that stops adapting keeps the metric under which the earlier job reported its tolerance. */
function inherited({ earlier, reweight }: SmcSettings): Population | null {
  if (!earlier) return null;
  const { population } = earlier;
  return reweight || population.history.length === 1 ? population : { ...population, nextMetric: population.metric };
}

async function run(settings: SmcSettings, scope: Scope): Promise<Outcome> {
  const distance = distanceOf(settings.distance);
  // The first generation is the pilot of a distance that needs one, and accepts everything, so any distance serves it.
  const fitted =
    settings.earlier?.fitted ?? (await fitDistance(scope, pilotSize(distance) === 0 ? distance : "euclidean"));
  const sampler = new Smc(settings, fitted, scope.prior, fingerprint(scope.problem, distance));
  const initial: State = { population: inherited(settings), stopReason: "running" };
  // The name addresses the streams, which a job that continues another under the same seed must not run again.
  const name = initial.population ? `generations after ${initial.population.history.length}` : "generations";
  const { population, stopReason } = await scope.loop(name, initial, (...turn) => sampler.turn(...turn), {
    span: [0, 1],
  });
  return sampler.outcome(population as Population, stopReason);
}

export const smc: Method = defineMethod({
  name: "abc-smc",
  description:
    "Moves a population of particles through falling tolerances until the tolerance no longer shapes the posterior. It assumes nothing about the summaries, and copes with several modes.",
  reference:
    'Rogers-Smith, Pesonen and Kaski, "Approximate Bayesian computation via population Monte Carlo and classification"; Prangle, "Adapting the ABC distance function"; Del Moral, Doucet and Jasra, "An adaptive sequential Monte Carlo method for approximate Bayesian computation"',
  options: smcOptions,
  details: smcDetails,
  needs: ["simulate"],
  usesSummaries: true,
  prepare: prepareSmc,
  run,
});
