import { logGamma } from "../src/stats/numerics/special.js";
import { Random } from "../src/stats/random/random.js";
import { keyFromSeed } from "../src/stats/random/streams.js";
import { mean, sum } from "../src/stats/samples/describe.js";
import { gridMoments } from "./grid.js";

interface Moment {
  mean: number;
  sd: number;
}

/** Rows for the biased-mean model with true mean 0, as in Figure 3 of Frazier and Nott. A share of each suspect column is near -0.25. */
export function contaminatedRows(columns: number, contamination: number, seed: string): number[][] {
  const random = new Random(keyFromSeed(seed));
  const suspect = (): number =>
    random.uniform() < contamination ? random.normal(-0.25, 0.1) : random.normal(0, Math.SQRT1_2);
  return Array.from({ length: 1100 }, (_, i) => [
    ...Array.from({ length: columns }, () => (i < 100 ? random.normal() : suspect())),
    Number(i >= 100),
  ]);
}

/** The posteriors of mu and sigma for one column, under the default priors. Given mu, sigma² is inverse gamma. */
export function biasedMeanPosteriors(reliable: number[], suspect: number[]): Record<"cut" | "full", [Moment, Moment]> {
  const n = suspect.length;
  const squares = (mu: number): number => sum(suspect.map((y) => (y - mu) ** 2));
  const centre = sum(reliable) / (reliable.length + 1);
  const posterior = (feedback: number): [Moment, Moment] => {
    const logDensity = (mu: number): number =>
      -0.5 * (reliable.length + 1) * (mu - centre) ** 2 - 0.5 * feedback * n * Math.log(squares(mu));
    const axis = { low: -5, high: 5, points: 2000 };
    const mus = Array.from(
      { length: axis.points },
      (_, i) => axis.low + ((i + 0.5) * (axis.high - axis.low)) / axis.points,
    );
    const expected = (value: (mu: number) => number): number =>
      mean(mus.map((mu) => Math.exp(logDensity(mu)) * value(mu))) / mean(mus.map((mu) => Math.exp(logDensity(mu))));
    const sigma = expected((mu) => Math.sqrt(squares(mu) / 2)) * Math.exp(logGamma((n - 1) / 2) - logGamma(n / 2));
    return [
      gridMoments([axis], ([mu]) => logDensity(mu))[0],
      { mean: sigma, sd: Math.sqrt(expected(squares) / (n - 2) - sigma ** 2) },
    ];
  };
  return { cut: posterior(0), full: posterior(1) };
}
