import { describe, expect, it } from "vitest";
import { sweepAdjustments } from "../../../src/methods/synthetic/adjustments.js";
import { Random } from "../../../src/stats/random/random.js";
import { mean } from "../../../src/stats/samples/describe.js";
import { gridMoments } from "../../../validation/grid.js";
import { ma2Posterior } from "../../../validation/ma2.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (options, rest = {}) => ({ ...CONJUGATE_JOB, method: { name: "bsl", ...options }, seed: 1, ...rest });

describe("bsl's estimators", () => {
  it.each([
    [{ estimator: "unbiased", simulationsPerStep: 6 }, 0],
    [{ estimator: "semiparametric", sampler: "amis" }, 0.04],
    [{ sampler: "grid" }, 0.03],
  ])("match the conjugate posterior with %j", async (options, bias) => {
    const { result } = await fit(job(options));
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias });
    expect(result.warnings).toEqual([]);
  });

  it("warn of a skewed summary, which the semiparametric one fits", async () => {
    const skewed = {
      model: "exponential",
      data: [0.5],
      prior: { rate: { dist: "gamma", shape: 6, rate: 2 } },
      summaries: ["identity"],
    };
    const gaussian = await fit(job({ iterations: 20 }, skewed));
    expect(warningCodes(gaussian.result)).toContain("non-gaussian-summaries");
    const { result } = await fit(job({ estimator: "semiparametric", sampler: "amis" }, skewed));
    expectPosterior(result.parameters[0], { mean: 7 / 2.5, sd: Math.sqrt(7) / 2.5 }, { bias: 0.04 });
    expect(result.warnings).toEqual([]);
  });

  it.each(["mean", "variance"])("match the exact posterior with the %s adjusted", async (of) => {
    const axes = [
      { low: -1.5, high: 3, points: 150 },
      { low: of === "mean" ? -6 : 0, high: 6, points: 240 },
    ];
    const [exact] = gridMoments(axes, ([mu, gamma]) => {
      const z = (11 / 8 - mu) * Math.sqrt(8);
      const fitted = of === "mean" ? (z - gamma) ** 2 : z ** 2 / (1 + gamma ** 2) + Math.log1p(gamma ** 2);
      return -2 * mu ** 2 - 0.5 * fitted - 2 * Math.abs(gamma);
    });
    const { result } = await fit(job({ estimator: `${of}-adjusted`, targetEss: 600 }));
    expectPosterior(result.parameters[0], exact, { bias: 0.03 });
    expect(result.warnings).toEqual([]);
  });

  it.each(["mean", "variance"])("sweep correlated %s adjustments from their exact conditional", (of) => {
    const given = { scores: Float64Array.of(2.5, -1), correlation: Float64Array.of(1, 0.7, 0.7, 1), logJacobian: 0 };
    const axis = { low: of === "mean" ? -7 : 0, high: 7, points: 140 };
    const exact = gridMoments([axis, axis], ([g, h]) => {
      const [x, y, a, b] = of === "mean" ? [2.5 - g, -1 - h, 1, 1] : [2.5, -1, 1 + g * g, 1 + h * h];
      const determinant = a * b - 0.49;
      return (
        -0.5 * ((b * x * x - 1.4 * x * y + a * y * y) / determinant + Math.log(determinant)) -
        2 * (Math.abs(g) + Math.abs(h))
      );
    });
    const random = new Random(keyFromSeed(1));
    let gammas = new Float64Array(2);
    const draws = Array.from(
      { length: 8000 },
      () => (gammas = sweepAdjustments(given, { of, scale: 0.5 }, gammas, random)),
    );
    exact.forEach((moments, j) =>
      expect(Math.abs(mean(draws.map((draw) => draw[j])) - moments.mean)).toBeLessThan(0.1 * moments.sd),
    );
  });

  it("name the summary that the model cannot match", async () => {
    const data = await simulate({ model: "normal", theta: [1, 2.5], observations: 30, seed: 1 });
    for (const estimator of ["mean-adjusted", "variance-adjusted", "gaussian"]) {
      const { result } = await fit(
        job({ estimator, iterations: 200, simulationsPerStep: 50 }, { data, summaries: ["mean", "sd"] }),
      );
      expect(result.warnings.find(({ code }) => code === "summaries-unmatched").message).toMatch(/observed sd\b/);
      if (estimator !== "gaussian")
        expect(result.details.adjustments.map(({ unmatched }) => unmatched)).toEqual([false, true]);
    }
  });
});

describe("bsl's shrinkage", async () => {
  const data = await simulate({ model: "ma2", theta: [0.6, 0.2], observations: 16, seed: 1 });
  const series = (options) => job(options, { model: "ma2", data, prior: {}, summaries: ["identity"] });

  it("stays near the exact MA(2) posterior under a heavy penalty, after whitening", async () => {
    const { result } = await fit(
      series({ whitening: true, penalty: 0.8, simulationsPerStep: 50, sampler: "amis", targetEss: 300 }),
    );
    // The pilot's axes move the target. Over 12 seeds the means were up to 0.95 sds off, and the sds 0.92 to 1.4 times
    // the exact ones. Without whitening, theta1 is at least 1.3 sds off and 2.6 times too wide.
    ma2Posterior(data).forEach((exact, j) => {
      const { mean, sd } = result.parameters[j];
      expect(Math.abs(mean - exact.mean) / exact.sd).toBeLessThan(1.2);
      expect(sd / exact.sd).toBeGreaterThan(0.8);
      expect(sd / exact.sd).toBeLessThan(1.65);
    });
    expect(result.warnings.find(({ code }) => code === "shrunk-covariance").message).toMatch(/each seed/);
  });

  it.each(["warton", "glasso"])(
    "chooses a %s penalty that quiets fewer simulations than summaries",
    async (shrinkage) => {
      const { details } = (await fit(series({ shrinkage, simulationsPerStep: 15, iterations: 20, warmup: 20 }))).result;
      const chosen = details.penaltyPath.find(({ penalty }) => penalty === details.penalty);
      expect(details.penalty).toBeGreaterThan(0);
      expect(chosen.logLikelihoodSd).toBeLessThan(0.5 * details.penaltyPath[0].logLikelihoodSd);
    },
  );

  it.each([
    { estimator: "unbiased" },
    { estimator: "semiparametric", whitening: true },
    { estimator: "mean-adjusted", shrinkage: "glasso" },
    { estimator: "variance-adjusted" },
  ])("is reproducible with %j", (options) =>
    expectReproducible(
      job(
        { ...options, simulationsPerStep: 20, iterations: 20, warmup: 20, chains: 2 },
        { summaries: ["mean", "sd"], budget: { simulations: 8000 } },
      ),
    ),
  );

  it.each([
    [{ estimator: "unbiased", shrinkage: "warton" }, "method.estimator"],
    [{ estimator: "unbiased", simulationsPerStep: 19 }, "method.simulationsPerStep"],
    [{ estimator: "mean-adjusted", sampler: "pmc" }, "method.sampler"],
    [{ shrinkage: "none", whitening: true }, "method.whitening"],
    [{ adjustmentScale: 1 }, "method.adjustmentScale"],
  ])("refuses %j", async (options, field) => expect((await refusal(series(options))).field).toBe(field));
});
