// From accepted particles to a posterior: the adjustment, if one was asked for, and the checks on what is left.
import type { Observed } from "../../method-runtime/observe.js";
import type { Outcome } from "../../method-runtime/outcome.js";
import type { Prior } from "../../stats/priors/prior.js";
import { Space } from "../../stats/priors/space.js";
import { equalWeights } from "../../stats/samples/weighted.js";
import { unusedScatterWarnings } from "../checks/unused-scatter.js";
import { type Metric, describeMetric, offsetsUnder } from "../distances/distance.js";
import { type AdjustSettings, type Region, adjustParticles } from "./adjust.js";
import { curvedEffect } from "./curved-effect.js";
import type { Particles } from "./particles.js";
import { NOTABLE, blurredBy, toleranceEffect, toleranceWarnings } from "./tolerance-effect.js";

export interface Acceptance {
  particles: Particles;
  /** Null when all are equal. */
  weights: Float64Array | null;
  /** Empty for a distance on whole samples, which also has no metric. */
  observed: Observed;
  metric: Metric | null;
}

export function regionOf(prior: Prior): Region {
  return { space: new Space(prior, "unbounded"), contains: (theta) => prior.contains(theta) };
}

/** `cure` says how this method's tolerance is lowered. */
export function conclude(
  { particles, weights, observed, metric }: Acceptance,
  region: Region,
  settings: AdjustSettings,
  cure: string,
): Omit<Outcome, "stopReason"> & { isTooWide: boolean } {
  const { names } = region.space.prior;
  const importance = weights ?? equalWeights(particles.thetas.count);
  const { adjusted, warnings } =
    metric && settings.adjust !== "none"
      ? adjustParticles(particles, importance, offsetsUnder(metric, particles.summaries), region, settings)
      : { adjusted: null, warnings: [] };
  // An adjustment removes all linear dependence on the offsets, so what it missed shows against their squares.
  const effect = adjusted
    ? toleranceEffect(withSquares(adjusted.particles), adjusted.weights)
    : toleranceEffect(particles, importance);
  const doubts = toleranceWarnings(particles, effect, names, observed, cure);
  if (!doubts.some(({ code }) => code === "tolerance-too-large")) {
    const { total, noise } = curvedEffect(adjusted?.particles ?? particles, adjusted?.weights);
    const message = `The posterior is curved or has several modes, and the tolerance still blurs its shape. ${cure}`;
    if (total > NOTABLE + 3 * noise) doubts.push({ code: "tolerance-too-large", message });
  }
  if (doubts.length === 0) {
    const { latents, summaries } = adjusted?.particles ?? particles;
    doubts.push(...unusedScatterWarnings(latents, summaries, names));
  }
  return {
    draws: { names, rows: (adjusted?.particles ?? particles).thetas, weights: adjusted?.weights ?? weights, chains: 0 },
    isTooWide: blurredBy(effect, names).length > 0,
    warnings: [...doubts, ...warnings],
    details: {
      ...(metric && { summaries: describeMetric(observed, metric) }),
      ...(adjusted && { adjustment: adjusted.details }),
    },
  };
}

export function withSquares(particles: Particles): Particles {
  const { summaries } = particles;
  return { ...particles, summaries: { ...summaries, values: summaries.values.map((offset) => offset * offset) } };
}
