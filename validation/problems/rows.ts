// Independent rows, with and without covariates.
import * as law from "./laws.js";
import { type Problem, independent, listOf, priors, valueByValue } from "./problem.js";

const { uniform, logUniform, normal, halfNormal, gamma } = priors;

export const ROWS: Problem[] = [
  {
    name: "gamma-rows",
    priors: { shape: logUniform(0.3, 30), rate: logUniform(0.05, 10) },
    truth: [2.2, 0.7],
    rows: 500,
    ...independent(([shape, rate]) => law.gamma(shape, rate)),
  },
  {
    name: "student-rows",
    priors: { centre: normal(0, 5), scale: logUniform(0.1, 10), degrees: uniform(1, 12) },
    truth: [1.5, 0.8, 2.5],
    rows: 300,
    ...independent(([centre, scale, degrees]) => law.student(centre, scale, degrees)),
  },
  {
    name: "ten-cauchy",
    priors: { centre: normal(0, 10), scale: logUniform(0.1, 10) },
    truth: [3, 1],
    rows: 10,
    ...independent(([centre, scale]) => law.student(centre, scale, 1)),
  },
  {
    name: "two-normals",
    priors: {
      share: uniform(0, 1),
      low: normal(0, 3),
      high: normal(0, 3),
      sdLow: halfNormal(2),
      sdHigh: halfNormal(2),
    },
    constraints: ["high > low"],
    truth: [0.35, -1.5, 2, 0.8, 1.2],
    rows: 1000,
    ...independent(([share, low, high, a, b]) => law.mixture(share, law.normal(low, a), law.normal(high, b))),
  },
  {
    name: "weibull-10000",
    priors: { shape: logUniform(0.3, 10), scale: logUniform(0.1, 100) },
    truth: [1.7, 12],
    rows: 10_000,
    ...independent(([shape, scale]) => law.weibull(shape, scale)),
  },
  {
    name: "unknown-range",
    priors: { centre: uniform(-10, 10), half: logUniform(0.2, 20) },
    truth: [2, 3],
    rows: 40,
    ...independent(([centre, half]) => law.uniform(centre - half, centre + half)),
  },
  {
    name: "inflated-counts",
    priors: { zeros: uniform(0, 1), mean: logUniform(0.5, 50), size: logUniform(0.2, 20) },
    truth: [0.3, 6, 2],
    rows: 200,
    ...independent(([zeros, mean, size]) => law.mixture(zeros, law.ZERO, law.negativeBinomial(mean, size))),
  },
  {
    name: "paired-normals",
    priors: { a: normal(0, 5), b: normal(0, 5), sdA: gamma(2, 1), sdB: gamma(2, 1), rho: uniform(-1, 1) },
    truth: [1, -2, 1.5, 0.6, 0.7],
    rows: 50,
    columns: 2,
    ...valueByValue(
      ([a, b, sdA, sdB, rho]) =>
        (i, y) =>
          i % 2 === 0
            ? law.normal(a, sdA)
            : law.normal(b + (rho * sdB * (y[i - 1] - a)) / sdA, sdB * Math.sqrt(1 - rho * rho)),
    ),
  },
  {
    name: "regression",
    priors: { b0: normal(0, 3), b1: normal(0, 3), b2: normal(0, 3), b3: normal(0, 3), sigma: logUniform(0.1, 5) },
    truth: [0.5, 2, -1, 0, 0.9],
    rows: 100,
    covariates: (random, rows) =>
      Object.fromEntries(["u", "v", "w"].map((name) => [name, listOf(rows, () => random.normal())])),
    ...valueByValue(
      ([b0, b1, b2, b3, sigma], { u, v, w }) =>
        (i) =>
          law.normal(b0 + b1 * u[i] + b2 * v[i] + b3 * w[i], sigma),
    ),
  },
  {
    name: "vague-regression",
    priors: { intercept: normal(0, 1000), slope: normal(0, 1000), sigma: uniform(0, 1000) },
    truth: [26, 0.6, 18],
    rows: 400,
    covariates: (random, rows) => ({ score: listOf(rows, () => random.normal(100, 15)) }),
    ...valueByValue(
      ([intercept, slope, sigma], { score }) =>
        (i) =>
          law.normal(intercept + slope * score[i], sigma),
    ),
  },
  {
    name: "robust-regression",
    priors: { intercept: normal(0, 5), slope: normal(0, 5), scale: halfNormal(3) },
    truth: [1, -2, 0.5],
    rows: 60,
    covariates: (random, rows) => ({ x: listOf(rows, () => random.uniform(0, 4)) }),
    ...valueByValue(
      ([intercept, slope, scale], { x }) =>
        (i) =>
          law.student(intercept + slope * x[i], scale, 2),
    ),
  },
  {
    name: "binary-outcomes",
    priors: { b0: normal(0, 2.5), b1: normal(0, 2.5), b2: normal(0, 2.5), both: normal(0, 2.5) },
    truth: [-0.5, 1.2, 0.8, -0.6],
    rows: 300,
    covariates: (random, rows) => ({
      x: listOf(rows, () => random.normal()),
      arm: listOf(rows, () => random.integer(2)),
    }),
    ...valueByValue(
      ([b0, b1, b2, both], { x, arm }) =>
        (i) =>
          law.binomial(1, law.logistic(b0 + b1 * x[i] + b2 * arm[i] + both * x[i] * arm[i])),
    ),
  },
  {
    name: "few-counts",
    priors: { a: normal(0, 4), b: normal(0, 3) },
    truth: [0.2, 0.5],
    rows: 10,
    covariates: (_, rows) => ({ x: listOf(rows, (i) => i / 3 - 1) }),
    ...valueByValue(
      ([a, b], { x }) =>
        (i) =>
          law.poisson(Math.exp(a + b * x[i])),
    ),
  },
  {
    name: "censored-survival",
    priors: { shape: logUniform(0.3, 5), logScale: normal(1, 2), effect: normal(0, 1) },
    truth: [1.4, 1.5, -0.6],
    rows: 120,
    covariates: (random, rows) => ({
      dose: listOf(rows, () => random.normal()),
      end: listOf(rows, () => random.uniform(2, 8)),
    }),
    ...valueByValue(
      ([shape, logScale, effect], { dose, end }) =>
        (i) =>
          law.weibull(shape, Math.exp(logScale + effect * dose[i]), end[i]),
    ),
  },
  {
    name: "thin-ridge",
    priors: { gain: uniform(0.2, 5), dose: uniform(0.2, 5), sigma: logUniform(0.01, 1) },
    truth: [1.5, 2, 0.05],
    modes: [
      [0.8, 3.75, 0.05],
      [3.75, 0.8, 0.05],
    ],
    rows: 20,
    covariates: (_, rows) => ({ x: listOf(rows, (i) => (i + 1) / rows) }),
    ...valueByValue(
      ([gain, dose, sigma], { x }) =>
        (i) =>
          law.normal(gain * dose * x[i], sigma),
    ),
  },
  {
    name: "swapped-labels",
    priors: { share: uniform(0, 1), first: normal(0, 3), second: normal(0, 3) },
    truth: [0.3, -1.5, 2],
    modes: [[0.7, 2, -1.5]],
    rows: 150,
    ...independent(([share, first, second]) => law.mixture(share, law.normal(first, 1), law.normal(second, 1))),
  },
];
