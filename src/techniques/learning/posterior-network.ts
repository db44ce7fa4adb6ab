// The learned density of the parameters given the summaries (Papamakarios and Murray, "Fast ε-free inference of
// simulation models with Bayesian conditional density estimation").
import type { Draws } from "../../data/draws.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Scope } from "../../method-runtime/scope.js";
import { JobError } from "../../platform/errors.js";
import type { Predictive } from "../../samplers/predictive.js";
import { type FullMixture, drawFrom } from "../../stats/densities/full-mixture.js";
import { type ConditionalDensity, mixturesAt } from "../../stats/networks/network-density.js";
import { type ColumnScale, fitScales, scaled } from "../../stats/networks/network-scaling.js";
import { type Rows, makeRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import type { Random } from "../../stats/random/random.js";
import { type CoordinateSpec, Coordinates, fitCoordinates } from "./coordinates.js";
import { type Effort, type LearnedDensity, learnDensity } from "./lessons.js";

export interface PosteriorNetwork<Density = LearnedDensity> {
  coordinates: CoordinateSpec;
  summaryScales: ColumnScale[];
  density: Density;
}

/** A learned posterior at one set of summaries. */
export interface Belief {
  coordinates: CoordinateSpec;
  mixture: FullMixture;
}

const MOST_TRIES_EACH = 200;

export function beliefAt(
  { coordinates, summaryScales, density }: PosteriorNetwork<ConditionalDensity>,
  observed: Float64Array,
): Belief {
  return { coordinates, mixture: mixturesAt(density, scaled(summaryScales, rowsFrom([observed])))[0] };
}

/** Independent draws. Those outside the prior's support are drawn again. */
export function drawBelief(prior: Prior, { coordinates, mixture }: Belief, count: number, random: Random): Rows {
  const map = new Coordinates(prior, coordinates);
  const thetas = makeRows(count, prior.dimension);
  for (let i = 0, tries = 0; i < count; tries++) {
    if (mixture.length === 0 || tries > MOST_TRIES_EACH * (i + 20)) {
      throw new JobError(
        "outside-simulations",
        "The learned posterior lies almost wholly outside the prior, so the observed summaries are unlike any that were simulated. Check the data and their units, widen the priors, or revise the model.",
      );
    }
    if (prior.contains(map.thetaAt(drawFrom(mixture, random), rowOf(thetas, i)))) i++;
  }
  return thetas;
}

export function independentDraws({ names }: Prior, rows: Rows): Draws {
  return { names, rows, weights: null, chains: 0 };
}

/** Makes partial outcomes of beliefs. Each starts from the same stream, so it does not matter how often one is asked for. */
export function interimOutcomes(scope: Scope): (belief: Belief) => Outcome | null {
  const random = scope.random("interim");
  return (belief) => {
    try {
      const draws = independentDraws(scope.prior, drawBelief(scope.prior, belief, 2000, random.seek(0)));
      return { draws, stopReason: "running", warnings: [], details: {} };
    } catch (error) {
      if (error instanceof JobError) return null;
      throw error;
    }
  };
}

/** With `observed`, networks that are still in training are offered as partial outcomes. With `focus`, the network need serve only those summaries. */
export async function learnPosterior(
  scope: Scope,
  { thetas, summaries }: Predictive,
  effort: Effort,
  observed: Float64Array | null,
  focus?: Float64Array,
): Promise<PosteriorNetwork> {
  const random = scope.random("jitter");
  const coordinates = fitCoordinates(scope.prior, "unbounded", thetas, random);
  const summaryScales = fitScales(summaries, true);
  const points = new Coordinates(scope.prior, coordinates).pointsOf(thetas, random);
  const interim = interimOutcomes(scope);
  const partial = observed
    ? (sofar: ConditionalDensity) => interim(beliefAt({ coordinates, summaryScales, density: sofar }, observed))
    : undefined;
  const density = await learnDensity(
    scope,
    scaled(summaryScales, summaries),
    points,
    effort,
    partial,
    focus && scaled(summaryScales, rowsFrom([focus])).values,
  );
  return { coordinates, summaryScales, density };
}
