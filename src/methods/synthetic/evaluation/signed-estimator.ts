import { type Part, definePart, openPart } from "../../../method-runtime/task.js";
import type { Estimator, Likelihood } from "../../../samplers/likelihood.js";
import { withoutFailures } from "../../../samplers/predictive.js";
import { invertLower } from "../../../stats/linear/linalg.js";
import { cholesky, sampleMoments } from "../../../stats/numerics/numeric.js";
import { type Rows, sliceRows } from "../../../stats/numerics/rows.js";
import { clamp } from "../../../stats/numerics/special.js";
import { mean, sd } from "../../../stats/samples/describe.js";
import type { Evaluator } from "./evaluator.js";
import { type Truncation, estimateNormalDensity } from "./hermite.js";

interface Settings extends Truncation {
  evaluator: Part<Evaluator>;
  width: number;
  /** The Cholesky factor of the expected evaluation's covariance, or null to estimate it at each θ. */
  factor: Float64Array | null;
  /** Simulations for the origin of the series, and again for each coordinate. */
  count: number;
}

/** Coordinate j of each row after whitening. */
export function whitened({ values, count, width }: Rows, whitener: Rows, j: number): Float64Array {
  const out = new Float64Array(count);
  for (let i = 0; i < count; i++)
    for (let k = 0; k <= j; k++) out[i] += whitener.values[j * width + k] * values[i * width + k];
  return out;
}

/** Bounded, since a group of whole numbers can have no spread. */
function logSpread(values: Float64Array): number {
  return clamp(Math.log(sd(values)), -4, 4) || 0;
}

/** A covariance of d evaluations takes about d(d + 3) / 2 more simulations, which may add half to a step's cost. */
function firstGroupSize({ width, factor, count }: Settings): number {
  return factor ? count : count + Math.min((width * (width + 3)) / 2 + 10, Math.ceil(((width + 1) * count) / 2));
}

function localWhitener(sample: Rows): Rows | null {
  const factor = sample.count >= sample.width + 2 && cholesky(sampleMoments(sample).covariance);
  return factor ? invertLower(factor) : null;
}

/**
 * After whitening, the Gaussian density of the expected evaluation is a product over coordinates. Each has simulations
 * of its own, so given the first group, which sets the origin and any local covariance, the factors are independent,
 * and their product is unbiased too. The extras are the sign and, for each coordinate, two estimates of its log sd,
 * which are independent if the covariance is fixed.
 */
const signedLikelihood: (settings: Settings) => Part<Likelihood> = definePart(
  "expected-evaluation",
  async (settings, context) => {
    const { width, count } = settings;
    const evaluate = await openPart(settings.evaluator, context);
    const fixed = settings.factor && invertLower(settings.factor);
    const lead = firstGroupSize(settings);
    return {
      async estimate(theta, evaluation) {
        const all = await evaluate(evaluation.simulations(theta, lead + width * count), evaluation.random);
        const group = (from: number, size: number): Rows => withoutFailures(sliceRows(all, from, from + size));
        const first = group(0, lead);
        const whitener = fixed ?? localWhitener(first);
        const spreads = new Float64Array(2 * width);
        if (!whitener || first.count === 0) return { logLikelihood: -Infinity, extras: [1, ...spreads] };
        let [logLikelihood, sign] = [Math.log(first.count / lead), 1];
        for (let j = 0; j < width; j++) {
          const [shared, own] = [whitened(first, whitener, j), whitened(group(lead + j * count, count), whitener, j)];
          const factor = estimateNormalDensity(mean(shared), own, settings, evaluation.random);
          spreads.set([logSpread(shared), logSpread(own)], 2 * j);
          logLikelihood += factor.logSize + Math.log(whitener.values[j * width + j]);
          sign *= factor.sign;
        }
        return { logLikelihood, extras: [sign, ...spreads] };
      },
    };
  },
);

export function signedEstimator(settings: Settings): Estimator {
  const { width, count } = settings;
  const extras = ["sign", ...Array.from({ length: 2 * width }, (_, j) => `logSd[${j + 1}]`)];
  return { part: signedLikelihood(settings), simulationsEach: firstGroupSize(settings) + width * count, extras };
}
