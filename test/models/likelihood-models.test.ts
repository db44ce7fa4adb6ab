import { describe, expect, it } from "vitest";
import { singleBatch } from "../../src/method-runtime/simulator.js";
import { bindModel } from "../../src/models/binding.js";
import { builtInCatalog } from "../../src/models/built-in.js";
import { openModel } from "../../src/models/hosts/open.js";
import { Pulse } from "../../src/models/hosts/pulse.js";
import { asRows, columnsOf } from "../../src/stats/numerics/rows.js";
import { Random } from "../../src/stats/random/random.js";
import { mean, sd, sum } from "../../src/stats/samples/describe.js";
import { simulate } from "../../validation/simulate.js";
import { keyFromSeed, simulateMany } from "../support/seed.js";

const tableOf = (values, width) => ({ names: null, columns: columnsOf(asRows(Float64Array.from(values), width)) });
const filled = (rows, width, value) => tableOf(Array(rows * width).fill(value), width);
const expectMean = (values, expected) =>
  expect(Math.abs(mean(values) - expected), `${mean(values)} for ${expected}`).toBeLessThan(
    (4 * sd(values)) / Math.sqrt(values.length),
  );

async function open(name, table, config = {}) {
  const { binding } = bindModel(await builtInCatalog().find(name), { table, config });
  return openModel(binding, { pulse: new Pulse(), modelsFolder: undefined, log: () => undefined });
}

async function summariesOf(name, values, width) {
  return [
    ...(await (await open(name, tableOf(values, width))).summarize(singleBatch(Float64Array.from(values)))).values,
  ];
}

describe("multivariate-normal", () => {
  const config = {
    covariance: [
      [4, 1],
      [1, 1],
    ],
  };

  it("has the given mean and covariance", async () => {
    const values = await simulate({
      model: "multivariate-normal",
      theta: [1, -2],
      config,
      table: filled(4000, 2, 0),
      seed: 1,
    });
    const [x, y] = tableOf(values, 2).columns;
    expectMean(y, -2);
    expectMean(
      x.map((value) => (value - 1) ** 2),
      4,
    );
    expectMean(
      x.map((value, i) => (value - 1) * (y[i] + 2)),
      1,
    );
  });

  it("has the Gaussian's log-likelihood and gradient, and refuses a covariance of the wrong size", async () => {
    const gradient = new Float64Array(2);
    const model = await open("multivariate-normal", tableOf([3, 0], 2), config);
    expect(await model.logLikelihood(Float64Array.of(0, 0), { gradient })).toBeCloseTo(
      -1.5 - Math.log(2 * Math.PI * Math.sqrt(3)),
      12,
    );
    expect([...gradient].map((slope) => slope.toFixed(9))).toEqual(["1.000000000", "-1.000000000"]);
    await expect(open("multivariate-normal", filled(1, 3, 0), config)).rejects.toThrow(/config.covariance/);
  });
});

describe("boom-bust", () => {
  it("grows below its threshold and crashes above it", async () => {
    const y = await simulate({ model: "boom-bust", theta: [0.4, 50, 0.2, 0.5], observations: 20_000, seed: 1 });
    const steps = y.slice(1).map((next, t) => ({ size: y[t], next }));
    expectMean(
      steps.filter(({ size }) => size <= 50).map(({ size, next }) => next - 1.4 * size),
      0.5,
    );
    expectMean(
      steps.filter(({ size }) => size > 50).map(({ size, next }) => next - 0.2 * size),
      0.5,
    );
    expect((await summariesOf("boom-bust", [0, 3, 5, 15, 2], 1)).slice(0, 3)).toEqual([0.6, 0.5, 5]);
  });
});

describe("stereological", () => {
  /** Cuts every inclusion of the block, and takes the largest diameter from the ellipse's equation in the plane. */
  function plainSections([lambda, sigma, xi], depth, random) {
    const sections = [];
    for (let left = random.poisson(lambda * depth); left > 0; left--) {
      const [diameter, height] = [
        5 + (sigma * (random.uniform() ** -xi - 1)) / xi,
        random.uniform(-depth / 2, depth / 2),
      ];
      if (Math.abs(height) > diameter / 2) continue;
      const radii = [1, random.uniform(), random.uniform()].map((share) => (share * diameter) / 2);
      const [tilt, turn] = [Math.acos(random.uniform(-1, 1)), random.uniform(0, 2 * Math.PI)];
      const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
      const normal = [Math.sin(tilt) * cos, Math.sin(tilt) * sin, Math.cos(tilt)];
      const [u, v] = [
        [Math.cos(tilt) * cos, Math.cos(tilt) * sin, -Math.sin(tilt)],
        [-sin, cos, 0],
      ];
      const form = (a, b) => sum(radii.map((radius, k) => (a[k] * b[k]) / radius ** 2));
      const [a, b, c, p, q] = [form(u, u), form(u, v), form(v, v), height * form(u, normal), height * form(v, normal)];
      const room = 1 - height ** 2 * form(normal, normal) + (c * p * p - 2 * b * p * q + a * q * q) / (a * c - b * b);
      const section = 2 * Math.sqrt(room / ((a + c) / 2 - Math.hypot((a - c) / 2, b)));
      if (section > 5) sections.push(section);
    }
    return sections;
  }

  it.each([[[4, 2, -0.2]], [[2, 3, 0.8]]])("agrees with cutting a whole block at %j", async (theta) => {
    const random = new Random(keyFromSeed(1));
    const ours = await simulateMany({ model: "stereological", theta, config: { depth: 30 }, seed: 1 }, 600);
    const plain = ours.map(() => plainSections(theta, 30, random));
    for (const statistic of [
      (sections) => sections.length,
      (sections) => sum(sections.map((size) => Math.log(size / 5))),
    ])
      expectMean(
        ours.map((sections, i) => statistic(sections) - statistic(plain[i])),
        0,
      );
  });
});

describe("random-graph", () => {
  it("counts the edges and triangles of a matrix or a list of pairs", async () => {
    const n = 70;
    const matrix = await simulate({ model: "random-graph", theta: [0.3], table: filled(n, n, 0), seed: 1 });
    const pairs = matrix.filter((_, at) => at % n < Math.floor(at / n));
    let walks = 0;
    for (let i = 0; i < n; i++)
      for (let j = 0; j < n; j++)
        for (let k = 0; k < n; k++) walks += matrix[i * n + j] * matrix[j * n + k] * matrix[k * n + i];
    expectMean(pairs, 0.3);
    expect(await summariesOf("random-graph", matrix, n)).toEqual([sum(pairs), walks / 6]);
    expect(await summariesOf("random-graph", pairs, 1)).toEqual([sum(pairs), walks / 6]);
    await expect(open("random-graph", filled(5, 1, 0))).rejects.toThrow(/adjacency matrix/);
  });
});

describe("stepping-stone", () => {
  it("has the equilibrium covariance of its recursion", async () => {
    const [u, m, genes, q] = [0.2, 0.6, 50, 0.3];
    const places = [0, 1, 2, 3];
    const mix = (i, j) =>
      (1 - u) *
      sum(
        [
          [i, 1 - m],
          [Math.max(i - 1, 0), m / 2],
          [Math.min(i + 1, 3), m / 2],
        ].map(([from, share]) => (from === j ? share : 0)),
      );
    let covariance = places.map(() => [0, 0, 0, 0]);
    for (let t = 0; t < 100; t++) {
      covariance = places.map((i) =>
        places.map((j) => {
          const mixed = sum(places.flatMap((a) => places.map((b) => mix(i, a) * covariance[a][b] * mix(j, b))));
          return i === j ? mixed + (q * (1 - q) - mixed) / genes : mixed;
        }),
      );
    }
    const loci = 3000;
    const values = await simulate({ model: "stepping-stone", theta: [u, m, 0.1], table: filled(4, loci, q), seed: 1 });
    const gaps = (i) => values.slice(i * loci, (i + 1) * loci).map((value) => value - q);
    for (const [i, j] of [
      [0, 0],
      [1, 1],
      [1, 2],
      [0, 3],
    ]) {
      const other = gaps(j);
      expectMean(
        gaps(i).map((gap, locus) => gap * other[locus]),
        covariance[i][j],
      );
    }
  });
});

describe("microsatellite", () => {
  /** The chance that two genes differ by `distance` repeats, by inverting its characteristic function. */
  const pairChance = (distance, theta, tau) =>
    mean(
      Array.from({ length: 400 }, (_, i) => {
        const angle = (Math.PI * (i + 0.5)) / 400;
        const loss = theta * (1 - Math.cos(angle));
        return (Math.cos(distance * angle) * Math.exp(-tau * loss)) / (1 + loss);
      }),
    );

  it("simulates pairs with the paper's likelihoods, so its scores have mean zero", async () => {
    const [theta, table, config] = [[3, 0.8], filled(4000, 7, 0), { firstDeme: 3 }];
    const values = await simulate({ model: "microsatellite", theta, table, config, seed: 1 });
    const genes = tableOf(values, 7).columns;
    for (const distance of [0, 2]) {
      expectMean(
        genes[3].map((allele, i) => Number(allele - genes[6][i] === distance)),
        pairChance(distance, 3, 0),
      );
      expectMean(
        genes[2].map((allele, i) => Number(allele - genes[3][i] === distance)),
        pairChance(distance, 3, 0.8),
      );
    }
    const model = await open("microsatellite", table, config);
    for (const scores of columnsOf(await model.estimatingFunction(Float64Array.from(theta), Float64Array.from(values))))
      expectMean(scores, 0);
  });

  it.each([
    [0.5, 0.3],
    [20, 8],
  ])("has the derivatives of those likelihoods at θ = %d and τ = %d", async (theta, tau) => {
    const model = await open("microsatellite", filled(1, 4, 0));
    const { values } = await model.estimatingFunction(Float64Array.of(theta, tau), Float64Array.of(10, 13, 11, 11));
    const slope = (at) => (Math.log(at(1e-5)) - Math.log(at(-1e-5))) / 2e-5;
    expect(values[0]).toBeCloseTo(
      mean([3, 0].map((distance) => slope((step) => pairChance(distance, theta + step, 0)))),
      6,
    );
    expect(values[1]).toBeCloseTo(
      mean([1, 2].map((distance) => slope((step) => pairChance(distance, theta, tau + step)))),
      6,
    );
  });
});
