import { describe, expect, it } from "vitest";
import { detachedScope } from "../../../src/engine/engine-scope.js";
import { Ledger } from "../../../src/engine/ledger.js";
import { Pace } from "../../../src/engine/pace.js";
import { sampleExact } from "../../../src/samplers/exact-posterior.js";
import { mean, sd } from "../../../src/stats/samples/describe.js";
import { gridMoments } from "../../../validation/grid.js";
import { SHAPES_MANIFEST, SHAPES_SOURCE, chainMoments } from "../../../validation/shapes.js";
import { fit, plan, refusal, taskRunner, warningCodes } from "../../support/fit.js";
import { compileModel } from "../../support/models.js";
import { expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";
import { variantOf } from "../../support/variant.js";

const data = [1.2, 0.4, 2.1, 1.7, 0.9, 1.5, 2.4, 0.8];
const logLikelihood = (mu, sigma) =>
  data.reduce((total, y) => total - 0.5 * ((y - mu) / sigma) ** 2 - Math.log(sigma), 0);
const uniform = (low, high) => ({ dist: "uniform", low, high });
const axis = (low, high) => ({ low, high, points: 150 });
const BOX = { mu: uniform(-1, 1.2), sigma: uniform(0.1, 3) };
const IN_BOX = gridMoments([axis(-1, 1.2), axis(0.1, 3)], ([mu, sigma]) => logLikelihood(mu, sigma));

/** The usual allowance for an sd assumes a Gaussian. With kurtoses of 5 to 10, as here, an sd is about twice as noisy, but a mean is not. */
function expectLongTailed(parameter, exact, minEss = 1000) {
  expectPosterior({ ...parameter, sd: exact.sd }, exact, { minEss });
  expectPosterior(parameter, exact, { minEss, bias: 0.06 });
}

describe.each(["nuts", "metropolis"])("mcmc by %s", (sampler) => {
  const job = { model: "normal", data, prior: BOX, method: { name: "mcmc", sampler }, seed: 1 };

  it("matches a skewed posterior that is piled against a bound", async () => {
    const { result } = await fit(job);
    result.parameters.forEach((parameter, j) => expectLongTailed(parameter, IN_BOX[j]));
    expect(result).toMatchObject({ stopReason: "converged", warnings: [], details: { sampler } });
  });

  it("is reproducible", () => expectReproducible({ ...job, method: { ...job.method, targetEss: 100 } }));

  it.each([1e-13, 1e9])("gives the same answer in units of %d", async (unit) => {
    const prior = { mu: { dist: "normal", mean: 0, sd: 1e9 }, sigma: { dist: "log-uniform", low: 1e-20, high: 1e20 } };
    const { result } = await fit({
      ...job,
      data: data.map((y) => y * unit),
      prior: { ...prior, mu: { ...prior.mu, sd: 1e6 * unit } },
    });
    // With these flat priors, mu is Student's t on 7 degrees of freedom.
    expectLongTailed(result.parameters[0], {
      mean: mean(data) * unit,
      sd: (unit * sd(data) * Math.sqrt(7 / 5)) / Math.sqrt(8),
    });
  });

  it("keeps a constraint on which the mode lies", async () => {
    const exact = gridMoments([axis(-1, 1.2), axis(0.1, 3)], ([mu, sigma]) =>
      sigma > mu + 0.3 ? logLikelihood(mu, sigma) : -Infinity,
    );
    const { result } = await fit({
      ...job,
      constraints: ["sigma > mu + 0.3"],
      method: { ...job.method, targetEss: 400 },
    });
    result.parameters.forEach((parameter, j) => expectLongTailed(parameter, exact[j], 400));
  });

  it("samples a weighted part of the likelihood raised to a power, and gives each draw's own log-likelihood", async () => {
    const { problem } = await plan({
      ...job,
      prior: { mu: { dist: "normal", mean: 0, sd: 1 }, sigma: { dist: "constant", value: 1 } },
    });
    const engine = { dispatcher: taskRunner(), pace: new Pace(), host: null };
    const scope = detachedScope(engine, { path: "", key: keyFromSeed(1), problem, ledger: new Ledger(0) });
    const target = { rows: Int32Array.of(2, 6), weights: Float64Array.of(1, 5), power: 0.5, priorPower: 0.25 };
    const { draws, logLikelihoods } = await sampleExact(scope, { sampler }, target);
    const { values } = draws.rows;
    expectPosterior(
      { mean: mean(values), sd: sd(values), ess: 1000 },
      { mean: (0.5 * (2.1 + 5 * 2.4)) / 3.25, sd: 3.25 ** -0.5 },
    );
    expect(logLikelihoods[7]).toBeCloseTo(
      -0.5 * (2.1 - values[7]) ** 2 - 2.5 * (2.4 - values[7]) ** 2 - 3 * Math.log(2 * Math.PI),
      9,
    );
  });
});

describe("mcmc", async () => {
  const models = [await compileModel(SHAPES_MANIFEST, SHAPES_SOURCE)];
  const shaped = (config, method = {}) =>
    fit({ model: { name: "shapes", config }, data: [0], method: { name: "mcmc", ...method }, seed: 1 }, { models });

  it("copes with 50 correlated parameters on different scales", async () => {
    const { result } = await shaped({ size: 50 });
    // NUTS gives more effective draws of a mean than of an sd.
    result.parameters.forEach((parameter, j) =>
      expectPosterior({ ...parameter, ess: parameter.tailEss }, chainMoments(j), { minEss: 500 }),
    );
    expect(result.details.leapfrogsPerStep).toBeLessThan(20);
  });

  it("samples a whole number beside a continuous parameter", async () => {
    const prior = { mu: { dist: "discrete-uniform", low: -1, high: 4 }, sigma: uniform(0.1, 3) };
    const exact = gridMoments([{ low: -1.5, high: 4.5, points: 6 }, axis(0.1, 3)], ([mu, sigma]) =>
      logLikelihood(mu, sigma),
    );
    const { result } = await fit({ model: "normal", data, prior, method: { name: "mcmc" }, seed: 1 });
    result.parameters.forEach((parameter, j) => expectLongTailed(parameter, exact[j]));
    expect(await refusal({ model: "normal", data, prior, method: { name: "mcmc", sampler: "nuts" } })).toMatchObject({
      field: "method.sampler",
    });
  });

  it("notices a wrong gradient, and is right without it", async () => {
    const { result } = await shaped({ slopeError: -1 });
    expect(warningCodes(result)).toEqual(["wrong-gradient"]);
    result.parameters.forEach((parameter, j) => expectPosterior(parameter, chainMoments(j)));
  });

  it("warns when its chains find different modes", async () => {
    const { result } = await shaped({ shape: "twin", size: 1 }, { chains: 12, iterations: 50 });
    expect(warningCodes(result)).toContain("not-converged");
  });

  it("warns in a funnel that it cannot enter", async () => {
    const { result } = await shaped({ shape: "funnel", size: 5 }, { warmup: 100, iterations: 100 });
    expect(warningCodes(result)).toContain("not-converged");
  });

  it("says so when the likelihood is nowhere positive", () =>
    expect(shaped({ shape: "nowhere" })).rejects.toMatchObject({ code: "no-start" }));

  it("refuses a model without a log-likelihood, or NUTS without a gradient, and names what it can use", async () => {
    const models = [await variantOf("normal", { capabilities: ["simulate"] })];
    const refused = await refusal({ model: "variant", data, method: { name: "mcmc" } }, { models });
    expect(refused.message).toMatch(/logLikelihood.*can use.*abc-smc/);
    const flat = { models: [await variantOf("normal", { capabilities: ["logLikelihood"] })] };
    expect(
      (await refusal({ model: "variant", data, method: { name: "mcmc", sampler: "nuts" } }, flat)).message,
    ).toMatch(/gradient.*can use.*mcmc/);
    const { result } = await fit({ model: "variant", data, prior: BOX, method: { name: "mcmc" }, seed: 1 }, flat);
    result.parameters.forEach((parameter, j) => expectLongTailed(parameter, IN_BOX[j]));
  });
});
