import { describe, expect, it } from "vitest";
import { columnOf } from "../../../src/stats/numerics/rows.js";
import { figuresOf } from "../../../src/web/report/figures/index.js";
import { gridMoments } from "../../../validation/grid.js";
import { fit, plan, refusal, warningCodes } from "../../support/fit.js";
import { moduleModels } from "../../support/modules.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const job = (changes) => ({ ...CONJUGATE_JOB, method: { name: "auto" }, seed: 1, ...changes });
const modelOf = moduleModels();
const uniform = (name, low, high) => ({ name, prior: { dist: "uniform", low, high } });
const few = (simulations) => ({ method: { name: "auto", targetEss: 500 }, budget: { simulations }, seed: 1 });

async function fitOwn(simulate, manifest, rest) {
  const { model, options } = await modelOf({ simulate }, manifest);
  return fit({ model, seed: 1, ...rest }, options);
}

/** What the validation calls right. */
const LEARNED = { meanBias: 0.2, sdBias: 0.17 };

describe("auto's choice", () => {
  it("is mcmc for a model with a likelihood", async () => {
    const { result } = await fit(job({ summaries: undefined }));
    expect(result).toMatchObject({ method: "auto", warnings: [], details: { chosen: { name: "mcmc" } } });
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { minEss: 2000 });
  });

  it("is the nearest simulations when there are too few to learn from", async () => {
    expect((await plan(job({ budget: { simulations: 40 } }))).method.settings.usual.method.name).toBe("abc-rejection");
  });

  it("needs a model or a table", async () => {
    expect(await refusal({ data: [1, 2] })).toMatchObject({ field: "model" });
  });
});

describe("a learned likelihood", () => {
  it("takes the spread of raw rows, and stops once it has passed its checks", async () => {
    const data = Array.from({ length: 30 }, (_, i) => -Math.log((i + 0.5) / 30) / 2);
    const parameters = [{ name: "rate", prior: { dist: "gamma", shape: 1, rate: 0.1 } }];
    const simulate = "({ rate }, random, { rows }) => Array.from({ length: rows }, () => random.exponential(rate))";
    const { result } = await fitOwn(simulate, { parameters }, { data });
    const total = 0.1 + data.reduce((a, b) => a + b);
    expectPosterior(result.parameters[0], { mean: 31 / total, sd: Math.sqrt(31) / total }, { bias: 0.1 });
    expect(result).toMatchObject({
      verdict: "sound",
      details: { structure: { independent: true }, freshChecks: [{ name: "rate" }] },
    });
    expect(result.simulations.total).toBeLessThan(40_000);
    expect(figuresOf(result).map(({ title }) => title)).toContain("Training of the first network");
  });

  it("takes a series with a missing value", async () => {
    const data = [0.3, 0.9, 1.4, 0.8, 1.1, 0.2, -0.6, -1.3, -0.7, -1.5, -0.4, 0.5, 0.1, 0.9, 1.8, null];
    const simulate =
      "({ phi }, random, { rows }) => { let x = 0; return Array.from({ length: rows }, () => (x = phi * x + random.normal(0, 0.7))); }";
    const { result } = await fitOwn(simulate, { parameters: [uniform("phi", -1, 1)] }, { data, ...few(2500) });
    const [exact] = gridMoments([{ low: -1, high: 1, points: 400 }], ([phi]) =>
      data.slice(1, -1).reduce((log, x, i) => log - (x - phi * data[i]) ** 2 / 0.98, 0),
    );
    expectPosterior(result.parameters[0], exact, LEARNED);
  });

  it("takes an output whose length varies", async () => {
    const simulate =
      "({ rate }, random) => Array.from({ length: random.poisson(rate) }, () => random.exponential(rate))";
    const data = [0.1, 0.3, 0.05, 0.2, 0.15, 0.02, 0.08];
    const { result } = await fitOwn(
      simulate,
      { parameters: [uniform("rate", 0, 30)], output: { maxRows: 100 } },
      { data, ...few(2500) },
    );
    expectPosterior(result.parameters[0], { mean: 15 / 1.9, sd: Math.sqrt(15) / 1.9 }, LEARNED);
  });

  it("scales the likelihood by the chance that a simulation succeeds", async () => {
    const simulate = "({ p }, random) => [random.uniform() < p ? random.binomial(4, p) : NaN]";
    const { result } = await fitOwn(simulate, { parameters: [uniform("p", 0, 1)] }, { data: [1], ...few(2500) });
    expectPosterior(result.parameters[0], { mean: 3 / 7, sd: Math.sqrt(12 / 49 / 8) }, { bias: 0.12 });
    expect(result.warnings).toContainEqual(
      expect.objectContaining({ code: "failed-simulations", severity: "caution" }),
    );
  });

  it("fits no successes in twenty trials from their share alone", async () => {
    const { result } = await fit({
      model: "bernoulli",
      summaries: ["mean"],
      observedSummaries: [0],
      observations: 20,
      ...few(2500),
    });
    expectPosterior(result.parameters[0], { mean: 1 / 22, sd: Math.sqrt(21 / 22 ** 2 / 23), kurtosis: 7 }, LEARNED);
  });

  it("finds both crescents of the two moons", async () => {
    const { draws } = await fit({ model: "sbibm-two-moons", data: [0, 0], ...few(4000) });
    const [first, second] = [0, 1].map((j) => columnOf(draws.rows, j));
    // The data fix the simulator's radius, which is N(0.1, 0.01²).
    const radii = first.map((a, i) =>
      Math.hypot(Math.abs(a + second[i]) * Math.SQRT1_2 - 0.25, (second[i] - a) * Math.SQRT1_2),
    );
    const share = (values, test) => values.filter(test).length / values.length;
    expect(Math.abs(share(radii, (radius) => Math.abs(radius - 0.1) < 0.01) - 0.683)).toBeLessThan(0.15);
    expect(Math.abs(share(first, (a, i) => a + second[i] > 0) - 0.5)).toBeLessThan(0.1);
  });

  it.each([50, 1e6])("warns or fails when the data are all %d, far outside the simulations", async (value) => {
    const codes = await fit(job({ data: new Array(8).fill(value), ...few(300) })).then(
      ({ result }) => warningCodes(result),
      (error) => [error.code],
    );
    expect(codes).toContain("outside-simulations");
  });

  it("is reproducible", () =>
    expectReproducible(job({ method: { name: "auto", targetEss: 100 }, budget: { simulations: 200 } })));

  it("warns of a column that the model always gives another value", async () => {
    const simulate = "({ mu }, random) => [0, 1, 2].map(() => [random.poisson(Math.exp(mu)), 7])";
    const { result } = await fitOwn(
      simulate,
      {},
      {
        data: [
          [1, 8],
          [0, 8],
          [2, 8],
        ],
        ...few(200),
      },
    );
    expect(warningCodes(result)).toContain("outside-simulations");
  });

  it("goes on from an earlier job's simulations", async () => {
    const first = await fit(job(few(300)));
    const method = { name: "auto", targetEss: 500, continue: "first" };
    const { result } = await fit(job({ ...few(300), method }), { artifacts: { first: first.artifact } });
    expect(result.simulations.total).toBeLessThanOrEqual(300);
    expect(result.details.examples).toBeGreaterThan(300);
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, LEARNED);
    const other = await plan(job({ method: { name: "npe", continue: "first" } }), {
      artifacts: { first: first.artifact },
    });
    expect(warningCodes(other)).toEqual(["simulations-unused"]);
  });

  it("takes the simulations that fit in its time, and records their number", async () => {
    const simulate =
      "({ mu }, random) => { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 3); return [random.poisson(Math.exp(mu))]; }";
    const { model, options } = await modelOf({ simulate });
    const { result } = await fit(
      { model, data: [2], method: { name: "auto", targetEss: 100 }, budget: { seconds: 2 }, seed: 1 },
      options,
    );
    // However slow the machine, no more than this can fit.
    expect(result.provenance.job.budget.simulations).toBeLessThan(2000 / 3);
    expect((await fit(result.provenance.job, options)).result.parameters).toEqual(result.parameters);
  });

  it("refuses a structure that names no covariate", async () => {
    expect(await refusal(job({ structure: { group: "subject" } }))).toMatchObject({ field: "structure.group" });
  });
});

describe("a curve plus noise", () => {
  const parameters = [uniform("size", 0, 10), uniform("noise", 0.05, 1)];
  const data = [2.2, 3.4, 7.1, 7.3, 11.9, 10.8];
  const curve = (value) => `({ size, noise }, random) => [1, 2, 3, 4, 5, 6].map((t) => ${value})`;
  const exactOf = (misfit, spread) =>
    gridMoments(
      parameters.map(({ prior }) => ({ ...prior, points: 300 })),
      ([size, noise]) =>
        data.reduce(
          (log, y, i) =>
            log -
            (misfit(y, size * (i + 1)) / spread(noise, size * (i + 1))) ** 2 / 2 -
            Math.log(spread(noise, size * (i + 1))),
          0,
        ),
    );

  it.each([
    ["log-normal", "size * t * Math.exp(noise * random.normal())", (y, m) => Math.log(y / m), (noise) => noise],
    ["proportional", "size * t * (1 + noise * random.normal())", (y, m) => y - m, (noise, m) => noise * m],
  ])("gives the exact posterior under %s noise", async (_name, value, misfit, spread) => {
    const { result } = await fitOwn(curve(value), { parameters }, { data });
    expect(result).toMatchObject({ verdict: "sound", details: { learned: "noise" } });
    exactOf(misfit, spread).forEach((exact, j) =>
      expectPosterior(result.parameters[j], { ...exact, kurtosis: 12 }, { bias: 0.04 }),
    );
  });

  it("is reproducible", async () => {
    const { model, options } = await modelOf({
      simulate: "({ mu }, random) => [mu + random.normal(), 2 * mu + random.normal()]",
    });
    await expectReproducible({ model, data: [0.5, 1], method: { name: "auto", targetEss: 100 }, seed: 1 }, options);
  });
});

describe("auto's diagnoses", () => {
  const growth = "({ rate }) => [1, 2, 3, 4, 5].map((t) => Math.exp(rate * t))";
  const parameters = [uniform("rate", 0, 2)];

  it("fits a model with no noise to its own rounded output", async () => {
    const { result } = await fitOwn(growth, { parameters }, { data: [1.65, 2.72, 4.48, 7.39, 12.18] });
    expect(result.parameters[0].mean).toBeCloseTo(0.5, 3);
    expect(warningCodes(result)).toContain("exact-fit");
  });

  it("says that a model with no noise needs some", async () => {
    const { result } = await fitOwn(growth, { parameters }, { data: [1.91, 2.4, 4.83, 7.02, 12.3] });
    expect(result.verdict).toBe("unreliable");
    expect(result.warnings).toContainEqual(
      expect.objectContaining({ code: "no-noise", message: expect.stringContaining("noise model") }),
    );
  });

  it.each([
    [[uniform("mu", 2, 5)], ["against-bound"]],
    [[{ ...uniform("mu", 2, 5), low: 2 }], []],
    [[uniform("mu", -5, 5), uniform("unused", 0, 1)], ["uninformed"]],
    [[uniform("mu", 1.4, 1.401)], ["only-the-prior"]],
  ])("sets the posterior of %j beside its prior", async (own, codes) => {
    const logLikelihood = "({ mu }, row, _module, { observed }) => -((observed[row] - mu) ** 2) / 0.18";
    const { model, options } = await modelOf({ logLikelihood }, { parameters: own });
    expect(warningCodes((await fit({ model, data: [1.2, 1.6], seed: 1 }, options)).result)).toEqual(codes);
  });
});
