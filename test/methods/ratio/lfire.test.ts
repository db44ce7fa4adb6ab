import { describe, expect, it } from "vitest";
import { featuresOf, withReaches } from "../../../src/methods/ratio/features.js";
import { fitLogRatio } from "../../../src/methods/ratio/ratio-estimator.js";
import { joinRows, makeRows, mapRows, rowOf, rowsFrom } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { logisticLassoPath } from "../../../src/stats/regression/lasso.js";
import { mean, median } from "../../../src/stats/samples/describe.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (options) => ({ ...CONJUGATE_JOB, method: { name: "lfire", ...options }, seed: 1 });
const QUICK = { simulationsPerDraw: 300, marginalSimulations: 900, penalties: 15, folds: 3 };
const TINY = { simulationsPerDraw: 40, marginalSimulations: 60, penalties: 6, folds: 2 };

describe("lfire", () => {
  it.each([
    { sampler: "amis" },
    { sampler: "importance", crossValidation: "each" },
    { sampler: "pmc" },
    { sampler: "metropolis", targetEss: 250, warmup: 60 },
  ])("matches the conjugate posterior by $sampler, and names the summaries that it selected", async (sampler) => {
    const { result } = await fit(job({ ...QUICK, ...sampler }));
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.05 });
    expect(result.details.selected).toContain("mean");
    expect("penalty" in result.details).toBe(sampler.crossValidation !== "each");
  });

  it("gives at a shared penalty the fit that the whole path gives there", () => {
    const random = new Random(keyFromSeed("shared"));
    const rows = (centre) => mapRows(makeRows(300, 0), 3, () => [random.normal(centre), random.normal(9, 1e-3), 7]);
    const [cases, controls] = [rows(1), rows(0)];
    const labels = Float64Array.from({ length: 600 }, (_, i) => Number(i < 300));
    const path = logisticLassoPath(joinRows([cases, controls]), labels, {
      folds: 0,
      penalties: 20,
      smallestRatio: 0.01,
    });
    const shared = fitLogRatio(cases, controls, { penalty: path.penalties[8] });
    expect(shared[1]).toBeCloseTo(rowOf(path.coefficients, 8)[1], 2);
  });

  it.each([
    { sampler: "importance", draws: 40 },
    { sampler: "pmc", draws: 40 },
    { sampler: "amis", draws: 40 },
    { sampler: "grid", gridPoints: 40 },
    { sampler: "metropolis", iterations: 12, warmup: 8 },
  ])("is reproducible with %o", (sampler) => expectReproducible(job({ ...TINY, ...sampler })));

  it.each(["amis", "importance", "pmc", "grid", "metropolis"])("fits %s to a budget", async (sampler) => {
    const { result } = await fit({ ...job({ sampler, penalties: 10, folds: 3 }), budget: { simulations: 20_000 } });
    expect(result.simulations.total).toBeLessThanOrEqual(20_000);
    expect(Math.abs(result.parameters[0].mean - CONJUGATE_POSTERIOR.mean)).toBeLessThan(0.2);
  });

  it("finds a narrow posterior under wide priors with a free scale", async () => {
    const observedSummaries = [0.94, 0.8];
    const { result } = await fit({
      model: "normal",
      observedSummaries,
      observations: 50,
      method: { name: "lfire", ...QUICK, targetEss: 200 },
      seed: 1,
    });
    // Under flat priors, mu is Student's t and sigma² is inverse gamma.
    [
      { mean: 0.94, sd: 0.117 },
      { mean: 0.821, sd: 0.086 },
    ].forEach((exact, j) => expectPosterior(result.parameters[j], exact, { bias: 0.1 }));
  });

  it.each([1, 2])("is not flattened by extreme values in the shared sample, with seed %i", async (seed) => {
    const { result } = await fit({
      ...job({ ...QUICK, marginal: "prior", sampler: "grid", gridPoints: 40, gridRanges: { mu: [-0.5, 3.25] } }),
      prior: { ...CONJUGATE_JOB.prior, mu: { dist: "student-t", df: 0.5, location: 1.375, scale: 1 } },
      seed,
    });
    // The likelihood is N(1.375, 1 / 8).
    const gaps = Array.from({ length: 601 }, (_, i) => i / 100 - 3);
    const density = gaps.map((gap) => Math.exp(-4 * gap ** 2) / (1 + 2 * gap ** 2) ** 0.75);
    const sd = Math.sqrt(mean(gaps.map((gap, i) => gap ** 2 * density[i])) / mean(density));
    expect(Math.abs(result.parameters[0].mean - 1.375)).toBeLessThan(0.2 * sd);
    expect(Math.abs(result.parameters[0].sd / sd - 1)).toBeLessThan(0.15);
  });

  it("keeps the values of a count apart when it mostly equals the observed one", () => {
    const counts = rowsFrom([[0], [0], [0], [0], [0], [0], [1], [1], [2]]);
    const basis = withReaches({ columns: [0], observed: Float64Array.of(0), products: false }, counts);
    expect(featuresOf(basis, counts).values).toEqual(counts.values);
  });

  it("warns when no simulation comes near the data", async () => {
    const prior = { ...CONJUGATE_JOB.prior, mu: { dist: "uniform", low: -9, high: -8 } };
    expect(warningCodes((await fit({ ...job({ ...TINY, draws: 30 }), prior })).result)).toContain(
      "summaries-not-matched",
    );
  });

  it.each([
    [{ iterations: 100 }, "method.iterations"],
    [{ sampler: "grid", gridRanges: { nu: [0, 1] } }, "method.gridRanges.nu"],
    [{ sampler: "grid", gridRanges: { mu: [1, 0] } }, "method.gridRanges.mu"],
  ])("refuses %o", async (options, field) => expect((await refusal(job(options))).field).toBe(field));
});

describe("section 5.1 of Thomas, Dutta, Corander, Kaski and Gutmann", () => {
  const ORDERS = [1, 2, 3, 4, 5, 6, 7, 8, 9];

  it("recovers the coefficients of equations 22 and 23 from nine powers", () => {
    const random = new Random(keyFromSeed(1));
    const powers = (mu) =>
      mapRows(makeRows(1000, 0), 9, () => {
        const x = random.normal(mu(), 3);
        return ORDERS.map((order) => x ** order);
      });
    const marginal = powers(() => random.uniform(-20, 20));
    const means = Array.from({ length: 21 }, (_, i) => i / 2 - 5);
    const settings = { folds: 10, penalties: 100, smallestRatio: 1e-4, risk: "misclassification" };
    const fits = means.map((mu) =>
      fitLogRatio(
        powers(() => mu),
        marginal,
        settings,
      ),
    );
    // The ratio is the posterior over the prior's density of 1 / 40.
    const exact = means.map((mu) => [Math.log(40 / Math.sqrt(18 * Math.PI)) - mu ** 2 / 18, mu / 9, -1 / 18]);
    const errors = (k) => fits.map((coefficients, i) => Math.abs(coefficients[k] - exact[i][k]));
    expect(median(errors(0))).toBeLessThan(0.2);
    expect(median(errors(1))).toBeLessThan(0.06);
    expect(median(errors(2))).toBeLessThan(0.012);
    expect(fits.every((coefficients) => coefficients[2] < 0)).toBe(true);
    expect(
      mean(fits.flatMap((coefficients) => Array.from(coefficients.slice(3), (value) => Number(value === 0)))),
    ).toBeGreaterThan(0.8);
  });

  it("gives the posterior density of Figure 2c on a grid", async () => {
    const { result } = await fit({
      model: "normal",
      data: [2.3],
      prior: { mu: { dist: "uniform", low: -20, high: 20 }, sigma: { dist: "constant", value: 3 } },
      summaries: [{ name: "moments", orders: ORDERS }],
      method: {
        name: "lfire",
        products: false,
        marginal: "prior",
        sampler: "grid",
        gridPoints: 50,
        gridRanges: { mu: [-10, 15] },
      },
      seed: 1,
    });
    const [{ values, density }] = result.details.grid.axes;
    const misses = values.map((mu, i) =>
      Math.abs(density[i] - Math.exp(-((mu - 2.3) ** 2) / 18) / Math.sqrt(18 * Math.PI)),
    );
    expect(25 * mean(misses), "the L1 distance from the exact density").toBeLessThan(0.1);
    expect(
      result.details.features
        .slice(0, 2)
        .map(({ name }) => name)
        .sort(),
    ).toEqual(["moments[1]", "moments[2]"]);
  });
});
