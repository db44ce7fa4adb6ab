// The minimum-distance paper's models against what follows from their definitions.
import { expect, it } from "vitest";
import { normalCdf } from "../../../src/stats/numerics/special.js";
import { mean, sd } from "../../../src/stats/samples/describe.js";
import { gridMoments } from "../../../validation/grid.js";
import { simulate } from "../../../validation/simulate.js";
import { expectDistribution } from "../../support/distribution.js";
import { fit } from "../../support/fit.js";
import { expectPosterior } from "../../support/posterior.js";
import { simulateMany } from "../../support/seed.js";

function expectAverage(values, expected) {
  expect(Math.abs(mean(values) - expected) / sd(values)).toBeLessThan(4.5 / Math.sqrt(values.length));
}

it("normal-mixture has its distribution function, and a likelihood to match", async () => {
  const draws = await simulate({ model: "normal-mixture", theta: [-2, 0.3, 0.5, 1.5], observations: 50_000, seed: 1 });
  expectDistribution(
    draws,
    (y) => 0.7 * normalCdf((y + 2) / 0.5) + 0.3 * normalCdf((y - 2) / 1.5),
    [-3, -2, -1, 0, 2, 4],
  );

  const data = draws.slice(0, 20);
  const term = (y, centre, spread) => Math.exp(-0.5 * ((y - centre) / spread) ** 2) / spread;
  const [exact] = gridMoments([{ low: 0, high: 1, points: 400 }], ([omega]) =>
    data.reduce((total, y) => total + Math.log((1 - omega) * term(y, -1, 1) + omega * term(y, 1, 2)), 0),
  );
  const constant = (value) => ({ dist: "constant", value });
  const prior = { mu: constant(-1), sigma1: constant(1), sigma2: constant(2) };
  const { result } = await fit({ model: "normal-mixture", data, prior, method: "mcmc", seed: 1 });
  expectPosterior(result.parameters[0], exact);
});

it("stochastic-volatility is stationary from its first value", async () => {
  const series = await simulateMany(
    { model: "stochastic-volatility", theta: [-0.4, 0.8, 0.9], observations: 3, seed: 1 },
    10_000,
  );
  // log v² has mean -1.2704 and variance π² / 2. The log variance has mean -2 and variance 2.25.
  const centred = series.map((y) => y.map((value) => Math.log(value * value) + 2 + 1.2704));
  expectAverage(
    centred.map((x) => x[2]),
    0,
  );
  expectAverage(
    centred.map((x) => x[0] ** 2),
    2.25 + Math.PI ** 2 / 2,
  );
  expectAverage(
    centred.map((x) => x[0] * x[2]),
    0.64 * 2.25,
  );
});

it("mg1-queue departs at the rate of arrivals, and is idle as often as its load implies", async () => {
  const series = await simulateMany({ model: "mg1-queue", theta: [4, 0, 0.15], observations: 60, seed: 1 }, 4000);
  expectAverage(
    series.map((y) => y[0]),
    4 + 1 / 0.15,
  );
  expectAverage(
    series.map((y) => y[59]),
    1 / 0.15,
  );
  expectAverage(
    series.map((y) => Number(y[59] > 4)),
    1 - 4 * 0.15,
  );
});
