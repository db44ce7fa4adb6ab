import { describe, expect, it } from "vitest";
import { readExamples } from "../../../src/jobs/examples.js";
import { makeRows, mapRows } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { tailRatio } from "../../../src/techniques/gaussian/joint-tails.js";
import { ma2Posterior } from "../../../validation/ma2.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, plan, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (options) => ({ ...CONJUGATE_JOB, method: { name: "bsl", ...options }, seed: 1 });

describe("bsl", () => {
  it.each([
    ["amis", {}],
    ["metropolis", { chains: 4 }],
  ])("matches the conjugate posterior by %s, which it picks for %j", async (sampler, options) => {
    const { result } = await fit(job(options));
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.03 });
    expect(result).toMatchObject({ warnings: [], details: { sampler } });
  });

  it("runs chains for many parameters", async () => {
    const planned = await plan({ model: "multivariate-normal", data: [new Array(11).fill(0)], method: "bsl" });
    expect(planned.method.spec.sampler).toBe("metropolis");
  });

  it("measures joint tails that are 1 for a Gaussian, and as theory has them for Student's t", () => {
    const random = new Random(keyFromSeed("tails"));
    const rows = (sd) => mapRows(makeRows(20_000, 0), 6, () => random.sample("normal", 6, 3, sd()));
    expect(tailRatio(rows(() => 2))).toBeCloseTo(1, 1);
    // With ν degrees of freedom it is 1 + (d + 2) / (ν - 4).
    expect(Math.abs(tailRatio(rows(() => random.gamma(10, 10) ** -0.5)) - 1.5)).toBeLessThan(0.12);
  });

  it.each(["bsl", "bolfi"])("warns in %s of Ricker's summaries, which are Gaussian only one by one", async (name) => {
    const { job: example } = readExamples().find((each) => each.name === "ricker");
    const { result } = await fit({ ...example, method: { name, targetEss: 100 }, seed: 1 });
    expect(warningCodes(result)).toContain("non-gaussian-summaries");
  });

  it("matches the exact MA(2) posterior, with the series as its summaries", async () => {
    const data = await simulate({ model: "ma2", theta: [0.6, 0.2], observations: 20, seed: 1 });
    const { result } = await fit({
      model: "ma2",
      data,
      summaries: ["identity"],
      method: { name: "bsl", targetEss: 400 },
      seed: 1,
    });
    ma2Posterior(data).forEach((exact, j) => expectPosterior(result.parameters[j], exact, { bias: 0.05 }));
  });

  it("is reproducible", () => expectReproducible(job({ iterations: 100, warmup: 100 })));

  it("is reproducible when each step's simulations spread over the workers", () =>
    expectReproducible(job({ iterations: 10, warmup: 10, chains: 2, simulationsPerStep: 24 }), { dear: true }));

  it("names the option to raise when a step has too few simulations", async () => {
    const issue = await refusal({ ...job({ simulationsPerStep: 5 }), summaries: ["identity"] });
    expect(issue.field).toBe("method.simulationsPerStep");
  });
});
