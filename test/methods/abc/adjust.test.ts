import { describe, expect, it } from "vitest";
import { columnsOf } from "../../../src/stats/numerics/rows.js";
import { Random } from "../../../src/stats/random/random.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";
import { AWKWARD_JOB, AWKWARD_POSTERIOR, GAMMA_JOB, GAMMA_POSTERIOR, awkwardModel, uniform } from "./problems.js";

const wide = (options) => ({ name: "abc-rejection", simulations: 6000, keep: 3000, ...options });

describe("regression adjustment", () => {
  it.each(["linear", "ridge"])("%s repairs a tolerance that keeps half of the prior", async (adjust) => {
    const { result } = await fit({ ...CONJUGATE_JOB, method: wide({ adjust }), seed: 1 });
    expectPosterior(result.parameters[0], CONJUGATE_POSTERIOR, { bias: 0.1, minEss: 1000 });
    expect(result.details.adjustment.unadjusted[0].mean).toBeLessThan(0.5);
    expect(result.warnings).toEqual([]);
  });

  it("gives a skewed posterior, after rejection or after SMC", async () => {
    const smc = { name: "abc-smc", maxGenerations: 3, adjust: "linear" };
    for (const method of [wide({ adjust: "linear", keep: 900 }), smc]) {
      const { result } = await expectReproducible({ ...GAMMA_JOB, method });
      expectPosterior(result.parameters[0], GAMMA_POSTERIOR, { bias: 0.05 });
    }
  });

  it("keeps to bounds and whole numbers, whatever the scales and summaries", async () => {
    const method = wide({ adjust: "linear", simulations: 60_000, keep: 600 });
    const { result, draws } = await fit({ ...AWKWARD_JOB, method }, { models: [await awkwardModel()] });
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, AWKWARD_POSTERIOR[j], { bias: 0.1 }));
    const [, huge, whole] = columnsOf(draws.rows);
    expect(Math.min(...huge)).toBeGreaterThan(0);
    expect(whole.every(Number.isInteger)).toBe(true);
  });

  it("leaves out draws that it moves past a constraint, and says so", async () => {
    const job = { ...CONJUGATE_JOB, constraints: ["mu < 0.8"], method: wide({ adjust: "linear" }), seed: 1 };
    const { result, draws } = await fit(job);
    expect(Math.max(...draws.rows.values)).toBeLessThan(0.8);
    expect(warningCodes(result)).toContain("adjustment-outside-prior");
  });

  it("shrinks or skips a regression that the draws cannot bear", async () => {
    const job = (keep) => ({
      ...CONJUGATE_JOB,
      summaries: ["identity"],
      method: wide({ adjust: "linear", keep }),
      seed: 1,
    });
    expect(warningCodes((await fit(job(40))).result)).toContain("adjustment-shrunk");
    expect(warningCodes((await fit(job(10))).result)).toContain("adjustment-skipped");
  });
});

describe("a table of simulations", () => {
  // Given s, θ is normal with mean 2s and sd exp(s).
  const random = new Random(keyFromSeed("table"));
  const s = random.sample("uniform", 8000, -2, 2).sort();
  const theta = s.map((value) => random.normal(2 * value, Math.exp(value)));
  const broken = s.map((value, i) => (i % 100 === 0 ? NaN : value));
  const options = {
    datasets: { sims: { names: ["theta", "s"], columns: [theta, broken] }, bare: { names: null, columns: [theta, s] } },
  };
  const job = (method = {}, rest = {}) => ({
    observedSummaries: [-1],
    method: { name: "abc-rejection", ...method, table: { dataset: "sims", ...method.table } },
    seed: 1,
    ...rest,
  });
  const exact = { mean: -2, sd: Math.exp(-1) };

  it("gives the nearest rows, and simulates nothing", async () => {
    const { result, draws } = await fit(job({ keep: 200 }), options);
    const rows = [...s.keys()].filter((i) => i % 100 !== 0).sort((a, b) => Math.abs(s[a] + 1) - Math.abs(s[b] + 1));
    expect([...draws.rows.values].sort()).toEqual(
      rows
        .slice(0, 200)
        .map((i) => theta[i])
        .sort(),
    );
    expect(result.simulations.total).toBe(0);
    expectPosterior(result.parameters[0], exact);
  });

  it("needs the heteroscedastic adjustment where the spread varies", async () => {
    const adjusted = async (heteroscedastic) =>
      (await fit(job({ keep: 6000, adjust: "linear", heteroscedastic }), options)).result.parameters[0];
    expectPosterior(await adjusted(true), exact, { bias: 0.05 });
    expect((await adjusted(false)).sd).toBeGreaterThan(1.5 * exact.sd);
  });

  it("takes the observed summaries by name, and a learned distance", async () => {
    const named = job({ keep: 200, distance: "learned" }, { observedSummaries: undefined, data: { s: [-1] } });
    expectPosterior((await fit(named, options)).result.parameters[0], exact, { bias: 0.05 });
  });

  it.each([
    ["model", { observedSummaries: [1], method: "abc-rejection" }],
    ["method.table", job({}, GAMMA_JOB)],
    ["method.table.dataset", job({ table: { dataset: "bare" } })],
    ["method.table.dataset", job({ table: { dataset: "absent" } })],
    ["method.table.dataset", job({ table: { parameters: ["s"] } })],
    ["method.table.parameters", job({ table: { parameters: ["thetta"] } })],
    ["method.table.parameters", job({}, { observedSummaries: [1, 2] })],
    ["observedSummaries", job({ table: { parameters: ["theta"] } }, { observedSummaries: [1, 2] })],
    ["data", job({}, { observedSummaries: undefined, data: [1, 2, 3] })],
    ["prior.theta", job({}, { prior: { theta: uniform(0, 1) } })],
    ["prior.other", job({}, { prior: { other: uniform(0, 1) } })],
    ["method.distance", job({ distance: "energy" })],
    ["method.keep", job({ keep: 9000 })],
    ["method.simulations", job({ simulations: 100 })],
  ])("is refused at %s", async (field, refused) => {
    expect(await refusal(refused, options)).toMatchObject({ field });
  });
});
