// Coarsened posteriors that are known independently of the samplers.
import { sorted } from "../src/stats/numerics/numeric.js";
import { logGamma, logSumExp } from "../src/stats/numerics/special.js";
import { Random } from "../src/stats/random/random.js";
import { keyFromSeed } from "../src/stats/random/streams.js";
import { gridMoments } from "./grid.js";

/** `CONJUGATE_JOB` under a power: precision 4 from the prior and 8ζ from the data, whose sum is 11. */
export function conjugatePowerPosterior(alpha: number): { mean: number; sd: number } {
  const power = alpha / (alpha + 8);
  return { mean: (11 * power) / (4 + 8 * power), sd: Math.sqrt(1 / (4 + 8 * power)) };
}

export function bernoulliTest(ones: number, trials: number): { model: string; data: number[]; prior: object } {
  return {
    model: "bernoulli",
    data: Array.from({ length: trials }, (_, i) => Number(i < ones)),
    prior: { free: { dist: "discrete-uniform", low: 0, high: 1 } },
  };
}

/** Equation 3.2 of Miller and Dunson: the probability that the chance is a half. */
export function nullProbability(ones: number, trials: number, alpha: number): number {
  const power = alpha === Infinity ? 1 : alpha / (alpha + trials);
  const logBeta = logGamma(1 + power * ones) + logGamma(1 + power * (trials - ones)) - logGamma(2 + power * trials);
  return 1 / (1 + Math.exp(power * trials * Math.LN2 + logBeta));
}

/** Of μ ~ N(0, 10²) for normal data of sd 1, on a grid, averaging a kernel of the Wasserstein distance over fixed noise. */
export function wassersteinPosterior(
  data: number[],
  logKernel: (distance: number) => number,
  samples: number,
): { mean: number; sd: number } {
  const random = new Random(keyFromSeed("wasserstein noise"));
  const observed = sorted(data);
  const gaps = Array.from({ length: samples }, () =>
    sorted(random.sample("normal", data.length, 0)).map((z, i) => observed[i] - z),
  );
  return gridMoments([{ low: -20, high: 20, points: 500 }], ([mu]) => {
    const distances = gaps.map((gap) => gap.reduce((total, value) => total + Math.abs(value - mu), 0) / gap.length);
    return logSumExp(distances.map(logKernel)) - (mu * mu) / 200;
  })[0];
}
