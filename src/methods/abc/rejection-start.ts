// How rejection gets its distance: from a pilot, or from the simulations of the job that it continues.
import { type Observed, observe } from "../../method-runtime/observe.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { allFailed } from "../../samplers/predictive.js";
import { fromPrior } from "../../samplers/proposal.js";
import { Space } from "../../stats/priors/space.js";
import { type Particles, joinParticles, particlesWithin, sieveTask } from "../../techniques/acceptance/particles.js";
import {
  type DistanceKind,
  type SummaryDistance,
  distancesUnder,
  isOnSamples,
  metricDistance,
  optionsOf,
  unscaledMetric,
} from "../../techniques/distances/distance.js";
import { type FittedDistance, fitDistance } from "../../techniques/distances/fit-distance.js";
import { learnMetric, pilotSize } from "../../techniques/distances/learn-metric.js";
import { type Batch, type Earlier, joined } from "../../techniques/learning/kept-simulations.js";
import { acceptFromTable } from "./table-rejection.js";

interface Settings {
  distance: DistanceKind;
  keep: number;
  tolerance?: number | undefined;
  earlier?: Earlier | null;
}

interface Start {
  fitted: FittedDistance;
  /** Those of the simulations so far that are still in the running. */
  pilot: Particles[];
  tried: number;
  /** To keep. */
  batches: Batch[];
}

function resume(
  scope: Scope,
  { distance, keep, tolerance = Infinity }: Settings,
  batches: Batch[],
  known: Observed,
): Start {
  const table = { ...joined(batches), observed: known };
  const order = scope.random("order").permutation(table.thetas.count);
  const rule = { distance: optionsOf(distance) as SummaryDistance, keep, tolerance };
  const { particles, observed, metric, candidates } = acceptFromTable(table, order, rule);
  const latents = new Space(scope.prior, "natural").toLatentRows(particles.thetas, scope.random("latents"));
  return {
    fitted: { part: metricDistance(metric), simulationsEach: 1, observed, metric, details: {} },
    pilot: [{ ...particles, latents }],
    tried: candidates,
    batches,
  };
}

/** The first simulations fit a metric, and then compete like any others, unless the metric has seen their parameters. */
export async function start(scope: Scope, settings: Settings, simulations: number, known?: Observed): Promise<Start> {
  const { distance, tolerance = Infinity, earlier } = settings;
  if (earlier && known) return resume(scope, settings, earlier.batches, known);
  const options = optionsOf(distance);
  if (isOnSamples(options) || pilotSize(options) === 0 || options.name === "learned") {
    const fitted = await fitDistance(scope, options, { simulations: simulations / 3 });
    return { fitted, pilot: [], tried: 0, batches: [] };
  }
  const observed = await observe(scope);
  const count = Math.min(pilotSize(options), simulations);
  const unscaled = metricDistance(unscaledMetric(observed));
  const input = {
    proposal: fromPrior,
    distance: unscaled,
    tolerance: Infinity,
    keep: null,
    sampleSize: count,
    keepsFailures: true,
  };
  const replies = await gather(scope, "pilot", sieveTask, input, {
    count,
    simulationsEach: 1,
    stage: "scaling the summaries",
  });
  const pilot = joinParticles(replies.map(({ accepted }) => accepted));
  if (pilot.distances.length < 2) throw allFailed(count);
  const metric = learnMetric(options, observed, pilot);
  return {
    fitted: { part: metricDistance(metric), simulationsEach: 1, observed, metric, details: {} },
    pilot: [particlesWithin({ ...pilot, distances: distancesUnder(metric, pilot.summaries) }, tolerance)],
    tried: count,
    batches: [{ ...joined(replies.map(({ sample }) => sample)), source: null }],
  };
}
