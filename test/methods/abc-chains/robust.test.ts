import { describe, expect, it } from "vitest";
import { psi, psiVariance } from "../../../src/methods/abc-chains/robust/equations.js";
import { solveHuber } from "../../../src/methods/abc-chains/robust/huber.js";
import { layoutOf, solveReml } from "../../../src/methods/abc-chains/robust/reml.js";
import { MarginalDensity } from "../../../src/stats/densities/marginal-density.js";
import { asRows } from "../../../src/stats/numerics/rows.js";
import { normalCdf, normalQuantile } from "../../../src/stats/numerics/special.js";
import { mean, sd } from "../../../src/stats/samples/describe.js";
import { equalWeights } from "../../../src/stats/samples/weighted.js";
import { withMedianMoved } from "../../../validation/abc-chains.js";
import { gridMoments } from "../../../validation/grid.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, refusal } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const job = (base, options) => ({
  ...base,
  method: { name: "abc-robust", targetEss: 250, acceptanceRate: 0.15, ...options },
  seed: 1,
});
const scores = (count) => Float64Array.from({ length: count }, (_, i) => normalQuantile((i + 0.5) / count));
const values = ({ estimate }) => estimate.map(({ value }) => value);

const USUAL = { locationCut: 1.345, scaleCut: 2.07 };
const UNCUT = { locationCut: 1000, scaleCut: 1000 };
const UNBALANCED = {
  y: [-0.1, 1.1, 0.7, -1, 0.3, 1.8, 1.8, 2.1, -1, 5.8, 2.2, 1.7, 2.1, 1.2, 1.8],
  group: [1, 1, 1, 2, 2, 3, 3, 3, 3, 4, 5, 5, 5, 6, 6],
  x: [-1, -0.3, 0.3, -1.2, 0.2, 0, 0.1, 1.1, -1.2, 1.3, -0.7, -1.1, -0.7, 0.3, 0.2],
};

function reml({ y, group, x }, cuts) {
  const layout = layoutOf(Float64Array.from(group), asRows(Float64Array.from(x), 1));
  return values(solveReml(layout, Float64Array.from(y), cuts));
}

describe("the robust equations", () => {
  it("are consistent at the normal", () => {
    expect(mean(scores(20_000).map((z) => psi(z, 2.07) ** 2))).toBeCloseTo(psiVariance(2.07), 4);
    const sample = asRows(
      scores(5000).map((z) => 3 + 2 * z),
      1,
    );
    values(solveHuber(sample, ["y"], USUAL)).forEach((value, j) => expect(value).toBeCloseTo([3, 2][j], 3));
  });

  it("give lme4's REML fit when nothing is cut", () => {
    const lme4 = [1.7773819, 1.2233151, 1.4052188, 0.5445104];
    reml(UNBALANCED, UNCUT).forEach((value, j) => expect(value).toBeCloseTo(lme4[j], 5));
  });

  it("recover a mixed model from data with gross outliers, where REML does not", async () => {
    const group = Array.from({ length: 1500 }, (_, i) => i % 300);
    const x = group.map((_, i) => Math.sin(i));
    const table = { names: ["y", "group", "x"], columns: [x, group, x].map((column) => Float64Array.from(column)) };
    const truth = [1, 2, 1.5, 0.5];
    const clean = await simulate({ model: "linear-mixed", theta: truth, table, seed: 1 });
    const data = { group, x, y: clean.map((value, i) => (i % 401 === 0 ? value + 40 : value)) };
    reml(data, USUAL).forEach((value, j) => expect(Math.abs(value - truth[j])).toBeLessThan([0.3, 0.07, 0.3, 0.07][j]));
    expect(reml(data, UNCUT)[3]).toBeGreaterThan(1.5);
  });
});

describe("FBST evidence", () => {
  it("is the two-sided tail of a normal", () => {
    const density = new MarginalDensity(scores(5000), equalWeights(5000), 5000);
    for (const z of [0.5, -1, 2]) expect(density.evidence(z)).toBeCloseTo(2 * normalCdf(-Math.abs(z)), 2);
    expect(density.evidence(9)).toBe(0);
    expect(density.highestDensity(0.95)[1]).toBeCloseTo(1.96, 1);
  });

  it("is the upper tail of a density that falls from a bound", () => {
    const draws = scores(5000).map((z) => -Math.log(normalCdf(z)));
    const density = new MarginalDensity(draws, equalWeights(5000), 5000, { low: 0, high: Infinity });
    expect(density.evidence(1)).toBeCloseTo(Math.exp(-1), 2);
    expect(density.evidence(0)).toBeGreaterThan(0.97);
  });
});

describe("abc-robust", () => {
  it("stays put as one observation moves far away", async () => {
    const sample = [...scores(31)];
    const axes = [
      { low: -1.2, high: 1.2, points: 100 },
      { low: 0.5, high: 2.2, points: 100 },
    ];
    const clean = gridMoments(
      axes,
      ([mu, sigma]) => -31 * Math.log(sigma) - (30 * sd(sample) ** 2 + 31 * mu ** 2) / (2 * sigma ** 2),
    );
    for (const shift of [0, 15]) {
      const { result } = await fit(job({ model: "normal", data: withMedianMoved(sample, shift) }));
      const [mu, sigma] = result.parameters;
      expectPosterior(mu, clean[0], shift ? { meanBias: 0.3, sdBias: 0.2 } : { bias: 0.08 });
      // The outlier would nearly triple the sample's sd.
      expectPosterior(sigma, clean[1], { meanBias: shift ? 0.9 : 0.2, sdBias: shift ? 0.3 : 0.2 });
      expect(result.details.evidence[0].evidence).toBeGreaterThan(0.5);
    }
  });

  it("matches the conjugate posterior on the model's own equations, of which one is spare", async () => {
    const { result } = await fit(job(CONJUGATE_JOB, { equations: "model", hypotheses: { mu: 0.5 } }));
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.1 });
    const z = (result.parameters[0].mean - 0.5) / result.parameters[0].sd;
    expect(Math.abs(result.details.evidence[0].evidence - 2 * normalCdf(-z))).toBeLessThan(0.1);
  });

  it("solves the model's own equations", async () => {
    const data = [0.5, 2, 3.5, 6, 8];
    const { result } = await fit(job({ model: "exponential", data }, { equations: "model" }));
    expect(values(result.details)[0]).toBeCloseTo(0.25, 6);
    expectPosterior(result.parameters[0], { mean: 5 / 20, sd: Math.sqrt(5) / 20 }, { bias: 0.05 });
  });

  it.each([
    [{ model: "normal", data: CONJUGATE_JOB.data }, "huber"],
    [{ model: "linear-mixed", data: UNBALANCED }, "reml"],
    [{ model: "gamma", data: CONJUGATE_JOB.data }, "model"],
  ])("is reproducible on %#", async (base, equations) => {
    const options = { iterations: 50, warmup: 20, ...(equations === "model" && { equations }) };
    const { result } = await expectReproducible({ ...job(base, options), budget: { simulations: 3000 } });
    expect(result.details.equations).toBe(equations);
  });

  it("says so when the data have no robust scale", async () => {
    await expect(fit(job({ model: "normal", data: [1, 1, 1, 1, 1, 1, 1, 1, 1, 2] }))).rejects.toThrow("robust scale");
  });

  it.each([
    [{ model: "g-and-k", data: CONJUGATE_JOB.data }, { equations: "huber" }, "method.equations"],
    [{ model: "ricker", data: UNBALANCED.group }, {}, "method.equations"],
    [CONJUGATE_JOB, { equations: "reml" }, "method.group"],
    [CONJUGATE_JOB, { hypotheses: { sigma: 1 } }, "method.hypotheses.sigma"],
    [{ model: "linear-mixed", data: { y: [1, 2, 4, 3], group: [1, 2, 3, 4] } }, {}, "data"],
    [{ model: "normal", observedSummaries: [0, 1] }, {}, "observedSummaries"],
  ])("refuses case %#", async (base, options, field) => {
    expect((await refusal(job(base, options))).field).toBe(field);
  });
});
