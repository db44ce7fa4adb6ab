import { logGamma } from "../src/stats/numerics/special.js";
import { mean, sum } from "../src/stats/samples/describe.js";
import { gridMoments } from "./grid.js";

interface Moment {
  mean: number;
  sd: number;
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
