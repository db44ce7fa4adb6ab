import { describe, expect, it } from "vitest";
import { sampleMoments } from "../../../src/stats/numerics/numeric.js";
import { makeRows, mapRows, rowsFrom } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { offsetsUnder } from "../../../src/techniques/distances/distance.js";
import { learnMetric } from "../../../src/techniques/distances/learn-metric.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, plan, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";
import { AWKWARD_JOB, AWKWARD_POSTERIOR, GAMMA_JOB, awkwardModel } from "./problems.js";

const { summaries: _summaries, ...SAMPLE_JOB } = { ...CONJUGATE_JOB, seed: 1 };
const rejection = (distance, simulations, rest = {}) => ({ name: "abc-rejection", distance, simulations, ...rest });
const SAMPLE_DISTANCES = ["wasserstein", "hellinger", "cramer-von-mises", "sliced-wasserstein", "energy", "mmd"];

describe("distances on whole samples", () => {
  it.each(SAMPLE_DISTANCES)("%s nears the conjugate posterior", async (name) => {
    const { result } = await fit({ ...SAMPLE_JOB, method: rejection({ name, replicates: 1 }, 100_000, { keep: 300 }) });
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.12 });
    expect(result.warnings.map(({ message }) => message).join()).not.toContain("Simulated again");
  });

  it("pools two simulations for Hellinger, and counts both", async () => {
    const job = { ...SAMPLE_JOB, method: rejection("hellinger", 20_001) };
    const { result } = await expectReproducible(job);
    expect(result.simulations.total).toBeGreaterThanOrEqual(20_000);
    expect(result.simulations.total).toBeLessThan(21_000);
    // 200 of the 10,000 measurements check the tolerance.
    expect(result.details.acceptanceRate).toBeCloseTo(result.draws.count / 9800, 12);
  });

  it.each([1, 2, 3])("warns when g-and-k's skewness keeps nearly its prior, with seed %d", async (seed) => {
    const data = await simulate({ model: "g-and-k", theta: [3, 1, 2, 0.5], observations: 200, seed: 1 });
    const { result } = await fit({ model: "g-and-k", data, method: rejection("hellinger", 20_000), seed });
    expect(result.parameters[2].sd).toBeGreaterThan(2);
    expect(result.warnings).toMatchObject([{ code: "tolerance-too-large", message: expect.stringContaining("again") }]);
  });

  it("lets Hellinger and Cramér-von Mises ignore outliers that move Wasserstein of order two", async () => {
    const clean = await simulate({ model: "normal", theta: [1, 1], observations: 40, seed: 1 });
    const meanWith = async (distance, data) =>
      (await fit({ ...SAMPLE_JOB, data, method: rejection(distance, 10_000) })).result.parameters[0].mean;
    // Both places are outside the sample. At its edge, points rightly pull on Hellinger's density estimate.
    const shift = async (distance) =>
      (await meanWith(distance, [...clean, -15, -15])) - (await meanWith(distance, [...clean, -6, -6]));
    expect(Math.abs(await shift("hellinger"))).toBeLessThan(0.02);
    expect(Math.abs(await shift("cramer-von-mises"))).toBeLessThan(0.02);
    expect(await shift({ name: "wasserstein", order: 2 })).toBeLessThan(-0.25);
  });

  it("ignores summaries that could not be used", async () => {
    const data = Array.from({ length: 12_000 }, (_, i) => i % 3);
    const planned = await plan({ ...SAMPLE_JOB, data, summaries: ["identity"], method: rejection("energy", 100) });
    expect(warningCodes(planned)).toEqual(["summaries-ignored"]);
  });

  it.each(["abc-rejection", "abc-smc"])("is refused by %s without the data, or with an adjustment", async (name) => {
    expect(await refusal({ ...GAMMA_JOB, method: { name, distance: "wasserstein" } })).toMatchObject({
      field: "method.distance",
      message: expect.stringContaining("only observedSummaries"),
    });
    const adjusted = { name, distance: "mmd", adjust: "linear" };
    expect(await refusal({ ...SAMPLE_JOB, method: adjusted })).toMatchObject({ field: "method.adjust" });
  });

  it("takes several columns only where it is defined for them", async () => {
    const data = Array.from({ length: 12 }, (_, i) => [Math.sin(i), Math.cos(2 * i)]);
    const job = (distance) => ({ model: "multivariate-normal", data, method: rejection(distance, 500), seed: 1 });
    for (const distance of ["hellinger", "cramer-von-mises", { name: "wasserstein", replicates: 2 }])
      expect((await refusal(job(distance))).message).toContain("sliced-wasserstein");
    for (const distance of ["wasserstein", "sliced-wasserstein", "energy", "mmd"])
      expect((await fit(job(distance))).result.draws.count).toBe(50);
  });

  it("names an unknown distance or option", async () => {
    expect((await refusal({ ...SAMPLE_JOB, method: rejection("wasserstien") })).message).toContain("wasserstein");
    const method = rejection({ name: "energy", bandwidth: 1 });
    expect(await refusal({ ...SAMPLE_JOB, method })).toMatchObject({ field: "method.distance.bandwidth" });
  });
});

describe("distances on summaries", () => {
  const random = new Random(keyFromSeed("metrics"));
  const observed = { names: ["a", "b"], values: Float64Array.of(0, 0) };

  it("whitens by a pilot's covariance, or by a given one", () => {
    const summaries = mapRows(makeRows(4000, 0), 2, () => {
      const shared = random.normal();
      return [1e6 * shared, shared + 0.1 * random.normal()];
    });
    const covariance = [
      [1e12, 1e6],
      [1e6, 1.01],
    ];
    for (const options of [{ name: "mahalanobis" }, { name: "mahalanobis", covariance }]) {
      const metric = learnMetric(options, observed, { thetas: summaries, summaries });
      sampleMoments(offsetsUnder(metric, summaries)).covariance.forEach((value, at) => {
        expect(Math.abs(value - [1, 0, 0, 1][at])).toBeLessThan(0.08);
      });
    }
  });

  it("scales by the sd when asked", () => {
    const summaries = rowsFrom([
      [0, 5],
      [1, 5],
      [2, 5],
      [101, 5],
    ]);
    const { scales } = learnMetric({ name: "scaled", spread: "sd" }, observed, { thetas: summaries, summaries });
    expect(scales[0]).toBeCloseTo(Math.sqrt(7502 / 3), 9);
    expect(scales[1]).toBe(5);
  });

  it.each([
    [
      [
        [1, 2],
        [2, 1],
      ],
    ],
    [
      [
        [1, 0],
        [0, 1],
      ],
    ],
    [[[1], [0, 1]]],
    [[[1, 0], []]],
  ])("refuses the covariance %j", async (covariance) => {
    const method = rejection({ name: "mahalanobis", covariance });
    expect(await refusal({ ...CONJUGATE_JOB, method })).toMatchObject({ field: "method.distance" });
  });

  it.each(["robust", "mahalanobis", "learned"])("%s copes with awkward scales and summaries", async (distance) => {
    const method = rejection(distance, 100_000, { keep: 400, adjust: "linear" });
    const { result } = await fit({ ...AWKWARD_JOB, method }, { models: [await awkwardModel()] });
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, AWKWARD_POSTERIOR[j], { bias: 0.1 }));
  });

  it("learns that the mean is all that matters in raw data, which plain scaling cannot match", async () => {
    const data = Array.from({ length: 40 }, (_, i) => 1 + 1.4 * Math.sin(i * i));
    const exact = { mean: data.reduce((a, b) => a + b) / 44, sd: Math.sqrt(1 / 44) };
    const job = (distance) => ({ ...SAMPLE_JOB, data, summaries: ["identity"], method: rejection(distance, 40_000) });
    expectPosterior((await fit(job("learned"))).result.parameters[0], exact, { bias: 0.05 });
    expect((await fit(job("scaled"))).result.parameters[0].sd).toBeGreaterThan(1.3 * exact.sd);
  });

  it("lets the robust distance discount a summary that the model cannot match", async () => {
    const data = [...(await simulate({ model: "normal", theta: [0, 1], observations: 60, seed: 2 })), 30];
    const prior = { ...SAMPLE_JOB.prior, mu: { dist: "normal", mean: 0, sd: 3 } };
    const summaries = [{ name: "quantiles", probs: [0.25, 0.5, 0.75] }, "max"];
    const meanUnder = async (distance) => {
      const { result } = await fit({ ...SAMPLE_JOB, data, prior, summaries, method: rejection(distance, 10_000) });
      expect(warningCodes(result)).toContain("summaries-not-matched");
      return result.parameters[0].mean;
    };
    expect(Math.abs(await meanUnder("robust"))).toBeLessThan(0.4);
    expect(await meanUnder("scaled")).toBeGreaterThan(3);
  });
});
