import { describe, expect, it } from "vitest";
import { sd } from "../../../src/stats/samples/describe.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const job = (options, rest = {}) => ({ ...CONJUGATE_JOB, method: { name: "bolfi", ...options }, seed: 1, ...rest });
const withMu = (mu) => ({ prior: { ...CONJUGATE_JOB.prior, mu } });

describe("bolfi", () => {
  it.each([{}, { acquisition: "deterministic" }, { batchSize: 8 }, { priorAware: false }])(
    "matches the conjugate posterior with %o",
    async (options) => {
      const { result } = await fit(job(options));
      expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.05 });
      expect(result.warnings).toEqual([]);
      expect(result.details.evidence.values).toHaveLength(145);
    },
  );

  it("resolves a posterior thousands of times narrower than its prior", async () => {
    const { result } = await fit(job({}, withMu({ dist: "normal", mean: 0, sd: 3000 })));
    expectPosterior(result.parameters[0], { mean: 1.375, sd: Math.sqrt(1 / 8) }, { bias: 0.05 });
  });

  it("descends the funnel of a free scale under wide priors", async () => {
    const { result } = await fit({
      model: "normal",
      observedSummaries: [0.94, 0.8],
      observations: 50,
      method: { name: "bolfi", targetEss: 300 },
      seed: 1,
    });
    expectPosterior(result.parameters[0], { mean: 0.94, sd: 0.117 }, { bias: 0.1 });
    expectPosterior(result.parameters[1], { mean: 0.821, sd: 0.086 }, { bias: 0.1 });
    const { axes, values } = result.details.surface;
    const lowest = values.indexOf(Math.min(...values));
    expect(Math.hypot(axes[0].values[Math.floor(lowest / 24)] - 0.94, axes[1].values[lowest % 24] - 0.8)).toBeLessThan(
      0.1,
    );
  });

  it("acquires at the posterior when aware of a prior that the data contradict, as in Appendix B", async () => {
    const { result } = await fit(
      job({ simulationsPerPoint: 2000, acquisitions: 60 }, withMu({ dist: "normal", mean: -1, sd: 0.25 })),
    );
    const exact = { mean: -5 / 24, sd: Math.sqrt(1 / 24) };
    expectPosterior(result.parameters[0], exact, { bias: 0.1 });
    const acquired = result.details.evidence.parameters.mu.slice(-30);
    expect(acquired.filter((mu) => Math.abs(mu - exact.mean) < 4 * exact.sd).length).toBeGreaterThan(22);
  });

  it("warns when the posterior is cut off by the region searched", async () => {
    const method = { priorAware: false, acquisitions: 30 };
    const { result } = await fit(job(method, withMu({ dist: "normal", mean: -12, sd: 0.5 })));
    expect(warningCodes(result)).toContain("search-region-reached");
  });

  it.each(["log-discrepancy", "discrepancy"])(
    "locates the posterior from a few hundred simulations of the %s",
    async (target) => {
      const { result } = await fit(job({ target }, withMu({ dist: "uniform", low: -5, high: 5 })));
      expect(result.simulations.total).toBeLessThan(350);
      expect(Math.abs(result.parameters[0].mean - 1.375)).toBeLessThan(0.25);
      expect(Math.abs(Math.log2(result.parameters[0].sd / Math.sqrt(1 / 8)))).toBeLessThan(1);
      const { message } = result.warnings.find(({ code }) => code === "approximate-spread");
      expect(message).toMatch(new RegExp(`"${target}".*its mean can be off.*its spread`));
    },
  );

  it("widens the posterior with the threshold", async () => {
    const options = { target: "discrepancy", distance: "euclidean", threshold: 2 };
    const { result } = await fit(job(options, withMu({ dist: "uniform", low: -5, high: 8 })));
    expectPosterior(result.parameters[0], { mean: 1.375, sd: Math.sqrt(4 / 3 + 1 / 8) }, { bias: 0.15 });
    expect(result.details.threshold).toBeCloseTo(2, 9);
  });

  it("spreads stochastic acquisitions more widely than deterministic ones", async () => {
    const spreads = [];
    for (const acquisition of ["stochastic", "deterministic"])
      spreads.push(
        sd(
          (
            await fit(job({ acquisition, acquisitions: 50, targetEss: 100 }))
          ).result.details.evidence.parameters.mu.slice(-25),
        ),
      );
    expect(spreads[0]).toBeGreaterThan(2 * spreads[1]);
  });

  it("turns to a discrepancy under a small budget", async () => {
    const { result } = await fit(job({}, { budget: { simulations: 60 } }));
    expect([result.details.target, result.stopReason]).toEqual(["log-discrepancy", "converged"]);
    expect(result.simulations.total).toBeLessThanOrEqual(60);
  });

  it.each([{ simulationsPerPoint: 20 }, { distance: "wasserstein", batchSize: 3, acquisition: "deterministic" }])(
    "is reproducible with %o",
    (options) => expectReproducible(job({ initialPoints: 8, acquisitions: 14, draws: 100, ...options })),
  );

  it.each([
    [{ target: "synthetic-likelihood", distance: "scaled" }, {}, "method.distance"],
    [{ target: "discrepancy", simulationsPerPoint: 50 }, {}, "method.simulationsPerPoint"],
    [{ simulationsPerPoint: 3 }, {}, "method.simulationsPerPoint"],
    [{ simulationsPerPoint: 500 }, { budget: { simulations: 1000 } }, "budget.simulations"],
    [{ acquisitions: 1500 }, {}, "method.acquisitions"],
  ])("refuses %o", async (options, rest, field) => expect((await refusal(job(options, rest))).field).toBe(field));
});
