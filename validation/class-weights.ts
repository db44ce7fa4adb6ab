// Section 4.2 of Rogers-Smith, Pesonen and Kaski: one observation of a five-dimensional Gaussian with unit covariance.
import { logClassProbabilities } from "../src/methods/ratio/class-probabilities.js";
import { featuresOf } from "../src/methods/ratio/features.js";
import { fitLogRatio } from "../src/methods/ratio/ratio-estimator.js";
import { type Rows, joinRows, makeRows, mapRows } from "../src/stats/numerics/rows.js";
import { logSumExp } from "../src/stats/numerics/special.js";
import type { Random } from "../src/stats/random/random.js";
import { keyFromSeed } from "../src/stats/random/streams.js";
import { sum } from "../src/stats/samples/describe.js";

const SIMULATIONS = 100;

/** KL(exact ‖ estimated), for weights given by their logs up to a constant. */
function divergence(exact: ArrayLike<number>, estimated: ArrayLike<number>): number {
  const [a, b] = [logSumExp(exact), logSumExp(estimated)];
  return sum(Array.from(exact, (value, i) => Math.exp(value - a) * (value - a - estimated[i] + b)));
}

/** How far each method's weights are from the exact ones, for particles from the prior or from a PMC proposal at the posterior. */
export async function weightDivergences(
  particles: number,
  from: "prior" | "posterior",
  random: Random,
): Promise<{ classes: number; ratios: number }> {
  const fromPrior = (): Float64Array => random.sample("uniform", 5, -10, 10);
  const observed = fromPrior();
  const simulate = (count: number, mean: () => Float64Array): Rows =>
    mapRows(makeRows(count, 0), 5, () => mean().map((mu) => random.normal(mu)));
  const means = Array.from({ length: particles }, () =>
    from === "prior" ? fromPrior() : observed.map((y) => random.normal(y, Math.sqrt(3))),
  );
  const samples = means.map((mean) => simulate(SIMULATIONS, () => mean));
  const exact = means.map((mean) => -0.5 * sum(mean.map((mu, j) => (mu - observed[j]) ** 2)));

  const labels = Float64Array.from({ length: particles * SIMULATIONS }, (_, i) => Math.floor(i / SIMULATIONS));
  const classes = { summaries: joinRows(samples), labels, count: particles, observed };
  const basis = { columns: [0, 1, 2, 3, 4], observed, products: true };
  const marginal = featuresOf(basis, simulate(SIMULATIONS, fromPrior));
  const fit = { folds: 10, penalties: 100, smallestRatio: 1e-4, risk: "deviance" } as const;
  return {
    classes: divergence(exact, await logClassProbabilities(classes, { products: true }, keyFromSeed(0))),
    ratios: divergence(
      exact,
      samples.map((sample) => fitLogRatio(featuresOf(basis, sample), marginal, fit)[0]),
    ),
  };
}
