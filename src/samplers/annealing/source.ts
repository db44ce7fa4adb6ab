// A distribution of parameters that can be both drawn from and evaluated. Points are latents of the natural space, in
// which a whole number is spread over its cell.
import { JobError } from "../../platform/errors.js";
import { type FullMixture, drawFrom, mixtureLogDensities } from "../../stats/densities/full-mixture.js";
import { type Rows, makeRows, rowOf } from "../../stats/numerics/rows.js";
import type { Space } from "../../stats/priors/space.js";
import type { Random } from "../../stats/random/random.js";

/** A mixture cut to the prior's support, or with none the prior itself. */
export interface Source {
  mixture: FullMixture | null;
  /** The log of the share that the cut leaves. For the prior, of the share that meets its constraints. */
  logMass: number;
}

const MASS_DRAWS = 4000;
const MOST_TRIES_EACH = 2000;

export function priorSource({ prior }: Space, random: Random): Source {
  if (prior.spec.constraints.length === 0) return { mixture: null, logMass: 0 };
  const theta = new Float64Array(prior.dimension);
  let met = 0;
  for (let i = 0; i < 5 * MASS_DRAWS; i++) met += Number(prior.trySample(random, theta));
  return { mixture: null, logMass: Math.log((met + 0.5) / (5 * MASS_DRAWS + 0.5)) };
}

export function mixtureSource(space: Space, mixture: FullMixture, random: Random): Source {
  let inside = 0;
  for (let i = 0; i < MASS_DRAWS; i++) inside += Number(space.logDensity(drawFrom(mixture, random)) > -Infinity);
  return { mixture, logMass: Math.log((inside + 0.5) / (MASS_DRAWS + 0.5)) };
}

export function drawLatents(space: Space, { mixture }: Source, count: number, random: Random): Rows {
  const { prior } = space;
  const latents = makeRows(count, prior.dimension);
  for (let i = 0, tries = 0; i < count; tries++) {
    if (tries > MOST_TRIES_EACH * (i + 20)) {
      throw new JobError(
        "outside-simulations",
        "The learned posterior lies where the prior has no mass. Check the data and their units, widen the priors, or revise the model.",
      );
    }
    const latent = mixture ? drawFrom(mixture, random) : space.toLatent(prior.sample(random), random);
    if (space.logDensity(latent) > -Infinity) rowOf(latents, i++).set(latent);
  }
  return latents;
}

export function logPriors(space: Space, latents: Rows): Float64Array {
  const theta = new Float64Array(latents.width);
  const out = new Float64Array(latents.count);
  for (let i = 0; i < latents.count; i++) {
    const latent = rowOf(latents, i);
    const value = space.logDensity(latent, space.toParameters(latent, theta));
    out[i] = Number.isFinite(value) ? value : -Infinity;
  }
  return out;
}

/** Inside the prior's support. `priors` are the points' `logPriors`. */
export function sourceLogDensities({ mixture, logMass }: Source, latents: Rows, priors: Float64Array): Float64Array {
  return (mixture ? mixtureLogDensities(mixture, latents) : priors).map((value) => value - logMass);
}
