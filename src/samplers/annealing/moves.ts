// Metropolis moves of a block of particles. Each proposal leaves a fitted mixture invariant: either a fresh draw from it,
// or an autoregressive step about one of its components (Cotter, Roberts, Stuart and White, "MCMC methods for functions").
import { type Part, type Task, type TaskContext, defineTask, openPart } from "../../method-runtime/task.js";
import { type FullMixture, drawFrom } from "../../stats/densities/full-mixture.js";
import { responsibilities } from "../../stats/densities/mixture-fit.js";
import { dot } from "../../stats/linear/linalg.js";
import {
  type Rows,
  indicesWhere,
  joinRows,
  makeRows,
  pick,
  pickRows,
  rowOf,
  sliceRows,
} from "../../stats/numerics/rows.js";
import { clamp } from "../../stats/numerics/special.js";
import { Space } from "../../stats/priors/space.js";
import { Random } from "../../stats/random/random.js";
import { type StreamKey, deriveKey } from "../../stats/random/streams.js";
import { mean } from "../../stats/samples/describe.js";
import { isAccepted } from "../metropolis-steps.js";
import { type Source, logPriors, sourceLogDensities } from "./source.js";

/** Points inside the prior's support. */
export interface Points {
  latents: Rows;
  thetas: Rows;
  logPriors: Float64Array;
}

/** Two logs for each point: a factor that belongs with the prior and is never tempered, and the likelihood. */
export type Weigh = (points: Points, key: StreamKey) => Promise<[Float64Array, Float64Array]>;

export interface Target {
  /** Where the particles start. */
  start: Source;
  weigh: Part<Weigh>;
}

/** The powers of the start's density, the prior and the likelihood. */
export type Powers = readonly [number, number, number];

export interface Particles {
  latents: Rows;
  /** The three logs that `Powers` multiply. */
  terms: Rows;
}

export const BLOCK = 125;

export function logTarget(powers: Powers, terms: Float64Array): number {
  return terms[1] > -Infinity ? dot(powers, terms) : -Infinity;
}

async function termsOf(space: Space, { start }: Target, weigh: Weigh, all: Rows, key: StreamKey): Promise<Rows> {
  const priors = logPriors(space, all);
  const inside = indicesWhere(all.count, (i) => priors[i] > -Infinity);
  const latents = pickRows(all, inside);
  const points = { latents, thetas: space.toParameterRows(latents), logPriors: pick(priors, inside) };
  const terms = makeRows(all.count, 3);
  terms.values.fill(-Infinity);
  if (inside.length === 0) return terms;
  const starts = sourceLogDensities(start, latents, points.logPriors);
  const [factors, likelihoods] = await weigh(points, key);
  inside.forEach((row, i) => {
    if (Number.isFinite(starts[i] + factors[i] + likelihoods[i]))
      terms.values.set([starts[i], points.logPriors[i] + factors[i], likelihoods[i]], 3 * row);
  });
  return terms;
}

function blockOf(rows: Rows, block: number): Rows {
  return sliceRows(rows, block * BLOCK, Math.min((block + 1) * BLOCK, rows.count));
}

export const weighTask: Task<{ target: Target; latents: Rows }, Rows> = defineTask(
  "annealing-weights",
  async ({ target, latents }, { from, to }, context) => {
    const [space, weigh] = [new Space(context.prior, "natural"), await openPart(target.weigh, context)];
    const parts: Rows[] = [];
    for (let block = from; block < to; block++)
      parts.push(await termsOf(space, target, weigh, blockOf(latents, block), deriveKey(context.key, block)));
    return joinRows(parts);
  },
);

export interface Moving extends Particles {
  target: Target;
  powers: Powers;
  guide: FullMixture;
  /** The size of the first autoregressive step, from 0 to 1. */
  step: number;
  /** Moves go on until the correlation with the start has fallen to about e to the minus this, or there have been `most`. */
  goal: number;
  most: number;
}

export interface Moved extends Particles {
  /** For each block: its last step size, and how much of the goal it reached. */
  steps: number[];
  reached: number[];
}

/** Autoregressive steps are sized to be accepted this often. */
const ACCEPTANCE = 0.35;

function propose(guide: FullMixture, latents: Rows, shares: Float64Array[], step: number, random: Random): Rows {
  const out = makeRows(latents.count, latents.width);
  const kept = Math.sqrt(1 - step * step);
  for (let i = 0; i < latents.count; i++) {
    if (step === 1) {
      out.values.set(drawFrom(guide, random), i * out.width);
      continue;
    }
    let k = 0;
    for (let rest = random.uniform(); k < guide.length - 1 && (rest -= shares[k][i]) > 0;) k++;
    const { mean: centre } = guide[k];
    const fresh = drawFrom([guide[k]], random);
    for (let j = 0, at = i * out.width; j < out.width; j++, at++)
      out.values[at] = centre[j] + kept * (latents.values[at] - centre[j]) + step * (fresh[j] - centre[j]);
  }
  return out;
}

async function moveBlock(input: Moving, block: number, weigh: Weigh, context: TaskContext): Promise<Moved> {
  const { target, powers, guide, goal, most } = input;
  const space = new Space(context.prior, "natural");
  const key = deriveKey(context.key, block);
  const random = new Random(key);
  const [latents, terms] = [input.latents, input.terms]
    .map((rows) => blockOf(rows, block))
    .map((rows) => ({ ...rows, values: rows.values.slice() }));
  const { shares, logs } = responsibilities(guide, latents);
  // The correlation of each particle with its start, if the target were its component.
  const memories = new Float64Array(latents.count).fill(1);
  let [step, reached, freshRate] = [input.step, 0, 1];
  for (let move = 0; move < most && reached < goal; move++) {
    // Fresh draws are the only moves between modes, so they never stop altogether.
    const isFresh = freshRate > 0.2 ? move % 3 !== 2 : move % 5 === 0;
    const proposed = propose(guide, latents, shares, isFresh ? 1 : step, random);
    const theirs = await termsOf(space, target, weigh, proposed, deriveKey(key, move));
    const under = responsibilities(guide, proposed);
    let rate = 0;
    for (let i = 0; i < latents.count; i++) {
      const gain = logTarget(powers, rowOf(theirs, i)) - logTarget(powers, rowOf(terms, i));
      if (!isAccepted(gain + logs[i] - under.logs[i], random)) continue;
      rowOf(latents, i).set(rowOf(proposed, i));
      rowOf(terms, i).set(rowOf(theirs, i));
      logs[i] = under.logs[i];
      shares.forEach((share, k) => (share[i] = under.shares[k][i]));
      memories[i] *= isFresh ? 0 : Math.sqrt(1 - step * step);
      rate += 1 / latents.count;
    }
    const before = reached;
    reached = -Math.log(mean(memories) + 1e-9);
    if (isFresh) freshRate = 1 - Math.exp(before - reached);
    else step = clamp(step * Math.exp(1.5 * (rate - ACCEPTANCE)), 0.01, 0.9);
  }
  return { latents, terms, steps: [step], reached: [reached] };
}

export function joinMoved(parts: Moved[]): Moved {
  return {
    latents: joinRows(parts.map(({ latents }) => latents)),
    terms: joinRows(parts.map(({ terms }) => terms)),
    steps: parts.flatMap(({ steps }) => steps),
    reached: parts.flatMap(({ reached }) => reached),
  };
}

export const moveTask: Task<Moving, Moved> = defineTask("annealing-moves", async (input, { from, to }, context) => {
  const weigh = await openPart(input.target.weigh, context);
  const parts: Moved[] = [];
  for (let block = from; block < to; block++) parts.push(await moveBlock(input, block, weigh, context));
  return joinMoved(parts);
});
