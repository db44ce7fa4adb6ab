// A round's posterior, the source of the next round, and the evidence on whether another is needed.
import type { Scope } from "../../method-runtime/scope.js";
import {
  type Pace,
  type Population,
  anneal,
  mixtureOf,
  posteriorPowers,
  startPopulation,
  withTails,
} from "../../samplers/annealing/anneal.js";
import { BLOCK, type Target } from "../../samplers/annealing/moves.js";
import { type Source, logPriors, mixtureSource, sourceLogDensities } from "../../samplers/annealing/source.js";
import type { FullMixture } from "../../stats/densities/full-mixture.js";
import { type Rows, pickRows, sliceRows } from "../../stats/numerics/rows.js";
import { Space } from "../../stats/priors/space.js";
import { mean, quantile } from "../../stats/samples/describe.js";
import { expectedness, leastExpected } from "./checks.js";
import type { Evidence } from "./faults.js";
import { panelLikelihood } from "./panel.js";
import type { Fit } from "./round.js";
import { type Margin, changes, marginsOf, opinionsOf } from "./settling.js";

export interface RoundRecord {
  simulations: number;
  /** Usable simulations of this and earlier rounds that it learned from. */
  examples: number;
  summaries: number;
  /** Of each rival. */
  weights: Record<string, number>;
  /** The largest move of a parameter since the round before, in sds. */
  change: number | null;
}

export interface Answer {
  fit: Fit;
  target: Target;
  population: Population;
  margins: Margin[];
  evidence: Evidence;
  /** A widened copy of the posterior, and whether it is much the same as the source that this round drew from. */
  next: Source & { mixture: FullMixture };
  isStill: boolean;
}

export interface Asking {
  source: Source;
  /** The power of the likelihood in the next source. */
  tempering: number;
  isFull: boolean;
  before: Margin[] | null;
  novelty: number;
}

export function paceFor(dimension: number): Pace {
  return { goal: 1, moves: 10 + dimension, simulationsEach: 0 };
}

/** The divergence of the next source from the last, against what noise in two fitted mixtures would give. */
function hasStopped(space: Space, next: Source, last: Source, latents: Rows): boolean {
  const priors = logPriors(space, latents);
  const [now, before] = [next, last].map((source) => sourceLogDensities(source, latents, priors));
  return mean(now.map((log, i) => Math.min(log - before[i], 10))) < 0.35 + 0.07 * latents.width;
}

function isOutside(scope: Scope, fit: Fit, latents: Rows): boolean {
  const some = sliceRows(latents, 0, 200);
  const same = new Int32Array(some.count);
  const seen = { summaries: pickRows(fit.observed.summaries, same), data: pickRows(fit.observed.data, same) };
  const logs = expectedness(scope, fit, some, seen);
  return logs !== null && !(quantile(logs, 0.9) >= leastExpected(scope, fit));
}

export async function answerOf(
  scope: Scope,
  fit: Fit,
  { source, tempering, isFull, before, novelty }: Asking,
): Promise<Answer> {
  const { prior } = scope;
  const space = new Space(prior, "natural");
  const target = { start: source, weigh: panelLikelihood({ panel: fit.panel, seen: fit.observed }) };
  const pace = paceFor(prior.dimension);
  // A full round's means must be known to a few hundredths of an sd, since their change decides whether to stop.
  const particles = BLOCK * Math.ceil(((isFull ? 1400 : 700) + 30 * prior.dimension) / BLOCK);
  const start = await scope.step("start", (inner) => startPopulation(inner, target, particles, pace));
  const wide = await anneal(scope, "wide", target, start, posteriorPowers(tempering), pace);
  const population = await anneal(scope, "posterior", target, wide, posteriorPowers(1), pace);
  const mixture = withTails(mixtureOf(wide, scope, "source"));
  const next = { ...mixtureSource(space, mixture, scope.random("mass")), mixture };
  const margins = marginsOf(prior, space.toParameterRows(population.latents));
  const evidence: Evidence = {
    changes: before && changes(before, margins),
    novelty,
    examples: fit.examples,
    opinions: await opinionsOf(scope, fit.panel, fit.observed, population.latents),
    isOutside: fit.isContradicted || isOutside(scope, fit, population.latents),
    checks: null,
  };
  return { fit, target, population, margins, evidence, next, isStill: hasStopped(space, next, source, wide.latents) };
}
