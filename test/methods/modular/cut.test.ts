import { describe, expect, it } from "vitest";
import { combine } from "../../../src/methods/modular/combining.js";
import { lossRoot, mixingWeight } from "../../../src/methods/modular/mixing-weight.js";
import { sampleMoments } from "../../../src/stats/numerics/numeric.js";
import { mapRows } from "../../../src/stats/numerics/rows.js";
import { mean } from "../../../src/stats/samples/describe.js";
import { biasedMeanPosteriors } from "../../../validation/biased-mean.js";
import { fit, plan, refusal, warningCodes } from "../../support/fit.js";
import { compileModel } from "../../support/models.js";
import { expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { variantOf } from "../../support/variant.js";

const reliable = [0.3, -0.9, 0.6, 0.4];
const wave = (centre, size, count) => Array.from({ length: count }, (_, i) => centre + size * Math.sin(2.4 * i));
const jobFor = (suspect, method) => ({
  model: "biased-mean",
  data: [...reliable.map((y) => [y, 0]), ...suspect.map((y) => [y, 1])],
  method,
  seed: 1,
});
const biased = wave(1.5, 0.4, 60);
const EXACT = biasedMeanPosteriors(reliable, biased);
const cut = (options) => jobFor(biased, { name: "cut", ...options });
const small = { first: { name: "mcmc", iterations: 20 }, second: { name: "mcmc", targetEss: 30 }, imputations: 12 };

describe("cut", () => {
  it("matches the exact cut posterior by multiple imputation, as do its combining rules", async () => {
    const { result } = await fit(cut({ imputations: 300 }));
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, EXACT.cut[j]));
    const [combined] = result.details.combined;
    expectPosterior({ ...combined, ess: 300 }, EXACT.cut[1]);
    // Given mu, sigma's variance is its square over about 2n.
    const { mean, sd } = EXACT.cut[1];
    expect(1 - combined.missingInformation).toBeCloseTo((mean ** 2 + sd ** 2) / 117 / sd ** 2, 1.5);
    expect(result.warnings).toEqual([]);
  });

  it("approaches it as the tempered steps double, from a naive answer that is too narrow", async () => {
    const { result } = await fit(cut({ algorithm: "tempered", imputations: 400 }));
    expect(result).toMatchObject({ stopReason: "converged", warnings: [] });
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, EXACT.cut[j]));
    expect(result.details.ladder[0].parameters[0].sd).toBeLessThan(0.8 * EXACT.cut[1].sd);
  });

  it("goes on until the modules' dependence is right, which the margins hardly show", async () => {
    const wide = { dist: "normal", mean: 0, sd: 100 };
    const offset = await compileModel(
      {
        name: "offset",
        parameters: [
          { name: "phi", prior: wide },
          { name: "theta", size: 4, prior: wide },
        ],
        output: { rows: 5 },
        capabilities: ["logLikelihood"],
        modules: [
          { name: "offset", parameters: ["phi"] },
          { name: "items", parameters: ["theta"] },
        ],
      },
      `import { Vector } from "posterity";
      export function logLikelihood(theta: Vector, row: i32, module: i32): f64 {
        if (module != min(row, 1)) return 0;
        const z = row == 0 ? theta[0] : (theta[0] + theta[row]) / 2;
        return -0.5 * z * z;
      }`,
    );
    const run = (options) => {
      const method = { name: "cut", algorithm: "tempered", ...options };
      return fit({ model: "offset", data: [0, 0, 0, 0, 0], method, seed: 1 }, { models: [offset] });
    };
    const { result, draws } = await run({});
    const pairs = mapRows(draws.rows, 2, ([phi, ...thetas]) => [phi, mean(thetas)]);
    const { covariance } = sampleMoments(pairs);
    // The slope's standard error is 0.032, and the lag that is let pass is 0.06.
    expect(Math.abs(covariance[1] / covariance[0] + 1)).toBeLessThan(0.06 + 3 * 0.032);
    expect(result).toMatchObject({ stopReason: "converged", warnings: [] });
    expect((await run({ steps: 16 })).result.warnings).toMatchObject([{ code: "tempering-unsettled" }]);
  });

  it("tempers between likelihoods when the first module has a whole number", async () => {
    const prior = { mu: { dist: "discrete-uniform", low: -1, high: 1 } };
    const results = [];
    for (const algorithm of ["multiple-imputation", "tempered"])
      results.push((await fit({ ...cut({ algorithm, imputations: 240 }), prior })).result);
    expectPosterior(results[1].parameters[1], results[0].parameters[1], { minEss: 100 });
  });

  it("warns of the naive algorithm, and of too few steps", async () => {
    expect(warningCodes((await fit(cut({ ...small, algorithm: "naive" }))).result)).toContain("naive-cut");
    expect(warningCodes((await fit(cut({ ...small, algorithm: "tempered", steps: 4 }))).result)).toContain(
      "tempering-unsettled",
    );
  });

  it("cuts a model that can only simulate, within its budget", async () => {
    const models = [await variantOf("biased-mean", { capabilities: ["simulate", "summarize"] })];
    const suspect = wave(0.4, 2, 16);
    const exact = biasedMeanPosteriors(reliable, suspect);
    const job = {
      ...jobFor(suspect, { name: "cut", firstSummaries: ["summary[1]"], imputations: 60 }),
      model: "variant",
    };
    const prior = { sigma: { dist: "log-uniform", low: 0.3, high: 6 } };
    const { result } = await fit({ ...job, prior, budget: { simulations: 500_000 } }, { models });
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, exact.cut[j], { minEss: 50, bias: 0.1 }));
    expect(result.simulations.total).toBeLessThanOrEqual(500_000);
  });

  it("keeps a far-off second module out of a first that is fitted by simulation", async () => {
    const first = { name: "abc-rejection", simulations: 20_000, keep: 500 };
    const { result } = await fit(cut({ first, firstSummaries: ["summary[1]"], imputations: 150 }));
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, EXACT.cut[j], { minEss: 100 }));
  });

  it.each(["cut", "semi-modular"])("warns of summaries that %s has no use for", async (name) => {
    expect(warningCodes(await plan(jobFor(biased, { name, summaries: ["mean"] })))).toEqual(["summaries-ignored"]);
  });

  it("uses the job's summaries as it would its own", async () => {
    const first = { name: "abc-rejection", simulations: 300, keep: 20 };
    const [options, summaries] = [{ ...small, first, firstSummaries: ["mean"] }, ["mean", "sd"]];
    const [own, inherited] = [await plan(cut({ ...options, summaries })), await plan({ ...cut(options), summaries })];
    expect([inherited.method, inherited.job, inherited.warnings]).toEqual([own.method, own.job, []]);
  });

  it("is the first module's posterior when the second has nothing to infer", async () => {
    const { result } = await fit({ ...cut({}), prior: { sigma: { dist: "constant", value: 1 } } });
    expectPosterior(result.parameters[0], EXACT.cut[0]);
  });

  it.each([
    ["multiple imputation", small],
    ["tempering", { ...small, algorithm: "tempered", steps: 8 }],
    [
      "simulation",
      { ...small, second: { name: "abc-rejection", simulations: 300, keep: 20 }, firstSummaries: ["summary[1]"] },
    ],
  ])("is reproducible by %s", (_name, options) => expectReproducible(cut(options)));

  it("fails when the first module reads the second's parameters", async () => {
    const modules = [
      { name: "a", parameters: ["sigma"] },
      { name: "b", parameters: ["mu"] },
    ];
    const models = [await variantOf("biased-mean", { modules })];
    await expect(fit({ ...cut({}), model: "variant" }, { models })).rejects.toMatchObject({ code: "modules-overlap" });
  });

  it.each([
    [{ model: "normal", data: [1, 2] }, "method.name", /modules.*lacks.*mcmc/],
    [{ constraints: ["sigma > mu[1]"] }, "constraints", /both sides/],
    [{ prior: { mu: { dist: "constant", value: 0 } } }, "prior", /no feedback/],
    [cut({ after: "suspect" }), "method.after", /reliable/],
    [cut({ first: { name: "bsl" } }), "method.firstSummaries", /own summaries/],
    [
      cut({ first: { name: "bsl" }, summaries: ["mean"], firstSummaries: ["means"] }),
      "method.firstSummaries",
      /"mean"/,
    ],
    [cut({ first: { name: "coreset" } }), "method.first.name", /one module/],
    [cut({ first: { name: "mcmc", chain: 2 } }), "method.first.chain", /chains/],
    [cut({ steps: 4 }), "method.steps", /tempered/],
    [
      { ...cut({ second: { name: "abc-smc" }, firstSummaries: ["summary[1]"] }), budget: { simulations: 1000 } },
      "budget.simulations",
      /at least/,
    ],
  ])("refuses what it cannot cut: case %#", async (changes, field, message) => {
    expect(await refusal({ ...cut({}), ...changes })).toMatchObject({ field, message: expect.stringMatching(message) });
  });

  it("combines by Rubin's rules", () => {
    const exact = {
      means: Float64Array.of(1, 2, 6),
      variances: Float64Array.of(1, 2, 3),
      sizes: new Float64Array(3).fill(Infinity),
    };
    const [r, combined] = [((4 / 3) * 7) / 2, combine(exact)];
    const degrees = 2 * (1 + 1 / r) ** 2;
    expect(combined.sd ** 2).toBeCloseTo(2 + (4 / 3) * 7, 12);
    expect(combined.degreesOfFreedom).toBeCloseTo(degrees, 12);
    expect(combined.missingInformation).toBeCloseTo((r + 2 / (degrees + 3)) / (r + 1), 12);
  });
});

describe("semi-modular", () => {
  const suspect = wave(0.8, 1, 30);
  const exact = biasedMeanPosteriors(reliable, suspect);
  const semi = (options) => jobFor(suspect, { name: "semi-modular", ...options });

  it("chooses the exact weight, and returns all three posteriors", async () => {
    const { result } = await fit(semi({ imputations: 250 }));
    const [before, after] = [exact.cut[0], exact.full[0]];
    const weight = (before.sd ** 2 - after.sd ** 2) / (before.mean - after.mean) ** 2;
    expect(weight).toBeGreaterThan(0.2);
    expect(Math.abs(result.details.weight / weight - 1)).toBeLessThan(0.15);
    result.parameters.forEach((parameter, j) => {
      const [a, b] = [exact.cut[j], exact.full[j]];
      const variance = (1 - weight) * a.sd ** 2 + weight * b.sd ** 2 + weight * (1 - weight) * (a.mean - b.mean) ** 2;
      expectPosterior(parameter, { mean: a.mean + weight * (b.mean - a.mean), sd: Math.sqrt(variance) });
      expectPosterior({ ...result.details.posteriors.cut[j], ess: 250 }, a);
      expectPosterior({ ...result.details.posteriors.full[j], ess: 2000 }, b);
    });
  });

  it("is reproducible, and takes a fixed weight", async () => {
    const { result } = await expectReproducible(
      semi({ ...small, full: { name: "mcmc", iterations: 20 }, weight: 0.25 }),
    );
    const { cut, full } = result.details.posteriors;
    expect(result.parameters[0].mean).toBeCloseTo(0.75 * cut[0].mean + 0.25 * full[0].mean, 10);
  });

  it("weights a loss by equation 6, whatever the parameters' units", () => {
    const units = [1e-13, 1, 1e9, 1];
    const diagonal = (values) => values.map((value, i) => values.map((_, j) => (i === j ? value : 0)));
    const moments = (mean, variance) => ({
      mean: Float64Array.from(units, (unit) => mean * unit),
      covariance: Float64Array.from(diagonal(units.map((unit) => variance * unit ** 2)).flat()),
    });
    const loss = {
      indices: [0, 1, 2, 3],
      root: lossRoot(diagonal([2, 1, 1, 1].map((value, j) => value / units[j] ** 2))),
    };
    expect(mixingWeight(moments(0, 3), moments(2, 1), loss, "auto")).toBeCloseTo((10 - 2 * 4) / 20, 10);
    expect(mixingWeight(moments(0, 3), moments(2, 1), loss, "trace")).toBeCloseTo(10 / 20, 10);
    expect(mixingWeight(moments(0, 1), moments(0, 3), loss, "trace")).toBe(0);
    expect(mixingWeight(moments(0, 3), moments(0, 1), loss, "auto")).toBe(1);
  });

  it.each([
    [{ loss: ["sigma"] }, "method.loss"],
    [{ loss: { matrix: [[1, 0]] } }, "method.loss.matrix"],
    [{ loss: { matrix: [[-1]] } }, "method.loss.matrix"],
    [{ loss: ["mu"], weight: 0.5 }, "method.loss"],
  ])("refuses %j", async (options, field) => expect(await refusal(semi(options))).toMatchObject({ field }));
});
