import { describe, expect, it } from "vitest";
import { columnOf } from "../../../src/stats/numerics/rows.js";
import { fit, refusal, warningCodes } from "../../support/fit.js";
import { compileModel } from "../../support/models.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const direct = await compileModel(
  {
    name: "direct",
    parameters: ["a", "b"].map((name) => ({ name, prior: { dist: "normal", mean: 0, sd: 1 } })),
    config: Object.fromEntries(
      Object.entries({ noiseA: 1, noiseB: 1, failure: 0 }).map(([name, value]) => [
        name,
        { type: "number", default: value },
      ]),
    ),
    output: { columns: ["u", "v", "constant", "copy"], rows: 1 },
  },
  `import { Vector, random } from "posterity";
  import { config } from "posterity/inputs";
  export function simulate(theta: Vector, out: Vector): void {
    out[0] = out[3] = random.normal(theta[0], config.noiseA);
    out[1] = random.normal(theta[1], config.noiseB);
    out[2] = theta[0] > 0 && random.uniform() < config.failure ? NaN : 7;
  }`,
);

function fitDirect(method, [u, v], { config, ...rest }) {
  const job = {
    model: { name: "direct", config },
    data: [u, v, 7, u],
    method: { simulations: 6000, ...method },
    seed: 1,
    ...rest,
  };
  return fit(job, { models: [direct] });
}

/** Of values with the given unnormalised densities. */
function momentsOf(values, density) {
  const expected = (f) => values.reduce((total, x) => total + f(x) * density(x), 0);
  const mean = expected((x) => x) / expected(() => 1);
  return { mean, sd: Math.sqrt(expected((x) => (x - mean) ** 2) / expected(() => 1)) };
}

const grid = (low, high) => Array.from({ length: 2000 }, (_, i) => low + ((i + 0.5) * (high - low)) / 2000);
const bell = (z) => Math.exp(-0.5 * z * z);
const bias = 0.1;

describe.each([
  ["npe", { name: "npe" }],
  ["npe with a likelihood", { name: "npe", learnLikelihood: true }],
  ["nre", { name: "nre", targetEss: 600 }],
])("%s", (_name, method) => {
  it("closes in from wide priors, at scales of 1e-13 and 1e9, beside a constant and a duplicate summary", async () => {
    const prior = { a: { dist: "normal", mean: 0, sd: 1e-11 }, b: { dist: "uniform", low: 0, high: 2e9 } };
    const { result } = await fitDirect(method, [3e-12, 1e9], { prior, config: { noiseA: 1e-13, noiseB: 1e7 } });
    expectPosterior(result.parameters[0], { mean: 3e-12, sd: 1e-13 }, { bias });
    expectPosterior(result.parameters[1], { mean: 1e9, sd: 1e7 }, { bias });
    expect(result.details.rounds.length).toBeGreaterThan(2);
    expect(result.warnings).toEqual([]);
  });

  it("fits a whole number, and a posterior piled against a bound", async () => {
    const prior = { a: { dist: "discrete-uniform", low: 0, high: 20 }, b: { dist: "uniform", low: 0, high: 10 } };
    const { result, draws } = await fitDirect(method, [6.2, 0], { prior, config: { noiseA: 0.6 } });
    expect(columnOf(draws.rows, 0).every(Number.isInteger) && columnOf(draws.rows, 1).every((b) => b > 0)).toBe(true);
    expectPosterior(
      result.parameters[0],
      momentsOf([3, 4, 5, 6, 7, 8, 9], (a) => bell((a - 6.2) / 0.6)),
      // Spreading a whole number and rounding it again adds up to 1/8 to its variance, here 16% to its sd.
      result.details.learned === "posterior" ? { meanBias: bias + 0.16, sdBias: bias + 0.16 } : { bias },
    );
    expectPosterior(result.parameters[1], momentsOf(grid(0, 10), bell), { bias });
  });

  it("scales the likelihood by the chance of success, and keeps a constraint", async () => {
    const { result, draws } = await fitDirect(method, [0, 0], { config: { failure: 0.8 }, constraints: ["b > 0"] });
    expectPosterior(
      result.parameters[0],
      momentsOf(grid(-5, 5), (a) => bell(a) ** 2 * (a > 0 ? 0.2 : 1)),
      { bias },
    );
    expectPosterior(
      result.parameters[1],
      momentsOf(grid(0, 5), (b) => bell(b) ** 2),
      { bias },
    );
    expect(columnOf(draws.rows, 1).every((b) => b > 0)).toBe(true);
  });

  it("is reproducible", () =>
    expectReproducible({
      ...CONJUGATE_JOB,
      prior: { ...CONJUGATE_JOB.prior, mu: { dist: "uniform", low: 1, high: 9 } },
      method: { ...method, rounds: 2, epochs: 4, ...(method.name === "npe" ? { draws: 200 } : { targetEss: 100 }) },
      budget: { simulations: 1500 },
      seed: 1,
    }));
});

describe.each(["npe", "nre"])("an estimator that %s trained in one round", async (name) => {
  const job = (method, changes) => ({ ...CONJUGATE_JOB, method: { name, ...method }, seed: 1, ...changes });
  const { artifact } = await fit(job({ rounds: 1, simulations: 30_000 }, { data: [0, 0, 0, 0, -1, 0, 0, 0] }));
  const stored = { artifacts: { first: artifact, other: { method: "bolfi" } } };

  it("gives the posterior of new data with no simulation", async () => {
    const { result } = await fit(job({ reuse: "first" }), stored);
    // These data are in the tail of the simulations. Over eight seeds, nre's mean is 0.1 sd low, give or take 0.07.
    expectPosterior(
      result.parameters[0],
      CONJUGATE_POSTERIOR,
      name === "nre" ? { meanBias: bias + 2 * 0.07, sdBias: bias + 2 * 0.07 } : { bias },
    );
    expect(Math.abs(result.parameters[0].sd / CONJUGATE_POSTERIOR.sd - 1)).toBeLessThan(0.15);
    expect([result.simulations.total, result.warnings]).toEqual([0, []]);
  });

  it("warns of data far outside its simulations", async () => {
    const { result } = await fit(job({ reuse: "first" }, { data: new Array(8).fill(9) }), stored);
    expect(warningCodes(result)).toContain("outside-simulations");
  });

  it("is refused for another problem", async () => {
    const reason = async (reuse, changes) => (await refusal(job({ reuse }, changes), stored)).message;
    expect(await reason("first", { data: [1, 2] })).toMatch(/its number of observations,/);
    expect(await reason("first", { summaries: ["median"] })).toMatch(/its summaries,/);
    expect(await reason("first", { prior: { sigma: { dist: "constant", value: 2 } } })).toMatch(/its prior,/);
    expect(await reason("other")).toMatch(/kept no estimator/);
  });

  it("is not returned from training that diverges", () =>
    expect(fit(job({ rounds: 1, simulations: 1000, epochs: 10, learningRate: 1000 }))).rejects.toMatchObject({
      code: "training-diverged",
    }));
});

it("warns when a reused estimator meets a count at the end of its range", async () => {
  const job = (share, method) => ({
    model: "bernoulli",
    summaries: ["mean"],
    observedSummaries: [share],
    observations: 20,
    method: { name: "npe", ...method },
    seed: 1,
  });
  const { artifact } = await fit(job(0.5, { rounds: 1, simulations: 1000, epochs: 5 }));
  const codesAt = async (share) =>
    warningCodes((await fit(job(share, { reuse: "first" }), { artifacts: { first: artifact } })).result);
  expect(await codesAt(0)).toContain("edge-of-simulations");
  expect(await codesAt(0.3)).not.toContain("edge-of-simulations");
});

it("warns of summaries that are each ordinary but cannot occur together", async () => {
  const job = {
    model: "direct",
    data: [1, 0, 7, 0.5],
    method: { name: "npe", rounds: 1, simulations: 1000, epochs: 5 },
    seed: 1,
  };
  expect((await fit(job, { models: [direct] })).result.warnings[0].message).toMatch(/^Taken together/);
});
