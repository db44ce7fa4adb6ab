import { describe, expect, it } from "vitest";
import { exportDraws } from "../../../src/data/export.js";
import { summarizeDraws } from "../../../src/engine/result.js";
import { estimateNormalDensity } from "../../../src/methods/synthetic/evaluation/hermite.js";
import { applySigns } from "../../../src/methods/synthetic/evaluation/signs.js";
import { compareSamples } from "../../../src/methods/synthetic/evaluation/two-sample.js";
import { asRows } from "../../../src/stats/numerics/rows.js";
import { LOG_2PI } from "../../../src/stats/numerics/special.js";
import { Random } from "../../../src/stats/random/random.js";
import { mean, minimum, sd, sum } from "../../../src/stats/samples/describe.js";
import { normalPosterior } from "../../../validation/normal-posterior.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (options, rest = {}) => ({
  ...CONJUGATE_JOB,
  method: { name: "expected-evaluation", ...options },
  seed: 1,
  ...rest,
});
const errorsFrom = (values, expected) => Math.abs(mean(values) - expected) / (sd(values) / Math.sqrt(values.length));

describe("the Hermite estimator", () => {
  it.each([0, 5])("is unbiased with %i sure terms, and only with its signs", (sureTerms) => {
    const random = new Random(keyFromSeed(1));
    const estimates = Array.from({ length: 30_000 }, () => {
      const origin = random.normal(2.5, 0.7);
      const { logSize, sign } = estimateNormalDensity(
        origin,
        random.sample("normal", 12, 2.5, 2),
        { sureTerms, stopChance: 0.5 },
        random,
      );
      return sign * Math.exp(logSize);
    });
    const exact = Math.exp(-0.5 * (LOG_2PI + 2.5 ** 2));
    expect(errorsFrom(estimates, exact)).toBeLessThan(4);
    // One huge estimate can swamp a standard error, but only raises this ratio, which was at least 1.44 over 20 seeds.
    expect(mean(estimates.map(Math.abs)) / exact).toBeGreaterThan(1.3);
  });
});

describe.each(["classification", "permutation"])("evaluation by %s", (name) => {
  const random = new Random(keyFromSeed(name));
  const values = (rate) =>
    Array.from({ length: 1500 }, () =>
      compareSamples(
        name,
        asRows(random.sample("poisson", 30, 2), 2),
        asRows(random.sample("poisson", 22, rate), 2),
        random,
      ),
    );

  it("has mean 1/2 only when the samples share a distribution", () => {
    expect(errorsFrom(values(2), 0.5)).toBeLessThan(4);
    expect(errorsFrom(values(3), 0.5)).toBeGreaterThan(10);
  });
});

describe("signed draws", () => {
  it("are respected by the summaries and every export", () => {
    // 1.25 N(0, 1) - 0.25 N(1, 1/4) is a density, with mean -1/4 and second moment 15/16.
    const random = new Random(keyFromSeed(1));
    const signs = Float64Array.from({ length: 12_000 }, () => (random.uniform() < 1 / 6 ? -1 : 1));
    const rows = asRows(
      signs.map((sign) => (sign > 0 ? random.normal() : random.normal(1, 0.5))),
      1,
    );
    const { draws } = applySigns({ names: ["x"], rows, weights: null, chains: 4 }, signs);
    const exact = { mean: -0.25, sd: Math.sqrt(14 / 16) };
    const [summary] = summarizeDraws(draws);
    expectPosterior(summary, exact);
    expect(summary.quantiles[0.5]).toBeCloseTo(-0.25, 1);

    const text = (format) => [...exportDraws(draws, format)].join("");
    expect(JSON.parse(text("json")).weight).toEqual([...draws.weights]);
    const lines = text("csv").trim().split("\n").slice(1);
    expect(sum(lines.map((line) => line.split(",")[0] * line.split(",")[1]))).toBeCloseTo(summary.mean, 9);
    const resampled = JSON.parse(text("arviz")).posterior.x.flat();
    expectPosterior({ name: "x", mean: mean(resampled), sd: sd(resampled), ess: resampled.length / 2 }, exact);
  });

  it("lose their signs, with a warning, when these cancel", () => {
    const draws = { names: ["x"], rows: asRows(Float64Array.of(1, 2), 1), weights: null, chains: 0 };
    expect(applySigns(draws, Float64Array.of(1, -1))).toMatchObject({ draws, warnings: [{ code: "signs-cancel" }] });
  });
});

describe("expected-evaluation", async () => {
  const data = await simulate({ model: "normal", theta: [1, 2], observations: 60, seed: 1 });
  const both = { data, prior: {}, summaries: ["mean", "sd"] };

  it("matches the conjugate posterior", async () => {
    const { result } = await fit(job({}));
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.02 });
    expect(result.warnings).toEqual([]);
    expect(result.details.variance).toBe("refined");
  });

  it("matches its exact target when estimates are often negative", async () => {
    // The data's sd is below the model's, so the bootstrap's likelihood is narrow beside the simulations' noise.
    const prior = { mu: { dist: "normal", mean: 0, sd: 0.5 }, sigma: { dist: "constant", value: 3 } };
    const options = {
      evaluation: "mean",
      variance: "data",
      simulationsPerEvaluation: 12,
      sampler: "amis",
      draws: 6000,
    };
    const { result, draws } = await fit(job(options, { data, prior }));
    const precision = 60 / sd(data) ** 2;
    expect(minimum(draws.weights)).toBeLessThan(0);
    expectPosterior(
      result.parameters[0],
      { mean: (precision * mean(data)) / (precision + 4), sd: (precision + 4) ** -0.5 },
      { bias: 0.04 },
    );
  });

  it("is near the posterior of a mean and an sd", async () => {
    const { result } = await fit(job({ sampler: "amis" }, both));
    normalPosterior(data).forEach((exact, j) =>
      expectPosterior(result.parameters[j], exact, { meanBias: 0.2, sdBias: 0.1 }),
    );
    expect(result.warnings).toEqual([]);
  });

  const waits = { model: "exponential", data: [0.1, 0.9, 0.3, 0.05, 1.4, 0.6, 0.2, 0.45, 0.75, 0.25], prior: {} };

  it("follows a spread that changes over the posterior", async () => {
    const { result } = await fit(job({ sampler: "amis" }, waits));
    expectPosterior(result.parameters[0], { mean: 2, sd: Math.sqrt(10) / 5 }, { bias: 0.02 });
    expect(result.details.variance).toBe("local");
  });

  it("warns when such a spread is held fixed", async () => {
    const { result } = await fit(job({ sampler: "amis", variance: "refined" }, waits));
    expect(warningCodes(result)).toContain("spread-varies");
  });

  it("finds the data by classification", async () => {
    const { result } = await fit(job({ evaluation: "classification", sampler: "amis", targetEss: 200 }, both));
    normalPosterior(data).forEach((exact, j) =>
      expectPosterior(result.parameters[j], exact, { meanBias: 0.6, sdBias: 0.4, minEss: 100 }),
    );
  });

  it.each([
    [{}, false],
    [{ variance: "refined" }, false],
    [{ evaluation: "autocovariance", variance: "data" }, false],
    [{ evaluation: "classification" }, false],
    [{ evaluation: "permutation", variance: "data" }, true],
  ])("is reproducible with %j", async (options, isBounded) => {
    const { result } = await expectReproducible(
      job({ ...options, chains: 2, iterations: 20, warmup: 20 }, { budget: { simulations: 6000 } }),
    );
    expect(warningCodes(result).includes("likelihood-floor")).toBe(isBounded);
  });

  it.each([
    [{ evaluation: "permutation", variance: "local" }, {}, "method.variance"],
    [{ lags: [1] }, {}, "method.lags"],
    [{ evaluation: "autocovariance", lags: [8] }, {}, "method.lags"],
    [{ variance: "data" }, { summaries: ["identity"] }, "method.variance"],
    [{ evaluation: "permutation" }, { data: undefined, observedSummaries: [1] }, "method.evaluation"],
  ])("refuses %j with %j", async (options, rest, field) =>
    expect((await refusal(job(options, rest))).field).toBe(field),
  );
});
