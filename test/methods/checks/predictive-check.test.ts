import { describe, expect, it } from "vitest";
import { upperTailChance } from "../../../src/stats/densities/tail-chance.js";
import { Random } from "../../../src/stats/random/random.js";
import { fit, warningCodes } from "../../support/fit.js";
import { CONJUGATE_JOB } from "../../support/posterior.js";
import { keyFromSeed } from "../../support/seed.js";

const rejection = { name: "abc-rejection", simulations: 20_000, keep: 200 };
const job = (changes) => ({ ...CONJUGATE_JOB, summaries: ["mean", "sd"], method: rejection, seed: 1, ...changes });

describe("the predictive check", () => {
  it("places each summary, and is silent when the model fits", async () => {
    const { result } = await fit(job({}));
    const { simulations, summaries } = result.details.predictiveCheck;
    expect([simulations, result.simulations.total]).toEqual([200, 20_200]);
    // The data's sd is 0.680, and 7 × 0.680² is at the 13.8% point of χ² with 7 degrees of freedom.
    expect(Math.abs(summaries[1].rank - 0.138)).toBeLessThan(0.1);
    expect(warningCodes(result)).not.toContain("model-misfit");
  });

  it("names the summary that the model cannot reproduce, even after a method that spends the whole budget", async () => {
    const data = [-4, 6, 1, -3, 5, 0.5, 7, -5];
    const { result } = await fit(job({ data, method: { name: "abc-smc" }, budget: { simulations: 20_000 } }));
    expect(result.warnings.find(({ code }) => code === "model-misfit").message).toMatch(/summary: sd\..*robust/);
    expect(result.simulations.total).toBeLessThanOrEqual(20_000);
  });

  it("gives way to a run that needs the whole budget, whose draws are the same without it", async () => {
    const [free, tight] = [await fit(job({})), await fit(job({ budget: { simulations: 20_000 } }))];
    expect(tight.result).toMatchObject({ stopReason: "completed", simulations: { total: 20_000 } });
    expect(tight.result.details.predictiveCheck).toBeUndefined();
    expect(tight.draws).toEqual(free.draws);
  });

  it.each(["abc-rejection", "abc-smc"])("leaves a provenance that repeats a budgeted run of %s", async (name) => {
    const first = await fit(job({ method: { name }, budget: { simulations: 5000 } }));
    expect(first.result.details.predictiveCheck.simulations).toBeGreaterThanOrEqual(20);
    expect((await fit(JSON.parse(JSON.stringify(first.result.provenance.job)))).draws).toEqual(first.draws);
  });
});

describe("a tail chance", () => {
  const random = new Random(keyFromSeed("tails"));

  it.each([
    ["normal", () => random.normal()],
    ["log-normal", () => Math.exp(1.5 * random.normal())],
    ["Cauchy", () => random.studentT(1)],
    ["rare count", () => random.poisson(0.02)],
    ["rare share", () => random.poisson(0.02) / 7],
  ])("is seldom tiny for another %s draw", (_name, draw) => {
    let alarms = 0;
    for (let i = 0; i < 4000; i++)
      if (upperTailChance(Float64Array.from({ length: 60 }, draw), draw()) < 5e-4) alarms++;
    expect(alarms).toBeLessThan(10);
  });

  it("is tiny past the short tail of a skewed sample", () => {
    const skewed = Float64Array.from({ length: 200 }, () => Math.log(random.uniform()));
    expect(upperTailChance(skewed, 4)).toBeLessThan(5e-4);
  });

  it("is tiny seven sds from a normal sample", () => {
    expect(upperTailChance(random.sample("normal", 200, 0), 7)).toBeLessThan(1e-4);
  });
});
