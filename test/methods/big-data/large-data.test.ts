import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { logisticSensitivities } from "../../../src/methods/big-data/sensitivities.js";
import { rowsFrom } from "../../../src/stats/numerics/rows.js";
import { softplus } from "../../../src/stats/numerics/special.js";
import { Random } from "../../../src/stats/random/random.js";
import { mean, sd, variance } from "../../../src/stats/samples/describe.js";
import { bisect, clusterOf } from "../../../src/stats/samples/partition.js";
import { gridMoments } from "../../../validation/grid.js";
import { logisticTable } from "../../../validation/logistic.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { expectPosterior } from "../../support/posterior.js";
import { forAll } from "../../support/property.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";
import { variantOf } from "../../support/variant.js";

// Sorted data would defeat shards that were not dealt at random, and the prior weighs as much as a quarter of them.
const data = Array.from(new Random(keyFromSeed(1)).sample("normal", 2000, 3, 2).sort());
const normal = (method) => ({
  model: "normal",
  data,
  prior: { mu: { dist: "normal", mean: 2.8, sd: 0.09 }, sigma: { dist: "uniform", low: 0, high: 10 } },
  method: { targetEss: 400, ...method },
  seed: 1,
});
const [centre, squares] = [mean(data), 1999 * variance(data)];
const NORMAL = gridMoments(
  [
    { low: 2.6, high: 3.4, points: 100 },
    { low: 1.7, high: 2.3, points: 100 },
  ],
  ([mu, sigma]) =>
    -2000 * Math.log(sigma) - (squares + 2000 * (mu - centre) ** 2) / (2 * sigma ** 2) - 0.5 * ((mu - 2.8) / 0.09) ** 2,
);

const table = logisticTable(1200, [-1, 2], 1);
const [y, , x] = table.columns;
const LOGISTIC = gridMoments(
  [
    { low: -2, high: 0, points: 36 },
    { low: 0.5, high: 3.5, points: 36 },
  ],
  ([a, b]) => y.reduce((total, hit, i) => total - softplus((1 - 2 * hit) * (a + b * x[i])), -(a * a + b * b) / 200),
);
const logistic = (method) =>
  fit(
    { model: "logistic-regression", dataset: "d", method: { targetEss: 400, ...method }, seed: 1 },
    { datasets: { d: table } },
  );

const VARIANTS = [
  { name: "consensus", shards: 3 },
  { name: "consensus", shards: 3, variant: "inflated", sampler: "metropolis" },
  { name: "subsampling" },
  { name: "subsampling", indices: "independent" },
  { name: "subsampling", controlVariates: "data" },
  { name: "coreset", size: 200 },
];

describe.each(VARIANTS)("%j", (method) => {
  it("matches the exact posterior of a mean and an sd", async () => {
    const { result } = await fit(normal(method));
    result.parameters.forEach((parameter, j) =>
      expectPosterior(parameter, NORMAL[j], { bias: method.name === "consensus" ? 0.1 : 0 }),
    );
    expect(result.warnings).toEqual([]);
  });

  it("is reproducible", () =>
    expectReproducible({
      ...normal({ ...method, chains: 2, iterations: 20, warmup: 10 }),
      data: data.filter((_, i) => i % 8 === 0),
    }));
});

describe("large-data methods", () => {
  it.each([
    { name: "subsampling" },
    { name: "subsampling", controlVariates: "data" },
    { name: "coreset", size: 200, sensitivities: "logistic" },
  ])("match a logistic regression's grid posterior: %j", async (method) => {
    const { result } = await logistic(method);
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, LOGISTIC[j]));
  });

  it("recover a skewed posterior that the control variates alone would miss, with no gradient", async () => {
    const few = data.filter((_, i) => i % 100 === 50);
    const exact = gridMoments(
      [
        { low: -1, high: 7, points: 150 },
        { low: 0.5, high: 8, points: 150 },
      ],
      ([mu, sigma]) =>
        few.reduce(
          (total, value) => total - 0.5 * ((value - mu) / sigma) ** 2 - Math.log(sigma),
          -(mu ** 2) / 200 - sigma ** 2 / 50,
        ),
    );
    const models = [await variantOf("normal", { capabilities: ["logLikelihood"] })];
    const { result } = await fit(
      { model: "variant", data: few, method: { name: "subsampling", subsampleSize: 100, targetEss: 4000 }, seed: 1 },
      { models },
    );
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, exact[j], { minEss: 4000 }));
    expect(warningCodes(result)).toContain("no-saving");
  });

  it("measure the error of an unrefined coreset against all the data, and warn", async () => {
    const { result } = await fit(normal({ name: "coreset", size: 50, refine: false }));
    expect(warningCodes(result)).toContain("approximation-poor");
    const error = (result.parameters[0].mean - NORMAL[0].mean) / NORMAL[0].sd;
    expect(Math.abs(error)).toBeGreaterThan(1);
    expect(Math.abs(result.details.audit[0].offset / error - 1)).toBeLessThan(0.25);
  });

  it("use every row when the coreset would be no smaller", async () => {
    const { result } = await fit({ ...normal({ name: "coreset", iterations: 20 }), data: data.slice(0, 50) });
    expect(warningCodes(result)).toContain("no-saving");
  });

  it.each([
    [{ ...normal({ name: "consensus" }), constraints: ["mu > sigma"] }, "constraints"],
    [normal({ name: "consensus", shards: 1000, iterations: 8, chains: 1 }), "method.iterations"],
    [{ ...normal({ name: "subsampling" }), prior: { mu: { dist: "poisson", rate: 3 } } }, "prior"],
    [{ ...normal({ name: "subsampling" }), data: [1, 2] }, "data"],
    [normal({ name: "subsampling", clusters: 4 }), "method.clusters"],
    [normal({ name: "coreset", sensitivities: "logistic" }), "method.sensitivities"],
    [
      { model: "random-effects", data: data.slice(0, 30).map((value) => [value, 0]), method: { name: "coreset" } },
      "method.name",
    ],
    ...["consensus", "subsampling", "coreset"].map((name) => [
      { model: "g-and-k", data, method: { name } },
      "method.name",
    ]),
  ])("refuse what they cannot fit: case %#", async (job, field) => expect(await refusal(job)).toMatchObject({ field }));

  it("bound each row's share of the logistic log-likelihood throughout the ball", () => {
    const design = rowsFrom(Array.from(x.subarray(0, 200), (value) => [1, value]));
    const bounds = logisticSensitivities({ observed: { values: y, count: 200, width: 1 }, design, rows: 200 }, 4);
    const coefficient = fc.double({ min: -2, max: 2, noNaN: true });
    forAll(coefficient, coefficient, (a, b) => {
      const terms = bounds.map((_, i) => softplus((1 - 2 * y[i]) * (a + b * x[i])));
      const average = mean(terms);
      expect(terms.every((term, i) => term / average <= bounds[i])).toBe(true);
    });
    expect(sd(bounds)).toBeGreaterThan(0);
  });

  it("cluster rows so that each is in one cluster, and the scatter falls", () => {
    forAll(fc.nat(), (seed) => {
      const random = new Random(keyFromSeed(seed));
      const values = random.sample("poisson", 120, 2);
      const points = { width: 2, at: (row, j) => values[2 * row + j] };
      const whole = clusterOf(
        points,
        Int32Array.from({ length: 60 }, (_, row) => row),
      );
      const clusters = bisect(points, [whole], 2 + random.integer(80), Float64Array.of(1, 1));
      expect(Int32Array.from(clusters.flatMap(({ rows }) => [...rows])).sort()).toEqual(whole.rows);
      const scatter = (list) => list.reduce((total, { squares }) => total + squares[0] + squares[1], 0);
      expect(scatter(clusters)).toBeLessThan(scatter([whole]));
    });
  });
});
