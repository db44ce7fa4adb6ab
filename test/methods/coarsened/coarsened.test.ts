import { describe, expect, it } from "vitest";
import { alphaGrid, suggestAlpha } from "../../../src/methods/coarsened/alpha.js";
import { normalQuantile } from "../../../src/stats/numerics/special.js";
import { bernoulliTest, conjugatePowerPosterior, nullProbability } from "../../../validation/coarsened-answers.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const { summaries: _summaries, ...conjugate } = CONJUGATE_JOB;
const job = (options, base = conjugate) => ({ ...base, method: { name: "coarsened", ...options }, seed: 1 });

describe("the power posterior", () => {
  it("matches its conjugate form, which is not the standard posterior", async () => {
    const { result } = await fit(job({ alpha: 4 }));
    expectPosterior(result.parameters[0], conjugatePowerPosterior(4));
    expect(() => expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR)).toThrow();
    expect(result.details.power).toBeCloseTo(1 / 3, 12);
  });

  it("matches equation 3.2 for the Bernoulli test", async () => {
    const { result } = await fit(job({ alpha: 40 }, bernoulliTest(130, 200)));
    const { mean, mcse } = result.parameters[1];
    expect(mcse).toBeLessThan(0.02);
    expect(Math.abs(1 - mean - nullProbability(130, 200, 40))).toBeLessThan(4 * mcse);
    expect(nullProbability(130, 200, Infinity)).toBeLessThan(0.01);
  });

  it("traces the expected log-likelihood, and does not coarsen without a cusp", async () => {
    const { result } = await fit(job({ curve: [8, 2] }));
    const { points, suggestedAlpha } = result.details.calibration;
    expect(points.map(({ alpha }) => alpha)).toEqual([2, 8, "infinity"]);
    const { mean, sd } = conjugatePowerPosterior(8);
    const expected = conjugate.data.reduce((total, y) => total - ((y - mean) ** 2 + sd ** 2) / 2 - 0.9189, 0);
    expect(Math.abs(points[1].fit - expected)).toBeLessThan(0.5);
    expect([suggestedAlpha, ...warningCodes(result)]).toEqual(["infinity", "not-coarsened"]);
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR);
  });

  it("is reproducible", () => expectReproducible(job({ curve: [2, 8], targetEss: 50, warmup: 40 })));
});

describe("the suggested alpha", () => {
  const curve = (...points) => points.map(([alpha, complexity, fit]) => ({ alpha, complexity, fit }));

  it("is the last point before complexity rises for little fit", () => {
    const points = curve([10, 1, -900], [100, 2, -90], [1000, 2, -30], [5000, 4, -9], ["infinity", 6, 0]);
    expect(suggestAlpha(points, 10_000)).toBe(1000);
  });

  it.each([4, 9])("is found between %d clusters and one more, unless the curve is straight", (k) => {
    const ending = (fit) => curve([10, 1, -3000], [1000, k, fit], ["infinity", k + 1, 0]);
    expect(suggestAlpha(ending(-40), 100_000)).toBe(1000);
    expect(suggestAlpha(ending(-3000 / k), 100_000)).toBe("infinity");
  });

  it("is infinite when the added complexity buys a real gain", () => {
    expect(suggestAlpha(curve([10, 0, -9000], [100, 1, -500], ["infinity", 2, 0]), 10_000)).toBe("infinity");
  });

  it("is sought from well below to beyond the number of observations", () => {
    expect(alphaGrid(true, 100)).toEqual([10, 20, 50, 100, 200, "infinity"]);
    expect(alphaGrid(true, 1)).toEqual([1, 2, "infinity"]);
  });
});

describe("the Wasserstein form", () => {
  const data = [...Array.from({ length: 27 }, (_, i) => 2 + normalQuantile((i + 0.5) / 27)), 11, 12, 13];
  const outliers = { model: "normal", data, prior: { sigma: { dist: "constant", value: 1 } } };
  // From the validation's wassersteinPosterior at 10,000 samples, with log kernels of -7 log d and -15 d. As few samples
  // as a test has time for leave its mean up to 0.2 sds off.
  const exact = { integrated: { mean: 2.243, sd: 0.408, kurtosis: 8.7 }, fixed: { mean: 2.231, sd: 0.24 } };

  it("matches the posterior with alpha integrated out", async () => {
    const { result } = await fit(job({ distance: "wasserstein" }, outliers));
    expectPosterior(result.parameters[0], exact.integrated, { bias: 0.02 });
    // Given the distance, α is Gamma(7, d).
    const { alphaPosterior, distancePosterior } = result.details;
    expect(alphaPosterior.mean * distancePosterior.quantiles[0.5]).toBeCloseTo(7, 0);
  });

  it("matches the posterior at a fixed alpha", async () => {
    const { result } = await fit(job({ distance: "wasserstein", alpha: 15 }, outliers));
    expectPosterior(result.parameters[0], exact.fixed, { bias: 0.02 });
  });

  it("warns when exact matches of discrete data leave nothing coarsened", async () => {
    const trials = { model: "bernoulli", data: data.map((_, i) => Number(i < 9)), budget: { simulations: 5000 } };
    expect(warningCodes((await fit(job({ distance: "wasserstein" }, trials))).result)).toContain("not-coarsened");
  });

  it("is reproducible within a budget", () =>
    expectReproducible({ ...job({ distance: "wasserstein" }, outliers), budget: { simulations: 3000 } }));
});

describe("refusals", () => {
  it("tells a model without a likelihood what it can use", async () => {
    const { field, message } = await refusal(job({ alpha: 10 }, { model: "g-and-k", data: conjugate.data }));
    expect(field).toBe("method.name");
    expect(message).toMatch(/logLikelihood.*abc-smc.*"wasserstein"/);
  });

  it.each([
    [{ alpha: 0 }, "method.alpha"],
    [{ curve: false }, "method.alpha"],
    [{ complexity: "nu" }, "method.complexity"],
    [{ simulationsPerStep: 3 }, "method.simulationsPerStep"],
    [{ distance: "euclidean" }, "method.distance"],
    [{ distance: "wasserstein", curve: true }, "method.curve"],
    [{ distance: "wasserstein", alpha: "infinity" }, "method.alpha"],
    [{ distance: "wasserstein", alphaPrior: { shape: 8 } }, "method.alphaPrior"],
  ])("refuses %j", async (options, field) => expect((await refusal(job(options))).field).toBe(field));

  it("names the fault in Bernoulli data that are not 0 or 1", () =>
    expect(fit(job({ alpha: 5 }, { model: "bernoulli", data: [0, 1, 2] }))).rejects.toThrow(/0 or 1/));
});
