import { type Draws, weightsOf } from "../../../data/draws.js";
import type { Warning } from "../../../platform/errors.js";
import { formatShare } from "../../../platform/phrases.js";
import { sum } from "../../../stats/samples/describe.js";

/** At or below this mean sign, the signed sums are mostly noise. */
const LEAST_MEAN_SIGN = 0.05;

/** Draws from the absolute value of an estimate, reweighted by its signs (the paper's equation 30). */
export function applySigns(draws: Draws, signs: Float64Array): { draws: Draws; meanSign: number; warnings: Warning[] } {
  const signed = weightsOf(draws).map((weight, i) => weight * signs[i]);
  if (!signed.some((weight) => weight < 0)) return { draws, meanSign: 1, warnings: [] };
  const meanSign = sum(signed);
  const share = `${formatShare((1 - meanSign) / 2)} of the draws have a negative sign`;
  if (meanSign <= LEAST_MEAN_SIGN) {
    const message = `${share}, so the signs cancel and were left out. These draws are not the posterior. Raise simulationsPerEvaluation, or use bsl.`;
    return { draws, meanSign, warnings: [{ code: "signs-cancel", message }] };
  }
  const message = `${share}, which makes every summary noisy. Raise simulationsPerEvaluation.`;
  return {
    draws: {
      ...draws,
      weights: signed.map((weight) => weight / meanSign),
      ...(draws.ess && { ess: draws.ess.map((ess) => ess * meanSign ** 2) }),
    },
    meanSign,
    warnings: meanSign < 0.6 ? [{ code: "negative-signs", message }] : [],
  };
}
