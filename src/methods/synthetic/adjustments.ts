// Frazier and Drovandi, "Robust approximate Bayesian inference with synthetic likelihood". Each summary gets a variable γ
// that moves its mean by γ sd, or adds γ² times its variance. A summary that the model cannot match ends with a large γ.
import type { Warning } from "../../platform/errors.js";
import { listed } from "../../platform/phrases.js";
import { dot, invertFactored } from "../../stats/linear/linalg.js";
import { type Standardised, plugInLogDensity } from "../../stats/linear/standardised.js";
import { cholesky } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf } from "../../stats/numerics/rows.js";
import type { Random } from "../../stats/random/random.js";
import { median, quantile } from "../../stats/samples/describe.js";

export interface Adjustment {
  of: "mean" | "variance";
  /** The prior mean of |γ|: Laplace for a mean, exponential for a variance. */
  scale: number;
}

/** Roughly the best γ for each summary on its own. */
export function guessAdjustments({ scores }: Standardised, { of, scale }: Adjustment): Float64Array {
  return scores.map((z) =>
    of === "mean"
      ? Math.sign(z) * Math.max(0, Math.abs(z) - 1 / scale)
      : Math.max(0, Math.cbrt(scale * z * z) - 1 / Math.cbrt(scale)),
  );
}

function adjusted(fit: Standardised, { of }: Adjustment, gammas: Float64Array): Standardised {
  if (of === "mean") return { ...fit, scores: fit.scores.map((z, j) => z - gammas[j]) };
  const correlation = fit.correlation.slice();
  gammas.forEach((gamma, j) => (correlation[j * (gammas.length + 1)] += gamma * gamma));
  return { ...fit, correlation };
}

/** With the log prior of γ, which cancels in a chain and lets points with different γ be compared. */
export function adjustedLogDensity(fit: Standardised, adjustment: Adjustment, gammas: Float64Array): number {
  const size = gammas.reduce((total, gamma) => total + Math.abs(gamma), 0);
  return plugInLogDensity(adjusted(fit, adjustment, gammas)) - size / adjustment.scale;
}

/** Only a bound on the work. The slice sampler is exact under any. */
const MOST_STEPS_OUT = 32;

/** Stepping out and shrinking, from Neal, "Slice sampling". */
function slice(logDensity: (x: number) => number, from: number, width: number, random: Random): number {
  const level = logDensity(from) - random.exponential();
  let low = from - width * random.uniform();
  let high = low + width;
  const down = random.integer(MOST_STEPS_OUT);
  for (let left = down; left > 0 && logDensity(low) > level; left--) low -= width;
  for (let left = MOST_STEPS_OUT - 1 - down; left > 0 && logDensity(high) > level; left--) high += width;
  for (let tries = 0; tries < 100; tries++) {
    const x = random.uniform(low, high);
    if (logDensity(x) > level) return x;
    if (x < from) low = x;
    else high = x;
  }
  return from;
}

/** One Gibbs sweep over γ. With the precision P and the pull u = P × residual kept up to date, a conditional costs O(1). */
export function sweepAdjustments(
  fit: Standardised,
  adjustment: Adjustment,
  current: Float64Array,
  random: Random,
): Float64Array {
  const { of, scale } = adjustment;
  const { scores, correlation } = adjusted(fit, adjustment, current);
  const factor = cholesky(correlation);
  if (!factor) return current;
  const inverse = invertFactored(factor);
  const precision = Array.from(scores, (_, j) => inverse.subarray(j * scores.length, (j + 1) * scores.length));
  const pulls = scores.map((_, j) => dot(precision[j], scores));
  const widths = guessAdjustments(fit, adjustment).map((guess) => 2 * scale + (of === "mean" ? 0 : 0.2 * guess));
  return current.map((was, j) => {
    const row = precision[j];
    const [own, pull] = [row[j], pulls[j]];
    const change = (gamma: number): number => (of === "mean" ? gamma - was : gamma * gamma - was * was);
    const logDensity = (gamma: number): number => {
      const by = change(gamma);
      if (of === "mean") return by * (pull - 0.5 * own * by) - Math.abs(gamma) / scale;
      return gamma < 0 ? -Infinity : 0.5 * ((by * pull * pull) / (1 + by * own) - Math.log1p(by * own)) - gamma / scale;
    };
    const gamma = slice(logDensity, was, widths[j], random);
    const by = change(gamma);
    // Only the summaries still to come need their rows updated.
    for (let i = j + 1; i < row.length; i++) {
      const share = (row[i] * by) / (of === "mean" ? 1 : 1 + by * own);
      pulls[i] -= of === "mean" ? share : share * pull;
      if (of === "variance") for (let k = i; k < row.length; k++) precision[i][k] -= share * row[k];
    }
    return gamma;
  });
}

/** A summary is unmatched if the posterior median of |γ| is beyond 95% of its prior. */
export function reportAdjustments(
  gammas: Rows,
  names: readonly string[],
  { scale }: Adjustment,
): { adjustments: object[]; warnings: Warning[] } {
  const adjustments = columnsOf(gammas).map((column, j) => ({
    summary: names[j],
    median: median(column),
    low: quantile(column, 0.025),
    high: quantile(column, 0.975),
    unmatched: median(column.map(Math.abs)) > scale * Math.log(20),
  }));
  const unmatched = adjustments.filter((entry) => entry.unmatched).map(({ summary }) => summary);
  const message = `The model cannot match the observed ${listed(unmatched)}. The posterior discounts such summaries and rests on the others; see details.adjustments.`;
  return {
    adjustments,
    warnings: unmatched.length > 0 ? [{ code: "summaries-unmatched", severity: "caution", message }] : [],
  };
}
