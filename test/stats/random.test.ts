import { describe, expect, it } from "vitest";
import { betaCdf, gammaCdf, normalCdf } from "../../src/stats/numerics/special.js";
import { Random } from "../../src/stats/random/random.js";
import { deriveKey } from "../../src/stats/random/streams.js";
import { edgesOf, expectDistribution } from "../support/distribution.js";
import { keyFromSeed } from "../support/seed.js";

const key = keyFromSeed("variates");
const TAILS = [1e-4, 1e-3, 0.01, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.99, 0.999, 0.9999];

const poissonCdf = (mean) => (k) => (k < 0 ? 0 : 1 - gammaCdf(mean, k + 1));
const binomialCdf = (n, p) => (k) => (k < 0 ? 0 : k >= n ? 1 : betaCdf(1 - p, n - k, k + 1));

const cases = [
  ["uniform", [-1, 3], (x) => (x + 1) / 4, -1, 3],
  ["normal", [2, 3], (x) => normalCdf((x - 2) / 3), -40, 40],
  ["exponential", [0.5], (x) => 1 - Math.exp(-0.5 * x), 0, 100],
  ...[0.3, 1, 2.5, 400].map((shape) => ["gamma", [shape, 2], (x) => gammaCdf(x, shape, 2), 0, 1000]),
  ...[
    [0.5, 0.5],
    [2, 5],
    [300, 0.8],
  ].map(([a, b]) => ["beta", [a, b], (x) => betaCdf(x, a, b), 0, 1]),
  ...[0.2, 4, 9.9, 10.1, 35, 1e6].map((mean) => ["poisson", [mean], poissonCdf(mean), -1, 2e6, true]),
  ...[
    [5, 0.3],
    [40, 0.97],
    [200, 0.04],
    [200, 0.4],
    [1e6, 0.7],
  ].map(([n, p]) => ["binomial", [n, p], binomialCdf(n, p), -1, n, true]),
];

describe.each(cases)("%s %j", (kind, settings, cdf, low, high, whole) => {
  const edges = edgesOf(cdf, TAILS, low, high, whole);

  it("has its distribution in bulk", () =>
    expectDistribution(new Random(key).sample(kind, 300_001, ...settings), cdf, edges));

  it("has its distribution as the first draw of each stream", () => {
    const random = new Random(key);
    expectDistribution(
      Float64Array.from({ length: 200_000 }, (_, i) => random.seek(i)[kind](...settings)),
      cdf,
      edges,
    );
  });
});

it("has the right far tails beyond the ziggurats' last layers", () => {
  const random = new Random(key, 1);
  const beyond = (kind, first, cut) => {
    const found = [];
    for (let i = 0; i < 20; i++)
      for (const value of random.sample(kind, 1e6, first)) if (Math.abs(value) > cut) found.push(Math.abs(value));
    return found;
  };
  for (const [draws, tail, edges] of [
    [beyond("normal", 0, 3.5), (x) => 2 * normalCdf(-x), [3.5, 3.65, 3.8, 4, 4.3, 4.6, 4.9]],
    [beyond("exponential", 1, 7), (x) => Math.exp(-x), [7, 7.7, 8.5, 10, 12, 14]],
  ]) {
    const expected = 2e7 * tail(edges[0]);
    expect(Math.abs(draws.length - expected)).toBeLessThan(5 * Math.sqrt(expected));
    expectDistribution(draws, (x) => 1 - tail(x) / tail(edges[0]), edges.slice(1));
  }
});

it.each([10, 23.5, 140])("gives each count its Poisson mass in bulk, at a mean of %d", (mean) => {
  const reach = 4 * Math.sqrt(mean);
  const counts = Array.from({ length: 2 * reach }, (_, i) => Math.max(0, Math.ceil(mean - reach)) + i);
  expectDistribution(new Random(key).sample("poisson", 1_000_001, mean), poissonCdf(mean), counts);
});

it("gives in bulk the normal draws that it gives singly", () => {
  const random = new Random(key);
  const singly = Float64Array.from({ length: 20_001 }, () => random.normal(2, 3));
  expect(random.seek(0).sample("normal", singly.length, 2, 3)).toEqual(singly);
});

describe("independence", () => {
  const count = 100_000;
  const cells = Array.from({ length: 63 }, (_, i) => i);
  const expectIndependent = (pairOf) => {
    const joint = Array.from({ length: count }, (_, i) =>
      pairOf(i).reduce((cell, u) => 8 * cell + Math.floor(8 * u), 0),
    );
    expectDistribution(joint, (cell) => (cell + 1) / 64, cells);
  };
  const random = new Random(key);

  it.each([1, 2, 2 ** 32])("of streams %d apart", (gap) => {
    const first = (i) => Math.floor(i / gap) * 2 * gap + (i % gap);
    expectIndependent((i) => [random.seek(first(i)).uniform(), random.seek(first(i) + gap).uniform()]);
  });

  it("of the same stream under neighbouring seeds and stages", () => {
    const [a, b, c] = [keyFromSeed(1), keyFromSeed(2), deriveKey(keyFromSeed(1), 0)].map((other) => new Random(other));
    expectIndependent((i) => [a.seek(i).uniform(), b.seek(i).uniform()]);
    expectIndependent((i) => [a.seek(i).uniform(), c.seek(i).uniform()]);
  });

  it("of a stream's lanes, and of its bulk and single draws", () => {
    expectIndependent((i) => [...random.seek(i).sample("uniform", 16, 0, 1).subarray(0, 2)]);
    expectIndependent((i) => [random.seek(i).sample("uniform", 16, 0, 1)[0], random.uniform()]);
  });
});

it("keeps each generator's place while others draw", () => {
  const alone = new Random(key, 5);
  const expected = [alone.normal(), ...alone.sample("normal", 9, 0), alone.uniform()];
  const [shared, other] = [new Random(key, 5), new Random(key, 6)];
  const between = (value) => (other.sample("normal", 20, 0), value);
  expect([between(shared.normal()), ...between(shared.sample("normal", 9, 0)), shared.uniform()]).toEqual(expected);
});

it("gives NaN, and does not hang, outside a distribution's range", () => {
  const random = new Random(key);
  const draws = [
    random.normal(0, -1),
    random.exponential(-1),
    random.gamma(NaN),
    random.beta(-1, 1),
    random.poisson(-1),
    random.poisson(NaN),
    ...[-1, NaN, Infinity].flatMap((mean) => [...random.sample("poisson", 3, mean)]),
    ...random.sample("exponential", 3, -1),
    random.binomial(5, 1.5),
    random.binomial(NaN, 0.5),
  ];
  expect(draws).toEqual(draws.map(() => NaN));
});
