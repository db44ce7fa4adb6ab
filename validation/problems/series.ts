// Series: autoregressions, changing variance and latent states.
import * as law from "./laws.js";
import { type Problem, priors, unevenTimes, valueByValue } from "./problem.js";

const { uniform, logUniform, normal, halfNormal, gamma, whole } = priors;

export const SERIES: Problem[] = [
  {
    name: "autoregression",
    priors: { mu: normal(0, 3), phi: uniform(-0.99, 0.99), sigma: logUniform(0.1, 5) },
    truth: [1, 0.7, 0.6],
    rows: 200,
    ...valueByValue(
      ([mu, phi, sigma]) =>
        (i, y) =>
          i === 0 ? law.normal(mu, sigma / Math.sqrt(1 - phi * phi)) : law.normal(mu + phi * (y[i - 1] - mu), sigma),
    ),
  },
  {
    name: "arma",
    priors: { mu: normal(0, 2), phi: uniform(-0.98, 0.98), psi: uniform(-0.95, 0.95), sigma: halfNormal(2) },
    truth: [0.1, 0.8, -0.35, 0.5],
    rows: 300,
    ...valueByValue(([mu, phi, psi, sigma]) => {
      let expected = mu;
      return (i, y) => {
        if (i > 0) expected = mu + phi * y[i - 1] + psi * (y[i - 1] - expected);
        return law.normal(expected, sigma);
      };
    }),
  },
  {
    name: "garch",
    priors: { mu: normal(0, 3), omega: uniform(0, 3), alpha: uniform(0, 1), beta: uniform(0, 1) },
    constraints: ["alpha + beta < 1"],
    truth: [1, 0.5, 0.4, 0.4],
    rows: 200,
    ...valueByValue(([mu, omega, alpha, beta]) => {
      let variance = 1;
      return (i, y) => {
        if (i > 0) variance = omega + alpha * (y[i - 1] - mu) ** 2 + beta * variance;
        return law.normal(mu, Math.sqrt(variance));
      };
    }),
  },
  {
    // Written by Kalman's filter, which gives the same law as a hidden random walk seen through noise.
    name: "local-level",
    priors: { drift: logUniform(0.02, 3), noise: logUniform(0.1, 5) },
    truth: [0.4, 1],
    rows: 100,
    ...valueByValue(([drift, noise]) => {
      let [level, variance] = [0, 4];
      return (i, y) => {
        if (i > 0) {
          const gain = variance / (variance + noise * noise);
          level += gain * (y[i - 1] - level);
          variance = variance * (1 - gain) + drift * drift;
        }
        return law.normal(level, Math.sqrt(variance + noise * noise));
      };
    }),
  },
  {
    // Written by the forward recursion.
    name: "hidden-markov",
    priors: { stayLow: uniform(0, 1), stayHigh: uniform(0, 1), low: normal(0, 2), high: normal(3, 2) },
    constraints: ["high > low"],
    truth: [0.9, 0.8, 0, 2.5],
    rows: 150,
    ...valueByValue(([stayLow, stayHigh, low, high]) => {
      const [first, second] = [law.normal(low, 1), law.normal(high, 1)];
      let chance = 0.5;
      return (i, y) => {
        if (i > 0) {
          const was = law.logistic(
            Math.log(chance / (1 - chance)) + first.logDensity(y[i - 1]) - second.logDensity(y[i - 1]),
          );
          chance = was * stayLow + (1 - was) * (1 - stayHigh);
        }
        return law.mixture(chance, first, second);
      };
    }),
  },
  {
    name: "uneven-diffusion",
    priors: { level: normal(0, 3), rate: logUniform(0.05, 5), spread: logUniform(0.2, 5) },
    truth: [1, 0.6, 1.2],
    rows: 120,
    covariates: unevenTimes,
    ...valueByValue(([level, rate, spread], { t }) => (i, y) => {
      const kept = i === 0 ? 0 : Math.exp(-rate * (t[i] - t[i - 1]));
      return law.normal(level + (kept && kept * (y[i - 1] - level)), spread * Math.sqrt(1 - kept * kept));
    }),
  },
  {
    name: "change-point",
    priors: { k: whole(1, 59), early: gamma(2, 0.4), late: gamma(2, 0.4) },
    truth: [35, 2.5, 6],
    rows: 60,
    ...valueByValue(
      ([k, early, late]) =>
        (i) =>
          law.poisson(i < k ? early : late),
    ),
  },
  {
    // Nearly every series that the prior gives explodes.
    name: "explosive-prior",
    priors: {
      level: normal(0, 10),
      a1: normal(0, 10),
      a2: normal(0, 10),
      a3: normal(0, 10),
      a4: normal(0, 10),
      sigma: halfNormal(2.5),
    },
    truth: [0, 0.7, 0.4, -0.1, -0.2, 0.15],
    rows: 200,
    ...valueByValue(
      ([level, a1, a2, a3, a4, sigma]) =>
        (i, y) =>
          i < 4
            ? law.normal(0, 0.3)
            : law.normal(level + a1 * y[i - 1] + a2 * y[i - 2] + a3 * y[i - 3] + a4 * y[i - 4], sigma),
    ),
  },
];
