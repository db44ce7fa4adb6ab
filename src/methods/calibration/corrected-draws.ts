// Applies a correction to the observed data's draws.
import { type Draws, weightsOf } from "../../data/draws.js";
import { JobError } from "../../platform/errors.js";
import { multiplyLower } from "../../stats/linear/linalg.js";
import { columnsOf, indicesWhere, mapRows, pick, pickRows, rowOf } from "../../stats/numerics/rows.js";
import { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { meanEss } from "../../stats/samples/convergence.js";
import {
  effectiveSize,
  normalise,
  weightedMeanAndSd,
  weightedMoments,
  weightsFromLogs,
} from "../../stats/samples/weighted.js";
import type { Correction } from "./energy.js";
import { SLIGHT_PRIOR } from "./weights.js";

/** Each draw's weight is multiplied by its factor, and those with none are dropped. */
export function reweighted(draws: Draws, factors: Float64Array): Draws {
  const { rows, chains } = draws;
  const kept = indicesWhere(rows.count, (i) => factors[i] > 0);
  const before = weightsOf(draws);
  const after = normalise(Float64Array.from(kept, (i) => before[i] * factors[i]));
  const worth = (column: Float64Array, j: number): number =>
    draws.ess?.[j] ?? effectiveSize(before) * (chains > 0 ? meanEss(column, chains) / rows.count || 0 : 1);
  const share = effectiveSize(after) / effectiveSize(before);
  return {
    names: draws.names,
    rows: pickRows(rows, kept),
    weights: draws.weights || pick(factors, kept).some((factor) => factor !== 1) ? after : null,
    chains: 0,
    ess: columnsOf(rows).map((column, j) => Math.max(1, worth(column, j) * share)),
  };
}

/** Equation 8. Draws that it moves across a constraint are dropped. */
export function correct(draws: Draws, { shift, scale }: Correction, space: Space): Draws {
  const latents = space.toLatentRows(draws.rows);
  const { mean } = weightedMoments(latents, weightsOf(draws));
  const rows = mapRows(latents, latents.width, (latent) => {
    const moved = multiplyLower(
      scale,
      latent.map((value, j) => value - mean[j]),
    );
    return space.toParameters(moved.map((value, j) => value + mean[j] + shift[j]));
  });
  const inside = Float64Array.from({ length: rows.count }, (_, i) => Number(space.prior.contains(rowOf(rows, i))));
  if (!inside.includes(0)) return { ...draws, rows };
  if (inside.filter(Boolean).length < 2)
    throw new JobError(
      "correction-outside-prior",
      "The correction moves the whole posterior outside the prior's constraints. Use a better approximation.",
    );
  return reweighted({ ...draws, rows }, inside);
}

/**
 * Equal weights calibrate to a prior that is flat in the unbounded space. These are the factors that put the real one back,
 * in the `corrected` parameters, or null if it is nearly flat over these draws too.
 */
export function priorFactors(draws: Draws, prior: Prior, corrected: readonly number[]): Float64Array | null {
  const space = new Space(new Prior({ ...prior.spec, constraints: [] }), "unbounded");
  const [latents, weights] = [space.toLatentRows(draws.rows), weightsOf(draws)];
  const { mean } = weightedMoments(latents, weights);
  const logPriors = mapRows(latents, 1, (latent) => [
    space.logDensity(latent.map((value, j) => (corrected.includes(j) ? value : mean[j]))),
  ]).values;
  const isFlat = weightedMeanAndSd(logPriors, weights).sd <= SLIGHT_PRIOR;
  return isFlat || !logPriors.some(Number.isFinite) ? null : weightsFromLogs(logPriors);
}
