// Faults that coverage cannot show, because it is an average over the calibration sets and not about the observed data.
import type { Warning } from "../../platform/errors.js";
import { formatCount, listed } from "../../platform/phrases.js";
import type { Frame } from "../../stats/linear/frame.js";
import { dot } from "../../stats/linear/linalg.js";
import { asRows, rowOf, rowsFrom } from "../../stats/numerics/rows.js";
import { effectiveSize, weightedMoments } from "../../stats/samples/weighted.js";
import type { Correction } from "./energy.js";
import type { Replicate } from "./replicates.js";
import { hasSlope } from "./slope.js";
import type { Weighting } from "./weights.js";

/** With fewer, the shift is uncertain by over a fifth of an sd. */
const FEWEST_EFFECTIVE = 20;
/** In sds of the importance distribution. Beyond this, few calibration sets resemble the observed data. */
const FARTHEST_MOVE = 2;
/** In sds of the posterior. It is low because a line understates a bias that grows toward the edge of the sets. */
const NOTABLE_BIAS = 0.3;

/** `isPriorLost` is for a prior that matters only beyond the sets, and was not put back. */
export function weightWarnings({ weights, clipping, priorMatters }: Weighting, isPriorLost: boolean): Warning[] {
  const warnings: Warning[] = [];
  if (Math.round(effectiveSize(weights)) < FEWEST_EFFECTIVE) {
    const message = `The calibration sets are worth only ${formatCount(effectiveSize(weights))} of equal weight, so the correction is noisy. Raise datasets or clipping.`;
    warnings.push({ code: "few-datasets", message });
  }
  if (isPriorLost) {
    const message =
      "The prior shapes the corrected posterior, but the calibration sets are too close together to show it, so its influence is lost. Remove method.clipping, and the draws will be weighted by the prior.";
    warnings.push({ code: "prior-discounted", message });
  } else if (priorMatters && clipping >= 0.5) {
    const message =
      "The prior shapes this posterior, and heavily clipped weights calibrate part of its influence away. Lower clipping, with more datasets.";
    warnings.push({ code: "prior-discounted", message });
  }
  return warnings;
}

interface Reach {
  replicates: Replicate[];
  weighting: Weighting;
  importance: Frame;
  correction: Correction;
  /** The mean of the observed data's approximate posterior. */
  observed: Float64Array;
  names: string[];
}

function isFar({ importance, correction, observed }: Reach, j: number): boolean {
  const spread = rowOf(asRows(importance.factor, observed.length), j);
  return (observed[j] + correction.shift[j] - importance.centre[j]) ** 2 > FARTHEST_MOVE ** 2 * dot(spread, spread);
}

/**
 * Regresses the approximation's error on its mean, and compares the error predicted at the observed data with the
 * average one. Their difference is linear in the errors, which gives its standard error.
 */
function hasOwnBias({ replicates, weighting: { weights, faithful }, observed }: Reach, j: number): boolean {
  const pairs = replicates.map(({ truth, mean }) => [mean[j], truth[j] - mean[j]]);
  const { mean, covariance } = weightedMoments(rowsFrom(pairs), faithful);
  const slope = covariance[1] / covariance[0];
  const scatter = covariance[3] - slope * covariance[1];
  let [difference, variance] = [0, 0];
  pairs.forEach(([x, error], m) => {
    const share = faithful[m] * (1 + ((x - mean[0]) * (observed[j] - mean[0])) / covariance[0]) - weights[m];
    difference += share * (error - mean[1]);
    variance += share ** 2 * Math.max(scatter, (error - mean[1] - slope * (x - mean[0])) ** 2);
  });
  return difference ** 2 > Math.max(9 * variance, NOTABLE_BIAS ** 2 * scatter);
}

export function reachWarnings(reach: Reach): Warning[] {
  const { names, replicates, weighting } = reach;
  const cure = "Raise rounds; if that does not help, use a better approximation.";
  const warnings: Warning[] = [];
  const doubted = names.filter((_, j) => isFar(reach, j) || hasOwnBias(reach, j));
  if (doubted.length > 0) {
    const message = `For ${listed(doubted, "and", 8)}, the observed data are unlike most calibration sets, so the shift learned from those may leave a bias. ${cure}`;
    warnings.push({ code: "extrapolated", message });
  }
  const sloped = names.filter((_, j) => hasSlope(replicates, weighting, j));
  if (sloped.length > 0) {
    const message = `For ${listed(sloped, "and", 8)}, the approximate mean does not move in step with the parameter, so the corrected spread may be wrong though coverage looks right. ${cure}`;
    warnings.push({ code: "bias-varies", message });
  }
  return warnings;
}
