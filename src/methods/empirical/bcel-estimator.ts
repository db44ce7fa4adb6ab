import { type Part, definePart, openPart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import { logEmpiricalRatio } from "../../stats/densities/empirical-likelihood.js";
import { dot, solveLower } from "../../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../stats/numerics/numeric.js";
import { type Rows, columnsOf } from "../../stats/numerics/rows.js";
import { mean } from "../../stats/samples/describe.js";
import type { Equations } from "./equations.js";

/** The ridge keeps an equation that repeats another from making the covariance singular. */
export function ridgeFactor(covariance: Float64Array, width: number): Float64Array | null {
  return cholesky(covariance.map((value, at) => (at % (width + 1) ? value : value * (1 + 1e-9) || 1e-300)));
}

/** -n h̄ᵀ S⁻¹ h̄ / 2, which agrees with the empirical likelihood near its peak and stays finite outside the convex hull. */
function logEuclideanRatio(rows: Rows): number {
  const { mean: centre, covariance } = sampleMoments(rows);
  const factor = ridgeFactor(covariance, rows.width);
  if (!factor) return -Infinity;
  const white = solveLower(factor, centre);
  return -0.5 * rows.count * dot(white, white);
}

/** The lag-1 autocorrelation that is largest in size among the equations. */
function serialCorrelation(rows: Rows): number {
  const correlations = columnsOf(rows).map((column) => {
    const centre = mean(column);
    const gaps = column.map((value) => value - centre);
    return dot(gaps.subarray(1), gaps) / dot(gaps, gaps) || 0;
  });
  return correlations.reduce((largest, value) => (Math.abs(value) > Math.abs(largest) ? value : largest));
}

/**
 * For n Gaussian rows of q equations with unknown covariance, the mean's posterior is a t whose variance is
 * n / (n - q - 2) times the empirical likelihood's. Raising that to this power makes up the difference, in the manner
 * of a Bartlett correction. Adding a pseudo-row instead would bound the ratio, and so let a wide prior through.
 */
export function studentPower(rows: number, equations: number): number {
  return Math.max(rows - equations - 2, 1) / rows;
}

const STATISTICS = { empirical: logEmpiricalRatio, euclidean: logEuclideanRatio };

interface Settings {
  equations: Part<Equations>;
  statistic: keyof typeof STATISTICS;
  /** Multiplies the log ratio. */
  power: number;
  /** Whether to give the serial correlation as an extra. */
  diagnose: boolean;
}

const equationLikelihood: (settings: Settings) => Part<Likelihood> = definePart("bcel", async (settings, context) => {
  const equations = await openPart(settings.equations, context);
  return {
    async estimate(theta, evaluation) {
      const at = await equations.at(theta, evaluation);
      if (!at) return { logLikelihood: -Infinity };
      const logLikelihood = settings.power * STATISTICS[settings.statistic](at.rows) + at.logShare;
      return settings.diagnose ? { logLikelihood, extras: [serialCorrelation(at.rows)] } : { logLikelihood };
    },
  };
});

export function equationEstimator(settings: Settings, simulationsEach: number): Estimator {
  return {
    part: equationLikelihood(settings),
    simulationsEach,
    extras: settings.diagnose ? ["serialCorrelation"] : [],
  };
}
