import { describe, expect, it } from "vitest";
import { sampleMoments } from "../../../src/stats/numerics/numeric.js";
import { rowsFrom } from "../../../src/stats/numerics/rows.js";
import { betaCdf, gammaCdf, normalCdf } from "../../../src/stats/numerics/special.js";
import { Prior } from "../../../src/stats/priors/prior.js";
import { priorSchema } from "../../../src/stats/priors/schema.js";
import { Space } from "../../../src/stats/priors/space.js";
import { Random } from "../../../src/stats/random/random.js";
import { edgesOf, expectDistribution } from "../../support/distribution.js";
import { keyFromSeed } from "../../support/seed.js";

const priorOf = (kinds, constraints = [], size = null) =>
  new Prior({
    blocks: Object.entries(kinds).map(([name, kind]) => ({ name, size, prior: priorSchema.parse(kind) })),
    constraints,
  });

function drawsOf(prior, count = 30_000) {
  const random = new Random(keyFromSeed("priors"));
  return Array.from({ length: count }, (_, i) => prior.sample(random.seek(i)));
}

const PROBABILITIES = [0.002, 0.05, 0.3, 0.6, 0.95, 0.998];
const cut = (cdf, low, high) => (x) => (cdf(x) - cdf(low)) / (cdf(high) - cdf(low));

describe.each([
  [{ dist: "uniform", low: -1, high: 3 }, (x) => (x + 1) / 4, -1, 3],
  [{ dist: "log-uniform", low: 0.01, high: 100 }, (x) => Math.log10(x / 0.01) / 4, 0.01, 100],
  [{ dist: "normal", mean: 2, sd: 3 }, (x) => normalCdf((x - 2) / 3), -50, 50],
  [{ dist: "truncated-normal", mean: 1, sd: 2, low: 0, high: 4 }, cut((x) => normalCdf((x - 1) / 2), 0, 4), 0, 4],
  [{ dist: "truncated-normal", mean: 0, sd: 1, low: 10 }, (x) => 1 - normalCdf(-x) / normalCdf(-10), 10, 20],
  [{ dist: "log-normal", meanLog: 1, sdLog: 0.5 }, (x) => normalCdf((Math.log(x) - 1) / 0.5), 0, 100],
  [{ dist: "exponential", rate: 2, shift: 1 }, (x) => 1 - Math.exp(-2 * (x - 1)), 1, 50],
  [{ dist: "gamma", shape: 0.7, rate: 3 }, (x) => gammaCdf(x, 0.7, 3), 0, 50],
  [{ dist: "inverse-gamma", shape: 3, scale: 2 }, (x) => 1 - gammaCdf(1 / x, 3, 2), 0, 1000],
  [{ dist: "beta", alpha: 0.8, beta: 4 }, (x) => betaCdf(x, 0.8, 4), 0, 1],
  [
    { dist: "student-t", df: 2, location: 1, scale: 3 },
    (x) => 0.5 + (x - 1) / (2 * Math.sqrt(18 + (x - 1) ** 2)),
    -1e4,
    1e4,
  ],
  [{ dist: "half-normal", sd: 2 }, (x) => 2 * normalCdf(x / 2) - 1, 0, 50],
  [{ dist: "half-cauchy", scale: 2 }, (x) => (2 / Math.PI) * Math.atan(x / 2), 0, 1e5],
  [
    { dist: "laplace", location: 1, scale: 2 },
    (x) => (x < 1 ? Math.exp((x - 1) / 2) / 2 : 1 - Math.exp((1 - x) / 2) / 2),
    -99,
    99,
  ],
])("%j", (kind, cdf, low, high) => {
  const prior = priorOf({ x: kind });
  const edges = edgesOf(cdf, PROBABILITIES, low, high);

  it("draws from its distribution function", () =>
    expectDistribution(
      drawsOf(prior).map(([x]) => x),
      cdf,
      edges,
    ));

  it.each(["unbounded", "natural"])("has the density and gradient of that function in the %s space", (name) => {
    const space = new Space(prior, name);
    const slope = (f, u) => (f(Float64Array.of(u + 1e-7)) - f(Float64Array.of(u - 1e-7))) / 2e-7;
    for (const x of edges) {
      const latent = space.toLatent(Float64Array.of(x));
      expect(Math.exp(space.logDensity(latent)) / slope((u) => cdf(space.toParameters(u)[0]), latent[0])).toBeCloseTo(
        1,
        3,
      );
      const [gradient] = space.gradient(latent, new Float64Array(1));
      expect(Math.abs(gradient - slope((u) => space.logDensity(u), latent[0]))).toBeLessThan(
        1e-4 * (1 + Math.abs(gradient)),
      );
    }
  });
});

it.each([
  [{ dist: "discrete-uniform", low: 1, high: 6 }, (k) => k / 6],
  [{ dist: "poisson", rate: 3 }, (k) => 1 - gammaCdf(3, k + 1)],
])("draws whole numbers with the masses of %j", (kind, cdf) => {
  const prior = priorOf({ k: kind });
  expectDistribution(
    drawsOf(prior).map(([k]) => k),
    cdf,
    [1, 2, 3, 4, 5],
  );
  expect(Math.exp(prior.logDensity(Float64Array.of(6)))).toBeCloseTo(cdf(6) - cdf(5), 12);
  expect(prior.logDensity(Float64Array.of(2.5))).toBe(-Infinity);
});

it("draws a multivariate normal with its mean, covariance and density", () => {
  const prior = priorOf(
    {
      x: {
        dist: "multivariate-normal",
        mean: [1, -1],
        covariance: [
          [2, 1],
          [1, 1],
        ],
      },
    },
    [],
    2,
  );
  const { mean, covariance } = sampleMoments(rowsFrom(drawsOf(prior)));
  [1, -1, 2, 1, 1, 1].forEach((expected, i) =>
    expect(Math.abs([...mean, ...covariance][i] - expected)).toBeLessThan(0.08),
  );
  expect(prior.names).toEqual(["x[1]", "x[2]"]);
  expect(prior.logDensity(Float64Array.of(2, -2))).toBeCloseTo(-Math.log(2 * Math.PI) - 2.5, 12);
});

it.each([
  [[]],
  [["a + b < 0.6"]],
  [["c > -a + b / 4 > 0.1 * c - 1", "2 * (a - c) <= b"]],
  [["a * b < 0.2"]],
  [["c <= 0.5"]],
  [["a < 0.0002"]],
])("draws in bulk what it draws one by one, under %j", (constraints) => {
  for (const b of [
    { dist: "uniform", low: -1, high: 3 },
    { dist: "normal", mean: 0, sd: 1 },
  ]) {
    const prior = priorOf(
      { a: { dist: "uniform", low: 0, high: 1 }, c: { dist: "constant", value: 0.5 }, b },
      constraints,
    );
    expect(prior.sampleRows(new Random(keyFromSeed("priors")), 7, 40)).toEqual(rowsFrom(drawsOf(prior, 47).slice(7)));
  }
});

it("keeps to constraints, which may name constants", () => {
  const unit = { dist: "uniform", low: 0, high: 1 };
  const prior = priorOf({ a: unit, top: { dist: "constant", value: 0.5 }, b: unit }, ["b < a < top"]);
  expectDistribution(
    drawsOf(prior).map(([a]) => a),
    (a) => (2 * a) ** 2,
    [0.1, 0.25, 0.4],
  );
  expect(prior.logDensity(Float64Array.of(0.2, 0.3))).toBe(-Infinity);
  expect([...prior.expand(Float64Array.of(0.3, 0.2))]).toEqual([0.3, 0.5, 0.2]);
});
