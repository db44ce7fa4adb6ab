// Where a learned posterior has almost all its mass, and samples of the prior cut to that region (Deistler, Gonçalves
// and Macke, "Truncated proposals for scalable and hassle-free simulation-based inference").
import { type Scope, gather } from "../../method-runtime/scope.js";
import { type Part, type Task, defineTask, openPart } from "../../method-runtime/task.js";
import { JobError } from "../../platform/errors.js";
import {
  type FullMixture,
  drawFrom,
  mixtureLogDensities,
  narrowed,
  widened,
} from "../../stats/densities/full-mixture.js";
import {
  type Rows,
  columnsOf,
  indicesWhere,
  joinRows,
  joinValues,
  makeRows,
  pick,
  pickRows,
  rowOf,
  rowsFrom,
  sliceRows,
} from "../../stats/numerics/rows.js";
import { softplus } from "../../stats/numerics/special.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Random } from "../../stats/random/random.js";
import { mean, quantile, sd } from "../../stats/samples/describe.js";
import { effectiveSize, resample, weightsFromLogs } from "../../stats/samples/weighted.js";
import { Coordinates } from "./coordinates.js";
import { type Belief, drawBelief } from "./posterior-network.js";

/** The parameters at which a belief's log density passes a threshold. */
export interface Region extends Belief {
  threshold: number;
}

/** The share of the widened belief that a region leaves out. */
const LEFT_OUT = 5e-4;
const MARGIN = 1.15;
const THRESHOLD_DRAWS = 10_000;

function heights(prior: Prior, { coordinates, mixture }: Belief, thetas: Rows): Float64Array {
  return mixtureLogDensities(mixture, new Coordinates(prior, coordinates).pointsOf(thetas));
}

export function regionOf(prior: Prior, { coordinates, mixture }: Belief, random: Random): Region {
  const belief = { coordinates, mixture: widened(mixture, MARGIN) };
  const threshold = quantile(heights(prior, belief, drawBelief(prior, belief, THRESHOLD_DRAWS, random)), LEFT_OUT);
  return { ...belief, threshold };
}

/** The rows that are inside. A null region is the whole prior. */
export function inside(prior: Prior, region: Region | null, thetas: Rows): number[] {
  if (!region) return indicesWhere(thetas.count, () => true);
  const logDensities = heights(prior, region, thetas);
  return indicesWhere(thetas.count, (i) => logDensities[i] >= region.threshold);
}

export type LogLikelihoods = (thetas: Rows) => Float64Array;

/** The prior inside a region, times a likelihood if there is one. */
export interface Target {
  region: Region | null;
  likelihood: Part<LogLikelihoods> | null;
  /** Candidates come from this, and a share of them from the prior. */
  guide: Belief;
  priorShare: number;
}

interface Candidates {
  thetas: Rows;
  logWeights: Float64Array;
}

/** Candidates in one unit of work. */
const BLOCK = 500;

function propose(prior: Prior, map: Coordinates, mixture: FullMixture, fromPrior: number, random: Random): Candidates {
  const [thetas, points] = [makeRows(BLOCK, prior.dimension), makeRows(BLOCK, prior.dimension)];
  for (let i = 0; i < fromPrior; i++) prior.trySample(random, rowOf(thetas, i));
  points.values.set(map.spreadPointsOf(sliceRows(thetas, 0, fromPrior), random).values);
  for (let i = fromPrior; i < BLOCK; i++) {
    const point = drawFrom(mixture, random);
    points.values.set(point, i * points.width);
    map.thetaAt(point, rowOf(thetas, i));
  }
  const logPriors = map.logPriors(points);
  const logOdds = Math.log((BLOCK - fromPrior) / fromPrior);
  const logWeights = mixtureLogDensities(mixture, points).map(
    (logGuide, i) => -softplus(logOdds + logGuide - logPriors[i]),
  );
  return keep(
    { thetas, logWeights },
    indicesWhere(BLOCK, (i) => logWeights[i] > -Infinity && prior.contains(rowOf(thetas, i))),
  );
}

function keep({ thetas, logWeights }: Candidates, rows: number[]): Candidates {
  return { thetas: pickRows(thetas, rows), logWeights: pick(logWeights, rows) };
}

function join(parts: Candidates[]): Candidates {
  return {
    thetas: joinRows(parts.map(({ thetas }) => thetas)),
    logWeights: joinValues(parts.map(({ logWeights }) => logWeights)),
  };
}

function essOf({ thetas, logWeights }: Candidates): number {
  return thetas.count > 0 ? effectiveSize(weightsFromLogs(logWeights)) : 0;
}

const candidateTask: Task<Target, Candidates> = defineTask("region-candidates", async (target, range, context) => {
  const { prior } = context;
  const map = new Coordinates(prior, target.guide.coordinates);
  const likelihood = target.likelihood && (await openPart(target.likelihood, context));
  const random = new Random(context.key);
  const parts: Candidates[] = [];
  for (let block = range.from; block < range.to; block++) {
    const all = propose(prior, map, target.guide.mixture, Math.ceil(target.priorShare * BLOCK), random.seek(block));
    const { thetas, logWeights } = keep(all, inside(prior, target.region, all.thetas));
    const weighed = likelihood ? likelihood(thetas).map((value, i) => value + logWeights[i]) : logWeights;
    parts.push(
      keep(
        { thetas, logWeights: weighed },
        indicesWhere(thetas.count, (i) => Number.isFinite(weighed[i])),
      ),
    );
  }
  return join(parts);
});

export interface Resampled {
  /** In random order. */
  thetas: Rows;
  /** Of the candidates. */
  ess: number;
}

/** Draws by importance resampling, from candidates worth `wanted` independent draws if `most` of them are enough. */
export function sampleTarget(
  outer: Scope,
  name: string,
  target: Target,
  count: number,
  wanted: number,
  most: number,
): Promise<Resampled> {
  return outer.step(name, async (scope) => {
    let pool: Candidates = join([]);
    let [tried, ess] = [0, 0];
    for (let pass = 0; ess < wanted && tried < most; pass++) {
      const needed = pass === 0 ? 1.5 * wanted : (1.2 * tried * wanted) / Math.max(ess, 1) - tried;
      const blocks = Math.ceil(Math.min(needed, most - tried) / BLOCK);
      pool = join([
        pool,
        ...(await gather(scope, `pass ${pass}`, candidateTask, target, { count: blocks, simulationsEach: 0 })),
      ]);
      tried += blocks * BLOCK;
      ess = essOf(pool);
    }
    if (ess === 0) {
      throw new JobError(
        "outside-simulations",
        "The learned posterior lies where the prior has no mass. Check the data and their units, widen the priors, or revise the model.",
      );
    }
    const random = scope.random("resampling");
    const chosen = resample(weightsFromLogs(pool.logWeights), count, random);
    return { thetas: pickRows(pool.thetas, pick(chosen, random.permutation(count))), ess };
  });
}

/** A way to sample a region, and the independent draws that each of its candidates is worth. */
export interface RegionSampler {
  target: Target;
  efficiency: number;
}

/** In few dimensions, a Gaussian of this many times the belief's sd is about as wide as a uniform density on the region. */
const REGION_WIDTH = 1.8;
const OTHER_WIDTHS: readonly number[] = [1.25, 1.5, 1.8, 2.3, 3];
const GOOD_EFFICIENCY = 0.1;
const LEAST_EFFICIENCY = 0.02;
const PROBE_BLOCKS = 6;

/**
 * With many parameters the usual guide misses the region, or is far wider than the prior along those that the data do
 * not inform. Others are then tried, narrowed by the prior. Null if none would give enough distinct parameters.
 */
export async function samplerOf(scope: Scope, region: Region): Promise<RegionSampler | null> {
  const { prior } = scope;
  const { coordinates } = region;
  const probe = async (name: string, mixture: FullMixture): Promise<RegionSampler> => {
    const target = { region, likelihood: null, guide: { coordinates, mixture }, priorShare: 0.25 };
    const pool = join(await gather(scope, name, candidateTask, target, { count: PROBE_BLOCKS, simulationsEach: 0 }));
    return { target, efficiency: essOf(pool) / (PROBE_BLOCKS * BLOCK) };
  };
  let best = await probe("usual", widened(region.mixture, REGION_WIDTH, 0.5));
  if (best.efficiency >= GOOD_EFFICIENCY) return best;
  const random = scope.random("prior");
  const thetas = rowsFrom(Array.from({ length: BLOCK }, () => prior.sample(random)));
  const columns = columnsOf(new Coordinates(prior, coordinates).spreadPointsOf(thetas, random));
  const [centres, sds] = [columns.map((column) => mean(column)), columns.map((column) => sd(column))];
  for (const width of OTHER_WIDTHS) {
    const other = await probe(`width ${width}`, narrowed(widened(region.mixture, width, 0.5), centres, sds));
    if (other.efficiency > best.efficiency) best = other;
  }
  return best.efficiency >= LEAST_EFFICIENCY ? best : null;
}

/** A poor guide gets more candidates, up to this many. */
const MOST_EXTENDED = 200_000;

export async function sampleRegion(scope: Scope, { target, efficiency }: RegionSampler, count: number): Promise<Rows> {
  const wanted = Math.max(count, 2000);
  const most = Math.max(6 * wanted, Math.min((6 * wanted * GOOD_EFFICIENCY) / efficiency, MOST_EXTENDED));
  return (await sampleTarget(scope, "proposals", target, count, wanted, most)).thetas;
}
