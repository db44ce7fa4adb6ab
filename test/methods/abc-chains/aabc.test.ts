import { describe, expect, it } from "vitest";
import { DISTANCE_NAMES } from "../../../src/techniques/distances/distance.js";
import {
  GAMMA_SAMPLE,
  SINGLE_NORMAL_JOB,
  WIDE_PRIOR_JOB,
  WIDE_PRIOR_POSTERIOR,
  singleNormalPosterior,
} from "../../../validation/abc-chains.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { expectGammaPosterior } from "./gamma-posterior.js";

const job = (base, options) => ({ ...base, method: { name: "aabc", targetEss: 300, ...options }, seed: 1 });

describe("aabc", () => {
  it("matches the exact gamma posterior, and claims no more draws than its history is worth", async () => {
    const { result, draws } = await fit(job({ model: "gamma", data: GAMMA_SAMPLE }));
    expectGammaPosterior({ result, draws }, 0.05);
    expect(result.parameters[0].ess).toBeLessThan(result.details.historyEss);
    expect(result.details.neighbours).toBe(Math.floor(Math.sqrt(result.details.history)));
    expect(result.warnings).toEqual([]);
  });

  it("follows a tolerance much wider than its pilot's, and stays out of the prior's far tails", async () => {
    const options = { kernel: "gaussian", epsilon: 3, distance: "euclidean", weights: "linear", history: 20_000 };
    const { result } = await fit(job(SINGLE_NORMAL_JOB, options));
    expectPosterior(result.parameters[0], singleNormalPosterior("gaussian", 3));
    expect(result.details.history).toBe(20_000);
  });

  it("gives more effective draws for each simulation than abc-mcmc", async () => {
    const rates = [];
    for (const name of ["aabc", "abc-mcmc"]) {
      const options = { name, epsilon: 0.1, distance: "euclidean", targetEss: 1000 };
      const { result } = await fit({ ...job(CONJUGATE_JOB, options), budget: { simulations: 20_000 } });
      expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.02, minEss: 30 });
      rates.push(result.parameters[0].ess / result.simulations.total);
    }
    expect(rates[0]).toBeGreaterThan(2 * rates[1]);
  });

  it("warns when the neighbours reach too far", async () => {
    const { result } = await fit(job(CONJUGATE_JOB, { history: 1500, neighbours: 1200, iterations: 150, warmup: 20 }));
    expect(warningCodes(result)).toContain("neighbours-too-far");
  });

  it("raises a tolerance that cannot be reached", async () => {
    const { result } = await fit({ ...job(WIDE_PRIOR_JOB, { epsilon: 0 }), budget: { simulations: 5000 } });
    expect(warningCodes(result)).toContain("tolerance-not-reached");
    expectPosterior(result.parameters[0], WIDE_PRIOR_POSTERIOR, { bias: 0.05, minEss: 50 });
  });

  it.each(DISTANCE_NAMES)("takes the distance %s", async (distance) => {
    const { result } = await fit({
      ...job(WIDE_PRIOR_JOB, { distance, iterations: 100, acceptanceRate: 0.15 }),
      budget: { simulations: 3000 },
    });
    expectPosterior(result.parameters[0], WIDE_PRIOR_POSTERIOR, { meanBias: 0.2, sdBias: 0.3, minEss: 30 });
  });

  it("is reproducible", () =>
    expectReproducible({ ...job(CONJUGATE_JOB, { iterations: 100, warmup: 50 }), budget: { simulations: 3000 } }));

  it("refuses more neighbours than history", async () => {
    expect((await refusal(job(CONJUGATE_JOB, { history: 100, neighbours: 200 }))).field).toBe("method.neighbours");
  });
});
