// How much of an ABC posterior is due to its tolerance. With none left, the accepted parameters are independent of
// where their summaries fell, so whatever dependence remains measures the error.
import type { Observed } from "../../method-runtime/observe.js";
import type { Warning } from "../../platform/errors.js";
import { formatShare, listed } from "../../platform/phrases.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, columnsOf } from "../../stats/numerics/rows.js";
import { normalScores } from "../../stats/samples/convergence.js";
import { maximum, minimum } from "../../stats/samples/describe.js";
import { effectiveSize } from "../../stats/samples/weighted.js";
import type { Particles } from "./particles.js";

export interface ToleranceEffect {
  /** For each parameter, the share of its variance that the summaries' offsets and the distance explain. */
  shares: number[];
  /** The same, summed over uncorrelated combinations of the parameters, which also sees a blurred ridge. */
  total: number;
  /** The standard error of `total` where there is no effect. */
  noise: number;
  /** The largest correlation of a parameter's squared deviation with the distance, less twice its standard error. */
  widening: number;
}

/** Weighted Gram-Schmidt. Columns that add nothing are left out. */
export function orthonormal(columns: readonly Float64Array[], roots: Float64Array): Float64Array[] {
  const basis: Float64Array[] = [roots];
  for (const column of columns) {
    const rest = column.map((value, i) => (value - column[0]) * roots[i]);
    const size = dot(rest, rest);
    for (const direction of basis) {
      const along = dot(rest, direction);
      for (let i = 0; i < rest.length; i++) rest[i] -= along * direction[i];
    }
    const norm = Math.sqrt(dot(rest, rest));
    if (norm ** 2 > 1e-12 * size && norm < Infinity) basis.push(rest.map((value) => value / norm));
  }
  return basis.slice(1);
}

export function toleranceEffect({ latents, summaries, distances }: Particles, weights: Float64Array): ToleranceEffect {
  const size = effectiveSize(weights);
  const roots = weights.map(Math.sqrt);
  const squares = distances.map((distance) => distance ** 2);
  // More regressors than this would fit noise, and cost more than the simulations.
  const regressors = orthonormal(
    [squares, ...columnsOf(summaries).slice(0, Math.min(200, Math.floor(size / 5)))],
    roots,
  );
  const chance = regressors.length / size;
  const explained = (unit: Float64Array): number => {
    const share = regressors.reduce((total, direction) => total + dot(unit, direction) ** 2, 0);
    return (share - chance) / Math.max(1 - chance, 0.5);
  };
  const parameters = columnsOf(latents);
  const nearness = orthonormal([squares], roots).at(0);
  const correlations = parameters.map((column) => {
    const deviation = orthonormal([normalScores(column).map((score) => score ** 2)], roots).at(0);
    return nearness && deviation ? Math.abs(dot(nearness, deviation)) : 0;
  });
  return {
    shares: parameters.map((column) => Math.max(0, ...orthonormal([column], roots).map(explained))),
    total: orthonormal(parameters, roots).reduce((total, unit) => total + explained(unit), 0),
    noise: Math.sqrt(2 * regressors.length * parameters.length) / size,
    widening: maximum(correlations) - 2 / Math.sqrt(size),
  };
}

/** At this share of the variance, an sd is about 5% too large. */
export const NOTABLE = 0.1;

/** The parameters whose spread the tolerance has notably inflated. */
export function blurredBy({ shares, noise }: ToleranceEffect, names: readonly string[]): string[] {
  return names.filter((_, j) => shares[j] > NOTABLE + 2 * noise);
}

export function toleranceWarnings(
  particles: Particles,
  effect: ToleranceEffect,
  names: readonly string[],
  observed: Observed,
  cure: string,
): Warning[] {
  const warnings: Warning[] = [];
  const blurred = blurredBy(effect, names);
  if (blurred.length > 0) {
    const message = `The tolerance accounts for at least ${formatShare(maximum(effect.shares))} of the variance of ${listed(blurred, "or", 8)}, so this posterior is too wide. ${cure}`;
    warnings.push({ code: "tolerance-too-large", message });
  } else if (effect.widening > NOTABLE) {
    warnings.push({
      code: "tolerance-too-large",
      message: `The nearest simulations give a posterior of another width than the rest, so the tolerance still distorts it. ${cure}`,
    });
  }
  return [...warnings, ...missedSummaries(particles.summaries, observed)];
}

export function missedSummaries(accepted: Rows, observed: Observed): Warning[] {
  const columns = accepted.count >= 20 ? columnsOf(accepted) : [];
  const missed = columns.flatMap((column, j) => {
    const slack = 1e-9 * Math.abs(observed.values[j]);
    return observed.values[j] < minimum(column) - slack || observed.values[j] > maximum(column) + slack
      ? [observed.names[j]]
      : [];
  });
  if (missed.length === 0) return [];
  const message = `Every accepted simulation misses the observed ${listed(missed, "and", 8)} on the same side. The model or the prior may be unable to produce these data: widen the prior, or check the model.`;
  return [{ code: "summaries-not-matched", message }];
}
