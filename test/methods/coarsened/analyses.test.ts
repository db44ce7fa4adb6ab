import fc from "fast-check";
import { Matrix, determinant, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { Run } from "../../../src/engine/run.js";
import { dataFrame, pointsOf } from "../../../src/methods/coarsened/mixture/points.js";
import { classify } from "../../../src/methods/coarsened/mixture/sweeps.js";
import { columnOf, rowsFrom } from "../../../src/stats/numerics/rows.js";
import { logGamma, logSumExp } from "../../../src/stats/numerics/special.js";
import { Random } from "../../../src/stats/random/random.js";
import { mean, sum, variance } from "../../../src/stats/samples/describe.js";
import { gridMoments } from "../../../validation/grid.js";
import {
  TWO_CLUSTERS,
  fMeasure,
  perturbedMixture,
  perturbedRegression,
  perturbedSeries,
} from "../../../validation/perturbed.js";
import { fit, plan, refusal, taskRunner, warningCodes } from "../../support/fit.js";
import { expectPosterior } from "../../support/posterior.js";
import { forAll } from "../../support/property.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const jobOf = (name) => (data, options) => ({ data, method: { name, ...options }, seed: 1 });
const named = ({ parameters }, name) => parameters.find((parameter) => parameter.name === name);
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const randomFor = (name) => new Random(keyFromSeed(name));

describe("coarsened-mixture", () => {
  const job = jobOf("coarsened-mixture");

  it("has a kernel that agrees with the plain formula", () => {
    const sizes = [fc.integer({ min: 8, max: 140 }), fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 6 })];
    forAll(...sizes, fc.nat(), (count, size, components, seed) => {
      const random = randomFor(seed);
      const table = { names: [], columns: times(size, () => random.sample("normal", count, 3, 2)) };
      const points = pointsOf(table, dataFrame(table));
      const mixture = times(components, () => ({
        logWeight: -random.exponential(0.1),
        centre: times(size, () => random.normal()),
        root: times(size, (i) => times(size, (j) => (j > i ? 0 : i === j ? random.uniform(0.3, 4) : random.normal()))),
      }));
      const terms = times(count, (p) =>
        mixture.map(({ logWeight, centre, root }) => {
          const gap = centre.map((value, j) => points.values[(j * points.values.length) / size + p] - value);
          const white = root.map((row) => sum(row.map((entry, j) => entry * gap[j])));
          return logWeight + sum(white.map((y, j) => Math.log(root[j][j] / Math.sqrt(2 * Math.PI)) - (y * y) / 2));
        }),
      );
      const rows = rowsFrom(mixture.map(({ logWeight, centre, root }) => [logWeight, ...centre, ...root.flat()]));
      const { labels, logLikelihood } = classify(points, rows);
      expect((logLikelihood - points.logJacobian) / sum(terms.map(logSumExp))).toBeCloseTo(1, 5);
      expect(terms.every((row, p) => row[labels[p]] > Math.max(...row) - 1e-3)).toBe(true);
    });
  });

  it("matches the power posterior of one component", async () => {
    const data = Array.from(randomFor("one").sample("normal", 200, 50, 3));
    const { result } = await fit(job(data, { alpha: 12, components: 1, clusterScale: 0.5, chains: 2 }));
    const [centre, spread, power] = [mean(data), variance(data), 12 / 212];
    const axes = [
      { low: 42, high: 58, points: 100 },
      { low: 0.5, high: 12, points: 100 },
    ];
    const exact = gridMoments(axes, ([mu, sd]) => {
      const squares = 199 * spread + 200 * (mu - centre) ** 2;
      const logPrior = -((mu - centre) ** 2) / (2 * spread) - 2 * Math.log(sd) - (0.25 * spread) / (2 * sd * sd);
      return logPrior - power * (200 * Math.log(sd) + squares / (2 * sd * sd));
    });
    expectPosterior(named(result, "mean[1]"), exact[0]);
    expectPosterior(named(result, "sd[1]"), exact[1], { bias: 0.03 });
  });

  it.each(["conditional", "importance"])("matches it under a prior in the data's units, by %s", async (algorithm) => {
    const data = Array.from(randomFor("given prior").sample("normal", 200, 3, 2));
    const componentPrior = { mean: 0, sd: 1, shape: 4, scale: 5 };
    const options = { alpha: 12, components: 1, componentPrior, algorithm, iterations: 5000, warmup: 50 };
    const { result } = await fit(job(data, options));
    const [centre, spread, power] = [mean(data), variance(data), 12 / 212];
    const axes = [
      { low: -2, high: 6, points: 100 },
      { low: 0.5, high: 6, points: 100 },
    ];
    const exact = gridMoments(axes, ([mu, sd]) => {
      const squares = 199 * spread + 200 * (mu - centre) ** 2;
      return -(mu ** 2) / 2 - 9 * Math.log(sd) - 5 / sd ** 2 - power * (200 * Math.log(sd) + squares / (2 * sd * sd));
    });
    expectPosterior(named(result, "mean[1]"), exact[0], { bias: 0.05 });
    expectPosterior(named(result, "sd[1]"), exact[1], { bias: 0.05 });
  });

  it("draws covariances of the right size, on any scales", async () => {
    const random = randomFor("scales");
    const z = times(500, () => random.normal());
    const data = { small: z.map((x) => 1e-13 * x), large: z.map((x) => 1e9 * random.normal(5 + 2 * x)) };
    const { draws } = await fit(job(data, { alpha: 20, components: 1, chains: 2 }));
    // With N effective rows, and the mean's prior all but flat, the covariance is inverse-Wishart with this mean.
    const effective = (500 * 20) / 520;
    Object.values(data).forEach((column, j) => {
      const variances = columnOf(draws.rows, draws.names.indexOf(`sd[1][${j + 1}]`)).map((sd) => sd * sd);
      expect(mean(variances) / variance(column) / ((2 + effective) / (effective - 2))).toBeCloseTo(1, 1);
    });
  });

  it("draws labels by their chances, so that overlapping clusters keep their widths", async () => {
    const random = randomFor("overlap");
    const data = times(1500, (i) => random.normal(0, i % 2 ? 1 : 4));
    const { result } = await fit(job(data, { alpha: "infinity", components: 2, chains: 1, warmup: 300 }));
    const sds = [1, 2].map((c) => named(result, `sd[${c}]`)).sort((a, b) => a.mean - b.mean);
    [1, 4].forEach((truth, c) => expect(Math.abs(sds[c].mean - truth)).toBeLessThan(Math.min(0.4, 4 * sds[c].sd)));
  });

  it("finds 2 perturbed clusters, where the standard posterior finds more", async () => {
    const data = perturbedMixture(TWO_CLUSTERS, 10_000, 1);
    const short = { chains: 1, warmup: 1500, iterations: 300 };
    const { details } = (await fit(job(data, { alpha: 800, chains: 2 }))).result;
    const sides = data.map((x) => (x < 0 ? 1 : 2));
    expect(details.clusters).toBe(2);
    expect(fMeasure(sides, details.assignments)).toBeGreaterThan(0.98);
    expect((await fit(job(data, { alpha: "infinity", ...short }))).result.details.clusters).toBeGreaterThan(2);
  });

  it("warns when the prior sets the width of far-apart clusters", async () => {
    const random = randomFor("apart");
    const data = times(300, (i) => random.normal(i % 2 ? 0 : 1000));
    const options = { alpha: 1000, chains: 1, iterations: 200, warmup: 600 };
    expect(warningCodes((await fit(job(data, options))).result)).toContain("prior-dominates");
    const { result } = await fit(job(data, { ...options, clusterScale: 0.002 }));
    expect(warningCodes(result)).not.toContain("prior-dominates");
    expect(named(result, "sd[1]").mean).toBeCloseTo(1, 0);
  });

  it("warns when the prior widens clusters in one column only", async () => {
    const random = randomFor("one column");
    const data = times(200, (i) => [random.normal(i % 2 ? 5 : -5), random.normal()]);
    const { result } = await fit(job(data, { alpha: "infinity", chains: 1, iterations: 200, warmup: 300 }));
    const own = Math.sqrt(variance(data.filter(([x]) => x < 0).map(([x]) => x)));
    expect(named(result, "sd[1][1]").mean).toBeGreaterThan(1.1 * own);
    expect(warningCodes(result)).toContain("prior-dominates");
  });

  it("has a result to give while it is still warming up", async () => {
    const runner = taskRunner();
    const stopper = {
      slots: 1,
      dispatch(order) {
        if (order.from > 20) run.interrupt("cancelled");
        return runner.dispatch(order);
      },
    };
    const run = new Run(await plan(job(perturbedMixture(TWO_CLUSTERS, 150, 1), { alpha: 50, warmup: 1e6 })), stopper);
    await expect(run.finish()).rejects.toThrow("cancelled");
    const partial = run.partial();
    expect(warningCodes(partial)).toEqual(["warm-up-unfinished"]);
    expect(partial.details.assignments).toHaveLength(150);
  });

  it("is reproducible", () =>
    expectReproducible(
      job(perturbedMixture(TWO_CLUSTERS, 150, 1), { curve: [20, 100], chains: 2, warmup: 60, iterations: 60 }),
    ));
});

describe("coarsened-regression", () => {
  const job = jobOf("coarsened-regression");

  it("matches the inclusion probabilities found by listing every model", async () => {
    const { y, x2, x3 } = perturbedRegression(60, 1);
    const data = { y: y.map((value, i) => value - 3.4 * x2[i] + 0.4), x2, x3 };
    const { result } = await fit(job(data, { alpha: 60, standardize: false, noiseSd: 1, curve: false }));
    const columns = [y.map(() => 1), x2, x3];
    const models = times(8, (bits) => [0, 1, 2].filter((j) => bits & (1 << j)));
    const logEvidence = (model, weight) => {
      const logFit = (-weight * sum(data.y.map((value) => value * value))) / 2;
      if (model.length === 0) return logFit;
      const x = new Matrix(model.map((j) => columns[j]));
      const precision = x.mmul(x.transpose()).mul(weight).add(Matrix.eye(model.length));
      const pull = x.mmul(Matrix.columnVector(data.y)).mul(weight);
      return logFit + (pull.dot(solve(precision, pull)) - Math.log(determinant(precision))) / 2;
    };
    const logs = models.map((model) => {
      const overNoise = times(100, (i) => 0.03 * (i + 0.5)).map(
        (lambda) => 15 * Math.log(lambda) - lambda + logEvidence(model, lambda / 2),
      );
      return logSumExp(overNoise) + logGamma(1 + model.length) + logGamma(6 + 3 - model.length);
    });
    result.details.coefficients.forEach(({ inclusion }, j) => {
      const exact = Math.exp(logSumExp(logs.filter((_, m) => models[m].includes(j))) - logSumExp(logs));
      // Four standard errors of 3,000 effective draws.
      expect(Math.abs(inclusion - exact)).toBeLessThan(4 * Math.sqrt((exact * (1 - exact)) / 3000));
    });
  });

  it("shares inclusion equally between copies of a covariate, however precise the data", async () => {
    const random = randomFor("copies");
    const a = times(2000, () => random.normal());
    const data = { y: a.map((x) => random.normal(x, 1e-4)), a, b: a };
    const { result } = await fit(job(data, { alpha: "infinity", curve: false, iterations: 1500 }));
    // Against either alone, the model with both has a third of the prior and e^(1/4) / √2 times the evidence.
    const both = Math.exp(0.25) / Math.SQRT2 / 3;
    const [, first, second] = result.details.coefficients.map(({ inclusion }) => inclusion);
    expect(Math.abs(first + second - 1 - both / (2 + both))).toBeLessThan(0.025);
    expect(Math.abs(first - second)).toBeLessThan(0.2);
  });

  it("selects 2 coefficients, where the standard posterior selects more", async () => {
    const { result } = await fit(job(perturbedRegression(20_000, 1), { iterations: 1000 }));
    const { nonzero, alpha, calibration } = result.details;
    expect([nonzero, typeof alpha]).toEqual([2, "number"]);
    expect(calibration.points.at(-1).complexity).toBeGreaterThan(2.9);
    expect(calibration.points[4].means[1]).toBeCloseTo(4, 0);
  });

  it("gives the least-squares posterior in the data's own units, beside a duplicate of the intercept", async () => {
    const random = randomFor("units");
    const x = times(2000, () => random.normal(3e9, 1e9));
    const y = x.map((value) => random.normal(5e-13 + 2e-22 * value, 1e-15));
    const { result } = await fit(job({ one: x.map(() => 1), x, y }, { alpha: 2000, curve: false, iterations: 500 }));
    const [centreX, centreY] = [mean(x), mean(y)];
    const slope = sum(x.map((value, i) => (value - centreX) * (y[i] - centreY))) / (1999 * variance(x));
    const noise = Math.sqrt(variance(y.map((value, i) => value - slope * x[i])));
    const slopeSd = noise / Math.sqrt(1000 * variance(x));
    const interceptSd = Math.hypot(noise / Math.sqrt(1000), centreX * slopeSd);
    expectPosterior(result.parameters[0], { mean: centreY - slope * centreX, sd: interceptSd });
    expectPosterior(result.parameters[1], { mean: slope, sd: slopeSd });
    expectPosterior(result.parameters[2], { mean: noise, sd: noise / Math.sqrt(2000) }, { bias: 0.05 });
  });

  it("is reproducible", () =>
    expectReproducible(job(perturbedRegression(50, 1), { alpha: 20, curve: [5, 50], iterations: 100, warmup: 20 })));
});

describe("coarsened-ar", () => {
  const job = jobOf("coarsened-ar");
  const series = perturbedSeries(40, 1);
  const logLikelihood = (thetas, sigma, first) =>
    sum(
      series.slice(first).map((x, i) => {
        const residual = x - sum(thetas.map((theta, lag) => theta * (series[first + i - lag - 1] ?? 0)));
        return -0.5 * ((residual / sigma) ** 2 + Math.log(2 * Math.PI * sigma * sigma));
      }),
    );

  it("has the marginal power likelihood that quadrature gives", async () => {
    const { result } = await fit(job(series, { alpha: 40, maxOrder: 3, sigma: 1.2, center: false, start: "zeros" }));
    const axis = times(60, (i) => -1.475 + 0.05 * i);
    const logTerm = (thetas) =>
      logLikelihood(thetas, 1.2, 0) / 2 + sum(thetas.map((x) => Math.log(0.05 / Math.sqrt(2 * Math.PI)) - (x * x) / 2));
    const grids = [[[]], axis.map((a) => [a]), axis.flatMap((a) => axis.map((b) => [a, b]))];
    grids.forEach((grid, order) =>
      expect(result.details.orders[order].logMarginal).toBeCloseTo(logSumExp(grid.map(logTerm)), 4),
    );
  });

  it("draws the order, coefficient and noise of the exact posterior", async () => {
    const { result } = await fit(job(series, { alpha: 39, maxOrder: 1, center: false, orderDecay: 0.5 }));
    const slope = sum(series.slice(1).map((x, i) => x * series[i])) / sum(series.slice(0, -1).map((x) => x * x));
    const s2 = sum(series.slice(1).map((x, i) => (x - slope * series[i]) ** 2)) / 38;
    const axes = [
      { low: -0.5, high: 1.5, points: 2 },
      { low: -10, high: 10, points: 200 },
      { low: 0.4, high: 3, points: 40 },
    ];
    const [order, , sigma] = gridMoments(axes, ([k, theta, sd]) => {
      const logPrior = k * Math.log(0.5) - 4 * Math.log(sd) - (s2 * (1 + (theta * theta) / 2)) / (sd * sd);
      return logPrior + logLikelihood([k * theta], sd, 1) / 2;
    });
    expectPosterior(named(result, "order"), order);
    expectPosterior(named(result, "sigma"), sigma);
  });

  it("finds order 4, where the standard posterior overshoots, and leaves a true autoregression alone", async () => {
    const { result } = await fit(job(perturbedSeries(10_000, 1)));
    expect([result.details.order, ...warningCodes(result)]).toEqual([4, "alpha-suggested"]);
    expect(result.details.calibration.points.at(-1).complexity).toBeGreaterThan(10);
    const plain = (await fit(job(perturbedSeries(10_000, 1, 0)))).result;
    expect([plain.details.order, plain.details.alpha]).toEqual([4, "infinity"]);
    // Each coefficient's sd is about 1 / √n.
    [0.25, 0.25, -0.25, 0.25].forEach((truth, j) => {
      expect(Math.abs(plain.parameters[1 + j].mean - truth)).toBeLessThan(0.04);
      expect(plain.parameters[1 + j].sd).toBeCloseTo(0.01, 2.7);
    });
  });
});

describe("refusals", () => {
  const x = [1, 4, 2, 8, 5, 7];
  const flat = x.map(() => 3);
  it.each([
    ["mixture", { a: x, b: flat }, {}, "data"],
    ["mixture", { a: x, b: x.map((value) => 2 * value) }, {}, "data"],
    ["mixture", [1, 2], {}, "data"],
    ["mixture", { a: x }, { columns: ["b"] }, "method.columns"],
    ["regression", x, {}, "data"],
    ["regression", { y: x, b: flat }, {}, "data"],
    ["regression", { y: flat, x }, {}, "data"],
    ["regression", { y: x, x }, { response: "z" }, "method.response"],
    ["regression", { y: x, x }, { covariates: ["y"] }, "method.covariates"],
    ["ar", { a: x, b: x }, {}, "method.column"],
    ["ar", flat, {}, "data"],
    ["ar", x, { maxOrder: 3 }, "method.maxOrder"],
  ])("coarsened-%s refuses %j with %j", async (kind, data, options, field) =>
    expect((await refusal(jobOf(`coarsened-${kind}`)(data, options))).field).toBe(field),
  );

  it("refuses a prior, which would be ignored", async () => {
    const prior = { order: { dist: "poisson", rate: 2 } };
    expect((await refusal({ ...jobOf("coarsened-ar")(x), prior })).field).toBe("prior");
  });
});
