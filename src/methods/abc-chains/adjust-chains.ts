// Regression adjustment of chains' draws (Wegmann, Leuenberger and Excoffier, as Sisson and Fan describe it).
import { weightsOf } from "../../data/draws.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import { type Rows, rowOf } from "../../stats/numerics/rows.js";
import type { Prior } from "../../stats/priors/prior.js";
import { type AdjustSettings, adjustParticles } from "../../techniques/acceptance/adjust.js";
import { regionOf } from "../../techniques/acceptance/conclude.js";

/**
 * `offsets` holds each draw's summaries less the observed ones. The draws stay in their chains, and one that is moved
 * outside the prior keeps its place with no weight. `details.adjustment` is there only if the draws were adjusted.
 */
export function adjustChains(outcome: Outcome, offsets: Rows, prior: Prior, settings: AdjustSettings): Outcome {
  const { draws } = outcome;
  const { count } = draws.rows;
  const particles = {
    thetas: draws.rows,
    latents: draws.rows,
    summaries: offsets,
    // The kernel has already weighted the draws by their distances.
    distances: new Float64Array(count),
    // This only carries each draw's place through the adjustment.
    logWeights: new Float64Array(count).map((_, i) => i),
  };
  const { adjusted, ...found } = adjustParticles(particles, weightsOf(draws), offsets, regionOf(prior), settings);
  const warnings = [...outcome.warnings, ...found.warnings];
  if (!adjusted) return { ...outcome, warnings };
  const rows = { ...draws.rows, values: draws.rows.values.slice() };
  const weights = new Float64Array(count);
  adjusted.particles.logWeights.forEach((place, i) => {
    rowOf(rows, place).set(rowOf(adjusted.particles.thetas, i));
    weights[place] = adjusted.weights[i];
  });
  return {
    ...outcome,
    draws: { ...draws, rows, weights: adjusted.weights.length < count ? weights : draws.weights },
    warnings,
    details: { ...outcome.details, adjustment: adjusted.details },
  };
}
