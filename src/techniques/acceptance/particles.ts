// The heart of rejection and population ABC: propose, simulate, measure and filter, all inside the task.
import { type Scope, type Units, gather } from "../../method-runtime/scope.js";
import { type Part, type Task, defineTask, openPart, piecesOf } from "../../method-runtime/task.js";
import { type Predictive, drawThetas, successes } from "../../samplers/predictive.js";
import { type Proposal, fromPrior } from "../../samplers/proposal.js";
import { orderStatistic } from "../../stats/numerics/numeric.js";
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
} from "../../stats/numerics/rows.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import type { Distance } from "../distances/distance.js";

/** Accepted simulations, always in the order of their indices. */
export interface Particles {
  thetas: Rows;
  /** In the natural space. */
  latents: Rows;
  summaries: Rows;
  distances: Float64Array;
  /** log(prior / proposal), up to one constant. */
  logWeights: Float64Array;
}

export function joinParticles(parts: readonly Particles[]): Particles {
  return {
    thetas: joinRows(parts.map((part) => part.thetas)),
    latents: joinRows(parts.map((part) => part.latents)),
    summaries: joinRows(parts.map((part) => part.summaries)),
    distances: joinValues(parts.map((part) => part.distances)),
    logWeights: joinValues(parts.map((part) => part.logWeights)),
  };
}

export function pickParticles(
  { thetas, latents, summaries, distances, logWeights }: Particles,
  indices: readonly number[],
): Particles {
  return {
    thetas: pickRows(thetas, indices),
    latents: pickRows(latents, indices),
    summaries: pickRows(summaries, indices),
    distances: pick(distances, indices),
    logWeights: pick(logWeights, indices),
  };
}

export function particlesWithin(particles: Particles, tolerance: number): Particles {
  return pickParticles(particles, indicesUpTo(particles.distances, tolerance));
}

export function firstParticles(particles: Particles, count: number): Particles {
  return pickParticles(
    particles,
    indicesWhere(Math.min(count, particles.distances.length), () => true),
  );
}

/** The indices of the `keep` least distances. Of those that tie for last place the earliest win, which favours no θ. */
export function nearest(distances: Float64Array, keep: number): number[] {
  if (distances.length <= keep) return indicesWhere(distances.length, () => true);
  const cut = orderStatistic(distances, keep - 1);
  let ties = keep - distances.reduce((count, distance) => count + Number(distance < cut), 0);
  return indicesWhere(distances.length, (i) => distances[i] < cut || (distances[i] === cut && ties-- > 0));
}

export interface SieveInput {
  proposal: Part<Proposal>;
  distance: Part<Distance>;
  /** Distances up to and including this are accepted. A failed simulation never is. */
  tolerance: number;
  /** If set, a batch returns only this many of its nearest. */
  keep: number | null;
  /** This many first simulations come back whether or not they are accepted. */
  sampleSize: number;
  /** Whether those that failed stay in the sample. */
  keepsFailures?: boolean;
}

export interface Sieved {
  accepted: Particles;
  sample: Predictive;
}

export function joinSamples(parts: readonly Predictive[]): Predictive {
  return {
    thetas: joinRows(parts.map((part) => part.thetas)),
    summaries: joinRows(parts.map((part) => part.summaries)),
  };
}

/** The simulations of a batch that are still in the running. */
interface Candidates {
  indices: Float64Array;
  distances: Float64Array;
  summaries: Rows;
}

function narrow(parts: Candidates[], keep: number | null): Candidates {
  const distances = joinValues(parts.map((part) => part.distances));
  const kept = nearest(distances, keep ?? Infinity);
  return {
    indices: pick(joinValues(parts.map((part) => part.indices)), kept),
    distances: pick(distances, kept),
    summaries: pickRows(joinRows(parts.map((part) => part.summaries)), kept),
  };
}

function indicesUpTo(distances: Float64Array, bound: number): number[] {
  const within: number[] = [];
  for (let i = 0; i < distances.length; i++) if (distances[i] <= bound) within.push(i);
  return within;
}

/** Enough to spread the cost of a call to the model, and few enough to stay in the processor's cache. */
const PIECE = 1024;

export const sieveTask: Task<SieveInput, Sieved> = defineTask("abc-sieve", async (input, range, context) => {
  const { keep, sampleSize } = input;
  const { dimension } = context.prior;
  const proposal = await openPart(input.proposal, context);
  const distance = await openPart(input.distance, context);
  const random = new Random(deriveKey(context.key, "proposals"));
  const key = deriveKey(context.key, "simulations");

  const sample: Predictive[] = [];
  let parts: Candidates[] = [];
  let held = 0;
  let bound = Math.min(input.tolerance, Number.MAX_VALUE);
  for (const piece of piecesOf(range, PIECE)) {
    const thetas = drawThetas(proposal, random, piece, dimension);
    const request = { thetas, count: thetas.count, key, first: piece.from, reuse: true };
    const { distances, summaries } = await distance.measure(request);
    if (piece.from < sampleSize) {
      const first = sliceRows(summaries, 0, Math.min(summaries.count, sampleSize - piece.from));
      const sampled = input.keepsFailures ? indicesWhere(first.count, () => true) : successes(first);
      sample.push({ thetas: pickRows(thetas, sampled), summaries: pickRows(summaries, sampled) });
    }
    const within = indicesUpTo(distances, bound);
    if (within.length === 0) continue;
    parts.push({
      indices: Float64Array.from(within, (i) => piece.from + i),
      distances: pick(distances, within),
      summaries: pickRows(summaries, within),
    });
    if (keep === null || (held += within.length) < 2 * keep) continue;
    parts = [narrow(parts, keep)];
    held = keep;
    bound = parts[0].distances.reduce((a, b) => Math.max(a, b));
  }

  // Each proposal has its own stream, so the few that were accepted are simply drawn again.
  const { indices, distances, summaries } = narrow(parts, keep);
  const [thetas, latents] = [makeRows(indices.length, dimension), makeRows(indices.length, dimension)];
  indices.forEach((index, i) => {
    proposal.draw(random.seek(index), rowOf(thetas, i), rowOf(latents, i));
  });
  return {
    accepted: { thetas, latents, summaries, distances, logWeights: proposal.logWeights(latents) },
    sample: joinSamples(sample),
  };
});

/** Every one of `count` measurements from the prior that is within the tolerance. */
export async function acceptFromPrior(
  scope: Scope,
  name: string,
  { distance, tolerance }: Pick<SieveInput, "distance" | "tolerance">,
  units: Units,
): Promise<Particles> {
  const input = { proposal: fromPrior, distance, tolerance, keep: null, sampleSize: 0 };
  return joinParticles((await gather(scope, name, sieveTask, input, units)).map(({ accepted }) => accepted));
}
