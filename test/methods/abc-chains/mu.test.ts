import { describe, expect, it } from "vitest";
import { integrateErrors } from "../../../src/methods/abc-chains/error-likelihood.js";
import { Random } from "../../../src/stats/random/random.js";
import { quantile } from "../../../src/stats/samples/describe.js";
import { EXPONENTIAL_JOB, GAMMA_JOB, SINGLE_NORMAL_JOB } from "../../../validation/abc-chains.js";
import { gridMoments } from "../../../validation/grid.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (base, options) => ({ ...base, method: { name: "abc-mu", targetEss: 200, ...options }, seed: 1 });
const verdicts = ({ details }) => details.errors.map(({ verdict }) => verdict);

describe("abc-mu", () => {
  it("integrates and samples the errors as a grid does", () => {
    const random = new Random(keyFromSeed(1));
    const errors = [random.sample("normal", 20, 1, 1), random.sample("normal", 20, -3, 0.4)];
    const densities = errors.map((column) => {
      const width = 2 * (quantile(column, 0.75) - quantile(column, 0.25));
      const biweight = (u) => (15 / 16) * Math.max(0, 1 - u * u) ** 2;
      return (tau) => column.reduce((total, error) => total + biweight((tau - error) / width), 0) / (20 * width);
    });
    let integral = 0;
    const axis = { low: -8, high: 8, points: 160 };
    const exact = gridMoments([axis, axis], ([a, b]) => {
      const height = (Math.min(densities[0](a), densities[1](b)) * Math.exp(-Math.abs(a) - Math.abs(b))) / 4;
      integral += 0.01 * height;
      return Math.log(height);
    });
    const runs = Array.from({ length: 2000 }, () => integrateErrors(errors, random));
    const average = (value) => runs.reduce((total, run) => total + Math.exp(run.logIntegral) * value(run), 0) / 2000;
    expect(average(() => 1) / integral).toBeCloseTo(1, 1);
    exact.forEach((moments, r) => {
      const mean = average((run) => run.errors[r]) / average(() => 1);
      const sd = Math.sqrt(average((run) => (run.errors[r] - mean) ** 2) / average(() => 1));
      expectPosterior({ name: `error ${r}`, mean, sd, ess: 1800 }, moments);
    });
  });

  it("leaves an error at its prior when a flat parameter can absorb it", async () => {
    const { result } = await fit(job(SINGLE_NORMAL_JOB, { errorScales: [1.5], targetEss: 1000 }));
    expectPosterior(result.details.errors[0], { mean: 0, sd: 1.5 * Math.SQRT2 }, { bias: 0.03 });
    // The noise, the biweight kernel at twice the normal's interquartile range, and the Laplace error.
    const sd = Math.sqrt(1 + (2 * 1.349) ** 2 / 7 + 2 * 1.5 ** 2);
    expectPosterior(result.parameters[0], { mean: 0, sd }, { bias: 0.02 });
  });

  it("tells the exponential model from the gamma", async () => {
    const options = { errorScales: [0.75, 0.75], replicates: 25 };
    const [exponential, gamma] = [await fit(job(EXPONENTIAL_JOB, options)), await fit(job(GAMMA_JOB, options))];
    expect(verdicts(exponential.result)).toEqual(["conflicting", "conflicting"]);
    expect(warningCodes(exponential.result)).toContain("summaries-not-matched");
    expect(verdicts(gamma.result)).toEqual(["reproduced", "reproduced"]);
    expect(warningCodes(gamma.result)).toEqual(["posterior-allows-error"]);
  });

  it("names the one summary that is missed, among constant and repeated ones", async () => {
    const data = CONJUGATE_JOB.data.map((value, i) => (i % 2 ? value + 3 : value - 5));
    const { result } = await fit(job({ ...CONJUGATE_JOB, data, summaries: ["mean", "sd", "count", "mean"] }));
    expect(verdicts(result)).toEqual(["reproduced", "not-reproduced", "reproduced", "reproduced"]);
    expect(result.details.verdict).toBe("The fitted model does not reproduce the observed sd.");
    expect(result.details.errors[1].intervals["0.95"][1]).toBeLessThan(0);
  });

  it("is reproducible", () =>
    expectReproducible({ ...job(GAMMA_JOB, { iterations: 50, warmup: 50 }), budget: { simulations: 8000 } }));

  it("refuses scales that do not match the summaries", async () => {
    expect((await refusal(job(GAMMA_JOB, { errorScales: [1] }))).field).toBe("method.errorScales");
  });
});
