// Carries a population from the prior to the posterior of a deterministic model, through prior × likelihood^β (Del Moral,
// Doucet and Jasra, "Sequential Monte Carlo samplers"). It keeps every mode that it meets, and needs no slopes.
import { type Scope, gather } from "../method-runtime/scope.js";
import { type Task, defineTask } from "../method-runtime/task.js";
import { JobError } from "../platform/errors.js";
import { counted } from "../platform/phrases.js";
import type { LocalMixtureSpec } from "../stats/densities/local-mixture.js";
import {
  type Rows,
  indicesWhere,
  joinRows,
  joinValues,
  makeRows,
  pick,
  pickRows,
  rowOf,
  sliceRows,
} from "../stats/numerics/rows.js";
import { clamp } from "../stats/numerics/special.js";
import { Space } from "../stats/priors/space.js";
import { Random } from "../stats/random/random.js";
import { deriveKey } from "../stats/random/streams.js";
import { effectiveSize, resample, weightsFromLogs } from "../stats/samples/weighted.js";
import { CloudMove, cloudOf } from "./cloud-moves.js";
import { logLikelihoodsOf, simulateCentres } from "./exact-curve.js";
import { LIKELIHOOD_CURE } from "./exact-start.js";
import { isAccepted } from "./metropolis-steps.js";

interface Population {
  /** In the unbounded space. */
  latents: Rows;
  logLikelihoods: Float64Array;
  /** The moves that it has accepted at its present power. */
  accepted: number;
}

export interface Tempered extends Population {
  /** 1, unless the simulations ran out first. */
  power: number;
}

/** A mode that holds a thousandth of the prior is met by a few of this many. More parameters get more, up to double. */
const PARTICLES = 2000;
export const FEWEST_PARTICLES = 40;
/** About the simulations that one particle takes on the whole way, when they must be spared. */
const USUAL_COST = 25;
/** Each rise of the power leaves the weights worth this share of the particles. */
const KEPT_SHARE = 0.5;
const MOST_STAGES = 300;
/** Sweeps between looks at how far the particles have moved. */
const SWEEPS = 2;

function joined(parts: Population[]): Population {
  return {
    latents: joinRows(parts.map(({ latents }) => latents)),
    logLikelihoods: joinValues(parts.map(({ logLikelihoods }) => logLikelihoods)),
    accepted: parts.reduce((total, { accepted }) => total + accepted, 0),
  };
}

const drawTask: Task<null, Population> = defineTask("tempering-start", async (_input, { from, to }, context) => {
  const random = new Random(deriveKey(context.key, "prior"));
  const thetas = context.prior.sampleRows(random, from, to - from);
  const [space, latents] = [new Space(context.prior, "unbounded"), makeRows(thetas.count, thetas.width)];
  const cells = new Random(deriveKey(context.key, "cells"));
  for (let i = 0; i < thetas.count; i++) rowOf(latents, i).set(space.toLatent(rowOf(thetas, i), cells.seek(from + i)));
  const batch = await simulateCentres(context, thetas, { first: from });
  return { latents, logLikelihoods: logLikelihoodsOf(context, thetas, batch), accepted: 0 };
});

/** Each sweep proposes a move for every particle, and runs the model on them all at once. */
const moveTask: Task<Tempered & { cloud: LocalMixtureSpec }, Population> = defineTask(
  "tempering-move",
  async ({ cloud, power, ...all }, { from, to }, context) => {
    const [space, move] = [new Space(context.prior, "unbounded"), new CloudMove(cloud, context.prior)];
    const latents = joinRows([sliceRows(all.latents, from, to)]);
    const logLikelihoods = all.logLikelihoods.slice(from, to);
    const logPriors = logLikelihoods.map((_, i) => space.logDensity(rowOf(latents, i)));
    const [proposed, thetas] = [makeRows(latents.count, latents.width), makeRows(latents.count, latents.width)];
    const [random, judge] = ["moves", "tests"].map((name) => new Random(deriveKey(context.key, name)));
    let accepted = 0;
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      const logRatios = logPriors.map((_, i) =>
        move.propose(rowOf(latents, i), random.seek((from + i) * SWEEPS + sweep), rowOf(proposed, i)),
      );
      const next = logPriors.map((_, i) => {
        const latent = rowOf(proposed, i);
        return space.logDensity(latent, space.toParameters(latent, rowOf(thetas, i)));
      });
      const inside = indicesWhere(latents.count, (i) => next[i] > -Infinity);
      const tried = pickRows(thetas, inside);
      logLikelihoodsOf(context, tried, await simulateCentres(context, tried, { isTrial: true })).forEach((value, k) => {
        const i = inside[k];
        const logRatio = power * (value - logLikelihoods[i]) + next[i] - logPriors[i] + logRatios[i];
        if (!isAccepted(logRatio, judge.seek((from + i) * SWEEPS + sweep))) return;
        rowOf(latents, i).set(rowOf(proposed, i));
        [logLikelihoods[i], logPriors[i]] = [value, next[i]];
        accepted++;
      });
    }
    return { latents, logLikelihoods, accepted };
  },
);

/** The greatest rise, up to `most`, whose weights are worth enough. The search is over its logarithm. */
function riseFor(logLikelihoods: Float64Array, most: number): number {
  const wanted = KEPT_SHARE * logLikelihoods.filter(Number.isFinite).length;
  const isMild = (rise: number): boolean =>
    effectiveSize(weightsFromLogs(logLikelihoods.map((value) => rise * value))) >= wanted;
  if (isMild(most)) return most;
  let [low, high] = [-700, Math.log(most)];
  while (high - low > 0.05) {
    const middle = (low + high) / 2;
    if (isMild(Math.exp(middle))) low = middle;
    else high = middle;
  }
  return Math.exp(low);
}

/** Moves the particles until each has taken a few steps, on average, or a fifth of what is left has been spent. */
function refreshed(outer: Scope, start: Tempered): Promise<Tempered> {
  const { count, width } = start.latents;
  const [wanted, floor] = [count * (1 + width / 4), 0.8 * outer.remaining];
  return outer.loop("moves", start, async (state, scope, round) => {
    const cloud = cloudOf(scope.prior, state.latents, scope.random("cloud"));
    const moved = joined(
      await gather(scope, "sweeps", moveTask, { ...state, cloud }, { count, simulationsEach: SWEEPS }),
    );
    const accepted = state.accepted + moved.accepted;
    const isSpent = scope.remaining - SWEEPS * count < floor;
    return { state: { ...state, ...moved, accepted }, done: accepted >= wanted || round > 4 + width || isSpent };
  });
}

/** May spend all that remains in its scope. */
export async function temper(outer: Scope): Promise<Tempered> {
  const usual = PARTICLES * clamp(outer.prior.dimension / 5, 1, 2);
  const count = Math.floor(clamp(outer.remaining / USUAL_COST, FEWEST_PARTICLES, usual));
  const first = joined(await gather(outer, "prior", drawTask, null, { count, simulationsEach: 1 }));
  if (!first.logLikelihoods.some(Number.isFinite))
    throw new JobError(
      "no-start",
      `The likelihood was zero at all ${counted(count, "point")} tried, so there is nowhere to start. ${LIKELIHOOD_CURE}`,
    );
  return outer.loop<Tempered>("stages", { ...first, power: 0 }, async (state, scope, stage) => {
    const rise = riseFor(state.logLikelihoods, 1 - state.power);
    const weights = weightsFromLogs(state.logLikelihoods.map((value) => rise * value));
    const kept = resample(weights, count, scope.random("resampling"));
    const power = rise === 1 - state.power ? 1 : state.power + rise;
    const copies = {
      latents: pickRows(state.latents, kept),
      logLikelihoods: pick(state.logLikelihoods, kept),
      accepted: 0,
      power,
    };
    const next = await refreshed(scope, copies);
    scope.report({ fraction: 1 - 0.8 ** (stage + 1) });
    return { state: next, done: power === 1 || stage === MOST_STAGES || scope.remaining < SWEEPS * count };
  });
}
