// The ABC estimate of the likelihood: the mean kernel weight of a step's simulations (Sisson and Fan, equation 1.3.3).
import { type Part, definePart, openPart } from "../../method-runtime/task.js";
import type { Estimate, Estimator, Likelihood } from "../../samplers/likelihood.js";
import { isAccepted } from "../../samplers/metropolis-steps.js";
import { logSumExp } from "../../stats/numerics/special.js";
import type { Random } from "../../stats/random/random.js";
import { cumulative, drawIndex, weightsFromLogs } from "../../stats/samples/weighted.js";
import type { Measured } from "../../techniques/distances/distance.js";
import type { Gauge } from "./survey.js";
import { type Tolerance, logKernel } from "./tolerance.js";

export interface KernelSettings {
  gauge: Gauge;
  tolerance: Tolerance;
  replicates: number;
  /** The mean of an exponential pseudo-prior, under which the tolerance moves with the chain. Null holds it fixed. */
  toleranceMean: number | null;
}

/** Where each of a step's extras stands. */
export const EXTRAS = { distance: 0, epsilon: 1, summaries: 2 } as const;

export const ZERO: Estimate = { logLikelihood: -Infinity };

export function extraNames({ observed, recorded }: Gauge): string[] {
  return ["distance", "epsilon", ...observed.names.slice(0, recorded)];
}

export function epsilonOf({ extras }: Estimate): number | undefined {
  return extras?.[EXTRAS.epsilon];
}

export function extrasOf(
  { distances, summaries }: Measured,
  index: number,
  recorded: number,
  epsilon: number,
): number[] {
  const extras = [distances[index], epsilon];
  for (let j = 0; j < recorded; j++) extras.push(summaries.values[index * summaries.width + j]);
  return extras;
}

function logTotal(distances: Float64Array, tolerance: Tolerance): number {
  if (distances.length === 1) return logKernel(tolerance, distances[0]);
  return logSumExp(distances.map((distance) => logKernel(tolerance, distance)));
}

/** One replicate is recorded, drawn in proportion to its weight, which makes it a draw from the joint ABC posterior. */
export function weigh(
  { gauge, tolerance: { kernel }, replicates, toleranceMean }: KernelSettings,
  measured: Measured,
  epsilon: number,
  random: Random,
): Estimate {
  const tolerance = { kernel, epsilon };
  const { distances } = measured;
  const total = logTotal(distances, tolerance);
  if (!(total > -Infinity)) return ZERO;
  const index =
    distances.length === 1
      ? 0
      : drawIndex(cumulative(weightsFromLogs(distances.map((value) => logKernel(tolerance, value)))), random.uniform());
  const estimate = {
    logLikelihood: total - Math.log(replicates),
    extras: extrasOf(measured, index, gauge.recorded, epsilon),
  };
  return toleranceMean === null ? estimate : { ...estimate, memory: measured };
}

/** Updates the tolerance given the simulations: a draw from its pseudo-prior, then a random walk on its logarithm. */
function moveTolerance(settings: KernelSettings, mean: number, current: Estimate, random: Random): Estimate {
  const measured = current.memory as Measured | undefined;
  if (!measured) return current;
  const logTotalAt = (epsilon: number): number =>
    logTotal(measured.distances, { kernel: settings.tolerance.kernel, epsilon });
  let epsilon = epsilonOf(current) ?? mean;
  const fresh = mean * random.exponential();
  if (isAccepted(logTotalAt(fresh) - logTotalAt(epsilon), random)) epsilon = fresh;
  const step = 0.7 * random.normal();
  const walked = epsilon * Math.exp(step);
  if (isAccepted(logTotalAt(walked) - logTotalAt(epsilon) + step - (walked - epsilon) / mean, random)) epsilon = walked;
  return weigh(settings, measured, epsilon, random);
}

const kernelLikelihood: (settings: KernelSettings) => Part<Likelihood> = definePart(
  "abc-kernel",
  async (settings, context) => {
    const { gauge, tolerance, replicates, toleranceMean } = settings;
    const distance = await openPart(gauge.part, context);
    const likelihood: Likelihood = {
      async estimate(theta, evaluation) {
        const { current = ZERO, needed = -Infinity } = evaluation.chain ?? {};
        // Early rejection: even a perfect match would not be accepted.
        if (needed >= 0) return ZERO;
        const measured = await distance.measure(evaluation.simulations(theta, replicates));
        return weigh(settings, measured, epsilonOf(current) ?? tolerance.epsilon, evaluation.random);
      },
    };
    if (toleranceMean === null) return likelihood;
    return {
      ...likelihood,
      refresh: (_theta, current, { random }) => moveTolerance(settings, toleranceMean, current, random),
    };
  },
);

export function kernelEstimator(settings: KernelSettings): Estimator {
  const { gauge, replicates } = settings;
  return {
    part: kernelLikelihood(settings),
    simulationsEach: replicates * gauge.simulationsEach,
    extras: extraNames(gauge),
  };
}
