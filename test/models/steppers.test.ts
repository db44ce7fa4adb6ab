import { describe, expect, it } from "vitest";
import { bindModel } from "../../src/models/binding.js";
import { builtInCatalog } from "../../src/models/built-in.js";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { mean, variance } from "../../src/stats/samples/describe.js";
import { simulate } from "../../validation/simulate.js";
import { simulateMany } from "../support/seed.js";

async function opened(name, data, config) {
  const table = { names: null, columns: [Float64Array.from(data)] };
  const { binding } = bindModel(await builtInCatalog().find(name), { table, config });
  return openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
}

function expectMoments(values, exactMean, exactVariance) {
  const n = values.length;
  expect(Math.abs(mean(values) - exactMean)).toBeLessThan(4 * Math.sqrt(exactVariance / n));
  expect(Math.abs(variance(values) / exactVariance - 1)).toBeLessThan(5 * Math.sqrt(2 / n));
}

describe("the ODE stepper", () => {
  it("follows the logistic curve that an epidemic with no recovery has", async () => {
    const config = { population: 1e20, infectious: 1e18, interval: 2 };
    const counts = await simulate({ model: "sir", theta: [0.9, 0], observations: 8, config, seed: 1 });
    counts.forEach((count, row) => expect((count / 1e20) * (1 + 99 * Math.exp(-1.8 * (row + 1)))).toBeCloseTo(1, 4));
  });

  it("gives sir the Poisson likelihood of a decay, at each of two parameters in turn", async () => {
    const model = await opened("sir", [3, 0], { infectious: 5 });
    for (const gamma of [0.5, 1]) {
      const [a, b] = [5 * Math.exp(-gamma), 5 * Math.exp(-2 * gamma)];
      expect(await model.logLikelihood(Float64Array.of(0, gamma))).toBeCloseTo(
        3 * Math.log(a) - a - Math.log(6) - b,
        4,
      );
    }
  });
});

describe("ornstein-uhlenbeck", () => {
  const run = (config) =>
    simulate({ model: "ornstein-uhlenbeck", theta: [1, 10, 2], observations: 20_000, config, seed: 1 });

  it("draws from the exact transition", async () => {
    expectMoments(await run({}), 1 + 9 * Math.exp(-2), 5 * (1 - Math.exp(-4)));
  });

  it("has the moments of the Euler-Maruyama recursion when it takes steps", async () => {
    expectMoments(await run({ steps: 4 }), 1 + 9 / 16, 5 * (1 + 1 / 4 + 1 / 16 + 1 / 64));
  });

  it("has the likelihood of a path, and its gradient", async () => {
    const model = await opened("ornstein-uhlenbeck", [2, -1], { path: true, interval: 0.5, x0: 3 });
    const theta = Float64Array.of(1, 4, 2);
    const spread = 2 * (1 - Math.exp(-2));
    const squares = (1 - 2 / Math.E) ** 2 + (-2 - 1 / Math.E) ** 2;
    const gradient = new Float64Array(3);
    const value = await model.logLikelihood(theta, { gradient });
    expect(value).toBeCloseTo(-squares / (2 * spread) - Math.log(2 * Math.PI * spread), 10);
    for (let j = 0; j < 3; j++)
      expect(((await model.logLikelihood(theta.with(j, theta[j] + 1e-7))) - value) / 1e-7).toBeCloseTo(gradient[j], 5);
  });
});

describe("the Gillespie stepper", () => {
  const run = (theta, config, count = 4000) =>
    simulateMany({ model: "lotka-volterra", theta, observations: 2, config, seed: 1 }, count);
  const growth = Math.exp(1.2);

  it("gives independent births and deaths their negative binomial and binomial counts", async () => {
    const sets = await run([1, 0, 0.6], {});
    const survival = Math.exp(-0.72);
    expectMoments(
      sets.map((set) => set[2]),
      50 * growth,
      50 * growth * (growth - 1),
    );
    expectMoments(
      sets.map((set) => set[3]),
      100 * survival,
      100 * survival * (1 - survival),
    );
  });

  it("grows prey with no predators by the same law", async () => {
    const sets = await run([1, 0, 0], { predators: 0 });
    expectMoments(
      sets.map((set) => set[2]),
      50 * growth,
      50 * growth * (growth - 1),
    );
  });

  it("stops when no reaction can happen, and fails a run with too many events", async () => {
    expect(await run([0, 10, 0], {}, 1)).toEqual([[0, 150, 0, 150]]);
    expect((await run([1, 0.005, 0.6], { maxEvents: 5 }, 1))[0]).toEqual([NaN, NaN, NaN, NaN]);
  });
});
