import type { Scope } from "../../method-runtime/scope.js";
import { type Part, definePart } from "../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../samplers/likelihood.js";
import type { Location } from "../../samplers/locate.js";
import { type UsableSummaries, usablePart } from "../../samplers/usable-summaries.js";
import { fittedGaussianLogDensity } from "../../stats/densities/gaussian.js";
import { locateSynthetic } from "./search.js";

interface Settings {
  observed: Float64Array;
  columns: number[];
  count: number;
}

/**
 * The density of the observed summaries under the Gaussian fitted to simulated ones, times the share of simulations
 * that succeeded. Without that factor, a θ at which the model mostly fails would look as good as any.
 */
const gaussianLikelihood: (settings: Settings) => Part<Likelihood> = definePart(
  "synthetic-gaussian",
  ({ observed, columns, count }, context) => ({
    async estimate(theta, evaluation) {
      const request = { ...evaluation.simulations(theta, count), reuse: true };
      const sample = usablePart(await context.simulateSummaries(request), columns);
      if (sample.count < columns.length + 2) return { logLikelihood: -Infinity };
      return { logLikelihood: fittedGaussianLogDensity(sample, observed) + Math.log(sample.count / count) };
    },
  }),
);

export function gaussianEstimator({ values, columns }: UsableSummaries, count: number): Estimator {
  return { part: gaussianLikelihood({ observed: values, columns, count }), simulationsEach: count, extras: [] };
}

/** The simulations at each point of `locateByGaussian`. */
export function searchSize(summaries: number): number {
  return 3 * summaries + 12;
}

/** A start for methods whose own estimate is zero or flat away from the data, where a Gaussian still points the way. */
export function locateByGaussian(scope: Scope, summaries: UsableSummaries, simulations: number): Promise<Location> {
  return locateSynthetic(scope, {
    summaries,
    estimator: gaussianEstimator(summaries, searchSize(summaries.columns.length)),
    simulations,
    cure: "The simulated summaries had a singular covariance, or the simulations failed. Narrow the priors, or leave out summaries that are constant near the data.",
  });
}
