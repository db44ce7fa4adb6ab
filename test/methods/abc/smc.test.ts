import { describe, expect, it } from "vitest";
import { withCappedWeights } from "../../../src/methods/abc/generation.js";
import { stillChanging } from "../../../src/methods/abc/smc-schedule.js";
import { mapRows } from "../../../src/stats/numerics/rows.js";
import { weightedMeanAndSd } from "../../../src/stats/samples/weighted.js";
import { gridMoments } from "../../../validation/grid.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { AWKWARD_JOB, AWKWARD_POSTERIOR, GAMMA_JOB, GAMMA_POSTERIOR, awkwardModel, uniform } from "./problems.js";

const job = (options, rest = {}) => ({ ...CONJUGATE_JOB, method: { name: "abc-smc", ...options }, seed: 1, ...rest });

describe("abc-smc", () => {
  it("stops by itself at the conjugate posterior", async () => {
    const { result } = await fit(job({}));
    expect(result.stopReason).toBe("converged");
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.03 });
  });

  it("learns which of many summaries matter, and ends with a posterior that its tolerance does not shape", async () => {
    const wide = { prior: { ...CONJUGATE_JOB.prior, mu: uniform(-20, 20) }, summaries: ["identity"] };
    const exact = { mean: 11 / 8, sd: Math.sqrt(1 / 8) };
    const { result } = await fit(job({ particles: 1000 }, wide));
    expect(result).toMatchObject({ stopReason: "converged", warnings: [] });
    expectPosterior(result.parameters[0], exact, { bias: 0.03 });
    const plain = job({ particles: 1000, distance: "adaptive", adjust: "none" }, wide);
    const budget = { simulations: result.simulations.total };
    expect((await fit({ ...plain, budget })).result.parameters[0].sd).toBeGreaterThan(1.15 * exact.sd);
  });

  it("is not misled by a parameter that no linear regression can see", async () => {
    const { draws } = await fit({
      model: "normal",
      observedSummaries: [10, 1, 138],
      observations: 50,
      summaries: [{ name: "moments", orders: [2] }, "sd", { name: "moments", orders: [4] }],
      prior: { mu: uniform(-10, 10), sigma: { dist: "constant", value: 1 } },
      method: { name: "abc-smc", particles: 600 },
      seed: 1,
    });
    const size = weightedMeanAndSd(draws.rows.values.map(Math.abs), draws.weights);
    // Two modes, at ±3 with an sd of 1 / √50.
    expect(Math.abs(size.mean - 3)).toBeLessThan(0.05);
    expect(Math.abs(size.sd * Math.sqrt(50) - 1)).toBeLessThan(0.2);
  });

  it("ends inside the budget when its tolerance is out of reach", async () => {
    const { result } = await fit(job({ tolerance: 0, particles: 200 }, { budget: { simulations: 30_000 } }));
    expect(result.stopReason).toBe("simulation-budget");
    expect(result.simulations.total).toBeLessThanOrEqual(30_000);
    expect(result.draws.count).toBe(200);
    expect(warningCodes(result)).toContain("budget-reached");
  });

  it("is reproducible", () => expectReproducible(job({ particles: 300 }, { budget: { simulations: 20_000 } })));
});

describe.each(["pmc", "del-moral", "replenishment"])("the sampler %s", (sampler) => {
  it("weights an informative prior rightly", async () => {
    const { result } = await fit(job({ sampler, particles: 1000, distance: "euclidean", tolerance: 0.08 }));
    expect(result.stopReason).toBe("tolerance-reached");
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.03 });
  });

  it("copes with awkward scales, summaries and failures", async () => {
    const method = { name: "abc-smc", sampler, particles: 600, tolerance: 0.3, adjust: "linear" };
    const { result } = await fit({ ...AWKWARD_JOB, method }, { models: [await awkwardModel()] });
    result.parameters.forEach((parameter, j) =>
      expectPosterior(parameter, AWKWARD_POSTERIOR[j], { bias: 0.05, minEss: 120 }),
    );
  });

  it("is reproducible and within its budget on a distance that pools simulations", async () => {
    const pooled = job(
      { sampler, particles: 100, distance: "hellinger" },
      { summaries: undefined, budget: { simulations: 5001 } },
    );
    const { result } = await expectReproducible(pooled, { dear: sampler === "replenishment" });
    expect(result.stopReason).toBe("simulation-budget");
    expect(result.details.generations.length).toBeGreaterThan(2);
    expect(warningCodes(result).includes("may-have-stalled")).toBe(sampler !== "pmc");
  });

  it("ends when every distance ties", async () => {
    const { result } = await fit({
      ...GAMMA_JOB,
      summaries: ["count"],
      method: { name: "abc-smc", sampler, particles: 50 },
    });
    expect(result.stopReason).toBe("acceptance-rate");
    expect(warningCodes(result)).toContain("summaries-not-matched");
  });

  it("continues a finished job", async () => {
    const start = { ...GAMMA_JOB, method: { name: "abc-smc", sampler, particles: 600, maxGenerations: 2 } };
    const first = await fit(start);
    const options = { artifacts: { first: first.artifact } };
    const method = { name: "abc-smc", continue: "first" };
    const { result } = await fit({ ...start, method, budget: { simulations: 40_000 } }, options);
    expect(first.result.parameters[0].sd).toBeGreaterThan(1.5 * GAMMA_POSTERIOR.sd);
    expectPosterior(result.parameters[0], GAMMA_POSTERIOR, { bias: 0.05 });
    expect(result.details.generations.slice(0, 2)).toEqual(first.result.details.generations);
    expect((await fit(result.provenance.job, options)).result.parameters).toEqual(result.parameters);

    expect(await refusal({ ...start, method, observedSummaries: [5] }, options)).toMatchObject({
      field: "method.continue",
    });
    const euclidean = { ...start, method: { ...method, distance: "euclidean" } };
    expect(await refusal(euclidean, options)).toMatchObject({ field: "method.distance" });
  });
});

describe("abc-smc's kernels and distances", () => {
  // The mean square fixes only the size of mu: two narrow modes, of unequal mass under this prior.
  const mirrored = (options) => ({
    model: "normal-mixture",
    observedSummaries: [9.25],
    observations: 20,
    summaries: [{ name: "moments", orders: [2] }],
    prior: {
      mu: { dist: "normal", mean: 1, sd: 3 },
      omega: { dist: "constant", value: 0 },
      sigma1: { dist: "constant", value: 0.5 },
      sigma2: uniform(0, 1),
    },
    method: { name: "abc-smc", particles: 1000, distance: "euclidean", tolerance: 0.1, ...options },
    seed: 1,
  });

  it("keeps both modes in proportion with far fewer simulations than the global kernel", async () => {
    const [exact] = gridMoments([{ low: -4, high: 4, points: 4000 }], ([mu]) => {
      const variance = (mu * mu + 0.125) / 20;
      return -0.5 * ((9 - mu * mu) ** 2 / variance + Math.log(variance) + ((mu - 1) / 3) ** 2);
    });
    const [auto, global] = [(await fit(mirrored({}))).result, (await fit(mirrored({ kernel: "global" }))).result];
    for (const { parameters } of [auto, global]) {
      expectPosterior(parameters[0], exact);
      expectPosterior(parameters[1], { mean: 0.5, sd: Math.sqrt(1 / 12) });
    }
    expect(auto.simulations.total).toBeLessThan(0.5 * global.simulations.total);
  });

  it("does not stop, or stay silent, while the tolerance thickens two moons", async () => {
    const moons = (options) => ({
      model: "sbibm-two-moons",
      data: [[0, 0]],
      method: { name: "abc-smc", ...options },
      seed: 1,
    });
    const { result, draws } = await fit(moons({}));
    const radii = mapRows(draws.rows, 1, ([a, b]) => [
      Math.hypot(Math.abs(a + b) / Math.SQRT2 - 0.25, (b - a) / Math.SQRT2),
    ]);
    const radius = { name: "radius", ess: result.parameters[0].ess, ...weightedMeanAndSd(radii.values, draws.weights) };
    expectPosterior(radius, { mean: 0.1, sd: 0.01 }, { bias: 0.05 });
    expect(result.warnings).toEqual([]);
    // This doubles the radius's variance. At 0.015 the effect is only about one standard error above the check's limit.
    const coarse = await fit(moons({ distance: "euclidean", tolerance: 0.02, particles: 1000 }));
    expect(warningCodes(coarse.result)).toEqual(["tolerance-too-large"]);
  });

  it("crosses the plateau where one wide component fits a mixture roughly", async () => {
    const data = await simulate({ model: "normal-mixture", theta: [-2, 0.5, 1, 1], observations: 100, seed: 1 });
    const { result } = await fit({
      model: "normal-mixture",
      data,
      prior: { mu: { dist: "truncated-normal", mean: 0, sd: 1, high: 0 } },
      method: { name: "abc-smc", distance: "cramer-von-mises", particles: 500 },
      budget: { simulations: 100_000 },
      seed: 1,
    });
    // On the plateau, mu is about -0.6 ± 0.6.
    expect(Math.abs(result.parameters[0].mean + 2)).toBeLessThan(0.2);
    expect(result.parameters[0].sd).toBeLessThan(0.25);
  });

  it.each([
    ["summaries", { model: "sbibm-two-moons", data: [0, 0] }, "euclidean"],
    ["whole samples", { model: "normal-mixture", data: [-3, -2.2, -1.9, -1, 1.1, 1.8, 2.3, 3] }, "cramer-von-mises"],
  ])("says that a run on %s which stops far from the posterior is too wide", async (_kind, problem, distance) => {
    for (const seed of [1, 2, 3]) {
      const method = { name: "abc-smc", distance };
      const { result } = await fit({ ...problem, method, budget: { simulations: 1000 }, seed });
      expect(result.warnings.map(({ message }) => message).join()).toMatch(/too wide.*budget\.simulations/);
    }
  });

  it("warns of a mean that still moves", () => {
    const history = (means) => means.map((mean) => ({ simulations: 100, ess: 1000, means: [mean], sds: [1] }));
    expect(stillChanging(history([0, 0.5, 1]), ["a"], "")).toMatchObject({
      warning: { code: "tolerance-too-large" },
      isTooWide: false,
    });
    expect(stillChanging(history([0, 0.1, 0.1]), ["a"], "")).toBeNull();
  });

  it("caps a weight at √N times the mean, and leaves the rest", () => {
    const logWeights = Float64Array.from({ length: 100 }, (_, i) => Math.log(i === 0 ? 101 : 1));
    const capped = withCappedWeights({ logWeights }).logWeights;
    expect(Math.exp(capped[0])).toBeCloseTo(20, 10);
    expect(capped.slice(1)).toEqual(logWeights.slice(1));
  });

  it.each(["robust", "mahalanobis", "learned"])("fits the distance %s again in each generation", async (distance) => {
    const prior = { ...CONJUGATE_JOB.prior, mu: uniform(-50, 50) };
    const raw = job(
      { distance, particles: 500 },
      { prior, summaries: ["mean", "median"], budget: { simulations: 40_000 } },
    );
    const { result } = await fit(raw);
    expect(result.provenance.job.method.reweight).toBe(true);
    expect(result.details.summaries[0].scale).toBeLessThan(2);
    expectPosterior(result.parameters[0], { mean: 11 / 8, sd: Math.sqrt(1 / 8) }, { bias: 0.05 });
  });

  it.each([
    ["method.distance", { distance: "adaptive", tolerance: 1 }],
    ["method.distance", { distance: "adaptive", sampler: "del-moral" }],
    ["method.reweight", { distance: "euclidean", reweight: true }],
    ["method.tolerances", { sampler: "replenishment", tolerances: [1] }],
    ["method.continue", { continue: "nothing" }],
  ])("refuses %s in %j", async (field, options) => {
    expect(await refusal(job(options))).toMatchObject({ field });
  });
});
