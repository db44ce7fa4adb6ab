// Independent simulations around the posterior. They set the tolerance, start the chains and make AABC's history.
import { type Placement, type Scope, gather } from "../../method-runtime/scope.js";
import { type Part, type Task, definePart, defineTask, openPart, piecesOf } from "../../method-runtime/task.js";
import { type Location, flatten } from "../../samplers/locate.js";
import { allFailed } from "../../samplers/predictive.js";
import { type Proposal, kernelMixture, mixtureProposal } from "../../samplers/proposal.js";
import {
  type Rows,
  indicesWhere,
  joinRows,
  joinValues,
  makeRows,
  pick,
  pickColumns,
  pickRows,
  rowOf,
} from "../../stats/numerics/rows.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { effectiveSize, equalWeights, resample, weightsFromLogs } from "../../stats/samples/weighted.js";
import { type Particles, joinParticles, nearest } from "../../techniques/acceptance/particles.js";
import type { FittedDistance } from "../../techniques/distances/fit-distance.js";
import { type Tolerance, logKernel } from "./tolerance.js";

/** Weighted points that outline a posterior. */
export type Region = Pick<Location, "thetas" | "latents" | "weights">;

/** A distance, and how many of its summaries are kept with each simulation. */
export interface Gauge extends Pick<FittedDistance, "part" | "simulationsEach" | "observed"> {
  recorded: number;
}

export interface Survey {
  /** Of every simulation, failed ones included, in the natural space. */
  latents: Rows;
  distances: Float64Array;
  /** The simulations within reach, in full. */
  near: Particles;
}

interface Input {
  proposal: Part<Proposal>;
  gauge: Gauge;
  reach: number;
}

export function joinSurveys(parts: readonly Survey[]): Survey {
  return {
    latents: joinRows(parts.map((part) => part.latents)),
    distances: joinValues(parts.map((part) => part.distances)),
    near: joinParticles(parts.map((part) => part.near)),
  };
}

const surveyTask: Task<Input, Survey> = defineTask("abc-survey", async ({ gauge, reach, ...input }, range, context) => {
  const proposal = await openPart(input.proposal, context);
  const distance = await openPart(gauge.part, context);
  const random = new Random(deriveKey(context.key, "proposals"));
  const key = deriveKey(context.key, "simulations");
  const recorded = indicesWhere(gauge.recorded, () => true);
  const parts: Survey[] = [];
  for (const { from, to } of piecesOf(range, 1024)) {
    const count = to - from;
    const [thetas, latents] = [makeRows(count, context.prior.dimension), makeRows(count, context.prior.dimension)];
    for (let i = 0; i < count; i++) proposal.draw(random.seek(from + i), rowOf(thetas, i), rowOf(latents, i));
    const { distances, summaries } = await distance.measure({ thetas, count, key, first: from });
    const kept = indicesWhere(count, (i) => distances[i] <= reach);
    const near = {
      thetas: pickRows(thetas, kept),
      latents: pickRows(latents, kept),
      summaries: pickColumns(pickRows(summaries, kept), recorded),
      distances: pick(distances, kept),
    };
    parts.push({ latents, distances, near: { ...near, logWeights: proposal.logWeights(near.latents) } });
  }
  return joinSurveys(parts);
});

/** Gaussians on a region's points, each with `scale` times its covariance. */
export function proposalNear(scope: Scope, region: Region, scale: number, priorShare: number = 0): Part<Proposal> {
  return mixtureProposal({ mixture: kernelMixture(scope.prior, region.latents, region.weights, scale), priorShare });
}

/** Equally likely points of the prior. It has no density, so its weights mean nothing. */
export const amongPoints: (thetas: Rows) => Part<Proposal> = definePart("among-points", ({ values, count, width }) => ({
  draw(random, theta) {
    const first = random.integer(count) * width;
    theta.set(values.subarray(first, first + width));
  },
  logWeights: (latents) => new Float64Array(latents.count),
}));

export interface SurveyOptions extends Omit<Input, "reach">, Placement {
  count: number;
  /** By default, every simulation that succeeds is within reach. */
  reach?: number;
}

export async function runSurvey(scope: Scope, name: string, options: SurveyOptions): Promise<Survey> {
  const { proposal, gauge, reach = Number.MAX_VALUE, ...units } = options;
  const { simulationsEach } = gauge;
  const parts = await gather(scope, name, surveyTask, { proposal, gauge, reach }, { ...units, simulationsEach });
  const survey = joinSurveys(parts);
  if (options.reach === undefined && survey.near.distances.length < 2) throw allFailed(units.count);
  return survey;
}

/** The weights that make the particles a sample of the ABC posterior, or null if all are zero. */
export function posteriorWeights({ distances, logWeights }: Particles, tolerance: Tolerance): Float64Array | null {
  const logs = logWeights.map((logWeight, i) => logWeight + logKernel(tolerance, distances[i]));
  return logs.some(Number.isFinite) ? weightsFromLogs(logs) : null;
}

/** A mixture on more points than this costs more to evaluate than a cheap model does to run. */
const MOST_POINTS = 300;

/** The points of positive weight, resampled if they are many, and where each came from. */
export function thinRegion({ thetas, latents, weights }: Region, random: Random): Region & { sources: number[] } {
  const used = indicesWhere(weights.length, (i) => weights[i] > 0);
  const isFew = used.length <= MOST_POINTS;
  const sources = isFew ? used : resample(weights, MOST_POINTS, random);
  return {
    thetas: pickRows(thetas, sources),
    latents: pickRows(latents, sources),
    weights: isFew ? pick(weights, used) : equalWeights(MOST_POINTS),
    sources,
  };
}

/** The ABC posterior if the particles are enough to outline it, and otherwise the nearest of them. */
export function regionOf(
  particles: Particles,
  tolerance: Tolerance,
  random: Random,
): Region & { sources: number[]; isPosterior: boolean } {
  const { distances, logWeights, thetas } = particles;
  const fewest = 10 + 2 * thetas.width;
  const weights = posteriorWeights(particles, tolerance);
  if (weights && effectiveSize(weights) >= fewest)
    return { ...thinRegion({ ...particles, weights }, random), isPosterior: true };
  const within = distances.filter((distance) => distance <= tolerance.epsilon).length;
  const kept = new Set(nearest(distances, Math.max(within, 4 * fewest)));
  const flattened = flatten(logWeights.map((logWeight, i) => (kept.has(i) ? logWeight : -Infinity)));
  return { ...thinRegion({ ...particles, weights: flattened.weights }, random), isPosterior: false };
}
