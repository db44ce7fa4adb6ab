import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { coverageWarnings } from "../../../src/methods/calibration/coverage.js";
import { correctionTask, energyScore, identity } from "../../../src/methods/calibration/energy.js";
import { followSlopes, hasSlope } from "../../../src/methods/calibration/slope.js";
import { clipWeights, weigh } from "../../../src/methods/calibration/weights.js";
import { asRows } from "../../../src/stats/numerics/rows.js";
import { Prior } from "../../../src/stats/priors/prior.js";
import { Random } from "../../../src/stats/random/random.js";
import { mean, variance } from "../../../src/stats/samples/describe.js";
import { equalWeights, weightedMeanAndSd } from "../../../src/stats/samples/weighted.js";
import { simulate } from "../../../validation/simulate.js";
import { fit, plan, refusal, warningCodes } from "../../support/fit.js";
import { compileModel } from "../../support/models.js";
import { CONJUGATE_JOB, CONJUGATE_POSTERIOR, expectPosterior } from "../../support/posterior.js";
import { forAll } from "../../support/property.js";
import { expectReproducible } from "../../support/reproducible.js";
import { keyFromSeed } from "../../support/seed.js";

const job = (base, options) => ({ ...base, method: { name: "score-calibration", ...options }, seed: 1 });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
const observations = await simulate({ model: "ornstein-uhlenbeck", theta: [1, 10, 2], observations: 100, seed: 1 });
const reverting = { model: "ornstein-uhlenbeck", data: observations };
const surrogate = "ornstein-uhlenbeck-limit";
const rough = { name: "abc-rejection", simulations: 500, keep: 50 };

describe("the energy score", () => {
  it("has the gradient that differences give", () =>
    forAll(fc.integer({ min: 1, max: 3 }), fc.nat(), (size, seed) => {
      const random = new Random(keyFromSeed(seed));
      const normals = (count) => asRows(random.sample("normal", count * size, 0), size);
      const deviations = times(3, () => normals(5));
      const scored = { deviations, errors: normals(3), weights: equalWeights(3), penalty: 0.3, anchor: identity(size) };
      const free = random.sample("normal", (size * (size + 3)) / 2, 0, 0.5);
      const at = (j, step) => energyScore(scored, free.with(j, free[j] + step)).score;
      energyScore(scored, free).gradient.forEach((slope, j) =>
        expect((at(j, 1e-7) - at(j, -1e-7)) / 2e-7).toBeCloseTo(slope, 5),
      );
    }));

  describe("at its best", () => {
    const random = new Random(keyFromSeed("known correction"));
    const units = [1e-13, 1e9];
    const replicates = times(1000, () => {
      const [a, b] = random.sample("normal", 2, 0);
      const deviations = random.sample("normal", 60, 0).map((z, at) => z * units[at % 2]);
      const truth = Float64Array.of(units[0] * (3 + 2 * a), units[1] * (-1 + a + 0.5 * b));
      return { truth, mean: new Float64Array(2), deviations: asRows(deviations, 2) };
    });
    const best = async (penalty) => {
      const input = { replicates, weights: equalWeights(1000), penalty, groups: [[0, 1]] };
      const [{ shift, scale }] = await correctionTask.run(input, { from: 0, to: 1 });
      return [shift[0] / units[0], shift[1] / units[1], scale[0], (scale[2] * units[0]) / units[1], scale[3]];
    };

    it("recovers a known shift and triangle, on any scales", async () => {
      const found = await best(0);
      [3, -1, 2, 1, 0.5].forEach((truth, i) => expect(Math.abs(found[i] - truth)).toBeLessThan(i < 3 ? 0.25 : 0.12));
    });

    it("leaves the scale alone under a heavy penalty", async () => {
      const found = await best(100);
      [1, 0, 1].forEach((none, i) => expect(found[2 + i]).toBeCloseTo(none, 1));
    });
  });
});

describe("the slope of the shift", () => {
  it.each([
    [100, 0.4],
    [100, 2],
    [1, 0.4],
    [1, 2],
  ])("gives the posterior under a prior sd of %d, from a mean that moves %d times too far", async (priorSd, k) => {
    const priors = { mu: { dist: "normal", mean: 0, sd: priorSd }, sigma: { dist: "constant", value: 1 } };
    const prior = new Prior((await plan({ model: "normal", data: [1], prior: priors, method: "mcmc" })).problem.prior);
    // After one observation of 1 with unit noise, this is both the posterior's mean and its variance.
    const shrinkage = 1 / (1 + priorSd ** -2);
    const sd = Math.sqrt(shrinkage);
    const random = new Random(keyFromSeed("slope"));
    const fitted = times(2000, () => {
      const truth = random.normal(shrinkage + sd, 2 * sd);
      return { truth: Float64Array.of(truth), mean: Float64Array.of(k * shrinkage * random.normal(truth)) };
    });
    const importance = { centre: Float64Array.of(shrinkage + sd), factor: Float64Array.of(2 * sd) };
    const weighed = (sets) => weigh(sets, importance, prior, { stabilize: true, inflation: 2 });
    const moved = followSlopes(fitted, weighed(fitted), [[0]], Float64Array.of(k * shrinkage));
    const errors = weightedMeanAndSd(
      Float64Array.from(moved, ({ truth, mean }) => truth[0] - mean[0]),
      weighed(moved).weights,
    );
    expect(Math.abs(k * shrinkage + errors.mean - shrinkage)).toBeLessThan(0.15 * sd);
    expect(Math.abs(errors.sd / sd - 1)).toBeLessThan(0.08);
    expect([fitted, moved].map((sets) => hasSlope(sets, weighed(sets), 0))).toEqual([true, false]);
  });

  const flat = { priorMatters: false, faithful: equalWeights(100) };
  const setsWith = (meanOf) => {
    const random = new Random(keyFromSeed("mixed"));
    return times(100, () => {
      const [a, b, c, d] = random.sample("normal", 4, 0);
      return { truth: Float64Array.of(1e-13 * a, 1e9 * b), mean: Float64Array.from(meanOf(a, b, c, d)) };
    });
  };

  it("undoes a mixing of parameters, on any scales", () => {
    const fitted = setsWith((a, b) => [1e-13 * (0.5 * a + b), 1e9 * (2 * b - a)]);
    for (const { truth, mean } of followSlopes(fitted, flat, [[0, 1]], new Float64Array(2)))
      truth.forEach((value, j) => expect(mean[j] / value).toBeCloseTo(1, 8));
  });

  it("is left out, and still reported, when the approximation ignores the data", () => {
    const fitted = setsWith((_a, _b, c, d) => [1e-15 * c, 1e7 * d]);
    expect(followSlopes(fitted, flat, [[0], [1]], new Float64Array(2))).toEqual(fitted);
    expect(hasSlope(fitted, flat, 0)).toBe(true);
  });
});

describe("score-calibration", () => {
  it("moves a biased surrogate to the true posterior, and its second round removes what the first leaves", async () => {
    const held = { ...reverting, prior: { D: { dist: "constant", value: 10 } } };
    const once = (await fit(job(held, { surrogate, datasets: 60 }))).result;
    const [{ before, after }] = once.details.coverage.parameters;
    expect(before[8]).toBeLessThan(0.1);
    expect(Math.abs(after[8] - 0.9)).toBeLessThan(0.12);
    expect(warningCodes(once)).toEqual(["extrapolated"]);
    expect(once.simulations.total).toBe(60);

    const twice = (await fit(job(held, { surrogate, datasets: 60, rounds: 2 }))).result;
    const kept = 1 - Math.exp(-2);
    const exact = {
      mean: (mean(observations) - 10 * (1 - kept)) / kept,
      sd: Math.sqrt(0.05 * (1 - Math.exp(-4))) / kept,
    };
    // Sixty sets give the shift an error of 0.13 sd.
    expectPosterior(twice.parameters[0], exact, { meanBias: 0.35, sdBias: 0.25 });
    expect(twice.details.approximation.parameters[0].mean - exact.mean).toBeGreaterThan(4 * exact.sd);
    expect(warningCodes(twice)).toEqual([]);
  });

  it("keeps the influence of an informative prior, which equal weights would remove", async () => {
    const method = { name: "abc-rejection", simulations: 3000, tolerance: 0.15 };
    const base = { ...CONJUGATE_JOB, data: CONJUGATE_JOB.data.map((y) => y - 0.5) };
    const exact = { ...CONJUGATE_POSTERIOR, mean: CONJUGATE_POSTERIOR.mean - 1 / 3 };
    const weighted = (await fit(job(base, { method, datasets: 400, draws: 40 }))).result;
    expectPosterior(weighted.parameters[0], exact, { bias: 0.1, minEss: 100 });
    const equal = (await fit(job(base, { method, datasets: 400, draws: 40, clipping: 1 }))).result;
    expect(equal.details.correction[0].shift).toBeGreaterThan(0.4 * exact.sd);
    expect(Math.abs(weighted.details.correction[0].shift)).toBeLessThan(0.25 * exact.sd);
    expect(warningCodes(equal)).toContain("prior-discounted");
  });

  describe("of a surrogate that misses an effect which all rows share", async () => {
    const shared = await compileModel(
      {
        name: "shared-effect",
        parameters: [{ name: "mu", prior: { dist: "normal", mean: 0, sd: 1 } }],
        output: { columns: ["y"] },
      },
      `import { Vector, random } from "posterity";
      export function simulate(theta: Vector, out: Vector): void {
        random.fillNormal(out, random.normal(theta[0], 1), 1);
      }`,
    );
    const calibrated = async (rows, options) => {
      const data = times(rows, (i) => 2 + (i % 2 ? 1 : -1));
      const method = { surrogate: "normal", draws: 40, ...options };
      return (await fit(job({ model: "shared-effect", data }, method), { models: [shared] })).result;
    };

    it("keeps an informative prior", async () => {
      const rows = 30;
      const result = await calibrated(rows, { datasets: 150 });
      const variance = 1 / (1 + 1 / (1 + 1 / rows));
      // The shift and the scale have errors of about 0.06 and 0.03 here.
      const exact = { mean: 2 * (1 - variance), sd: Math.sqrt(variance) };
      expectPosterior(result.parameters[0], exact, { meanBias: 0.25, sdBias: 0.1, minEss: 150 });
      expect(result.details.priorRestored).toBe(true);
    });

    it("says that equal weights, if asked for, lose it", async () => {
      expect(warningCodes(await calibrated(200, { datasets: 20, clipping: 1 }))).toContain("prior-discounted");
    });
  });

  it("warns when the bias varies with the data, though coverage looks right", async () => {
    const { result } = await fit(
      job(CONJUGATE_JOB, { method: { name: "abc-rejection", simulations: 500, keep: 200 }, datasets: 400, draws: 40 }),
    );
    expect(CONJUGATE_POSTERIOR.mean - result.parameters[0].mean).toBeGreaterThan(CONJUGATE_POSTERIOR.sd);
    expect(warningCodes(result)).toEqual(expect.arrayContaining(["extrapolated", "bias-varies"]));
  });

  it("keeps constraints, corrects only the named parameters, and needs no more than summaries", async () => {
    const base = {
      model: "normal",
      observedSummaries: [mean(observations), Math.sqrt(variance(observations))],
      observations: 100,
      constraints: ["mu > sigma"],
    };
    const { result, draws } = await fit(job(base, { method: rough, datasets: 30, parameters: ["mu"] }));
    const { values, count } = draws.rows;
    expect(times(count, (i) => values[2 * i] > values[2 * i + 1])).not.toContain(false);
    expect(result.details.correction[1]).toMatchObject({ shift: 0, scale: [0, 1] });
  });

  it("counts the sets that the true model fails to simulate", async () => {
    const series = await simulate({
      model: "lotka-volterra-sde",
      theta: [1.5, 1, 3, 1, 0.1],
      observations: 40,
      seed: 1,
    });
    const base = {
      model: { name: "lotka-volterra-sde", config: { steps: 10 } },
      data: times(40, (i) => series.slice(2 * i, 2 * i + 2)),
      prior: { sigma: { dist: "constant", value: 0.5 } },
    };
    const { result } = await fit(job(base, { surrogate: "lotka-volterra-euler", datasets: 24 }));
    expect(result.simulations.failed).toBeGreaterThan(0);
    expect(result.details.datasets).toBeLessThanOrEqual(24 - result.simulations.failed);
  });

  it("is reproducible with a surrogate", () => expectReproducible(job(reverting, { surrogate, datasets: 10 })));

  it("is reproducible within a budget, when simulations are dear", () =>
    expectReproducible(
      { ...job(CONJUGATE_JOB, { datasets: 10, method: "abc-rejection" }), budget: { simulations: 1500 } },
      { dear: true },
    ));

  it("clips weights at a quantile", () => {
    const logWeights = Float64Array.of(1, 2, 3, 4, 90).map(Math.log);
    [1, 2, 3, 3, 3].forEach((weight, i) => expect(clipWeights(logWeights, 0.5)[i]).toBeCloseTo(weight / 12, 12));
    expect(clipWeights(logWeights, 0)[4]).toBeCloseTo(0.9, 12);
  });

  it("warns only of coverage that stays off", () => {
    const parameters = [
      { name: "good", after: [0.45, 0.84] },
      { name: "narrow", after: [0.4, 0.7] },
    ];
    const [{ message }] = coverageWarnings({ levels: [0.5, 0.9], parameters }, equalWeights(100));
    expect(message).toContain("off for narrow (70% for 90% intervals),");
  });

  it.each([
    [{}, { surrogate: "normal" }, "method.surrogate.prior.D"],
    [{}, { surrogate: "none" }, "method.surrogate"],
    [{}, { method: "coarsened-ar" }, "method.method.name"],
    [{}, { method: { name: "mcmc", steps: 1 } }, "method.method.steps"],
    [{}, { parameters: ["gamma"] }, "method.parameters"],
    [{ prior: { D: { dist: "poisson", rate: 9 } } }, {}, "prior.D"],
    [{ budget: { simulations: 99 } }, { surrogate }, "budget.simulations"],
    [{ budget: { simulations: 5000 } }, { method: "abc-rejection" }, "budget.simulations"],
  ])("refuses %j with %j", async (fields, options, field) =>
    expect((await refusal(job({ ...reverting, ...fields }, options))).field).toBe(field),
  );
});

describe("the surrogate models", () => {
  const series = (model, config) => simulate({ model, config, theta: [1.5, 1, 3, 1, 0], observations: 50, seed: 1 });

  it("lotka-volterra-sde keeps the orbit's invariant without noise, and at one step is lotka-volterra-euler", async () => {
    const [x, y] = (await series("lotka-volterra-sde", { steps: 2000 })).slice(-2);
    expect(x - 3 * Math.log(x) + y - 1.5 * Math.log(y)).toBeCloseTo(2, 2);
    const coarse = await series("lotka-volterra-sde", { steps: 1, interval: 0.05 });
    (await series("lotka-volterra-euler", { interval: 0.05 })).forEach((value, i) =>
      expect(value).toBeCloseTo(coarse[i], 9),
    );
  });

  it.each([
    ["lotka-volterra-euler", [1.5, 1, 3, 1, 0.1], { sigma: { dist: "half-normal", sd: 1 } }, { interval: 0.02 }],
    [
      "ornstein-uhlenbeck-limit",
      [1, 10, 2],
      { D: { dist: "constant", value: 10 }, gamma: { dist: "half-normal", sd: 9 } },
    ],
    ["bernoulli", [0.3, 1]],
  ])("%s has a likelihood and gradient that recover its parameters", async (name, theta, prior, config) => {
    const values = await simulate({ model: name, config, theta, observations: 200, seed: 1 });
    const width = values.length / 200;
    const data = times(200, (i) => values.slice(i * width, (i + 1) * width));
    const { result } = await fit({ model: { name, config }, data, prior, method: "mcmc", seed: 1 });
    const truths = theta.filter((_, j) => !(prior?.D && j === 1));
    expect([result.details.sampler, ...warningCodes(result)]).toEqual(["nuts"]);
    result.parameters.forEach(({ mean, sd }, j) =>
      expect(Math.abs(mean - truths[j])).toBeLessThan(Math.min(0.6, 4 * sd)),
    );
  });
});
