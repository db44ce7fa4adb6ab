import { mean, variance } from "../../stats/samples/describe.js";

/** What the imputations gave for one parameter: an entry for each. */
export interface Estimates {
  means: Float64Array;
  /** About the mean, with divisor n. */
  variances: Float64Array;
  /** The effective draws behind each. */
  sizes: Float64Array;
}

export interface Combined {
  mean: number;
  sd: number;
  withinVariance: number;
  betweenVariance: number;
  degreesOfFreedom: number;
  missingInformation: number;
}

/**
 * Rubin's combining rules. Each mean comes from a finite sample, whose noise would pass for variance between
 * imputations, so it is moved to the variance within them.
 */
export function combine({ means, variances, sizes }: Estimates): Combined {
  const count = means.length;
  const noise = mean(variances.map((value, i) => value / Math.max(1, sizes[i] - 1)));
  const withinVariance = mean(variances) + noise;
  const betweenVariance = Math.max(0, variance(means) - noise);
  const total = withinVariance + (1 + 1 / count) * betweenVariance;
  const share = total > 0 ? 1 - withinVariance / total : 0;
  const degreesOfFreedom = Math.min((count - 1) / share ** 2, 1e9);
  return {
    mean: mean(means),
    sd: Math.sqrt(total),
    withinVariance,
    betweenVariance,
    degreesOfFreedom,
    missingInformation: share + (2 * (1 - share)) / (degreesOfFreedom + 3),
  };
}
