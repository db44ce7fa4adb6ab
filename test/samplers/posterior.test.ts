import { describe, expect, it } from "vitest";
import { z } from "zod";
import { detachedScope } from "../../src/engine/engine-scope.js";
import { Ledger } from "../../src/engine/ledger.js";
import { Pace } from "../../src/engine/pace.js";
import { summarizeDraws } from "../../src/engine/result.js";
import { definePart } from "../../src/method-runtime/task.js";
import { locatePosterior } from "../../src/samplers/locate.js";
import { samplePosterior, samplerOptions } from "../../src/samplers/posterior.js";
import { rowOf } from "../../src/stats/numerics/rows.js";
import { gridMoments } from "../../validation/grid.js";
import { plan, taskRunner, warningCodes } from "../support/fit.js";
import { expectPosterior } from "../support/posterior.js";
import { keyFromSeed } from "../support/seed.js";

const logLikelihood = ([a, b], [unitA, unitB] = [1, 1]) =>
  -2 * (a / unitA - 3) ** 2 - 0.5 * (b / unitB - a / unitA) ** 2;

/** Fifty normal observations with mean 1 and sd 1. */
const funnel = ([mu, sigma]) => -50 * Math.log(sigma) - (25 * (1 + (mu - 1) ** 2)) / sigma ** 2;

/** Unbiased, with log-normal noise. Its extra is the first parameter. */
const noisy = definePart("test-noisy", ({ noise, units, zero, isFunnel }) => ({
  estimate: (theta, { random }) => ({
    logLikelihood: zero
      ? -Infinity
      : (isFunnel ? funnel(theta) : logLikelihood(theta, units)) + noise * random.normal(),
    extras: [theta[0]],
  }),
}));

const uniform = (low, high) => ({ dist: "uniform", low, high });

async function sample(job, options, { noise = 0.5, located = true, units, zero, isFunnel } = {}) {
  const { problem } = await plan({ model: "normal", data: [1, 2], method: { name: "bsl" }, ...job });
  const runner = taskRunner();
  const scope = detachedScope(
    { dispatcher: runner, pace: new Pace(), host: null },
    { path: "", key: keyFromSeed(1), problem, ledger: new Ledger(Infinity) },
  );
  const estimator = { part: noisy({ noise, units, zero, isFunnel }), simulationsEach: 0, extras: ["first"] };
  const cure = "Mend it.";
  const search = { estimator: () => estimator, simulationsEach: 0, simulations: Infinity, cure };
  const location = located ? await locatePosterior(scope, search) : null;
  const settings = z.object(samplerOptions("pmc")).parse(options);
  const outcome = await samplePosterior(scope, { ...settings, estimator, location, noise, cure, finish: (all) => all });
  return { ...outcome, parameters: summarizeDraws(outcome.draws) };
}

const BOUNDED = {
  prior: { mu: uniform(-20, 20), sigma: { dist: "log-uniform", low: 0.1, high: 50 } },
  constraints: ["mu > sigma"],
};
const BOUNDED_POSTERIOR = gridMoments(
  [
    { low: 0, high: 7, points: 200 },
    { low: 0.1, high: 7, points: 401 },
  ],
  ([a, b]) => (a > b ? logLikelihood([a, b]) - Math.log(b) : -Infinity),
);

describe.each(["metropolis", "importance", "pmc", "amis", "grid"])("the sampler %s", (sampler) => {
  const options = { sampler, targetEss: sampler === "grid" ? 5000 : 1000 };

  it("finds a posterior that is piled against a constraint, and keeps each draw's extras", async () => {
    const { parameters, draws, extras, warnings } = await sample(BOUNDED, options);
    parameters.forEach((parameter, j) => expectPosterior(parameter, BOUNDED_POSTERIOR[j], { minEss: 500, bias: 0.02 }));
    expect(warnings).toEqual([]);
    expect(extras.count).toBe(draws.rows.count);
    for (const i of [0, 77, extras.count - 1]) {
      expect(rowOf(draws.rows, i)[0]).toBeGreaterThan(rowOf(draws.rows, i)[1]);
      expect(extras.values[i]).toBeCloseTo(rowOf(draws.rows, i)[0], sampler === "grid" ? 0 : 10);
    }
  });

  it("handles a whole number beside a parameter near 1e-13", async () => {
    const prior = { mu: uniform(-1e-12, 1e-12), sigma: { dist: "discrete-uniform", low: 2, high: 30 } };
    const exact = gridMoments(
      [
        { low: 0, high: 7, points: 200 },
        { low: 1.5, high: 12.5, points: 11 },
      ],
      (theta) => logLikelihood(theta),
    );
    const { parameters, draws } = await sample({ prior }, options, { units: [1e-13, 1] });
    expectPosterior(parameters[0], { mean: 1e-13 * exact[0].mean, sd: 1e-13 * exact[0].sd });
    expectPosterior(parameters[1], exact[1]);
    expect(draws.rows.values.every((value, at) => at % 2 === 0 || Number.isInteger(value))).toBe(true);
  });

  it("says what to do when the likelihood is zero everywhere", () =>
    expect(sample(BOUNDED, { sampler, targetEss: 10 }, { zero: true, located: false })).rejects.toThrow("Mend it."));
});

describe("without a location", () => {
  it.each(["importance", "pmc", "amis"])("%s starts from the prior", async (sampler) => {
    const { parameters } = await sample(BOUNDED, { sampler, targetEss: 600 }, { located: false });
    parameters.forEach((parameter, j) => expectPosterior(parameter, BOUNDED_POSTERIOR[j]));
  });

  it.each(["importance", "pmc", "amis"])("%s keeps as many draws as were asked for", async (sampler) => {
    const { draws, stopReason } = await sample(BOUNDED, { sampler, draws: 1234 }, { located: false });
    expect([draws.rows.count, stopReason]).toEqual([1234, "completed"]);
  });
});

it.each([
  ["importance", true],
  ["pmc", false],
  ["amis", false],
])("%s descends the funnel of a free scale under wide priors", async (sampler, located) => {
  const { parameters, stopReason, draws } = await sample(
    {},
    { sampler, particles: 180, targetEss: 500 },
    { isFunnel: true, located },
  );
  const axes = [
    { low: 0, high: 2, points: 80 },
    { low: 0.5, high: 2, points: 80 },
  ];
  const exact = gridMoments(axes, ([mu, sigma]) => funnel([mu, sigma]) - mu ** 2 / 200 - sigma ** 2 / 50);
  parameters.forEach((parameter, j) => expectPosterior(parameter, exact[j]));
  expect([stopReason, draws.rows.count < 4000]).toEqual(["converged", true]);
});

describe("a grid", () => {
  const prior = { mu: { dist: "log-uniform", low: 0.5, high: 20 }, sigma: uniform(0.1, 12) };

  it("gives the density in the parameters' own units", async () => {
    const { details } = await sample({ prior }, { sampler: "grid", gridPoints: 60 }, { noise: 0 });
    const [a, b] = details.grid.axes;
    const density = (x, y) => Math.exp(logLikelihood([x, y])) / x;
    let total = 0;
    for (let x = 0.505; x < 8; x += 0.01) for (let y = 0.125; y < 12; y += 0.05) total += 0.0005 * density(x, y);
    for (const [i, j] of [
      [30, 20],
      [38, 28],
      [25, 10],
    ])
      expect(details.grid.density[60 * i + j] / (density(a.values[i], b.values[j]) / total)).toBeCloseTo(1, 2);
  });

  it.each([
    [{ dist: "log-normal", meanLog: 1, sdLog: 1 }, [0, 12], (b) => -Math.log(b) - 0.5 * (Math.log(b) - 1) ** 2],
    [{ dist: "discrete-uniform", low: 1, high: 101 }, [1, 101], null],
  ])("covers a range that runs to the bounds of %o", async (sigma, range, logPrior) => {
    // The whole number's posterior is piled against its upper bound, where the last cell is cut short.
    const unit = logPrior ? 1 : 40;
    const { parameters, warnings } = await sample(
      { prior: { mu: { dist: "normal", mean: 3, sd: 0.1 }, sigma } },
      { sampler: "grid", gridPoints: 20, gridRanges: { sigma: range } },
      { noise: 0, units: [1, unit] },
    );
    const exact = gridMoments(
      [
        { low: 2.5, high: 3.5, points: 40 },
        logPrior ? { low: 0, high: 12, points: 300 } : { low: 0.5, high: 101.5, points: 101 },
      ],
      ([a, b]) => logLikelihood([a, b], [1, unit]) - 50 * (a - 3) ** 2 + (logPrior?.(b) ?? 0),
    );
    expect(Math.abs(parameters[1].mean - exact[1].mean) / exact[1].sd).toBeLessThan(0.05);
    expect(warnings).toEqual([]);
  });

  it("warns when it cuts the posterior off, or is too coarse", async () => {
    const narrow = await sample({ prior }, { sampler: "grid", gridPoints: 20, gridRanges: { mu: [1, 3] } });
    expect(warningCodes(narrow)).toEqual(["grid-too-narrow"]);
    const coarse = await sample(
      { prior },
      { sampler: "grid", gridPoints: 6, gridRanges: { mu: [0.5, 20], sigma: [0.1, 12] } },
    );
    expect(warningCodes(coarse)).toEqual(["grid-too-coarse"]);
  });
});
