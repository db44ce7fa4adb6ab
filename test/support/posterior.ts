import { expect } from "vitest";

export { CONJUGATE_JOB, CONJUGATE_POSTERIOR } from "../../validation/conjugate.js";

/** An allowance above this is seldom needed for the mean and the sd alike. */
const MOST_SHARED_BIAS = 0.15;

/**
 * Mean and sd within four Monte Carlo standard errors, plus the method's stated biases: `meanBias` in exact sds, and a
 * factor of 1 + `sdBias` either way, which no sd near zero can meet. A small `bias` stands for both. `minEss` keeps the
 * Monte Carlo allowance small enough for the check to fail. The sd of a heavy tail is noisier: give `exact.kurtosis`.
 */
export function expectPosterior(parameter, exact, { bias = 0, meanBias = bias, sdBias = bias, minEss = 200 } = {}) {
  const { name, mean, sd, ess } = parameter;
  expect(bias, "bias, which if large is given as meanBias and sdBias").toBeLessThanOrEqual(MOST_SHARED_BIAS);
  expect(ess, `effective draws of ${name}`).toBeGreaterThanOrEqual(minEss);
  expect(Math.abs(mean - exact.mean) / exact.sd, `mean of ${name}, ${mean} for ${exact.mean}`).toBeLessThan(
    4 / Math.sqrt(ess) + meanBias,
  );
  const noise = 4 * Math.sqrt(((exact.kurtosis ?? 3) - 1) / (4 * ess));
  expect(sd / exact.sd, `sd of ${name}, ${sd} for ${exact.sd}`).toBeLessThan(1 + sdBias + noise);
  expect(sd / exact.sd, `sd of ${name}, ${sd} for ${exact.sd}`).toBeGreaterThan(1 / (1 + sdBias) - noise);
}
