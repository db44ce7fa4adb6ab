// Whether a regression adjustment helps a population, and whether it leaves anything of the tolerance.
import type { Prior } from "../../stats/priors/prior.js";
import { maximum } from "../../stats/samples/describe.js";
import { effectiveSize, weightsFromLogs } from "../../stats/samples/weighted.js";
import { type AdjustSettings, adjustParticles } from "../../techniques/acceptance/adjust.js";
import { regionOf, withSquares } from "../../techniques/acceptance/conclude.js";
import { curvedEffect } from "../../techniques/acceptance/curved-effect.js";
import { NOTABLE, missedSummaries, toleranceEffect } from "../../techniques/acceptance/tolerance-effect.js";
import { offsetsUnder } from "../../techniques/distances/distance.js";
import { NEGLIGIBLE, TRUSTED_RATE } from "./smc-schedule.js";
import type { Population, SmcSettings } from "./smc-settings.js";

export interface Adjustment extends AdjustSettings {
  /** Whether the adjusted draws show no notable effect of the tolerance. */
  isEnough: boolean;
}

/** With fewer effective draws, the checks cannot tell a good adjustment from a bad one. */
const FEWEST_TO_JUDGE = 100;
/** An adjustment that removes more of a parameter's variance than this leans too hard on being linear. */
const MOST_REMOVED = 0.5;

/**
 * "auto" adjusts where the tolerance has a linear effect, the accepted summaries surround the observed ones, and the
 * regression keeps to the prior and blurs no curve or mode.
 */
export function adjustmentOf(
  { particles, metric, history }: Population,
  settings: SmcSettings,
  prior: Prior,
): Adjustment {
  const { heteroscedastic } = settings;
  const isAuto = settings.adjust === "auto";
  const tried: AdjustSettings = { adjust: settings.adjust === "auto" ? "ridge" : settings.adjust, heteroscedastic };
  const unproven: Adjustment = { heteroscedastic, adjust: isAuto ? "none" : tried.adjust, isEnough: false };
  const weights = weightsFromLogs(particles.logWeights);
  const canJudge =
    history[history.length - 1].acceptanceRate <= TRUSTED_RATE && effectiveSize(weights) >= FEWEST_TO_JUDGE;
  if (!metric || tried.adjust === "none" || !canJudge) return unproven;

  const before = toleranceEffect(particles, weights);
  const observed = { names: Array.from(metric.observed, String), values: metric.observed };
  const isNeedless = before.total < NEGLIGIBLE + 2 * before.noise;
  if (isNeedless || missedSummaries(particles.summaries, observed).length > 0) return unproven;
  if (isAuto && prior.supports.some(({ discrete }) => discrete)) return unproven;
  const offsets = offsetsUnder(metric, particles.summaries);
  const { adjusted, warnings } = adjustParticles(particles, weights, offsets, regionOf(prior), tried);
  if (!adjusted || warnings.length > 0) return unproven;

  const curved = curvedEffect(adjusted.particles, adjusted.weights);
  const isStraight = curved.total < NOTABLE + curved.noise;
  if (!isStraight && curved.total > curvedEffect(particles).total) return unproven;
  const after = toleranceEffect(withSquares(adjusted.particles), adjusted.weights);
  const isFlat = maximum(after.shares) < NOTABLE / 2 && after.widening < NOTABLE / 2;
  return { ...tried, isEnough: isStraight && isFlat && maximum(before.shares) < MOST_REMOVED };
}
