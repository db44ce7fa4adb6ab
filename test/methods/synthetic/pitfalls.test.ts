import { describe, expect, it } from "vitest";
import { normalCdf } from "../../../src/stats/numerics/special.js";
import { gridMoments } from "../../../validation/grid.js";
import { fit, warningCodes } from "../../support/fit.js";
import { compileModel } from "../../support/models.js";
import { expectPosterior } from "../../support/posterior.js";

const awkward = await compileModel(
  {
    name: "awkward-likelihood",
    parameters: [
      { name: "tiny", prior: { dist: "normal", mean: 0, sd: 2e-13 } },
      { name: "whole", prior: { dist: "discrete-uniform", low: 0, high: 9 } },
    ],
    output: { rows: 4, columns: ["y"] },
  },
  `import { Vector, random } from "posterity";
  export function simulate(theta: Vector, out: Vector): void {
    out[0] = random.normal(theta[0], 1e-13);
    out[1] = 1e9 * random.normal(theta[1], 1.5);
    out[2] = out[1];
    out[3] = random.normal() < 1e13 * theta[0] - 1 ? NaN : 7;
  }`,
);

const axes = [
  { low: -6, high: 6, points: 120 },
  { low: -0.5, high: 9.5, points: 10 },
];
const [tiny, whole] = gridMoments(
  axes,
  ([x, k]) => -(x ** 2) / 8 - (x - 1) ** 2 / 2 + Math.log(normalCdf(1 - x)) - (k - 0.5) ** 2 / 4.5,
);

describe("with extreme scales, a whole number against its bound, redundant summaries and failures", () => {
  it.each([
    { name: "bsl", estimator: "unbiased" },
    { name: "bsl", estimator: "semiparametric", whitening: true },
    { name: "absl", references: 15_000 },
    { name: "abcel" },
    { name: "expected-evaluation" },
  ])("%j finds the exact posterior", async (method) => {
    const job = {
      model: "awkward-likelihood",
      data: [1e-13, 5e8, 5e8, 7],
      method: { ...method, sampler: "amis" },
      seed: 1,
    };
    const { result } = await fit(job, { models: [awkward] });
    expectPosterior(result.parameters[0], { mean: 1e-13 * tiny.mean, sd: 1e-13 * tiny.sd }, { bias: 0.1 });
    expectPosterior(result.parameters[1], whole, { bias: 0.1 });
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["summaries-dropped", "failed-simulations"]));
  });

  it.each(["abcel", "expected-evaluation"])("%s keeps its width when most simulations fail", async (name) => {
    const prior = { tiny: { dist: "constant", value: 2e-13 }, whole: { dist: "normal", mean: 5, sd: 10 } };
    const method = { name, sampler: "amis" };
    const job = {
      model: "awkward-likelihood",
      data: [2e-13, 5e9, 5e9, 7],
      prior,
      summaries: ["mean"],
      method,
      seed: 1,
    };
    const { result } = await fit(job, { models: [awkward] });
    expectPosterior(result.parameters[0], { mean: 5, sd: (1 / 100 + 1 / 2.25) ** -0.5 }, { bias: 0.05 });
  });
});
