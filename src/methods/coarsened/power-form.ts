// The coarsened posterior under relative entropy, by its power approximation (Miller and Dunson, equation 2.2).
import type { Outcome } from "../../method-runtime/outcome.js";
import { modelOf } from "../../method-runtime/problem.js";
import type { Scope } from "../../method-runtime/scope.js";
import { type ExactSettings, sampleExact } from "../../samplers/exact-posterior.js";
import { columnOf } from "../../stats/numerics/rows.js";
import { maximum, mean } from "../../stats/samples/describe.js";
import type { AlphaSettings } from "./alpha.js";
import { coarsen } from "./coarsen.js";

/** A point of the curve needs only two means, which this gives to 6% of their sds. */
const BRIEF_ESS = 300;

/**
 * Each parameter that the data inform puts the powered log-likelihood a half below its peak, on average (Spiegelhalter,
 * Best, Carlin and van der Linde, "Bayesian measures of model complexity and fit").
 */
function effectiveParameters(logLikelihoods: Float64Array, power: number, dimension: number): number {
  return Math.min(dimension, 2 * power * (maximum(logLikelihoods) - mean(logLikelihoods)));
}

export function runPowerForm(
  scope: Scope,
  settings: ExactSettings & AlphaSettings & { complexity?: string | undefined },
): Promise<Outcome> {
  const { complexity } = settings;
  const { names, dimension } = scope.prior;
  const briefly = { ...settings, chains: 2, iterations: undefined, targetEss: Math.min(settings.targetEss, BRIEF_ESS) };
  return coarsen(scope, settings, {
    observations: modelOf(scope.problem).rows,
    complexity: complexity ?? "effective parameters",
    async fit(inner, power, brief) {
      const { logLikelihoods, ...outcome } = await sampleExact(inner, brief ? briefly : settings, { power });
      const finite = logLikelihoods.filter(Number.isFinite);
      const size =
        complexity === undefined
          ? effectiveParameters(finite, power, dimension)
          : mean(columnOf(outcome.draws.rows, names.indexOf(complexity)));
      return { outcome, point: { fit: mean(finite), complexity: size } };
    },
  });
}
