// Summaries can each look Gaussian and yet not be so together, or only in part of the posterior. A Gaussian then misjudges
// the density by an amount that varies with θ. This is Mardia's kurtosis, at points all over the posterior.
import type { Scope } from "../../method-runtime/scope.js";
import type { Warning } from "../../platform/errors.js";
import { formatNumber } from "../../platform/phrases.js";
import type { Location } from "../../samplers/locate.js";
import { type UsableSummaries, simulateUsable } from "../../samplers/usable-summaries.js";
import { sampleFrame, whitenRows } from "../../stats/linear/frame.js";
import { dot } from "../../stats/linear/linalg.js";
import { type Rows, mapRows, rowOf } from "../../stats/numerics/rows.js";
import { mean, variance } from "../../stats/samples/describe.js";
import { resample } from "../../stats/samples/weighted.js";

export interface JointTails {
  /** The variance of the squared Mahalanobis distance over a Gaussian's, averaged over the points. */
  ratio: number;
  /** Its standard error for Gaussian summaries. */
  error: number;
}

const MOST_POINTS = 12;
/** A small sample hides heavy tails, since its own covariance grows to fit them. */
const ROWS_PER_SUMMARY = 30;
const FEWEST_ROWS = 200;
/** So that one stray point cannot raise the alarm. */
const MOST_AT_ONE_POINT = 4;
/** As for independent summaries that each have an excess kurtosis of 1. */
const HEAVY_RATIO = 1.5;

/** For n Gaussian rows of d values, the squared distance has mean d and mean square d (d + 2) (n - 1) / (n + 1). */
export function tailRatio(sample: Rows): number {
  const { count, width } = sample;
  const squares = mapRows(whitenRows(sampleFrame(sample), sample), 1, (row) => [dot(row, row)]).values;
  const gaussian = (((width + 2) / width) * (count - 1)) / (count + 1) - 1;
  return variance(squares) / mean(squares) ** 2 / gaussian;
}

/** Null for one summary, whose margin says it all, and where `simulations` are too few. */
export async function measureJointTails(
  outer: Scope,
  summaries: UsableSummaries,
  { thetas, weights }: Location,
  simulations: number,
): Promise<JointTails | null> {
  const width = summaries.columns.length;
  const count = Math.max(FEWEST_ROWS, ROWS_PER_SUMMARY * width);
  const points = Math.min(MOST_POINTS, Math.floor(Math.min(simulations, outer.remaining) / count));
  if (width < 2 || points < 1) return null;
  return outer.step("joint tails", async (scope) => {
    const ratios: number[] = [];
    for (const [i, index] of resample(weights, points, scope.random("points")).entries()) {
      const sample = await simulateUsable(scope, `point ${i}`, summaries, rowOf(thetas, index).slice(), count);
      const ratio = sample.count < count / 2 ? NaN : tailRatio(sample);
      if (Number.isFinite(ratio)) ratios.push(Math.min(ratio, MOST_AT_ONE_POINT));
    }
    if (ratios.length === 0) return null;
    return { ratio: mean(ratios), error: Math.sqrt((2 + 12 / width) / (ratios.length * count)) };
  });
}

export function jointTailWarnings(tails: JointTails | null): Warning[] {
  if (!tails || tails.ratio <= HEAVY_RATIO + 2 * tails.error) return [];
  const message = `Over the posterior, the summaries together have heavier tails than a Gaussian: their distance from the mean has ${formatNumber(tails.ratio, 2)} times the variance that it should. That can bias the posterior, most of all for a parameter that sets the noise. Compare it with lfire or abc-smc, which assume no Gaussian.`;
  return [{ code: "non-gaussian-summaries", message }];
}
