// A generation of the samplers that move their particles by ABC-MCMC: Del Moral, Doucet and Jasra's, and Drovandi and
// Pettitt's replenishment. Copies of a particle are held as one, whose weight is their number.
import { type Placement, type Scope, gather, runOnce } from "../../method-runtime/scope.js";
import { type Part, type Task, type TaskContext, defineTask, openPart } from "../../method-runtime/task.js";
import { isAccepted } from "../../samplers/metropolis-steps.js";
import type { Proposal } from "../../samplers/proposal.js";
import { indicesWhere, makeRows, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { effectiveSize, resample, weightsFromLogs } from "../../stats/samples/weighted.js";
import { type Particles, joinParticles, pickParticles } from "../../techniques/acceptance/particles.js";
import type { Distance } from "../../techniques/distances/distance.js";
import { type KernelSettings, proposalAround } from "./smc-kernel.js";

/** Movers that step together. Blocks are fixed beforehand, so the streams do not depend on the batches. */
interface Block {
  /** Which proposal it uses. */
  half: number;
  movers: number[];
  /** log(prior / proposal) where each mover stands. */
  logWeights: number[];
}

interface MoveInput {
  proposals: Part<Proposal>[];
  distance: Part<Distance>;
  tolerance: number;
  blocks: Block[];
  steps: number;
}

interface Moved {
  /** Where those that moved ended, each with its log(prior / proposal). */
  ends: Particles;
  movers: number[];
  moves: number;
  measurements: number;
}

/** Enough movers that a step is one worthwhile call to the model, and few enough to spread the blocks. */
const BLOCK = 32;

function joinMoved(parts: readonly Moved[]): Moved {
  return {
    ends: joinParticles(parts.map((part) => part.ends)),
    movers: parts.flatMap((part) => part.movers),
    moves: parts.reduce((total, part) => total + part.moves, 0),
    measurements: parts.reduce((total, part) => total + part.measurements, 0),
  };
}

/** Independence Metropolis-Hastings. The ratio is tested first, so a proposal that fails it costs no simulation. */
async function moveBlock(
  { blocks, steps, tolerance }: MoveInput,
  index: number,
  tools: { proposal: Proposal; distance: Distance; random: Random; key: TaskContext["key"]; dimension: number },
): Promise<Moved> {
  const { proposal, distance, random, key, dimension } = tools;
  const { movers } = blocks[index];
  const current = [...blocks[index].logWeights];
  const [thetas, latents] = [makeRows(movers.length, dimension), makeRows(movers.length, dimension)];
  const hits: Particles[] = [];
  const latest = new Map<number, number>();
  let [moves, measurements] = [0, 0];
  random.seek(index);
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < movers.length; i++) proposal.draw(random, rowOf(thetas, i), rowOf(latents, i));
    const logWeights = proposal.logWeights(latents);
    const tried = indicesWhere(movers.length, (i) => isAccepted(logWeights[i] - current[i], random));
    if (tried.length === 0) continue;
    const first = (index * steps + step) * BLOCK;
    const measured = await distance.measure({ thetas: pickRows(thetas, tried), count: tried.length, key, first });
    measurements += tried.length;
    const within = indicesWhere(tried.length, (k) => measured.distances[k] <= Math.min(tolerance, Number.MAX_VALUE));
    if (within.length === 0) continue;
    const proposed = {
      thetas: pickRows(thetas, tried),
      latents: pickRows(latents, tried),
      logWeights: Float64Array.from(tried, (i) => logWeights[i]),
    };
    hits.push(pickParticles({ ...proposed, ...measured }, within));
    for (const k of within) {
      current[tried[k]] = logWeights[tried[k]];
      latest.set(movers[tried[k]], moves++);
    }
  }
  return {
    ends: pickParticles(joinParticles(hits), [...latest.values()]),
    movers: [...latest.keys()],
    moves,
    measurements,
  };
}

const moveTask: Task<MoveInput, Moved> = defineTask("abc-move", async (input, { from, to }, context) => {
  const proposals = [await openPart(input.proposals[0], context), await openPart(input.proposals[1], context)];
  const tools = {
    distance: await openPart(input.distance, context),
    random: new Random(deriveKey(context.key, "proposals")),
    key: deriveKey(context.key, "simulations"),
    dimension: context.prior.dimension,
  };
  const parts: Moved[] = [];
  for (let index = from; index < to; index++)
    parts.push(await moveBlock(input, index, { ...tools, proposal: proposals[input.blocks[index].half] }));
  return joinMoved(parts);
});

export interface MoveOptions extends KernelSettings, Placement {
  sampler: "del-moral" | "replenishment";
  size: number;
  distance: Part<Distance>;
  simulationsEach: number;
  tolerance: number;
  /** Where to give up. */
  mostMeasurements: number;
}

export interface MovedGeneration {
  particles: Particles;
  /** False if it gave up before the copies had moved apart. It is a valid sample all the same. */
  isWhole: boolean;
  simulations: number;
  acceptanceRate: number;
}

/** The index of each copy's particle. */
export function copiesOf({ logWeights }: Particles): number[] {
  return Array.from(logWeights).flatMap((logWeight, i) => new Array<number>(Math.round(Math.exp(logWeight))).fill(i));
}

function gathered(pool: Particles, copies: readonly number[]): Particles {
  const counts = new Float64Array(pool.distances.length);
  for (const place of copies) counts[place]++;
  return pickParticles(
    { ...pool, logWeights: counts.map(Math.log) },
    indicesWhere(counts.length, (i) => counts[i] > 0),
  );
}

function effectiveCopies(copies: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const place of copies) counts.set(place, (counts.get(place) ?? 0) + 1);
  return effectiveSize(Float64Array.from(counts.values(), (count) => count / copies.length));
}

/** Replenishment steps until a copy has this chance of never having moved. */
const CHANCE_UNMOVED = 0.01;
/** Del Moral's one step is repeated while the copies are worth less than this share of their number. */
const LEAST_DIVERSITY = 0.4;
/** Every proposal is weighed against every centre. */
const MOST_CENTRES = 150;

/**
 * The survivors are cut in two, and each half moves by a proposal built on the other. A kernel on a mover's own
 * position would make it too ready to leave, most of all in the tails.
 */
function crossedProposals(scope: Scope, survivors: Particles, settings: KernelSettings): Part<Proposal>[] {
  const { count } = survivors.thetas;
  const stride = 2 * Math.ceil(count / (2 * MOST_CENTRES));
  return [1, 0].map((other) => {
    const centres = pickParticles(
      survivors,
      indicesWhere(count, (i) => count === 1 || i % stride === other),
    );
    return proposalAround(scope.prior, centres.latents, weightsFromLogs(centres.logWeights), settings);
  });
}

const weighTask: Task<{ proposals: Part<Proposal>[]; latents: Particles["latents"] }, Float64Array[]> = defineTask(
  "abc-weigh",
  async ({ proposals, latents }, _range, context) => [
    (await openPart(proposals[0], context)).logWeights(latents),
    (await openPart(proposals[1], context)).logWeights(latents),
  ],
);

function blocksOf(
  movers: readonly number[],
  halves: readonly number[],
  logWeightOf: (mover: number) => number,
): Block[] {
  return [0, 1].flatMap((half) => {
    const members = movers.filter((mover) => halves[mover] === half);
    return Array.from({ length: Math.ceil(members.length / BLOCK) }, (_, i) => {
      const block = members.slice(i * BLOCK, (i + 1) * BLOCK);
      return { half, movers: block, logWeights: block.map(logWeightOf) };
    });
  });
}

/** `survivors` are the last generation's particles that meet the new tolerance. */
export async function moveGeneration(
  outer: Scope,
  survivors: Particles,
  options: MoveOptions,
): Promise<MovedGeneration> {
  const { sampler, size, distance, tolerance, simulationsEach } = options;
  const alive = copiesOf(survivors);
  const drawn = (count: number): number[] =>
    resample(weightsFromLogs(survivors.logWeights), count, outer.random("resample"));
  const starts =
    sampler === "replenishment"
      ? [...alive, ...drawn(size - alive.length)]
      : 2 * alive.length < size
        ? drawn(size)
        : alive;
  const movers = indicesWhere(
    starts.length,
    (i) => sampler === "del-moral" || i >= alive.length || alive.length === size,
  );
  const halves = starts.map((start) => start % 2);
  const proposals = crossedProposals(outer, survivors, options);
  const weights = await runOnce(outer, "weights", weighTask, { proposals, latents: survivors.latents });
  const pool: Particles = { ...survivors, logWeights: survivors.logWeights.map((_, i) => weights[i % 2][i]) };

  const initial = { pool, copies: starts, steps: 0, moves: 0, measurements: 0, isWhole: false };
  const final = await outer.loop(
    "moves",
    initial,
    async (state, scope) => {
      const blocks = blocksOf(movers, halves, (mover) => state.pool.logWeights[state.copies[mover]]);
      const affordable = Math.floor(scope.remaining / (blocks.length * BLOCK * simulationsEach));
      const allowed = Math.ceil(options.mostMeasurements / movers.length) - state.steps;
      const needed = (steps: number, moves: number): number =>
        sampler === "del-moral" ? 1.5 * steps : Math.log(CHANCE_UNMOVED) / Math.log1p(-moves / (steps * movers.length));
      const wanted =
        state.moves === 0 ? state.steps : Math.min(needed(state.steps, state.moves) - state.steps, 4 * state.steps);
      const steps = Math.min(Math.max(1, Math.ceil(wanted)), affordable, allowed);
      if (steps < 1) return { state, done: true };

      const units = { count: blocks.length, simulationsEach: steps * BLOCK * simulationsEach };
      const moved = joinMoved(
        await gather(scope, "steps", moveTask, { proposals, distance, tolerance, blocks, steps }, units),
      );
      const copies = [...state.copies];
      moved.movers.forEach((mover, i) => (copies[mover] = state.pool.distances.length + i));
      const totals = {
        steps: state.steps + steps,
        moves: state.moves + moved.moves,
        measurements: state.measurements + moved.measurements,
      };
      const isWhole =
        totals.moves > 0 &&
        (sampler === "del-moral"
          ? effectiveCopies(copies) >= LEAST_DIVERSITY * copies.length
          : totals.steps >= needed(totals.steps, totals.moves));
      scope.report({ acceptanceRate: totals.moves / Math.max(totals.measurements, 1) });
      return { state: { ...totals, pool: joinParticles([state.pool, moved.ends]), copies, isWhole }, done: isWhole };
    },
    options,
  );
  return {
    particles: gathered(final.pool, final.copies),
    isWhole: final.isWhole,
    simulations: final.measurements * simulationsEach,
    acceptanceRate: final.moves / Math.max(final.measurements, 1),
  };
}
