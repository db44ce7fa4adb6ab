// Curves seen through noise, and groups.
import * as law from "./laws.js";
import { type Problem, listOf, priors, trajectory, unevenTimes, valueByValue } from "./problem.js";

const { uniform, logUniform, normal, halfNormal, logNormal, whole } = priors;

const SHAPES: ((t: number) => number)[] = [
  (t) => t,
  (t) => Math.log1p(2 * t),
  (t) => (t * t) / 1.5,
  (t) => 1.6 * (1 - Math.exp(-1.2 * t)),
];
const STUDY_ERRORS: number[] = [12, 9, 15, 10, 8, 12, 11, 17];

export const CURVES: Problem[] = [
  {
    name: "growth",
    priors: {
      rate: uniform(0.05, 2),
      capacity: logUniform(10, 1000),
      start: logUniform(0.5, 20),
      noise: halfNormal(0.5),
    },
    truth: [0.6, 150, 4, 0.12],
    rows: 15,
    ...valueByValue(
      ([rate, capacity, start, noise]) =>
        (i) =>
          law.logNormal(capacity / (1 + (capacity / start - 1) * Math.exp(-rate * i)), noise),
    ),
  },
  {
    name: "predator-prey",
    priors: {
      birth: logNormal(-0.3, 0.5),
      eaten: logNormal(-3.2, 0.6),
      death: logNormal(-0.3, 0.5),
      fed: logNormal(-3.2, 0.6),
      prey: logNormal(3, 0.7),
      predators: logNormal(2, 0.7),
      preyNoise: logNormal(-1, 1),
      predatorNoise: logNormal(-1, 1),
    },
    truth: [0.6, 0.03, 0.85, 0.025, 30, 5, 0.25, 0.2],
    rows: 20,
    columns: 2,
    ...valueByValue(([birth, eaten, death, fed, prey, predators, ...noises]) => {
      const slope = ([u, v]: number[]): number[] => [birth - eaten * Math.exp(v), fed * Math.exp(u) - death];
      const logs = trajectory(slope, [prey, predators].map(Math.log), 20, 1, 3).flat();
      return (i) => law.logNormal(Math.exp(logs[i]), noises[i % 2]);
    }),
  },
  {
    name: "unknown-period",
    priors: { frequency: uniform(0.1, 2), size: uniform(0, 3), sigma: logUniform(0.2, 2) },
    truth: [1.1, 1.5, 0.6],
    rows: 30,
    covariates: unevenTimes,
    ...valueByValue(
      ([frequency, size, sigma], { t }) =>
        (i) =>
          law.normal(size * Math.sin(frequency * t[i]), sigma),
    ),
  },
  {
    name: "which-curve",
    priors: { form: whole(0, 3), size: uniform(0, 5) },
    truth: [1, 2],
    modes: [
      [0, 1.8],
      [2, 1.7],
      [3, 2],
    ],
    rows: 10,
    ...valueByValue(
      ([form, size]) =>
        (i) =>
          law.normal(size * SHAPES[form]((i + 1) / 5), 0.4),
    ),
  },
  {
    // Each row's law given the earlier rows of its group, whose effect is not a parameter.
    name: "random-intercepts",
    priors: { mu: normal(0, 5), slope: normal(0, 2), between: halfNormal(2), within: halfNormal(2) },
    truth: [2, 0.5, 1.2, 0.7],
    rows: 96,
    covariates: (random, rows) => ({
      site: listOf(rows, (i) => Math.floor(i / 8)),
      x: listOf(rows, () => random.normal()),
    }),
    ...valueByValue(([mu, slope, between, within], { x }) => {
      let total = 0;
      return (i, y) => {
        total = i % 8 === 0 ? 0 : total + y[i - 1] - mu - slope * x[i - 1];
        const variance = 1 / (between ** -2 + (i % 8) / within ** 2);
        return law.normal(mu + slope * x[i] + (variance * total) / within ** 2, Math.sqrt(variance + within ** 2));
      };
    }),
  },
  {
    name: "eight-studies",
    priors: {
      mu: normal(0, 5),
      tau: halfNormal(8),
      ...Object.fromEntries(STUDY_ERRORS.map((_, k) => [`z${k + 1}`, normal(0, 1)])),
    },
    truth: [5, 7, 1.5, 0, -1, 0.3, -1.2, 0.2, 1.4, 0.5],
    rows: 8,
    ...valueByValue(
      ([mu, tau, ...z]) =>
        (i) =>
          law.normal(mu + tau * z[i], STUDY_ERRORS[i]),
    ),
  },
];
