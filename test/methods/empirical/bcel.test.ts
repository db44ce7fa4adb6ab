import { describe, expect, it } from "vitest";
import { normalCdf, normalQuantile } from "../../../src/stats/numerics/special.js";
import { mean, quantile, sd, sum } from "../../../src/stats/samples/describe.js";
import { gridMoments } from "../../../validation/grid.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const noise = await simulate({ model: "normal", theta: [0, 1], observations: 100, seed: 1 });
const data = noise.map((value) => 0.5 + (value - mean(noise)) / sd(noise));
const prior = { mu: { dist: "normal", mean: 0, sd: 0.2 }, sigma: { dist: "constant", value: 1 } };
const job = (options, rest = {}) => ({
  model: "normal",
  data,
  prior,
  method: { name: "bcel", ...options },
  seed: 1,
  ...rest,
});

describe("bcel", () => {
  it.each([{}, { sampler: "importance" }, { start: "prior" }, { sampler: "metropolis" }, { equations: "moments" }])(
    "matches the conjugate posterior with %j",
    async (options) => {
      const { result } = await fit(job(options));
      expectPosterior(result.parameters[0], { mean: 0.4, sd: Math.sqrt(1 / 125) }, { bias: 0.05 });
      // The plot of the fit takes a few simulations under any equations.
      expect(result.simulations.total > 1000).toBe("equations" in options);
      expect(result.warnings).toEqual([]);
    },
  );

  it("has the spread of Student's t with few rows, and without the correction that of the paper", async () => {
    const few = data.slice(0, 12);
    const flat = { data: few, prior: { ...prior, mu: { dist: "uniform", low: -100, high: 100 } } };
    const standardError = sd(few) / Math.sqrt(12);
    for (const [options, variance] of [
      [{ correction: "student" }, 11 / 9],
      [{ correction: "none" }, 11 / 12],
    ]) {
      const { result } = await fit(job({ ...options, targetEss: 5000 }, flat));
      expect(Math.abs(result.parameters[0].sd / (standardError * Math.sqrt(variance)) - 1)).toBeLessThan(0.07);
    }
  });

  const scores = Array.from({ length: 20 }, (_, i) => normalQuantile((i + 0.5) / 20));
  const scaled = (scale) => scores.map((value) => (scale * value) / sd(scores));
  const wide = { ...prior, mu: { dist: "uniform", low: -100, high: 100 } };

  it.each([
    [0.6, 1],
    [0.8, 1],
    [2, 2 * Math.sqrt(19 / 20)],
  ])("gives few rows of sd %d the width of the model or of the data, whichever is more", async (scale, expected) => {
    const { result } = await fit(job({ targetEss: 3000 }, { data: scaled(scale), prior: wide }));
    expect(result.details.correction).toBe("model");
    expect(Math.abs(result.details.power / Math.min(1, 0.95 * scale ** 2) - 1)).toBeLessThan(0.13);
    expect(Math.abs((result.parameters[0].sd * Math.sqrt(20)) / expected - 1)).toBeLessThan(0.13);
  });

  it("falls back on Student's correction when the budget cannot measure the model's scatter", async () => {
    const { result } = await fit(job({ draws: 100 }, { data: scaled(0.6), budget: { simulations: 5 } }));
    expect(result.details).toMatchObject({ correction: "student", power: 17 / 20 });
  });

  it("keeps Student's correction for several equations", async () => {
    const { result } = await fit(job({ draws: 100 }, { data: scaled(1), prior: {} }));
    expect(result.details).toMatchObject({ correction: "student", power: 16 / 20 });
  });

  it("is reproducible with the model's scatter", () => expectReproducible(job({ draws: 100 }, { data: scaled(0.6) })));

  it("matches the multinomial posterior of the cells between quantiles", async () => {
    const cuts = [0.25, 0.5, 0.75].map((p) => quantile(data, p));
    const axes = [
      { low: -1, high: 2, points: 100 },
      { low: 0.3, high: 2.5, points: 100 },
    ];
    const exact = gridMoments(axes, ([mu, sigma]) => {
      const below = [0, ...cuts.map((cut) => normalCdf((cut - mu) / sigma)), 1];
      return 25 * sum(below.slice(1).map((p, i) => Math.log(p - below[i]))) - mu ** 2 / 200 - sigma ** 2 / 50;
    });
    const { result } = await fit(job({ probs: [0.25, 0.5, 0.75] }, { prior: {} }));
    exact.forEach((moments, j) => expectPosterior(result.parameters[j], moments, { bias: 0.03 }));
  });

  it.each([
    ["too-few-equations", { orders: [1] }, { prior: {} }],
    ["equations-unmet", { orders: [1, 2] }, { data: data.map((value) => 0.65 * value) }],
    ["dependent-rows", {}, { data: data.map((value, i) => value + data.at(i - 1) - 0.5) }],
    ["few-rows", {}, { data: data.slice(0, 10) }],
  ])("warns of %s", async (code, options, rest) =>
    expect(warningCodes((await fit(job({ ...options, draws: 300 }, rest))).result)).toContain(code),
  );

  it.each(["model", "moments", "quantiles"])("is reproducible with equations %s", (equations) =>
    expectReproducible(job({ equations, draws: 100 }, { budget: { simulations: 3000 } })),
  );

  it("names what to change when no draw from the prior is inside the hull", async () => {
    const far = { prior: { ...prior, mu: { dist: "uniform", low: 50, high: 60 } } };
    await expect(fit(job({ sampler: "importance", draws: 50 }, far))).rejects.toThrow(/Widen the priors/);
  });

  it.each([
    [{ equations: "model" }, { model: "ma2", prior: {} }, "method.equations"],
    [{ equations: "moments", probs: [0.5] }, {}, "method.probs"],
    [{ equations: "quantiles" }, { data: [1, 1, 1, 1, 1] }, "method.equations"],
    [{ equations: "moments", correction: "model" }, {}, "method.correction"],
    [{ start: "prior", correction: "model" }, {}, "method.correction"],
    [{}, { data: [1, 2] }, "data"],
  ])("refuses %j with %j", async (options, rest, field) =>
    expect((await refusal(job(options, rest))).field).toBe(field),
  );
});
