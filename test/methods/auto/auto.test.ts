import { describe, expect, it } from "vitest";
import { Run } from "../../../src/engine/run.js";
import { columnOf } from "../../../src/stats/numerics/rows.js";
import { fit, plan, taskRunner, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const job = (changes) => ({ ...CONJUGATE_JOB, method: { name: "auto" }, seed: 1, ...changes });

const proportionJob = (successes, trials, simulations) => ({
  model: "bernoulli",
  summaries: ["mean"],
  observedSummaries: [successes / trials],
  observations: trials,
  budget: { simulations },
  seed: 1,
});

function betaPosterior(successes, trials) {
  const mean = (successes + 1) / (trials + 2);
  return { mean, sd: Math.sqrt((mean * (1 - mean)) / (trials + 3)) };
}

/** Exact matches have Monte Carlo error only. */
const biasOf = ({ details }) => (details.learned === "matches" ? 0 : 0.12);

describe("auto", () => {
  it.each([
    ["mcmc", "the data", { summaries: undefined }],
    ["npe", "only summaries", { data: undefined, observedSummaries: [11 / 8], observations: 8 }],
  ])("chooses %s for %s, with no budget", async (name, _given, changes) => {
    const { result } = await fit(job(changes));
    expect(result).toMatchObject({ method: "auto", warnings: [], details: { chosen: { name } } });
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: name === "npe" ? 0.06 : 0, minEss: 2000 });
  });

  it("turns to synthetic likelihood when a pilot finds Gaussian summaries and the budget allows", async () => {
    const { result } = await fit(job({ method: { name: "auto", targetEss: 500 }, budget: { simulations: 3e6 } }));
    expect(result.details.chosen.name).toBe("bsl");
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.03, minEss: 500 });
  });

  it("finds both crescents of the two moons", async () => {
    const { draws } = await fit({
      model: "sbibm-two-moons",
      data: [0, 0],
      method: { name: "auto" },
      budget: { simulations: 4000 },
      seed: 1,
    });
    const [first, second] = [0, 1].map((j) => columnOf(draws.rows, j));
    // The data fix the simulator's radius, which is N(0.1, 0.01²).
    const radii = first.map((a, i) =>
      Math.hypot(Math.abs(a + second[i]) * Math.SQRT1_2 - 0.25, (second[i] - a) * Math.SQRT1_2),
    );
    const share = (values, test) => values.filter(test).length / values.length;
    expect(Math.abs(share(radii, (radius) => Math.abs(radius - 0.1) < 0.01) - 0.683)).toBeLessThan(0.15);
    expect(Math.abs(share(first, (a, i) => a + second[i] > 0) - 0.5)).toBeLessThan(0.1);
  });

  it.each([
    [0, 20],
    [2, 500],
  ])("fits %i successes in %i trials from their share alone", async (successes, trials) => {
    const { result } = await fit(proportionJob(successes, trials, 3333));
    expectPosterior(result.parameters[0], betaPosterior(successes, trials), { minEss: 100, bias: biasOf(result) });
  });

  it("returns exact matches when there are enough of them", async () => {
    const { result } = await fit({ ...proportionJob(0, 2, 900), method: { name: "auto", targetEss: 200 } });
    expect(result).toMatchObject({ warnings: [], details: { learned: "matches" } });
    expectPosterior(result.parameters[0], betaPosterior(0, 2));
  });

  it("warns of data at the edge of a few simulations", async () => {
    const { result } = await fit(proportionJob(0, 20, 200));
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["edge-of-simulations", "few-simulations"]));
  });

  it.each([50, 1e6])("warns or fails when the data are all %d, far outside the simulations", async (value) => {
    const codes = await fit(job({ data: new Array(8).fill(value), budget: { simulations: 600 } })).then(
      ({ result }) => warningCodes(result),
      (error) => [error.code],
    );
    expect(codes).toContain("outside-simulations");
  });

  it("fails when its networks diverge", async () => {
    const planned = await plan(job({ budget: { simulations: 600 } }));
    planned.method.settings.usual.method.settings.learningRate = 1000;
    const runner = taskRunner();
    await expect(new Run(planned, runner).finish()).rejects.toMatchObject({ code: "training-diverged" });
    runner.release();
  });

  it("keeps the nearest simulations when there are too few to learn from", async () => {
    expect((await plan(job({ budget: { simulations: 40 } }))).method.settings.usual.method.name).toBe("abc-rejection");
  });

  it("is reproducible", () =>
    expectReproducible(job({ method: { name: "auto", targetEss: 100 }, budget: { simulations: 300 } })));
});
