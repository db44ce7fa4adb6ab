// Sequential Monte Carlo along a path of tempered densities (Del Moral, Doucet and Jasra, "Sequential Monte Carlo
// samplers"). A population keeps separate modes in their right proportions, which chains do not.
import type { Draws } from "../../data/draws.js";
import { type Scope, gather } from "../../method-runtime/scope.js";
import { JobError } from "../../platform/errors.js";
import { type FullMixture, normalised, widened } from "../../stats/densities/full-mixture.js";
import { fitMixture } from "../../stats/densities/mixture-fit.js";
import { type Rows, joinRows, mapRows, pick, pickRows, rowOf } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { mean, median, sd } from "../../stats/samples/describe.js";
import { effectiveSize, equalWeights, resample, weightsFromLogs } from "../../stats/samples/weighted.js";
import { BLOCK, type Particles, type Powers, type Target, joinMoved, logTarget, moveTask, weighTask } from "./moves.js";
import { drawLatents } from "./source.js";

export interface Population extends Particles {
  powers: Powers;
  step: number;
  /** About how many independent draws the particles are worth. */
  ess: number;
  /** Whether the last moves raised their mean log density, which shows that they were not yet at their target. */
  isClimbing: boolean;
}

export interface Pace {
  /** How far the particles are moved at each temperature, and the most moves that this may take. */
  goal: number;
  moves: number;
  /** The simulations that weighing one point runs. */
  simulationsEach: number;
}

/** The last moves spread a population into many draws, whose copies must end further apart than particles need be. */
export const FINAL_GOAL = 1.6;
/** Each temperature keeps this share of the effective particles. */
const KEPT = 0.5;
/** In standard errors. */
const MOST_CLIMB = 2.5;
const MOST_TEMPERATURES = 200;

export function posteriorPowers(likelihood: number): Powers {
  return [0, 1, likelihood];
}

/** The mixture with a tenth of its weight on wider copies, so that its tails cover what was fitted. */
export function withTails(mixture: FullMixture): FullMixture {
  const wide = widened(mixture, 1 + 1.2 / Math.sqrt(mixture[0].mean.length), 0.5);
  return normalised([...mixture, ...wide.map((part) => ({ ...part, logWeight: part.logWeight - Math.log(9) }))]);
}

export async function startPopulation(scope: Scope, target: Target, count: number, pace: Pace): Promise<Population> {
  const latents = drawLatents(new Space(scope.prior, "natural"), target.start, count, scope.random("start"));
  const units = { count: Math.ceil(count / BLOCK), simulationsEach: BLOCK * pace.simulationsEach };
  const terms = joinRows(await gather(scope, "weights", weighTask, { target, latents }, units));
  return { latents, terms, powers: [1, 0, 0], step: 0.6, ess: count, isClimbing: false };
}

function weightsFor({ terms, powers: from }: Population, to: Powers): Float64Array {
  const change: Powers = [to[0] - from[0], to[1] - from[1], to[2] - from[2]];
  const logs = Float64Array.from({ length: terms.count }, (_, i) => logTarget(change, rowOf(terms, i)));
  if (logs.some(Number.isFinite)) return weightsFromLogs(logs);
  throw new JobError(
    "outside-simulations",
    "No parameters give the data any chance. Check the data and their units, widen the priors, or revise the model.",
  );
}

/** The farthest powers on the way to `end` that keep enough of the particles. */
function nextPowers(population: Population, end: Powers): Powers {
  const { powers: from } = population;
  const between = (share: number): Powers => {
    const [a, b, c] = from.map((power, k) => power + share * (end[k] - power));
    return [a, b, c];
  };
  const sizeAt = (share: number): number => effectiveSize(weightsFor(population, between(share)));
  const wanted = KEPT * sizeAt(0);
  if (sizeAt(1) >= 0.8 * wanted) return end;
  let [low, high] = [-60, 0];
  for (let halving = 0; halving < 12; halving++) {
    const middle = (low + high) / 2;
    if (sizeAt(Math.exp(middle)) >= wanted) low = middle;
    else high = middle;
  }
  return between(Math.exp(low));
}

/** Reweighs the population to `powers`, resamples `count` of it, and moves those. */
export async function renew(
  scope: Scope,
  target: Target,
  population: Population,
  { powers, count }: { powers: Powers; count: number },
  { goal, moves, simulationsEach }: Pace,
): Promise<Population> {
  const random = scope.random("resampling");
  const weights = weightsFor(population, powers);
  const guide = withTails(fitMixture(population.latents, weights, random));
  const chosen = pick(resample(weights, count, random), random.permutation(count));
  const [latents, terms] = [pickRows(population.latents, chosen), pickRows(population.terms, chosen)];
  const input = { target, powers, guide, latents, terms, step: population.step, goal, most: moves };
  const units = { count: Math.ceil(count / BLOCK), simulationsEach: BLOCK * moves * simulationsEach };
  const moved = joinMoved(await gather(scope, "moves", moveTask, input, units));
  // What the particles remember of their ancestors carries the ancestors' own error.
  const memory = Math.exp(-2 * mean(moved.reached));
  const before = 1 / (1 / population.ess - 1 / population.latents.count + 1 / effectiveSize(weights));
  const ess = 1 / (1 / count + memory / before);
  const heights = (rows: Rows): Float64Array => mapRows(rows, 1, (row) => [logTarget(powers, row)]).values;
  const [low, high] = [heights(terms), heights(moved.terms)];
  const isClimbing =
    mean(high) - mean(low) >
    MOST_CLIMB * sd(low) * Math.sqrt((1 - Math.sqrt(memory)) * (1 / count + 1 / effectiveSize(weights)));
  return { latents: moved.latents, terms: moved.terms, powers, step: median(moved.steps), ess, isClimbing };
}

/** Takes the population to the powers `end`. It stops short, at a valid population, if the simulations run out. */
export function anneal(
  outer: Scope,
  name: string,
  target: Target,
  start: Population,
  end: Powers,
  pace: Pace,
): Promise<Population> {
  const { count } = start.latents;
  const cost = BLOCK * Math.ceil(count / BLOCK) * pace.moves * pace.simulationsEach;
  return outer.loop(name, start, async (population, scope, index) => {
    if (scope.remaining <= cost && cost > 0) return { state: population, done: true };
    const isLate = index >= MOST_TEMPERATURES;
    // A population that lags behind its target has lost mass that no weights can restore, so it first catches up.
    const powers = isLate ? end : population.isClimbing ? population.powers : nextPowers(population, end);
    const state = await renew(scope, target, population, { powers, count }, pace);
    return { state, done: isLate || (!state.isClimbing && powers.every((power, k) => power === end[k])) };
  });
}

export function mixtureOf({ latents }: Particles, scope: Scope, name: string): FullMixture {
  return fitMixture(latents, equalWeights(latents.count), scope.random(name));
}

export function drawsOf(prior: Prior, { latents, ess }: Population): Draws {
  const rows = new Space(prior, "natural").toParameterRows(latents);
  return { names: prior.names, rows, weights: null, chains: 0, ess: prior.names.map(() => ess) };
}
