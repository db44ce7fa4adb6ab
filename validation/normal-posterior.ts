import { mean, sd } from "../src/stats/samples/describe.js";
import { gridMoments } from "./grid.js";

/** The exact posterior of the `normal` model under its default priors: mu ~ N(0, 10²) and sigma half-normal with sd 5. */
export function normalPosterior(data: readonly number[]): { mean: number; sd: number }[] {
  const [n, centre, spread] = [data.length, mean(data), sd(data)];
  const reach = 8 / Math.sqrt(n);
  const axes = [
    { low: centre - reach * spread, high: centre + reach * spread, points: 120 },
    { low: spread * Math.exp(-0.7 * reach), high: spread * Math.exp(0.8 * reach), points: 120 },
  ];
  const logLikelihood = normalLogLikelihood(data);
  return gridMoments(axes, ([mu, sigma]) => logLikelihood(mu, sigma) - mu ** 2 / 200 - sigma ** 2 / 50);
}

export function normalLogLikelihood(data: readonly number[]): (mu: number, sigma: number) => number {
  const [n, centre, spread] = [data.length, mean(data), sd(data)];
  return (mu, sigma) => -n * Math.log(sigma) - ((n - 1) * spread ** 2 + n * (centre - mu) ** 2) / (2 * sigma ** 2);
}
