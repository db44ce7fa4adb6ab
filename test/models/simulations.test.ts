// Each model's simulations against moments that follow from its definition.
import { expect, it } from "vitest";
import { betaCdf, normalCdf } from "../../src/stats/numerics/special.js";
import { mean, quantileOfSorted, sd } from "../../src/stats/samples/describe.js";
import { simulate } from "../../validation/simulate.js";
import { expectDistribution } from "../support/distribution.js";
import { simulateMany } from "../support/seed.js";

function expectMean(series, statistic, expected) {
  const values = series.map(statistic);
  expect(Math.abs(mean(values) - expected)).toBeLessThan((4.5 * sd(values)) / Math.sqrt(values.length));
}

const many = (model, theta, observations) => simulateMany({ model, theta, observations, seed: 1 }, 10_000);

it("ma2 has its autocovariances from the first value to the last", async () => {
  const series = await many("ma2", [0.6, 0.3], 11);
  [1.45, 0.78, 0.3, 0].forEach((expected, lag) => {
    expectMean(series, (y) => y[0] * y[lag], expected);
    expectMean(series, (y) => y[10] * y[10 - lag], expected);
  });
});

it("g-and-k follows its quantile function", async () => {
  const scores = [-3, -1.5, -0.5, 0, 1, 2, 3];
  const edges = scores.map((z) => 3 + 1.5 * (1 + 0.8 * Math.tanh(z)) * (1 + z * z) ** 0.5 * z);
  const draws = await simulate({ model: "g-and-k", theta: [3, 1.5, 2, 0.5], observations: 100_003, seed: 1 });
  expectDistribution(draws, (edge) => normalCdf(scores[edges.indexOf(edge)]), edges);
});

it("g-and-k-quantiles gives an order statistic its beta distribution", async () => {
  const scores = [-2, -1, -0.5, 0, 0.5, 1, 1.5];
  const edges = scores.map((z) => 3 + 1.5 * (1 + 0.8 * Math.tanh(z)) * (1 + z * z) ** 0.5 * z);
  const request = { theta: [3, 1.5, 2, 0.5], observations: 3, config: { sampleSize: 5, probs: [0, 0.5, 1] }, seed: 1 };
  const sets = await simulateMany({ ...request, model: "g-and-k-quantiles" }, 10_000);
  [1, 3, 5].forEach((rank, j) =>
    expectDistribution(
      sets.map((set) => set[j]),
      (edge) => betaCdf(normalCdf(scores[edges.indexOf(edge)]), rank, 6 - rank),
      edges,
    ),
  );
});

it("g-and-k-quantiles has the joint moments of the quantiles of whole samples", async () => {
  const [theta, probs] = [
    [3, 1, 2, 0.1],
    [0.1, 0.12, 0.3, 0.5, 0.9],
  ];
  const whole = (await many("g-and-k", theta, 12)).map((y) => {
    const ascending = Float64Array.from(y).sort();
    return probs.map((p) => quantileOfSorted(ascending, p));
  });
  const request = { theta, observations: 5, config: { sampleSize: 12, probs }, seed: 2 };
  const direct = await simulateMany({ ...request, model: "g-and-k-quantiles" }, 10_000);
  const pairs = whole.map((set, i) => [set, direct[i]]);
  probs.forEach((_, j) => {
    const gap = (set) => set[j] - (set[j - 1] ?? 3);
    for (const power of [1, 2]) expectMean(pairs, ([a, b]) => gap(a) ** power - gap(b) ** power, 0);
  });
});

it("ricker follows its map from a population of one", async () => {
  const series = await many("ricker", [2.5, 0, 4], 4);
  [0, 1, 2, 3].reduce((size, t) => {
    const next = size * Math.exp(2.5 - size);
    expectMean(series, (y) => y[t], 4 * next);
    expectMean(series, (y) => (y[t] - 4 * next) ** 2, 4 * next);
    return next;
  }, 1);
  expectMean(await many("ricker", [3.8, 0.5, 10], 2), (y) => y[0], 10 * Math.exp(2.8 + 0.125));
});

it("arch has the variances of its recursion", async () => {
  const series = await many("arch", [0.3, 0.4], 2);
  expectMean(series, (y) => y[0] ** 2, 0.6);
  expectMean(series, (y) => (y[1] - 0.3 * y[0]) ** 2, 0.44);
  expectMean(series, (y) => y[0] * y[1], 0.18);
});
