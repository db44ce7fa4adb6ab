import { type Part, definePart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { usablePart } from "../../samplers/usable-summaries.js";
import { logEmpiricalRatio } from "../../stats/densities/empirical-likelihood.js";
import { gaussianEntropy, neighbourEntropy } from "../../stats/densities/entropy.js";
import { sliceRows } from "../../stats/numerics/rows.js";

export interface AbcelSettings {
  observed: Float64Array;
  columns: number[];
  count: number;
  /** Null for the Gaussian entropy. */
  neighbours: number | null;
  /** Multiplies the entropy. */
  sign: 1 | -1;
}

/** The neighbours' cost is quadratic in the rows, and this many already make the entropy's noise negligible. */
const ENTROPY_ROWS = 100;

/** The mean log weight that centres the simulated summaries on the observed ones, with the entropy term (equation 7). */
const abcelLikelihood: (settings: AbcelSettings) => Part<Likelihood> = definePart(
  "abcel",
  ({ observed, columns, count, neighbours, sign }, context) => {
    const width = columns.length;
    const rows = neighbours === null ? count : Math.max(ENTROPY_ROWS, 4 * neighbours);
    const entropyOf = neighbours === null ? gaussianEntropy : neighbourEntropy(neighbours, width, rows);
    return {
      async estimate(theta, evaluation) {
        const request = { ...evaluation.simulations(theta, count), reuse: true };
        const sample = usablePart(await context.simulateSummaries(request), columns);
        if (sample.count <= Math.max(width + 1, neighbours ?? 0)) return { logLikelihood: -Infinity };
        const gaps = new Float64Array(sample.values.length);
        for (let at = 0; at < gaps.length; at++) gaps[at] = sample.values[at] - observed[at % width];
        const meanLogWeight = logEmpiricalRatio({ ...sample, values: gaps }) / sample.count;
        if (meanLogWeight === -Infinity) return { logLikelihood: -Infinity };
        const entropy = entropyOf(sliceRows(sample, 0, Math.min(rows, sample.count)));
        return { logLikelihood: meanLogWeight + sign * entropy + Math.log(sample.count / count) };
      },
    };
  },
);

export function abcelEstimator(settings: AbcelSettings): Estimator {
  return { part: abcelLikelihood(settings), simulationsEach: settings.count, extras: [] };
}

/**
 * With m simulations of d Gaussian summaries, the estimate falls roughly as a cone of radius R, in sds, whose variance
 * along an axis is R² × this. R² ≈ 1.4 log(m / d) + 0.7 is a fit to simulations, which the tests check.
 */
function coneVariance(summaries: number): number {
  return (summaries + 1) / ((summaries + 2) * (summaries + 3));
}

/** The sd of the estimated likelihood as a share of the true one's, for Gaussian summaries. */
export function relativeSpread(simulations: number, summaries: number): number {
  return Math.sqrt(coneVariance(summaries) * (1.4 * Math.log(simulations / summaries) + 0.7));
}

/** The simulations at which that share is one. */
export function calibratedSimulations(summaries: number): number {
  return Math.round(summaries * Math.exp((1 / coneVariance(summaries) - 0.7) / 1.4));
}
