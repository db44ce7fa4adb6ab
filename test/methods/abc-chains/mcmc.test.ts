import { describe, expect, it } from "vitest";
import { DISTANCE_NAMES } from "../../../src/techniques/distances/distance.js";
import {
  KERNEL_VARIANCES,
  SINGLE_NORMAL_JOB,
  WIDE_PRIOR_JOB,
  WIDE_PRIOR_POSTERIOR,
  coalescentPosterior,
  singleNormalPosterior,
} from "../../../validation/abc-chains.js";
import { gridMoments } from "../../../validation/grid.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const job = (options, base = CONJUGATE_JOB) => ({ ...base, method: { name: "abc-mcmc", ...options }, seed: 1 });
const single = (options) => job({ distance: "euclidean", ...options }, SINGLE_NORMAL_JOB);

describe("abc-mcmc", () => {
  it("tunes itself to the conjugate posterior, and rejects on the prior without simulating", async () => {
    const { result } = await fit(job({ targetEss: 200 }));
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.02 });
    expect(result.details.earlyRejectionRate).toBeGreaterThan(0.15);
    expect(result.warnings).toEqual([]);
  });

  it.each(Object.keys(KERNEL_VARIANCES))("adds the variance of the %s kernel, and warns of it", async (kernel) => {
    const { result, draws } = await fit(single({ kernel, epsilon: 4, iterations: 6000 }));
    expectPosterior(result.parameters[0], singleNormalPosterior(kernel, 4), { minEss: 2000 });
    expect(draws.rows.count).toBe(4 * 6000);
    expect(warningCodes(result)).toEqual(["tolerance-too-large"]);
  });

  it("removes a wide kernel's variance by regression, and keeps its chains", async () => {
    const { result } = await fit(single({ kernel: "gaussian", epsilon: 2, adjust: "linear", iterations: 2500 }));
    expectPosterior(result.parameters[0], { mean: 0, sd: 1 }, { bias: 0.02 });
    expect(result.draws).toEqual({ count: 10_000, chains: 4, weighted: false });
    expect(result.warnings).toEqual([]);
  });

  it("accepts more with replicates, and keeps its posterior", async () => {
    const options = { kernel: "triangular", epsilon: 1, iterations: 2500 };
    const [one, many] = [await fit(single(options)), await fit(single({ ...options, replicates: 10 }))];
    expectPosterior(many.result.parameters[0], singleNormalPosterior("triangular", 1));
    expect(many.result.details.acceptanceRate).toBeGreaterThan(1.5 * one.result.details.acceptanceRate);
  });

  it.each([
    ["uniform", 1],
    ["gaussian", 3],
  ])("gives the posterior below each cut-off of a moving %s tolerance", async (kernel, replicates) => {
    const { result } = await fit(
      single({ kernel, replicates, augmented: true, epsilon: 1.5, toleranceMean: 1.5, iterations: 8000 }),
    );
    // Under a flat prior, the tolerance has density ε exp(-ε / 1.5).
    const exact = (cutoff) => {
      const [{ mean, sd }] = gridMoments([{ low: 0, high: cutoff, points: 200 }], ([e]) => Math.log(e) - e / 1.5);
      return singleNormalPosterior(kernel, Math.hypot(mean, sd));
    };
    expectPosterior(result.parameters[0], exact(1.5));
    const { epsilon, parameters } = result.details.cutoffs.at(-2);
    expect(epsilon).toBeCloseTo(1.5 * 2.693, 0);
    expect(parameters[0].sd / exact(epsilon).sd).toBeCloseTo(1, 1);
  });

  it("scales its tolerance down from a distant start, with fixed steps on a bounded parameter", async () => {
    const { result } = await fit({
      ...job({
        distance: "euclidean",
        epsilon: 0.2,
        // From much further, a step is small beside the noise, and one lucky simulation can hold a chain for good.
        start: { rate: 1.2 },
        proposal: { name: "random-walk", sd: { rate: 0.15 } },
        targetEss: 250,
      }),
      model: "exponential",
      data: new Array(20).fill(4),
      prior: { rate: { dist: "uniform", low: 0, high: 20 } },
    });
    const tolerances = result.details.burnIn.map((point) => Math.max(...point.tolerances));
    expect(tolerances[0]).toBeGreaterThan(2.5);
    expect(tolerances.at(-1)).toBe(0.2);
    expect(tolerances).toEqual(tolerances.toSorted((a, b) => b - a));
    expectPosterior(result.parameters[0], { mean: 21 / 80, sd: Math.sqrt(21) / 80 }, { bias: 0.01 });
  });

  it("is exact on counts with a tolerance of zero", async () => {
    const model = { name: "coalescent", config: { sequences: 30 } };
    const { result } = await fit(job({ epsilon: 0, targetEss: 500 }, { model, data: [6] }));
    expectPosterior(result.parameters[0], coalescentPosterior(6, 30));
  });

  it("keeps to its budget, and says so when the tolerance cannot be reached", async () => {
    const { result } = await fit({ ...job({ epsilon: 0 }, WIDE_PRIOR_JOB), budget: { simulations: 20_000 } });
    expect(result.simulations.total).toBeLessThanOrEqual(20_000);
    expect(warningCodes(result)).toContain("tolerance-not-reached");
    expectPosterior(result.parameters[0], WIDE_PRIOR_POSTERIOR, { bias: 0.05, minEss: 30 });
  });

  it("warns when its chains miss a mode", async () => {
    const { result } = await fit({
      ...job({ chains: 1, proposal: { name: "random-walk", sd: { mu: 0.2 } }, iterations: 1000 }, SINGLE_NORMAL_JOB),
      data: [6, 6.5, 5.5, 6],
      prior: { mu: { dist: "normal", mean: 0, sd: 5 }, sigma: { dist: "constant", value: 0.3 } },
      summaries: [{ name: "moments", orders: [2] }],
      budget: { simulations: 20_000 },
    });
    expect(warningCodes(result)).toContain("mode-missed");
  });

  it.each(DISTANCE_NAMES)("takes the distance %s", async (distance) => {
    const { result } = await fit({
      ...job({ distance, acceptanceRate: 0.2 }, WIDE_PRIOR_JOB),
      budget: { simulations: 6000 },
    });
    expectPosterior(result.parameters[0], WIDE_PRIOR_POSTERIOR, { meanBias: 0.2, sdBias: 0.3, minEss: 30 });
  });

  it.each([{}, { augmented: true, replicates: 2, kernel: "epanechnikov" }, { start: { mu: -1 }, thin: 3 }])(
    "is reproducible with %j",
    (options) => expectReproducible({ ...job({ iterations: 100, ...options }), budget: { simulations: 4000 } }),
  );

  it("is reproducible when its replicates spread over the workers", () =>
    expectReproducible(
      { ...job({ iterations: 10, warmup: 10, chains: 2, replicates: 8 }), budget: { simulations: 1100 } },
      { dear: true },
    ));

  it.each([
    [{ start: { nu: 1 } }, {}, "method.start"],
    [{ start: { mu: 60 } }, { prior: SINGLE_NORMAL_JOB.prior }, "method.start"],
    [{ toleranceMean: 1 }, {}, "method.toleranceMean"],
    [{ augmented: true, epsilon: 0 }, {}, "method.epsilon"],
    [{ proposal: { name: "random-walk", sd: { mu: 1, sigma: 1 } } }, {}, "method.proposal.sd"],
    [{ proposal: "quasi-likelihood" }, { summaries: ["mean", "sd"] }, "method.proposal"],
    [{ distance: "wasserstein" }, { data: undefined, observedSummaries: [1] }, "method.distance"],
    [{}, { budget: { simulations: 100 } }, "budget.simulations"],
  ])("refuses %j with %j", async (options, changes, field) => {
    expect((await refusal({ ...job(options), ...changes })).field).toBe(field);
  });
});
