// Spends the simulations in rounds, each from the prior cut to where the last round put the posterior. Inside that
// region the parameters still follow the prior, so what is learned from them needs no correction.
import type { Observed } from "../../method-runtime/observe.js";
import type { Scope, Turn } from "../../method-runtime/scope.js";
import { type Task, defineTask, openPart } from "../../method-runtime/task.js";
import type { Warning } from "../../platform/errors.js";
import { type Predictive, allFailed, drawThetas, successes } from "../../samplers/predictive.js";
import { fromPrior } from "../../samplers/proposal.js";
import { type Rows, indicesWhere, pickRows, sliceRows } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Random } from "../../stats/random/random.js";
import { deriveKey } from "../../stats/random/streams.js";
import { nearestOutcome, withWarnings } from "./interim.js";
import { type Batch, countOf, joined } from "./kept-simulations.js";
import type { Effort } from "./lessons.js";
import { type Belief, beliefAt, drawBelief, interimOutcomes, learnPosterior } from "./posterior-network.js";
import { type Region, type RegionSampler, inside, regionOf, sampleRegion, samplerOf } from "./region.js";
import { experienceOf, noveltyWarnings } from "./trust.js";

export interface RoundRecord {
  simulations: number;
  /** The share of the simulations so far that were inside the next region. Null for the last round. */
  retained: number | null;
}

/** One round's simulations, failed ones included, and every region that they were drawn from or have been cut to. */
interface Round extends Predictive {
  regions: Region[];
}

/** Simulations whose parameters follow the prior inside a region. */
export interface Corpus {
  /** In random order. */
  examples: Predictive;
  /** The parameters of those that failed. */
  failed: Rows;
  region: Region | null;
  history: RoundRecord[];
  /** Whether the rounds ran out while the region was still shrinking fast. */
  unsettled: boolean;
  /** Whether they all follow the whole prior, so that what is learned from them serves any data. */
  isWhole: boolean;
}

/** Every simulation so far, for the job to keep however it ends. The rounds add to it as they go. */
export interface Stock {
  readonly earlier: readonly Batch[];
  made: () => Batch[];
}

interface State {
  rounds: Round[];
  /** This job's own simulations, uncut. */
  made: Batch[];
  belief: Belief | null;
  /** Reasons not to trust the belief. */
  warnings: Warning[];
  /** Of the current region. Null for the whole prior. */
  sampler: RegionSampler | null;
  history: RoundRecord[];
  left: number;
}

export interface RoundSettings extends Effort {
  simulations: number;
  rounds: number;
}

export const FEWEST_EXAMPLES = 30;
/** A region that retains this share has stopped shrinking, and the rest of the simulations are spent in it. */
const SETTLED = 0.5;
/** Before this many simulations, a region may be wide only because its network is vague. */
const FEWEST_TO_SETTLE = 1200;
const STILL_SHRINKING = 0.1;
/** An earlier round is of no use unless all its regions hold this much of the posterior. */
const COVERED = 0.99;
/** The share of the progress bar that the rounds take. */
export const ROUNDS_SHARE = 0.35;

/** With no parameters given, they are drawn from the prior. */
const simulateTask: Task<Rows | null, Predictive> = defineTask("neural-simulations", async (given, range, context) => {
  const { from, to } = range;
  const random = new Random(deriveKey(context.key, "parameters"));
  const thetas = given
    ? sliceRows(given, from, to)
    : drawThetas(await openPart(fromPrior, context), random, range, context.prior.dimension);
  const key = deriveKey(context.key, "simulations");
  return { thetas, summaries: await context.simulateSummaries({ thetas, count: to - from, key, first: from }) };
});

function picked({ thetas, summaries }: Predictive, rows: ArrayLike<number>): Predictive {
  return { thetas: pickRows(thetas, rows), summaries: pickRows(summaries, rows) };
}

function examplesIn(all: Predictive, random: Random): Predictive {
  const rows = successes(all.summaries);
  return picked(
    all,
    random.permutation(rows.length).map((i) => rows[i]),
  );
}

/** Early rounds take a tenth each, and more where that is too few to learn from. */
function roundSize({ simulations, rounds }: RoundSettings, dimension: number, { left, history }: State): number {
  const usual = Math.ceil(Math.max(Math.min(simulations / Math.max(10, rounds + 2), 20_000), 100 + 50 * dimension));
  const isSettled =
    (history.at(-1)?.retained ?? 0) >= SETTLED && simulations - left >= Math.min(FEWEST_TO_SETTLE, simulations / 2);
  const isLast = history.length + 1 >= rounds || isSettled || left < 2 * usual;
  return isLast ? left : usual;
}

/** The rounds that follow the prior wherever the posterior's `draws` lie, cut to a new region. */
export function reusable(prior: Prior, rounds: Round[], region: Region, draws: Rows): Round[] {
  return rounds
    .filter(({ regions }) => regions.every((cut) => inside(prior, cut, draws).length >= COVERED * draws.count))
    .map((round) => ({ ...picked(round, inside(prior, region, round.thetas)), regions: [...round.regions, region] }))
    .filter(({ thetas }) => thetas.count > 0);
}

function offerBelief(scope: Scope, { belief, warnings }: State): void {
  const interim = interimOutcomes(scope);
  if (belief) scope.offer(() => withWarnings(interim(belief), warnings));
}

function sourceOf({ sampler }: State): Batch["source"] {
  return sampler?.target.region ? { kind: "region", region: sampler.target.region } : null;
}

function roundOf({ thetas, summaries, source }: Batch): Round {
  return { thetas, summaries, regions: source?.kind === "region" ? [source.region as Region] : [] };
}

/** `settings.simulations` counts the earlier ones too. */
async function simulateRound(
  settings: RoundSettings,
  observed: Observed,
  stock: Stock,
  state: State,
  scope: Scope,
): Promise<Batch> {
  const { prior } = scope;
  const count = roundSize(settings, prior.dimension, state);
  const planned = settings.simulations - countOf(stock.earlier);
  const span = [1 - state.left / planned, 1 - (state.left - count) / planned] as const;
  const proposals = state.sampler && (await sampleRegion(scope, state.sampler, count));
  const source = sourceOf(state);
  const parts = await scope.scan("simulations", simulateTask, proposals, {
    count,
    simulationsEach: 1,
    stage: `round ${state.history.length + 1}: simulating`,
    span,
    initial: [] as Predictive[],
    fold(sofar, part) {
      sofar.push(part);
      stock.made = () => [...state.made, { ...joined(sofar), source }];
      return sofar;
    },
    ...(!state.belief && {
      partial: (sofar: Predictive[]) => nearestOutcome(prior, joined([...state.rounds, ...sofar]), observed.values),
    }),
  });
  return { ...joined(parts), source };
}

/** Earlier simulations stand in for the first round. */
async function turn(
  settings: RoundSettings,
  observed: Observed,
  stock: Stock,
  state: State,
  scope: Scope,
): Promise<Turn<State>> {
  const { prior } = scope;
  const { belief: before, sampler: current } = state;
  stock.made = () => state.made;
  offerBelief(scope, state);
  const stage = `round ${state.history.length + 1}`;
  const isPaid = state.history.length === 0 && stock.earlier.length > 0;
  const batches = isPaid ? stock.earlier : [await simulateRound(settings, observed, stock, state, scope)];
  const count = countOf(batches);
  const [left, made] = isPaid ? [state.left, state.made] : [state.left - count, [...state.made, ...batches]];
  stock.made = () => made;
  const rounds = [...state.rounds, ...batches.map(roundOf)];
  const wasCut = stock.earlier.some(({ source }) => source);
  const record = (retained: number | null): RoundRecord[] => [...state.history, { simulations: count, retained }];

  const isWanted = left > 0 && (settings.rounds > 1 || wasCut);
  const examples = isWanted ? examplesIn(joined(rounds), scope.random("order")) : null;
  if (!examples || examples.thetas.count < 2 * FEWEST_EXAMPLES)
    return { state: { ...state, rounds, made, history: record(null), left }, done: left === 0 };
  const warnings = noveltyWarnings(experienceOf(examples.summaries), observed);
  const effort = { ...settings, networks: Math.min(settings.networks, 2) };
  const network = await scope.step(
    "posterior",
    (inner) => learnPosterior(inner, examples, effort, before ? null : observed.values),
    {
      stage: `${stage}: training`,
      offers: (outcome) => withWarnings(outcome, warnings),
    },
  );
  const random = scope.random("region");
  const belief = beliefAt(network, observed.values);
  const region = regionOf(prior, belief, random);
  const draws = drawBelief(prior, belief, 2000, random);
  const { thetas } = joined(rounds);
  const retained = inside(prior, region, thetas).length / thetas.count;
  const uncut = { rounds, made, belief, warnings, sampler: current, history: record(retained), left };
  // The edges of a region are hard to learn, so the prior is not cut for a small gain.
  if (!current && !wasCut && retained >= SETTLED) return { state: uncut, done: false };
  const sampler = await scope.step("sampler", (inner) => samplerOf(inner, region));
  return {
    state: sampler ? { ...uncut, rounds: reusable(prior, rounds, region, draws), sampler } : uncut,
    done: false,
  };
}

export async function gatherCorpus(
  scope: Scope,
  given: RoundSettings,
  observed: Observed,
  stock: Stock = { earlier: [], made: () => [] },
): Promise<Corpus> {
  const settings = { ...given, simulations: given.simulations + countOf(stock.earlier) };
  const initial: State = {
    rounds: [],
    made: [],
    belief: null,
    warnings: [],
    sampler: null,
    history: [],
    left: given.simulations,
  };
  const last = await scope.loop("rounds", initial, (state, inner) => turn(settings, observed, stock, state, inner), {
    span: [0, ROUNDS_SHARE],
  });
  stock.made = () => last.made;
  offerBelief(scope, last);
  const { rounds, sampler, history } = last;
  const region = sampler?.target.region ?? null;
  const all = joined(rounds);
  const examples = examplesIn(all, scope.random("order"));
  if (examples.thetas.count < FEWEST_EXAMPLES) throw allFailed(settings.simulations);
  const { values, width } = all.summaries;
  const failed = pickRows(
    all.thetas,
    indicesWhere(all.thetas.count, (i) => Number.isNaN(values[i * width])),
  );
  const isWhole = !region && stock.earlier.every(({ source }) => !source);
  return { examples, failed, region, history, isWhole, unsettled: (history.at(-2)?.retained ?? 1) < STILL_SHRINKING };
}
