// The synthetic likelihoods. Each standardises the observed summaries by simulated ones, may shrink the correlation, and
// takes a density. A failed simulation scales the estimate by the share that succeeded.
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Estimate, Estimator, Likelihood } from "../../samplers/likelihood.js";
import { type UsableSummaries, usablePart } from "../../samplers/usable-summaries.js";
import { type Scatter, type Shrinkage, shrink } from "../../stats/linear/shrinkage.js";
import {
  type Standardised,
  plugInLogDensity,
  standardiseByMoments,
  standardiseByRanks,
  unbiasedLogDensity,
} from "../../stats/linear/standardised.js";
import type { Rows } from "../../stats/numerics/rows.js";
import { gaussianEstimator } from "../../techniques/gaussian/gaussian-estimator.js";
import { type Adjustment, adjustedLogDensity, guessAdjustments, sweepAdjustments } from "./adjustments.js";

export interface Form {
  density: "gaussian" | "unbiased" | "semiparametric";
  adjustment: Adjustment | null;
  shrinkage: Shrinkage | null;
}

interface Settings extends Form {
  observed: Float64Array;
  columns: number[];
  count: number;
  /** If there are any, the extras are the log-likelihoods of the same simulations under each of these penalties. */
  penalties: readonly number[];
}

export function standardise(
  { density }: Pick<Form, "density">,
  sample: Rows,
  observed: Float64Array,
): Standardised & Scatter {
  return density === "semiparametric" ? standardiseByRanks(sample, observed) : standardiseByMoments(sample, observed);
}

function adjustedEstimate(fit: Standardised, adjustment: Adjustment, gammas: Float64Array): Estimate {
  const logLikelihood = adjustedLogDensity(fit, adjustment, gammas);
  return logLikelihood > -Infinity ? { logLikelihood, extras: gammas, memory: fit } : { logLikelihood: -Infinity };
}

const syntheticLikelihood: (settings: Settings) => Part<Likelihood> = definePart("synthetic", (settings, context) => {
  const { density, adjustment, shrinkage, observed, columns, count, penalties } = settings;
  const fewest = shrinkage?.penalty ? 3 : columns.length + (density === "unbiased" ? 4 : 2);

  const densityOf = (raw: Standardised & Scatter, n: number, by: Shrinkage | null, current?: Estimate): Estimate => {
    const logJacobian = raw.logJacobian + Math.log(n / count);
    const fit = { scores: raw.scores, correlation: shrink(raw, by), logJacobian };
    if (!adjustment)
      return { logLikelihood: density === "unbiased" ? unbiasedLogDensity(fit, n) : plugInLogDensity(fit) };
    const gammas = (current?.extras as Float64Array | undefined) ?? guessAdjustments(fit, adjustment);
    return adjustedEstimate(fit, adjustment, gammas);
  };

  const likelihood: Likelihood = {
    async estimate(theta, evaluation) {
      const request = { ...evaluation.simulations(theta, count), reuse: true };
      const sample = usablePart(await context.simulateSummaries(request), columns);
      if (sample.count < fewest) return { logLikelihood: -Infinity, ...pathOf(() => -Infinity) };
      const fit = standardise(settings, sample, observed);
      return {
        ...densityOf(fit, sample.count, shrinkage, evaluation.chain?.current),
        ...pathOf((penalty) => densityOf(fit, sample.count, shrinkage && { ...shrinkage, penalty }).logLikelihood),
      };
    },
  };
  const pathOf = (at: (penalty: number) => number): { extras?: number[] } =>
    penalties.length > 0 ? { extras: penalties.map(at) } : {};

  if (adjustment) {
    likelihood.refresh = (_theta, current, { random }) => {
      const fit = current.memory as Standardised | undefined;
      if (!fit) return current;
      return adjustedEstimate(
        fit,
        adjustment,
        sweepAdjustments(fit, adjustment, current.extras as Float64Array, random),
      );
    };
  }
  return likelihood;
});

export function syntheticEstimator(
  summaries: UsableSummaries,
  form: Form,
  count: number,
  penalties: readonly number[] = [],
): Estimator {
  if (form.density === "gaussian" && !form.adjustment && !form.shrinkage) return gaussianEstimator(summaries, count);
  return {
    part: syntheticLikelihood({ ...form, observed: summaries.values, columns: summaries.columns, count, penalties }),
    simulationsEach: count,
    extras: penalties.length > 0 ? penalties.map(String) : form.adjustment ? summaries.names : [],
  };
}
