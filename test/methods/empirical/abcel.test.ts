import { describe, expect, it } from "vitest";
import { relativeSpread } from "../../../src/methods/empirical/abcel-estimator.js";
import { logEmpiricalRatio } from "../../../src/stats/densities/empirical-likelihood.js";
import { dot } from "../../../src/stats/linear/linalg.js";
import { asRows } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { normalPosterior } from "../../../validation/normal-posterior.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (options, rest = {}) => ({ ...CONJUGATE_JOB, method: { name: "abcel", ...options }, seed: 1, ...rest });

describe("abcel", () => {
  it("matches the conjugate posterior", async () => {
    const { result } = await fit(job({}));
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.08 });
    expect(result.warnings).toEqual([]);
  });

  it.each(["neighbours", "gaussian"])(
    "matches a scale's posterior only with the %s entropy subtracted",
    async (entropy) => {
      // The observed mean is mu, so the likelihood is 1 / sigma, which moves a log-normal prior's meanLog to -1/4.
      const exact = { mean: Math.exp(-1 / 8), sd: Math.exp(-1 / 8) * Math.sqrt(Math.expm1(1 / 4)) };
      const scale = {
        prior: { mu: { dist: "constant", value: 11 / 8 }, sigma: { dist: "log-normal", meanLog: 0, sdLog: 0.5 } },
      };
      const [subtracted, added] = [
        await fit(job({ entropy, sampler: "amis" }, scale)),
        await fit(job({ entropy, sampler: "amis", entropyTerm: "added" }, scale)),
      ].map(({ result }) => result.parameters[0]);
      expectPosterior(subtracted, exact, { bias: 0.05 });
      expect(added.mean).toBeGreaterThan(exact.mean + 0.8 * exact.sd);
    },
  );

  it.each([
    [25, 1],
    [40, 2],
    [100, 4],
  ])("predicts its own width at %i simulations of %i summaries", (count, width) => {
    const random = new Random(keyFromSeed(1));
    let [mass, squares] = [0, 0];
    for (let i = 0; i < 2500; i++) {
      const point = random.sample("normal", width, 0);
      const gaps = random.sample("normal", count * width, 0).map((value, at) => value - point[at % width]);
      const weight = Math.exp(logEmpiricalRatio(asRows(gaps, width)) / count + dot(point, point) / 2);
      [mass, squares] = [mass + weight, squares + (weight * dot(point, point)) / width];
    }
    expect(Math.abs(Math.sqrt(squares / mass) - relativeSpread(count, width))).toBeLessThan(0.06);
  });

  it("is reproducible, and warns when its simulations give the wrong width", async () => {
    const { result } = await expectReproducible(job({ simulationsPerStep: 10, iterations: 30, warmup: 60 }));
    expect(warningCodes(result)).toContain("miscalibrated-spread");
  });

  it("warns of a skewed summary", async () => {
    const waits = { model: "exponential", prior: {} };
    const { result } = await fit(job({ sampler: "amis", draws: 400 }, waits));
    expect(result.warnings).toContainEqual({
      code: "skewed-summaries",
      severity: "caution",
      message: expect.stringContaining("0.3 sds"),
    });
  });

  it.each([1, 2, 3])("finds the hull under wide priors on a tight budget, with seed %i", async (seed) => {
    const data = await simulate({ model: "normal", theta: [1, 2], observations: 60, seed: 1 });
    const prior = { mu: { dist: "uniform", low: -1000, high: 1000 }, sigma: { dist: "uniform", low: 0, high: 1000 } };
    const wide = { data, prior, summaries: ["mean", "sd"], budget: { simulations: 20_000 }, seed };
    const { result } = await fit(job({}, wide));
    normalPosterior(data).forEach((exact, j) =>
      expect(Math.abs(result.parameters[j].mean - exact.mean)).toBeLessThan(exact.sd),
    );
  });

  it("names the option to change when the data are never inside the hull", async () => {
    const unmatched = { data: [-9, 9, -8, 8, -9, 9], summaries: ["mean", "sd"], budget: { simulations: 20_000 } };
    await expect(fit(job({}, unmatched))).rejects.toThrow(/convex hull.*budget.simulations.*method.simulationsPerStep/);
  });

  it.each([
    [{ simulationsPerStep: 3 }, "method.simulationsPerStep"],
    [{ simulationsPerStep: 10, neighbours: 10 }, "method.neighbours"],
    [{ entropy: "gaussian", neighbours: 3 }, "method.neighbours"],
  ])("refuses %j", async (options, field) => expect((await refusal(job(options))).field).toBe(field));
});
