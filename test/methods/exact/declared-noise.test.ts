import { describe, expect, it } from "vitest";
import { columnOf } from "../../../src/stats/numerics/rows.js";
import { normalCdf } from "../../../src/stats/numerics/special.js";
import { mean } from "../../../src/stats/samples/describe.js";
import { fit, plan, refusal, warningCodes } from "../../support/fit.js";
import { modelsFolder } from "../../support/folder.js";
import { expectPosterior } from "../../support/posterior.js";
import { expectReproducible } from "../../support/reproducible.js";

const folder = modelsFolder();
const normal = (centre, sd) => ({ dist: "normal", mean: centre, sd });
const noisy = (sd) => ({ y: { dist: "normal", sd } });
const auto = (targetEss) => ({ name: "auto", targetEss });

function model(name, parameters, body, manifest = {}) {
  folder.add(name, { parameters, module: "m.mjs", ...manifest }, { "m.mjs": `export const simulate = ${body};` });
  return async (job, options = {}) =>
    fit({ model: name, seed: 1, ...job }, { ...(await folder.options(name)), ...options });
}

/** The moments of `value`, under a density that is known up to a constant. */
function onGrid(low, high, logDensity, value = (x) => x) {
  const xs = Array.from({ length: 4000 }, (_, k) => low + ((k + 0.5) * (high - low)) / 4000);
  const weights = xs.map((x) => Math.exp(logDensity(x)));
  const average = (f) => xs.reduce((total, x, k) => total + weights[k] * f(x), 0) / weights.reduce((a, b) => a + b);
  const centre = average(value);
  const central = (order) => average((x) => (value(x) - centre) ** order);
  return { mean: centre, sd: Math.sqrt(central(2)), kurtosis: central(4) / central(2) ** 2 };
}

const level = model("level", [{ name: "mu", prior: normal(0, 2) }], "({ mu }, _, job) => new Array(job.rows).fill(mu)");

describe("a deterministic model", () => {
  it("has its exact posterior, with values missing and below a limit", async () => {
    const noise = { y: { dist: "normal", sd: 1, lowerLimit: 0 } };
    const { result } = await level({ data: [0, -3, 0, null, 0.4], noise, method: auto(1000) });
    expectPosterior(
      result.parameters[0],
      onGrid(-8, 8, (mu) => -(mu ** 2) / 8 - (mu - 0.4) ** 2 / 2 + 3 * Math.log(normalCdf(-mu))),
    );
    expect(result).toMatchObject({ verdict: "sound", details: { chosen: { name: "declared-noise" } } });
  });

  it("has its noise simulated for a method that simulates", async () => {
    const method = { name: "abc-rejection", simulations: 10_000, keep: 500, adjust: "linear" };
    const { result } = await level({ data: [1, 2, 3], noise: noisy(2), summaries: ["mean"], method });
    expectPosterior(result.parameters[0], { mean: 1.5, sd: 1 });
  });

  it("keeps to a budget, and gives the same draws however the work is cut", async () => {
    const job = { model: "level", data: [1, 2, 3], noise: noisy(2), budget: { simulations: 2000 }, seed: 1 };
    const { result } = await level(job);
    expect(result.simulations.total).toBeLessThanOrEqual(2000);
    expectPosterior(result.parameters[0], { mean: 1.5, sd: 1 }, { minEss: 150 });
    await expectReproducible(job, await folder.options("level"));
  });

  it.each([1, 14])("gives each of two far modes its share, among %d parameters", async (size) => {
    const squared = model(
      `squared${size}`,
      [{ name: "x", size, prior: normal(0.5, 2) }],
      "({ x }) => x.with(0, x[0] ** 2)",
    );
    const data = [4, ...new Array(size - 1).fill(0)];
    const { result, draws } = await squared({ data, noise: noisy(0.1), method: auto(600) });
    const share = 1 / (1 + Math.exp(-0.5));
    expect(result.details.sampler).toBe(size === 1 ? "metropolis" : "nuts");
    expect(result.verdict).toBe("sound");
    expect(Math.abs(mean(columnOf(draws.rows, 0).map((x) => Number(x > 0))) - share)).toBeLessThan(
      2 / Math.sqrt(result.parameters[0].ess),
    );
  });

  it("warns where only one search found the highest of many peaks", async () => {
    const rugged = model(
      "rugged",
      [{ name: "x", size: 13, prior: normal(0, 20) }],
      "({ x }) => x.flatMap((value) => [Math.sin(value), value / 20 - 1])",
    );
    const method = { name: "mcmc", chains: 1, warmup: 20, iterations: 8 };
    const runs = [1, 2, 3].map(
      (seed) => () => rugged({ data: new Array(26).fill(0), noise: noisy(0.2), method, seed }),
    );
    let codes = [];
    for (const run of runs) if (!codes.includes("modes-uncertain")) codes = warningCodes((await run()).result);
    expect(codes).toContain("modes-uncertain");
  });

  it("weighs the values of a categorical parameter, whose texts the model sees", async () => {
    const form = {
      name: "form",
      prior: { dist: "categorical", values: ["up", "flat", "down"], probs: [0.2, 0.3, 0.5] },
    };
    const forms = model(
      "forms",
      [form, { name: "a", prior: normal(0, 1) }],
      "({ form, a }) => [a + { up: 2, flat: 0, down: -1 }[form]]",
    );
    const { result } = await forms({ data: [1], noise: noisy(1), method: auto(1500) });
    const masses = [0.2 * Math.exp(-1 / 4), 0.3 * Math.exp(-1 / 4), 0.5 * Math.exp(-1)];
    const { probabilities, ess } = result.parameters[0];
    ["up", "flat", "down"].forEach((name, k) =>
      expect(Math.abs(probabilities[name] - masses[k] / masses.reduce((a, b) => a + b))).toBeLessThan(
        2 / Math.sqrt(ess),
      ),
    );
  });

  it("gives shares their conjugate posterior", async () => {
    const shares = model(
      "shares",
      [{ name: "p", size: 3, prior: { dist: "dirichlet", alpha: [1, 2, 3] } }],
      "({ p }) => p.map((share) => 10 * share)",
    );
    const { result } = await shares({ data: [7, 0, 2], noise: { y: { dist: "poisson" } }, method: auto(800) });
    [8, 2, 5].forEach((alpha, k) =>
      expectPosterior(result.parameters[k], {
        mean: alpha / 15,
        sd: Math.sqrt((alpha * (15 - alpha)) / (225 * 16)),
        kurtosis: 4,
      }),
    );
  });
});

describe("eight schools, written centred", () => {
  // Rubin, "Estimation in parallel randomized experiments".
  const y = [28, 8, -3, 7, -1, 1, 18, 12];
  const prior = { theta: normal("mu", "tau"), mu: normal(0, 5), tau: { dist: "half-cauchy", scale: 5 } };
  const schools = model("schools", [{ name: "theta", size: { levels: "school" } }], "({ theta }) => theta", {
    covariates: ["school"],
  });

  it.each([1, 0.01])("matches its exact posterior, with the errors times %d", async (factor) => {
    const se = [15, 10, 16, 11, 9, 11, 10, 18].map((value) => factor * value);
    const given = (tau) => {
      const weights = se.map((s) => 1 / (s * s + tau * tau));
      const precision = weights.reduce((a, b) => a + b, 1 / 25);
      const mu = weights.reduce((total, w, j) => total + w * y[j], 0) / precision;
      const fit = weights.reduce(
        (total, w, j) => total + Math.log(w) - w * y[j] ** 2,
        mu * mu * precision - Math.log(precision),
      );
      const pull = se[0] ** 2 * weights[0];
      return {
        log: fit / 2 - Math.log1p((tau / 5) ** 2),
        first: pull * mu + (1 - pull) * y[0],
        spread: pull * tau * tau + (pull * pull) / precision,
      };
    };
    const over = (value) => onGrid(0, 100, (tau) => given(tau).log, value);
    const first = over((tau) => given(tau).first);
    const job = { data: { school: [..."ABCDEFGH"], y, se }, prior, noise: noisy("se"), method: auto(600) };
    const { result } = await schools(job);
    expect(result.parameters.map(({ name }) => name).slice(7)).toEqual(["theta[H]", "mu", "tau"]);
    expectPosterior(result.parameters[9], over());
    expectPosterior(result.parameters[0], {
      mean: first.mean,
      sd: Math.sqrt(first.sd ** 2 + over((tau) => given(tau).spread).mean),
      kurtosis: 6,
    });
    expect(result.details.leapfrogsPerStep).toBeLessThan(20);
  });
});

describe("a random model", () => {
  const drift = model(
    "drift",
    [{ name: "mu", prior: normal(0, 2) }],
    "({ mu }, random, job) => Array.from({ length: job.rows }, () => random.normal(mu, 1))",
  );

  it("has the noise's density averaged over its runs", async () => {
    const { result } = await drift({
      data: [1, 2, 3],
      noise: noisy(Math.sqrt(3)),
      method: auto(1000),
      budget: { simulations: 30_000 },
    });
    expectPosterior(result.parameters[0], { mean: 1.5, sd: 1 });
    expect(result.details.sampler).toBe("amis");
  });

  it("has the noise simulated where no run comes near the data, and is refused by mcmc", async () => {
    const job = { data: [1, 2, 3, 2, 1, 3], noise: noisy(0.01), budget: { simulations: 1500 } };
    expect((await drift({ ...job, method: auto(200) })).result.details.likelihood).toMatch(/noise was simulated/);
    await expect(drift({ ...job, method: "mcmc" })).rejects.toMatchObject({ code: "model-not-deterministic" });
  });
});

describe("priorFrom", () => {
  const data = [2.1, 0.4, 3.3, 1.9, 2.8, 1.2, 4.0, 2.2, 0.9, 2.6, 3.1, 1.5];
  const job = { model: "normal", prior: { mu: normal(0, 10), sigma: { dist: "half-normal", sd: 3 } }, seed: 1 };
  const method = { name: "mcmc", targetEss: 3000 };
  const stored = async (given) => {
    const { result, draws } = await fit(given);
    return { finished: { first: { result, draws: { ...draws, prior: (await plan(given)).problem.prior } } } };
  };

  it("fits two halves in turn as it does the whole", async () => {
    const earlier = await stored({ ...job, data: data.slice(0, 6), method });
    const { result } = await fit(
      { ...job, data: data.slice(6), priorFrom: "first", method: { name: "mcmc", targetEss: 1000 } },
      earlier,
    );
    const [centre, squares] = [mean(data), data.reduce((total, x) => total + (x - mean(data)) ** 2, 0)];
    const logSigma = (s) =>
      -(s * s) / 18 -
      11 * Math.log(s) -
      squares / (2 * s * s) -
      0.5 * Math.log(100 + (s * s) / 12) -
      centre ** 2 / (200 + (s * s) / 6);
    // The first fit's own Monte Carlo error, of 3,000 draws, is in the prior.
    const bias = 4 / Math.sqrt(3000);
    expectPosterior(result.parameters[1], onGrid(0.1, 10, logSigma), { bias });
    const spread = onGrid(0.1, 10, logSigma, (s) => 1 / (12 / s ** 2 + 0.01)).mean;
    expectPosterior(
      result.parameters[0],
      { mean: centre * (1 - spread / 100), sd: Math.sqrt(spread), kurtosis: 4 },
      { bias },
    );
    expect(result).toMatchObject({ verdict: "sound", warnings: [{ code: "prior-learned" }] });
  });

  it("says when the earlier draws are few, or far from the new posterior", async () => {
    const earlier = await stored({ ...job, data, method: { name: "mcmc", iterations: 40 } });
    const { result } = await fit(
      { ...job, data: data.map((x) => x + 9), priorFrom: "first", method: { name: "mcmc", targetEss: 100 } },
      earlier,
    );
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["prior-doubtful", "prior-extrapolated"]));
    expect((await refusal({ model: "exponential", data, priorFrom: "first" }, earlier)).message).toMatch(
      /shares no free/,
    );
    expect((await refusal({ ...job, data, priorFrom: "other" }, earlier)).field).toBe("priorFrom");
  });
});
