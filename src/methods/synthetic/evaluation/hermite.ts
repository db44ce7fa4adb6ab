// An unbiased estimate of φ(t), the standard normal density at a mean t that can only be sampled (the paper's section 4).
import { LOG_2PI } from "../../../stats/numerics/special.js";
import type { Random } from "../../../stats/random/random.js";

/** The series always has its terms up to `sureTerms + 1`, and stops after each later one with chance `stopChance`. */
export interface Truncation {
  sureTerms: number;
  stopChance: number;
}

export interface Signed {
  logSize: number;
  sign: number;
}

/** For each n up to `order`, the mean product over all sets of n of the gaps: the least noisy unbiased estimate of (E gap)ⁿ. */
function meanProducts(values: ArrayLike<number>, origin: number, order: number): Float64Array {
  const means = new Float64Array(order + 1);
  means[0] = 1;
  for (let seen = 1; seen <= values.length; seen++) {
    const gap = values[seen - 1] - origin;
    for (let n = Math.min(seen, order); n > 0; n--) means[n] += (n / seen) * (gap * means[n - 1] - means[n]);
  }
  return means;
}

/**
 * φ(t) = φ(v) Σ (-1)ⁿ Heₙ(v) (t - v)ⁿ / n!, cut at a random term, with each term divided by its chance of being reached.
 * The `values` have mean t and are independent of the origin v. There can be no more terms than values.
 */
export function estimateNormalDensity(
  origin: number,
  values: ArrayLike<number>,
  { sureTerms, stopChance }: Truncation,
  random: Random,
): Signed {
  const extra = Math.floor(Math.log(random.uniform()) / Math.log1p(-stopChance));
  const powers = meanProducts(values, origin, Math.min(sureTerms + 1 + extra, values.length));
  let [before, coefficient, reached, series] = [0, 1, 1, 1];
  for (let n = 1; n < powers.length; n++) {
    [before, coefficient] = [coefficient, -(origin * coefficient + before) / n];
    if (n > sureTerms + 1) reached *= 1 - stopChance;
    series += (coefficient * powers[n]) / reached;
  }
  return { logSize: Math.log(Math.abs(series)) - 0.5 * (LOG_2PI + origin * origin), sign: series < 0 ? -1 : 1 };
}
